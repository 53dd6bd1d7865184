/** A job's chart alone, as large as the window allows. */
import { Chart } from "../chart/chart.js";
import { path } from "../daemon/api.js";
import { filler, h } from "../support/dom.js";
import { coalesced } from "../support/pace.js";
import { badge, heading, quiet } from "../support/widgets.js";
import { score } from "../support/words.js";
import { loadJob } from "./progress.js";
import { jobName, verdictOf } from "./summary.js";

/** @param {import("../types.js").View} view */
export async function showChart(view) {
  const { progress, problem } = await loadJob(view);
  const chart = new Chart(view);
  const state = h("div", { class: "row" });
  const panel = h("section", { class: "card tall", "aria-label": "Schedule" }, chart.element);
  const none = quiet(problem.tasks?.length ? "There is no schedule to show." : "This problem has no tasks.");
  const back = h("a", { href: path`#/jobs/${view.id}` }, "Back to the job");
  view.root.append(
    h("div", { class: "row spread" }, h("div", { class: "row" }, heading(jobName(progress.job)), state), back),
    panel,
    none,
  );
  const showState = filler(state);
  /** @type {import("../types.js").Solution | null} */
  let shown = null;
  const draw = () => {
    const { objective, solution } = progress.result;
    showState([progress.state, objective], () => [
      badge(verdictOf(progress.state, progress.result)),
      objective !== null && h("span", {}, `Objective ${score(objective)}`),
    ]);
    panel.hidden = !solution || !problem.tasks?.length;
    none.hidden = !panel.hidden;
    if (solution && solution !== shown) chart.show({ problem, solution });
    shown = solution;
  };
  draw();
  if (!progress.hasEnded) await progress.follow(view.signal, coalesced(draw, view.signal));
}
