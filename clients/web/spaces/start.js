/** The explorer's first page, where a problem becomes a space. */
import { path } from "../daemon/api.js";
import { Editor } from "../editor/editor.js";
import { h } from "../support/dom.js";
import { card, heading } from "../support/widgets.js";
import { Tree } from "./tree.js";

/** @param {import("../editor/editor.js").Draft} draft */
export async function openSpace(draft) {
  location.hash = path`#/spaces/${await Tree.plant(draft)}`;
}

/** @param {import("../types.js").View} view */
export function showSpaces({ root, signal }) {
  const about = h(
    "section",
    { class: "card" },
    heading("Explorer"),
    h(
      "p",
      {},
      "Search by hand, and watch the solver think. A space is a problem after propagation: each variable has only the values that are still possible.",
    ),
    h(
      "ul",
      {},
      h("li", {}, "Tell it a constraint, and see the domains narrow."),
      h("li", {}, "Click a node of the tree to split it as the solver would."),
      h("li", {}, "Go back to any node. Nothing that you try is lost."),
    ),
    h("p", {}, "“Eight queens” is a good first example."),
  );
  root.append(
    h(
      "div",
      { class: "columns" },
      about,
      card("Open a space", new Editor({ verb: "Explore", submit: openSpace, signal }).element),
    ),
  );
}
