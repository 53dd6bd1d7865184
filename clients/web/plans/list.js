/** The list of plans, and the form for a new one. */
import { isRefusal, path, post } from "../daemon/api.js";
import { Editor } from "../editor/editor.js";
import { verdictOf } from "../jobs/summary.js";
import { h } from "../support/dom.js";
import { showListing } from "../support/listing.js";
import { badge, card, field, heading, quiet, table } from "../support/widgets.js";
import { moment, score } from "../support/words.js";

/** @typedef {import("../types.js").Plan & import("../types.js").Result} Summary */

/**
 * Makes a plan, never in place of another, and goes to it.
 * @param {string} name
 * @param {import("../editor/editor.js").Draft} draft
 */
export async function createPlan(name, { body, format }) {
  /* A browser would read these as steps in the path. */
  if (/^\.{0,2}$|\//.test(name)) throw new Error("A plan needs a name with no slash in it, and not just dots.");
  const headers = { "If-None-Match": "*", Prefer: "return=minimal" };
  try {
    await post(path`plans/${name}?format=${format}`, body, { method: "PUT", headers });
  } catch (error) {
    throw isRefusal(error, 412) ? new Error(`There is already a plan named “${name}”.`) : error;
  }
  location.hash = path`#/plans/${name}`;
}

/** @param {Summary[]} plans */
function planTable(plans) {
  const rows = plans.map((plan) => [
    h("a", { href: path`#/plans/${plan.name}` }, plan.name),
    badge(verdictOf(plan.state, plan.status ? plan : null)),
    plan.revision,
    score(plan.objective),
    moment(plan.created_at),
  ]);
  return table(["Name", "State", "Revision", "Objective", "Created"], rows);
}

/** @param {import("../types.js").View} view */
export async function showPlans({ root, query, signal }) {
  const name = h("input", { required: true });
  const submit = (/** @type {import("../editor/editor.js").Draft} */ draft) => createPlan(name.value.trim(), draft);
  const editor = new Editor({ verb: "Create plan", fields: [field("Name", name)], needsTasks: true, submit, signal });
  const list = h("div", { class: "stack listing" });
  const about = quiet(
    "A plan is a schedule that is kept up to date. It is solved again after each change, and moves as little as it can.",
  );
  root.append(
    h(
      "div",
      { class: "columns" },
      h("section", { class: "card" }, heading("Plans"), about, list),
      card("New plan", editor.element),
    ),
  );
  await showListing(list, {
    route: "plans",
    query,
    signal,
    empty: "No plans yet. Pick an example, and give it a name.",
    draw: planTable,
  });
}
