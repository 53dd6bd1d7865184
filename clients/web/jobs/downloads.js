/** Saving a job's parts. They are fetched here, since a plain link would not carry the token. */
import { path, send } from "../daemon/api.js";
import { memberText } from "../editor/place.js";
import { actions, h } from "../support/dom.js";
import { button, download } from "../support/widgets.js";
import { scheduleSheet } from "./sheet.js";
import { jobName } from "./summary.js";

/** @param {string} name a user's */
export function fileStem(name) {
  return (
    name
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60) || "proviso"
  );
}

/**
 * @param {import("./progress.js").Progress} progress
 * @param {import("../types.js").Problem} problem
 */
export function downloadButtons(progress, problem) {
  const errors = h("div");
  const act = actions(errors);
  const { id } = progress.job;
  const save = (/** @type {string} */ label, /** @type {string} */ ending, /** @type {() => Promise<Blob>} */ make) =>
    button(
      label,
      act(async () => download(fileStem(jobName(progress.job)) + ending, await make())),
    );
  const fetched = async (/** @type {string} */ route) =>
    (await send(route, { headers: { Accept: "application/x-ndjson" } })).blob();
  const result = save("Result (JSON)", "-result.json", async () => {
    const job = await (await send(path`jobs/${id}`)).text();
    return new Blob([memberText(job, "result"), "\n"]);
  });
  const sheet = save("Schedule (CSV)", ".csv", async () => scheduleSheet(problem, progress.result.solution ?? {}));
  const document = save("Problem (JSON)", ".json", () => fetched(path`jobs/${id}/problem`));
  const events = save("Events (NDJSON)", "-events.ndjson", () => fetched(path`jobs/${id}/events`));
  const update = () => {
    sheet.hidden = !problem.tasks?.length || !progress.result.solution;
    events.hidden = !progress.hasEnded;
  };
  return { elements: [h("div", { class: "row" }, sheet, result, document, events), errors], update };
}
