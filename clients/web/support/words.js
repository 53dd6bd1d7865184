/** Numbers and values as text for people. */

const grouped = new Intl.NumberFormat("en", { maximumSignificantDigits: 21 });

/** @param {number | bigint} value */
export function number(value) {
  return grouped.format(value);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {import("../types.js").Score | undefined} value */
export function score(value) {
  if (value === null || value === undefined) return "";
  const texts = [value].flat().map((each) => {
    if (each === null) return "?";
    if (typeof each === "string") return number(BigInt(each));
    return number(Number.isInteger(each) ? each : Number(each.toPrecision(9)));
  });
  return texts.join(" / ");
}

/**
 * The most important part of a score, as the nearest double.
 * @param {import("../types.js").Score | undefined} value
 */
export function leading(value) {
  const first = [value].flat()[0] ?? null;
  return first === null ? null : Number(first);
}

/** @param {number} seconds */
export function elapsed(seconds) {
  if (seconds < 0.001) return "under 1 ms";
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** @param {string} stamp RFC 3339 */
export function moment(stamp) {
  const when = new Date(stamp);
  const isToday = when.toDateString() === new Date().toDateString();
  return when.toLocaleString(
    undefined,
    isToday ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" },
  );
}

/**
 * @param {string} text
 * @param {number} longest
 */
export function shortened(text, longest) {
  return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
}

/** @param {unknown} value a constraint or a variable's value */
export function written(value) {
  return shortened(
    typeof value === "string" ? value : JSON.stringify(value, null, 1).replace(/,\n */g, ", ").replace(/\n */g, ""),
    2000,
  );
}

/**
 * The least of 1, 2, 5, 10, 20, ... that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
