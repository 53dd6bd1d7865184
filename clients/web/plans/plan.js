/** The view of one plan, or of an older revision of it. */
import { Chart } from "../chart/chart.js";
import { Clock } from "../chart/clock.js";
import { shiftText } from "../chart/details.js";
import { path, read, send } from "../daemon/api.js";
import { fileStem } from "../jobs/downloads.js";
import { scheduleSheet } from "../jobs/sheet.js";
import { conflictCard, objectiveLine, verdictOf } from "../jobs/summary.js";
import { actions, fill, filler, h } from "../support/dom.js";
import { sleep, whenVisible } from "../support/pace.js";
import { ask, badge, button, card, download, figures, heading, quiet, table } from "../support/widgets.js";
import { counted, number, score } from "../support/words.js";
import { unpin } from "./changes.js";
import { toolPanel } from "./tools.js";
import { Trial } from "./trial.js";

/** @typedef {import("../types.js").Plan} Plan */

const REFRESH_GAP = 700;
const MOST_LISTED = 200;

/** @param {Plan} plan which may be a minimal one */
function versionOf({ created_at, revision, state, result_revision, result }) {
  return JSON.stringify([created_at, revision, state, result_revision, result?.solution_count, result?.objective]);
}

/**
 * @param {Plan} plan
 * @param {boolean} isTrial
 */
function movesCard({ result, result_revision, problem }, isTrial) {
  if (!result?.solution || (isTrial ? !result.moved?.length : result_revision === 1)) return null;
  const moves = result.moved ?? [];
  const clock = new Clock(problem.clock);
  const time = (/** @type {number | null} */ start) => (start === null ? "absent" : clock.text(start));
  const rows = moves
    .slice(0, MOST_LISTED)
    .map(({ id, from, to }) => [
      id,
      time(from),
      time(to),
      from === null || to === null ? "" : shiftText(to - from, clock),
    ]);
  return card(
    isTrial ? "What would move" : "What moved since the last revision",
    moves.length ? table(["Task", "From", "To", "Moved"], rows) : quiet("Nothing did."),
    moves.length > MOST_LISTED && quiet(`These are the first ${MOST_LISTED} of ${counted(moves.length, "task")}.`),
  );
}

/**
 * @param {Plan} plan
 * @param {boolean} isOld
 */
function planFigures({ name, revision, now, problem, result }, isOld) {
  const link = (/** @type {string} */ label, /** @type {number} */ to) =>
    h("a", { href: path`#/plans/${name}?revision=${to}` }, label);
  const links = h(
    "div",
    { class: "row" },
    revision > 1 && link(`See revision ${revision - 1}`, revision - 1),
    isOld && h("a", { href: path`#/plans/${name}` }, "Back to the newest, which can be changed"),
  );
  const all = figures([
    ["Revision", number(revision)],
    ["Now", new Clock(problem.clock).text(now)],
    ["Objective", score(result?.objective)],
    ["Bound", result?.status === "feasible" && score(result.bound)],
  ]);
  return [h("div", { class: "row spread" }, all, links), objectiveLine(problem)];
}

/**
 * @param {() => Plan} current
 * @param {Element} errors
 */
function planCommands(current, errors) {
  const act = actions(errors);
  const save = async () => {
    const { name, problem, result, last_solution } = current();
    download(`${fileStem(name)}.csv`, scheduleSheet(problem, result?.solution ?? last_solution ?? {}));
  };
  const remove = async () => {
    const body = [h("p", {}, `“${current().name}” and all its revisions will be gone for good.`)];
    if (!(await ask({ title: "Delete this plan?", body, accept: "Delete plan" }))) return;
    await send(path`plans/${current().name}`, { method: "DELETE" });
    location.hash = "#/plans";
  };
  return h("div", { class: "row" }, button("Schedule (CSV)", act(save)), button("Delete", act(remove)));
}

/**
 * @param {Plan} plan
 * @param {import("./dragging.js").Propose} propose
 */
function pinsCard({ pins }, propose) {
  const ids = Object.keys(pins).slice(0, MOST_LISTED);
  return (
    ids.length > 0 &&
    card(
      "Pinned tasks",
      h(
        "div",
        { class: "row" },
        ids.map((id) => button(`Unpin “${id}”`, () => propose(unpin(id)))),
      ),
    )
  );
}

/** @param {import("../types.js").View} view */
export async function showPlan(view) {
  const { id, signal } = view;
  const revision = view.query.get("revision");
  const route = revision ? path`plans/${id}?revision=${revision}` : path`plans/${id}`;
  /** @type {Plan} */
  let plan = await read(route, signal);
  const [errors, verdict, summary, caveat, outcome, pins] = [
    h("div"),
    h("span"),
    h("div", { class: "stack" }),
    h("div"),
    h("div"),
    h("div"),
  ];
  const [showVerdict, showSummary, showPins] = [filler(verdict), filler(summary), filler(pins)];
  const chart = new Chart(view);
  const refresh = async () => {
    /** @type {Plan} */
    const fresh = await read(route, signal);
    if (fresh.revision >= plan.revision || fresh.created_at !== plan.created_at) plan = fresh;
  };
  const takeFocus = () => chart.surface.canvas.focus({ preventScroll: true });
  const trial = new Trial(view, { changed: () => draw(), confirmed: refresh, takeFocus });
  const propose = (/** @type {import("./changes.js").Proposal} */ proposal) => void trial.begin(proposal);
  const tools = toolPanel(chart, () => (revision || trial.isOpen ? null : plan), propose);
  /** @type {Plan | null} */
  let drawn = null;
  const draw = () => {
    const shown = trial.outcome ?? plan;
    showVerdict(versionOf(plan), () => badge(verdictOf(plan.state, plan.result)));
    showSummary(versionOf(plan), () => planFigures(plan, !!revision));
    if (shown !== drawn) {
      const { problem, result, now } = (drawn = shown);
      const solution = result?.solution ?? shown.last_solution;
      chart.show({
        problem,
        solution: solution ?? {},
        now,
        moved: result?.solution ? result.moved : null,
        pins: shown.pins,
      });
      const isStale = solution && (!result?.solution || (!trial.outcome && shown.result_revision !== shown.revision));
      const lack = ["queued", "running"].includes(shown.state) ? "no schedule yet" : "no schedule";
      const subject = trial.outcome ? "The dry run" : "This revision";
      fill(
        caveat,
        isStale && h("p", { class: "note warn" }, `${subject} has ${lack}. The chart shows the last good one.`),
      );
      fill(outcome, conflictCard(result), movesCard(shown, !!trial.outcome));
      showPins([plan.pins, !trial.outcome], () => !revision && !trial.outcome && pinsCard(plan, propose));
    }
    tools.update();
  };
  view.root.append(
    h(
      "div",
      { class: "row spread" },
      h("div", { class: "row" }, heading(plan.name), verdict),
      planCommands(() => plan, errors),
    ),
    errors,
    h("section", { class: "card", "aria-label": "Result" }, summary),
    card("Schedule", chart.element, caveat, tools.element, trial.element),
    outcome,
    pins,
  );
  draw();
  /* The stream of events would replay every revision that is kept, and a minimal read costs next to nothing. */
  while (!revision) {
    await sleep(REFRESH_GAP, signal);
    await whenVisible(signal);
    if (versionOf(await read(route, signal, { Prefer: "return=minimal" })) === versionOf(plan)) continue;
    await refresh();
    draw();
  }
}
