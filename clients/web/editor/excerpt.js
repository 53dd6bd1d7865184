/** Showing the lines around an error, with its place marked. */
import { h } from "../support/dom.js";

const LONGEST_CONTEXT = 160;
const LONGEST_MARK = 400;

/**
 * @param {string} text
 * @param {number} offset
 */
export function lineAt(text, offset) {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/**
 * @param {string} text
 * @param {import("./place.js").Stretch} stretch
 */
export function excerpt(text, { start, end }) {
  const before = text
    .slice(Math.max(0, start - LONGEST_CONTEXT), start)
    .split("\n")
    .slice(-2);
  const markEnd = Math.min(end, start + LONGEST_MARK);
  const after = text.slice(markEnd, markEnd + LONGEST_CONTEXT).split("\n", 2);
  const mark = h("mark", {}, text.slice(start, markEnd) || " ");
  return h(
    "figure",
    { class: "excerpt" },
    h("figcaption", {}, `Line ${lineAt(text, start)}`),
    h("pre", {}, before.join("\n"), mark, after.join("\n")),
  );
}
