/** The view of a search tree, and of the space at one of its nodes. */
import { path, post } from "../daemon/api.js";
import { suggestionLine } from "../jobs/steering.js";
import { actions, errorNote, fill, h, isAbort } from "../support/dom.js";
import { badge, button, card, heading, noteInUrl, quiet } from "../support/widgets.js";
import { counted, written } from "../support/words.js";
import { domainList, sampleConstraint } from "./domains.js";
import { treeLegend, treePicture } from "./drawing.js";
import { Tree } from "./tree.js";

/** @type {Record<string, string>} */
const ANSWERS = {
  entailed: "Entailed: it holds in every solution of this space.",
  disentailed: "Disentailed: it holds in no solution of this space.",
  unknown: "Unknown: propagation alone cannot tell.",
};

/**
 * @param {Tree} tree
 * @param {number} number
 * @param {import("../types.js").Space} space
 */
function nodeSummary(tree, number, { status, propagators, suggestion }) {
  const steps = [];
  for (let node = tree.node(number); node.parent >= 0; node = tree.node(node.parent))
    steps.unshift(h("li", {}, h("code", {}, written(node.constraint))));
  const isStuck = status === "distributable" && !suggestion;
  return [
    h(
      "div",
      { class: "row" },
      badge(status),
      status === "distributable" && h("span", { class: "quiet" }, `${counted(propagators, "propagator")} at work`),
    ),
    steps.length > 0 && h("ol", { class: "steps", "aria-label": "Steps from the root" }, steps),
    suggestion && h("p", {}, tree.isSplit(number) ? "Split by " : "Next split, by ", suggestionLine(suggestion)),
    isStuck && quiet("The solver has nothing to split here. Tell it more."),
  ];
}

/** @param {import("../types.js").View} view */
export async function showExplorer(view) {
  const tree = new Tree(view);
  const wanted = Number(view.query.get("node"));
  let selected = tree.nodes[wanted] ? wanted : 0;
  const [errors, replies, summary, domains] = [
    h("div"),
    h("div", { role: "status" }),
    h("div", { class: "stack" }),
    h("div", { class: "stack" }),
  ];
  const picture = h("div", { class: "tree" });
  const filter = h("input", {
    type: "search",
    class: "corner",
    "aria-label": "Filter variables",
    placeholder: "Filter",
  });
  const constraint = h("input", {
    required: true,
    class: "code",
    "aria-label": "Constraint",
    spellcheck: "false",
    autocapitalize: "off",
  });

  const draw = async () => {
    const number = selected;
    const root = await tree.state(0);
    const parent = await tree.state(Math.max(0, tree.node(number).parent));
    const space = await tree.state(number);
    view.signal.throwIfAborted();
    const hadFocus = picture.contains(document.activeElement);
    noteInUrl("node", number ? String(number) : "");
    fill(picture, treePicture(tree, number, choose));
    fill(summary, nodeSummary(tree, number, space));
    filter.oninput = () => fill(domains, domainList({ space, parent, root }, filter.value.trim()));
    filter.dispatchEvent(new Event("input"));
    constraint.placeholder = `such as ${sampleConstraint(space)}`;
    const current = /** @type {SVGElement} */ (picture.querySelector("[aria-current]"));
    if (hadFocus) current.focus({ preventScroll: true });
    const [box, frame] = [current.getBoundingClientRect(), picture.getBoundingClientRect()];
    picture.scrollBy(
      Math.min(0, box.left - frame.left - 60) + Math.max(0, box.right - frame.right + 60),
      Math.min(0, box.top - frame.top) + Math.max(0, box.bottom - frame.bottom + 90),
    );
  };
  /* Clicks are taken in order, and none is dropped while the daemon answers an earlier one. */
  let queue = Promise.resolve();
  const choose = (/** @type {number} */ number, /** @type {boolean} */ splits) => {
    const step = async () => {
      fill(errors);
      fill(replies);
      selected = number;
      await (splits ? tree.split(number) : Promise.resolve()).finally(draw);
    };
    queue = queue.then(step).catch((error) => fill(errors, !isAbort(error) && errorNote(error)));
  };
  const act = actions(replies);
  const tell = act(async () => {
    await queue;
    choose(await tree.tell(selected, constraint.value), false);
    constraint.value = "";
  });
  const ask = act(async () => {
    if (!constraint.reportValidity()) return;
    const { answer } = /** @type {{answer: string}} */ (
      await tree.within(selected, (route) => post(`${route}/ask`, { constraint: constraint.value }))
    );
    fill(replies, h("p", { class: "note" }, ANSWERS[answer]));
  });
  const solve = actions(errors)(async () => {
    const job = /** @type {import("../types.js").Job} */ (
      await tree.within(selected, (route) => post(`${route}/solve`))
    );
    location.hash = path`#/jobs/${job.id}`;
  });
  await tree.state(0);
  const form = h(
    "form",
    { class: "row", submit: tell },
    constraint,
    h("button", { class: "primary" }, "Tell"),
    button("Ask", ask),
  );
  view.root.append(
    h(
      "div",
      { class: "row spread" },
      heading("Explorer"),
      h("div", { class: "row" }, button("Solve from here", solve), h("a", { href: "#/spaces" }, "Another problem")),
    ),
    errors,
    h(
      "div",
      { class: "columns" },
      card("Search tree", picture, treeLegend()),
      h("div", { class: "stack" }, card("This space", summary, form, replies), card("Domains", filter, domains)),
    ),
  );
  await draw();
}
