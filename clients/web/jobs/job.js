/** The view of one job. */
import { Chart } from "../chart/chart.js";
import { path } from "../daemon/api.js";
import { fill, filler, h } from "../support/dom.js";
import { coalesced } from "../support/pace.js";
import { badge, card, figures, heading, quiet, table } from "../support/widgets.js";
import { number, written } from "../support/words.js";
import { jobCommands } from "./commands.js";
import { downloadButtons } from "./downloads.js";
import { historyPlot } from "./history.js";
import { loadJob } from "./progress.js";
import { steeringPanel, suggestionList } from "./steering.js";
import { conflictCard, jobName, keyFigures, objectiveLine, outcomeOf, verdictOf } from "./summary.js";

/** @typedef {import("./progress.js").Progress} Progress */

const MOST_VALUES = 200;

/** @param {[string, unknown][]} values */
function valueTable(values) {
  const rows = values.slice(0, MOST_VALUES).map(([name, value]) => [name, h("code", {}, written(value))]);
  const rest =
    values.length > MOST_VALUES && quiet(`Download the result for the other ${number(values.length - MOST_VALUES)}.`);
  return [table(["Variable", "Value"], rows), rest];
}

/** @param {Progress} progress */
function statisticsOf({ size, result: { statistics } }) {
  const counts = Object.entries({
    Tasks: size.tasks,
    Resources: size.resources,
    Variables: size.variables,
    Constraints: size.constraints,
  });
  return figures(
    [
      ...counts.map(([label, count]) => /** @type {[string, string]} */ ([label, count ? number(count) : ""])),
      ["Nodes", number(statistics.nodes)],
      ["Failures", number(statistics.failures)],
      ["Propagations", number(statistics.propagations)],
      ["Memory", `${Math.max(0.1, statistics.memory_bytes / 2 ** 20).toFixed(1)} MB`],
    ],
    "figures small",
  );
}

/** @param {Progress} progress */
function stateInWords({ hasEnded, state, result, waitsFor }) {
  if (hasEnded) return outcomeOf(result);
  if (state === "queued") return "It waits for its turn.";
  if (waitsFor) return waitsFor === "next" ? "It waits until you ask for more." : "It waits for your choice.";
  return result.solution ? "It is still searching." : "It is looking for a first solution.";
}

/** Makes the cards that show the search itself, and the function that brings them up to date. */
function searchCards() {
  const [plot, suggestions, statistics] = [h("figure"), h("div"), h("div")];
  const about = quiet("A sample of where the solver's propagators would split the search.");
  const suggestionCard = card("Suggestions", about, suggestions);
  const plotCard = card("Objective over time", plot);
  const [showSuggestions, showStatistics] = [filler(suggestions), filler(statistics)];
  const update = (/** @type {Progress} */ progress) => {
    plotCard.hidden = progress.objectives.points.length === 0;
    suggestionCard.hidden = progress.hasEnded && progress.suggestions.length === 0;
    if (!plotCard.hidden)
      fill(
        plot,
        historyPlot(
          progress.objectives.points,
          progress.bounds.points,
          progress.result.statistics.seconds,
          plot.clientWidth,
        ),
      );
    showSuggestions(progress.suggestions[0], () => suggestionList(progress.suggestions));
    showStatistics([progress.size, progress.result.statistics], () => statisticsOf(progress));
  };
  return { left: [plotCard, card("Statistics", statistics)], right: suggestionCard, update };
}

/** @param {import("../types.js").View} view */
export async function showJob(view) {
  const { progress, problem } = await loadJob(view);
  const [errors, verdict, summary, conflict, values] = [h("div"), h("span"), h("div"), h("div"), h("div")];
  const words = h("p", { role: "status" });
  const commands = jobCommands(progress, problem, errors);
  const steering = steeringPanel(progress);
  const downloads = downloadButtons(progress, problem);
  const search = searchCards();
  const chart = problem.tasks?.length ? new Chart(view) : null;
  const alone = h("a", { class: "corner", href: path`#/jobs/${view.id}/chart` }, "Chart alone");
  const chartCard = card("Schedule", alone, chart?.element);
  const valueCard = card("Solution", values);
  view.root.append(
    h(
      "div",
      { class: "row spread" },
      h("div", { class: "row" }, heading(jobName(progress.job)), verdict),
      commands.element,
    ),
    errors,
    h(
      "section",
      { class: "card", "aria-label": "Result" },
      summary,
      words,
      h("div", {}, problem.description && quiet(problem.description), objectiveLine(problem)),
    ),
    ...steering.elements,
    conflict,
    chartCard,
    valueCard,
    h(
      "div",
      { class: "columns" },
      h("div", { class: "stack" }, search.left),
      h("div", { class: "stack" }, search.right, card("Download", downloads.elements)),
    ),
  );
  const [showVerdict, showSummary, showWords, showConflict] = [
    filler(verdict),
    filler(summary),
    filler(words),
    filler(conflict),
  ];
  /** @type {import("../types.js").Solution | null | undefined} */
  let shown;
  const showSolution = (/** @type {import("../types.js").Solution | null} */ solution) => {
    shown = solution;
    const entries = Object.entries(solution?.values ?? {});
    chartCard.hidden = !chart || !solution;
    valueCard.hidden = entries.length === 0;
    fill(values, valueTable(entries));
    if (solution) chart?.show({ problem, solution });
  };
  const draw = () => {
    const { result } = progress;
    showVerdict(verdictOf(progress.state, result), () => badge(verdictOf(progress.state, result)));
    showSummary({ ...result, solution: null }, () => keyFigures(result));
    showWords(stateInWords(progress), () => stateInWords(progress));
    showConflict(result.conflict, () => conflictCard(result));
    commands.cancel.hidden = progress.hasEnded;
    if (result.solution !== shown) showSolution(result.solution);
    steering.update();
    downloads.update();
    search.update(progress);
  };
  draw();
  const changed = coalesced(draw, view.signal);
  addEventListener("resize", changed, { signal: view.signal });
  await progress.follow(view.signal, changed);
}
