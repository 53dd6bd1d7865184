/** A schedule as CSV, in the columns of docs/spreadsheets.md. */
import { Clock } from "../chart/clock.js";
import { placeTasks, usesText } from "../chart/schedule.js";

/** @param {string | number | null | undefined} value */
function cell(value) {
  if (typeof value !== "string") return String(value ?? "");
  /* A spreadsheet would take these for formulas. One that expects another separator begins a cell after it. */
  const text = value.replace(/(?<=^|[;\t\r\n])(?=[' "]*[=+\-@\t\r])/g, "'");
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * @param {import("../types.js").Problem} problem
 * @param {import("../types.js").Solution} solution
 */
export function scheduleSheet(problem, solution) {
  const clock = new Clock(problem.clock);
  const dates = (/** @type {(number | null)[]} */ times) =>
    clock.hasDates ? times.map((time) => (time === null ? "" : clock.stamp(time).replace("T", " "))) : [];
  const present = placeTasks(problem, solution, clock).map(({ task, uses, mode, start, end, due }) => [
    ...[task.id, task.group, usesText(uses), mode, start, end, due, due === null ? null : Math.max(0, end - due)],
    ...dates([start, end, due]),
  ]);
  const absent = (problem.tasks ?? []).filter((task) => solution.tasks?.[task.id] === null);
  const header = ["task", "group", "resources", "mode", "start", "end", "due", "lateness"];
  if (clock.hasDates) header.push("start_at", "end_at", "due_at");
  const rows = [header, ...present, ...absent.map((task) => [task.id, task.group, ...header.slice(2).map(() => "")])];
  const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  return new Blob([/[^ -~\s]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
}
