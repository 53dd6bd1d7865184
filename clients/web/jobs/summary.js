/** A result in a few words and figures. Plans show theirs so too. */
import { h } from "../support/dom.js";
import { card, figures, quiet } from "../support/widgets.js";
import { counted, elapsed, leading, number, score, shortened, written } from "../support/words.js";

/** @typedef {import("../types.js").Result} Result */

/** @type {Record<string, string>} */
const STOPS = {
  cancel: "It was cancelled.",
  time_limit: "It reached its time limit.",
  memory_limit_mb: "It reached its memory limit.",
  stall_limit: "It stopped when no better solution came for a while.",
  failure_limit: "It reached its limit of failures.",
  gap: "It stopped once it was close enough to the bound.",
};

/** @param {{id: string, name: string | null}} job */
export function jobName(job) {
  return job.name?.trim() ? job.name : `Job ${job.id.slice(0, 8)}`;
}

/**
 * The one word that says most: the state while it matters, and then the status.
 * @param {string} state
 * @param {{status: string} | null} result
 */
export function verdictOf(state, result) {
  return state === "done" && result ? result.status : state;
}

/** @param {Result} result that has ended */
export function outcomeOf(result) {
  if (result.error) return `The solver failed: ${result.error}`;
  if (result.status === "optimal") return "This solution is proved to be the best.";
  if (result.status === "infeasible") return "It is proved that there is no solution.";
  if (result.complete) return `That is all: ${counted(result.solution_count, "solution")}.`;
  const stop = STOPS[result.stopped_by ?? ""] ?? "";
  if (result.status === "unknown") return `${stop} No solution was found, but one may exist.`;
  return result.objective === null ? `${stop} There may be more solutions.` : `${stop} A better solution may exist.`;
}

/** @param {Pick<Result, "objective" | "bound">} result */
function gapOf(result) {
  const [objective, bound] = [leading(result.objective), leading(result.bound)];
  if (objective === null || bound === null || objective === bound) return "";
  const percent = (100 * Math.abs(objective - bound)) / Math.max(1, Math.abs(objective));
  return percent > 999 ? "over 999%" : `${Number(percent.toPrecision(3))}%`;
}

/** @param {Result} result */
export function keyFigures(result) {
  return figures([
    ["Objective", score(result.objective)],
    ["Bound", result.status !== "infeasible" && score(result.bound)],
    ["Gap", gapOf(result)],
    ["Solutions", number(result.solution_count)],
    ["Time", elapsed(result.statistics.seconds)],
  ]);
}

/**
 * What the objective's figures measure.
 * @param {import("../types.js").Problem} problem
 */
export function objectiveLine({ objective, tasks }) {
  const goals = [objective ?? (tasks?.length ? { minimize: "makespan()" } : [])]
    .flat()
    .flatMap(Object.entries)
    .filter(([, expression]) => expression !== null);
  const words = goals.flatMap(([sense, expression], place) => [
    `${place ? ", then" : "Objective:"} ${sense} `,
    h("code", {}, shortened(written(expression), 80)),
  ]);
  return goals.length > 0 && quiet(words);
}

/** @param {Result | null} result */
export function conflictCard(result) {
  if (!result?.conflict) return null;
  const members = result.conflict.map(({ description, pointer }) =>
    h("li", {}, h("span", {}, description), " ", h("code", { class: "quiet" }, pointer)),
  );
  if (members.length === 0) return card("Why there is no solution", h("p", {}, result.explanation));
  const rest = result.conflict_minimal
    ? "Without any one of them, the others can be met."
    : "Time ran out, so some of them may not be needed.";
  return card(
    "Why there is no solution",
    h("p", {}, members.length === 1 ? "This cannot hold:" : "These cannot all hold:"),
    h("ul", { class: "conflict" }, members),
    members.length > 1 && quiet(rest),
  );
}
