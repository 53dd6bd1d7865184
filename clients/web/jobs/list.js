/** The first view: the live list of jobs, and the form for a new one. */
import { path, post, send } from "../daemon/api.js";
import { Editor } from "../editor/editor.js";
import { withMember } from "../editor/place.js";
import { h } from "../support/dom.js";
import { showListing } from "../support/listing.js";
import { badge, card, choice, field, heading, table } from "../support/widgets.js";
import { elapsed, moment, score } from "../support/words.js";
import { jobName, verdictOf } from "./summary.js";

/** @typedef {import("../types.js").Job} Job */

const STATES = ["queued", "running", "waiting", "done", "cancelled", "failed"];

/** @param {Job[]} jobs */
function jobTable(jobs) {
  const rows = jobs.map((job) => [
    h("a", { href: path`#/jobs/${job.id}` }, jobName(job)),
    badge(verdictOf(job.state, job.result)),
    score(job.result.objective),
    job.state === "queued" ? "" : elapsed(job.result.statistics.seconds),
    moment(job.created_at),
  ]);
  return table(["Name", "State", "Objective", "Time", "Submitted"], rows);
}

/**
 * A text format as a JSON document, which the daemon writes for a job that is given no time.
 * @param {import("../editor/editor.js").Draft} draft
 */
async function converted({ body, format }) {
  const { id } = /** @type {Job} */ (await post(path`jobs?format=${format}&time_limit=0`, body));
  const problem = await (await send(path`jobs/${id}/problem`)).json();
  await send(path`jobs/${id}`, { method: "DELETE" });
  if ("flatzinc" in problem) throw new Error("FlatZinc sets its own search, so it cannot be guided.");
  return JSON.stringify({ ...problem, options: null });
}

/**
 * The problem with the strategy `guided`. The rest of its text stays as it was written.
 * @param {import("../editor/editor.js").Draft} draft
 */
async function guided(draft) {
  const text = /^\s*\{/.test(draft.text) ? draft.text : await converted(draft);
  try {
    JSON.parse(text);
  } catch {
    /* The daemon says where it is broken. */
    return draft.body;
  }
  return new Blob([withMember(text, ["search", "strategy"], "guided")]);
}

/** @param {AbortSignal} signal */
function newJobForm(signal) {
  const limit = h("input", { type: "number", min: 0, step: "any", placeholder: "default" });
  const manner = choice([
    ["", "As the problem says"],
    ["on_demand", "One solution at a time"],
    ["guided", "I choose each branch"],
  ]);
  const submit = async (/** @type {import("../editor/editor.js").Draft} */ draft) => {
    const query = new URLSearchParams({ format: manner.value === "guided" ? "json" : draft.format });
    if (limit.value) query.set("time_limit", limit.value);
    if (manner.value === "on_demand") query.set("on_demand", "true");
    if (draft.name) query.set("name", draft.name);
    const body = manner.value === "guided" ? await guided(draft) : draft.body;
    const job = /** @type {Job} */ (await post(`jobs?${query}`, body));
    location.hash = path`#/jobs/${job.id}`;
  };
  const fields = [field("Time limit (s)", limit), field("Search", manner)];
  return new Editor({ verb: "Solve", fields, submit, signal }).element;
}

/** @param {import("../types.js").View} view */
export async function showJobs({ root, query, signal }) {
  const state = query.get("state") ?? "";
  const filter = choice([["", "All states"]], { "aria-label": "State" });
  filter.append(...STATES.map((value) => h("option", { value, selected: value === state }, value)));
  filter.addEventListener("change", () => (location.hash = filter.value ? `#/jobs?state=${filter.value}` : "#/"));
  const list = h("div", { class: "stack listing" });
  const top = h("div", { class: "row spread" }, heading("Jobs"), filter);
  root.append(
    h(
      "div",
      { class: "columns" },
      h("section", { class: "card" }, top, list),
      card("Solve a problem", newJobForm(signal)),
    ),
  );
  await showListing(list, {
    route: "jobs",
    query,
    signal,
    empty: state ? `No job is ${state}.` : "No jobs yet. Pick an example, and press Solve.",
    draw: jobTable,
  });
}
