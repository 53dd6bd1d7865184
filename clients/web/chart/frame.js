/** Drawing what surrounds the tasks: the axis, the rows and their labels, breaks, loads, and the present. */
import { number } from "../support/words.js";
import { LOAD_HEIGHT } from "./rows.js";
import { AXIS_HEIGHT } from "./viewport.js";

const FLAG_WIDTH = 36;

/**
 * @typedef {object} Easel
 * @property {CanvasRenderingContext2D} pen
 * @property {import("./viewport.js").Viewport} view
 * @property {import("./palette.js").Palette} palette
 * @property {import("./clock.js").Clock} clock
 */

/**
 * Writes as much of the text as fits.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {{x: number, y: number, width: number}} room
 */
export function writeFitted(pen, text, { x, y, width }) {
  let shown = text.slice(0, width / 3);
  const excess = pen.measureText(shown).width / width;
  if (excess > 1 || shown !== text) shown = `${shown.slice(0, Math.max(0, shown.length / Math.max(1, excess) - 1.5))}…`;
  if (shown === text || shown.length > 3) pen.fillText(shown, x, y, width);
}

/** @param {Easel} easel */
function ticksOf({ pen, view, clock }) {
  const room = clock.hasDates
    ? 84
    : Math.max(50, 24 + pen.measureText(number(Math.round(view.timeAt(view.width)))).width);
  const { step, base } = clock.grid(room / view.scale);
  const first = base + step * Math.ceil((Math.max(0, view.from) - base) / step);
  const times = Array.from({ length: 1 + view.width / room }, (_, index) => first + index * step);
  return { step, times: times.filter((time) => view.x(time) < view.width) };
}

/**
 * @param {Easel} easel
 * @param {import("./rows.js").Row} row
 */
function drawLoad({ pen, view, palette }, row) {
  const capacity = row.resource?.capacity ?? 1;
  const [bottom, full] = [view.y(row.top + row.height) - 1, LOAD_HEIGHT - 4];
  pen.fillStyle = palette.load;
  view.eachVisible(row.load ?? [], ({ amount }, x, width) =>
    pen.fillRect(x, bottom, width, -full * Math.min(1.15, amount / capacity)),
  );
  pen.strokeStyle = palette.quiet;
  pen.setLineDash([2, 4]);
  pen.stroke(new Path2D(`M${view.left} ${bottom - full - 0.5}H${view.width}`));
  pen.setLineDash([]);
}

/**
 * @param {Easel} easel
 * @param {import("./rows.js").Row[]} rows those in sight
 */
export function drawBackground(easel, rows) {
  const { pen, view, palette } = easel;
  pen.fillStyle = palette.surface;
  pen.fillRect(0, 0, view.width, view.height);
  pen.fillStyle = palette.line;
  for (const time of ticksOf(easel).times) pen.fillRect(Math.round(view.x(time)), 0, 1, view.height);
  for (const row of rows) {
    const y = view.y(row.top);
    pen.fillStyle = palette.line;
    pen.fillRect(0, y + row.height - 1, view.width, 1);
    pen.fillStyle = palette.setup;
    view.eachVisible(row.setups, (_, x, width) => pen.fillRect(x, y + 11, width, 10));
    if (row.load) drawLoad(easel, row);
  }
}

/**
 * They lie over the tasks, since one that is pausable waits them out.
 * @param {Easel} easel
 * @param {import("./rows.js").Row[]} rows those in sight
 */
export function drawBreaks({ pen, view, palette }, rows) {
  pen.fillStyle = palette.unavailable;
  for (const { breaks, top, height } of rows)
    view.eachVisible(breaks, (_, x, width) => pen.fillRect(x, view.y(top), width, height - 1));
}

/**
 * @param {Easel} easel
 * @param {import("./rows.js").Row[]} rows those in sight
 */
export function drawLabels({ pen, view, palette }, rows) {
  pen.fillStyle = palette.surface;
  pen.fillRect(0, 0, view.left, view.height);
  for (const row of rows) {
    const [top, bottom] = [view.y(row.top), view.y(row.top + row.height)];
    const room = { x: 8, width: view.left - 14 };
    const lowest = bottom - 16 - (row.load ? LOAD_HEIGHT : 0);
    pen.fillStyle = palette.text;
    writeFitted(pen, row.label, { ...room, y: Math.min(lowest, Math.max(top, AXIS_HEIGHT) + 16) });
    pen.fillStyle = palette.quiet;
    if (row.load) writeFitted(pen, `load (max ${number(row.resource?.capacity ?? 1)})`, { ...room, y: bottom - 12 });
    pen.fillStyle = palette.line;
    pen.fillRect(0, bottom - 1, view.left, 1);
  }
  pen.fillRect(view.left - 1, 0, 1, view.height);
}

/**
 * @param {Easel} easel
 * @param {number | null} now whose flag no label may touch
 */
export function drawAxis(easel, now) {
  const { pen, view, palette, clock } = easel;
  pen.fillStyle = palette.surface;
  pen.fillRect(0, 0, view.width, AXIS_HEIGHT);
  pen.fillStyle = palette.line;
  pen.fillRect(0, AXIS_HEIGHT - 1, view.width, 1);
  const { step, times } = ticksOf(easel);
  let [lastAbove, free] = ["", 0];
  for (const time of times) {
    const x = Math.round(view.x(time));
    const [below, above] = clock.tickLabels(time, step);
    pen.fillStyle = palette.quiet;
    pen.fillRect(x, AXIS_HEIGHT - 16, 1, 16);
    const right = x + 4 + pen.measureText(below).width;
    const isCovered = now !== null && right > view.x(now) && x < view.x(now) + FLAG_WIDTH;
    if (right <= view.width && !isCovered) pen.fillText(below, x + 4, AXIS_HEIGHT - 10);
    if (above === lastAbove || x < free) continue;
    pen.fillStyle = palette.text;
    pen.fillText(above, x, 11);
    [lastAbove, free] = [above, x + pen.measureText(above).width + 12];
  }
}

/**
 * Veils the past.
 * @param {Easel} easel
 * @param {number} now
 */
export function drawNow({ pen, view, palette }, now) {
  const x = Math.round(Math.min(view.width + 2, view.x(now)));
  if (x < view.left) return;
  pen.fillStyle = palette.past;
  pen.fillRect(view.left, AXIS_HEIGHT, x - view.left, view.height);
  pen.fillStyle = palette.accent;
  pen.fillRect(x - 1, AXIS_HEIGHT - 18, 2, view.height);
  pen.fillRect(x - 1, AXIS_HEIGHT - 18, FLAG_WIDTH, 17);
  pen.fillStyle = palette.surface;
  pen.fillText("now", x + 5, AXIS_HEIGHT - 10);
}
