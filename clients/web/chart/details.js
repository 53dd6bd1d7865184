/** A chart's content in words. */
import { h } from "../support/dom.js";
import { figures, quiet, table } from "../support/widgets.js";
import { number, shortened } from "../support/words.js";
import { firstWhere } from "./rows.js";
import { lateness, usesText } from "./schedule.js";

/** @typedef {import("./schedule.js").Bar} Bar */
/** @typedef {import("./clock.js").Clock} Clock */

const MOST_LISTED = 200;

/**
 * @param {number} shift
 * @param {Clock} clock
 */
export function shiftText(shift, clock) {
  return shift === 0 ? "to another mode" : `${clock.lasting(Math.abs(shift))} ${shift > 0 ? "later" : "earlier"}`;
}

/**
 * @param {Bar} bar
 * @param {Clock} clock
 */
export function taskDetails(bar, clock) {
  const { task } = bar;
  const deadline = task.deadline ?? null;
  const facts = figures(
    [
      ["Start", clock.text(bar.start)],
      ["End", clock.text(bar.end)],
      ["Takes", clock.lasting(bar.end - bar.start)],
      ["Uses", shortened(usesText(bar.uses), 200)],
      ["Group", task.group],
      ["Family", task.family],
      ["After", shortened(task.after?.join(", ") ?? "", 200)],
      ["Due", bar.due !== null && clock.text(bar.due)],
      ["Late by", lateness(bar) > 0 && h("span", { class: "late" }, clock.lasting(lateness(bar)))],
      ["Deadline", deadline !== null && clock.text(clock.toUnits(deadline))],
      ["Moved", bar.movedFrom !== null && shiftText(bar.start - bar.movedFrom, clock)],
      ["Pinned", bar.isPinned && "yes"],
    ],
    "facts",
  );
  return [h("strong", {}, shortened(task.id, 300)), facts];
}

/**
 * The break, setup or load of a row at a time; or nothing.
 * @param {import("./rows.js").Row} row
 * @param {number} time
 * @param {Clock} clock
 */
export function rowDetails(row, time, clock) {
  /** @type {<T extends import("./rows.js").Span>(spans: T[]) => T | null} */
  const at = (spans) => {
    const span = spans[firstWhere(spans, (each) => each.end > time)];
    return span && span.start <= time ? span : null;
  };
  const [pause, setup, load] = [at(row.breaks), at(row.setups), at(row.load ?? [])];
  if (!pause && !setup && !load) return null;
  const facts = figures(
    [
      ["Unavailable", pause && clock.text(pause.start)],
      ["Until", pause && clock.text(pause.end)],
      ["Setup", setup && clock.lasting(setup.end - setup.start)],
      ["Load", load && `${number(load.amount)} of ${number(row.resource?.capacity ?? 1)}`],
    ],
    "facts",
  );
  return [h("strong", {}, shortened(row.label, 300)), facts];
}

/**
 * The keys to the marks that this chart has.
 * @param {Bar[]} bars
 * @param {import("./rows.js").Row[]} rows
 */
export function legendItems(bars, rows) {
  const late = bars.reduce((count, bar) => count + Number(lateness(bar) > 0), 0);
  const item = (/** @type {string} */ key, /** @type {string} */ label) => h("li", { "data-key": key }, label);
  return [
    rows.some((row) => row.breaks.length > 0) && item("break", "Unavailable"),
    rows.some((row) => row.setups.length > 0) && item("setup", "Setup"),
    rows.some((row) => row.load) && item("load", "Load"),
    late > 0 && item("late", `Late (${number(late)})`),
    bars.some((bar) => bar.movedFrom !== null) && item("moved", "Moved, from the dot"),
    bars.some((bar) => bar.isPinned) && item("pinned", "Pinned"),
  ];
}

/**
 * @param {Bar[]} bars
 * @param {Clock} clock
 */
export function taskTable(bars, clock) {
  const rows = bars
    .slice(0, MOST_LISTED)
    .map((bar) => [
      bar.task.id,
      usesText(bar.uses),
      clock.text(bar.start),
      clock.text(bar.end),
      lateness(bar) > 0 ? clock.lasting(lateness(bar)) : "",
    ]);
  const rest =
    bars.length > MOST_LISTED &&
    quiet(`These are the first ${MOST_LISTED} of ${number(bars.length)}. Search to find others.`);
  return [table(["Task", "Uses", "Start", "End", "Late by"], rows), rest];
}
