/** A schedule as CSV, in the columns of docs/spreadsheets.md. */
import { Clock } from "../chart/clock.js";
import { placeTasks, usesText } from "../chart/schedule.js";

/** @param {string | null | undefined} value */
function cell(value) {
  if (!value) return "";
  /* A spreadsheet would take these for formulas. One that expects another separator begins a cell after it. */
  const text = value.replace(/(?<=^|[;\t\r\n])(?=[' "]*[=+\-@\t\r])/g, "'");
  return /[",;\t\r\n ]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * @param {import("../types.js").Problem} problem
 * @param {import("../types.js").Solution} solution
 */
export function scheduleSheet(problem, solution) {
  const clock = new Clock(problem.clock);
  const dates = (/** @type {(number | null)[]} */ times) =>
    clock.hasDates ? times.map((time) => (time === null ? "" : clock.stamp(time).replace("T", " "))) : [];
  const places = new Map(problem.tasks?.map((task, place) => [task, place]));
  const bars = placeTasks(problem, solution, clock);
  bars.sort((a, b) => a.start - b.start || (places.get(a.task) ?? 0) - (places.get(b.task) ?? 0));
  const present = bars.map(({ task, uses, mode, start, end, due }) => [
    ...[task.id, task.group, usesText(uses)].map(cell),
    ...[mode, start, end, due, due === null ? null : Math.max(0, end - due)],
    ...dates([start, end, due]),
  ]);
  const absent = (problem.tasks ?? []).filter((task) => solution.tasks?.[task.id] === null);
  const header = ["task", "group", "resources", "mode", "start", "end", "due", "lateness"];
  if (clock.hasDates) header.push("start_at", "end_at", "due_at");
  const rows = [
    header,
    ...present,
    ...absent.map((task) => [cell(task.id), cell(task.group), ...header.slice(2).map(() => "")]),
  ];
  const text = rows.map((row) => `${row.join(",")}\r\n`).join("");
  return new Blob([/[^ -~\s]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
}
