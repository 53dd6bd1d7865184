/** A job's suggestions, and the controls of a job that waits for its client. */
import { path, post } from "../daemon/api.js";
import { actions, filler, h } from "../support/dom.js";
import { button, card, quiet } from "../support/widgets.js";
import { elapsed, written } from "../support/words.js";

/** @typedef {import("../types.js").Suggestion} Suggestion */

/** @param {Suggestion} suggestion */
export function suggestionLine({ source, resource, reason }) {
  return [h("strong", {}, resource ?? source), ": ", reason];
}

/** @param {(Suggestion & {seconds: number})[]} suggestions */
export function suggestionList(suggestions) {
  if (suggestions.length === 0) return quiet("None so far.");
  const items = suggestions.map((each) =>
    h(
      "li",
      {},
      h("div", {}, h("span", { class: "quiet when" }, elapsed(each.seconds)), suggestionLine(each)),
      each.alternatives.flatMap((alternative, index) => [index > 0 && " or ", h("code", {}, written(alternative))]),
    ),
  );
  return h("ol", { class: "suggestions", tabindex: 0, "aria-label": "Suggestions, newest first" }, items);
}

/**
 * Makes the panel, and the function that brings it up to date.
 * @param {import("./progress.js").Progress} progress
 */
export function steeringPanel(progress) {
  const errors = h("div");
  /* The next question may come before the reply to the last answer, so each control waits only for itself. */
  const act = (/** @type {() => Promise<unknown>} */ work) => actions(errors)(work);
  const order = (/** @type {string} */ route, /** @type {unknown} */ body) =>
    post(path`jobs/${progress.job.id}/${route}`, body);
  const question = h("div", { class: "stack" });
  const own = h("input", {
    required: true,
    "aria-label": "Your own constraint",
    placeholder: "Your own, such as x <= 3",
  });
  const submit = act(async () => {
    await order("decisions", { suggestion: progress.suggestions[0]?.id, constraint: own.value });
    own.value = "";
  });
  const handBack = button(
    "Let the solver go on",
    act(async () => {
      await order("decisions", { auto: true });
      guide.hidden = true;
    }),
  );
  const guide = card(
    "Choose a branch",
    question,
    h("form", { class: "row", submit }, own, h("button", {}, "Try it first"), handBack),
    quiet("You choose only the order. The other branches are searched later, so no solution is lost."),
  );
  const more = (/** @type {number} */ count) => act(() => order("next", { count }));
  const demand = h(
    "div",
    { class: "row" },
    button("Next solution", more(1), { class: "primary" }),
    button("Ten more", more(10)),
  );
  guide.hidden = demand.hidden = true;
  const show = filler(question);
  /* The controls stay between two questions, so that they keep the focus. */
  const update = () => {
    if (progress.waitsFor || progress.hasEnded) {
      guide.hidden = progress.waitsFor !== "decision";
      demand.hidden = progress.waitsFor !== "next";
    }
    for (const panel of [guide, demand]) panel.classList.toggle("idle", !progress.waitsFor);
    const asked = progress.suggestions[0];
    if (progress.waitsFor !== "decision" || !asked) return;
    const buttons = asked.alternatives.map((each, alternative) =>
      button(
        written(each),
        act(() => order("decisions", { suggestion: asked.id, alternative })),
        {
          class: alternative === 0 ? "code primary" : "code",
          "data-key": alternative,
        },
      ),
    );
    show(asked, () => [h("p", {}, suggestionLine(asked)), h("div", { class: "row" }, buttons)]);
  };
  return { elements: [demand, guide, errors], update };
}
