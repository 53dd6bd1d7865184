/** Drawing a chart. The work depends on what is in sight, not on the size of the schedule. */
import { drawAxis, drawBackground, drawBreaks, drawLabels, drawNow, writeFitted } from "./frame.js";
import { lateness } from "./schedule.js";

/** @typedef {import("./frame.js").Easel} Easel */
/** @typedef {import("./schedule.js").Bar} Bar */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {{start: number, end: number, top: number, height: number, label: string}} Sketch what a drag would do */

/**
 * @typedef {object} Scene
 * @property {import("./rows.js").Layout} layout
 * @property {number | null} now
 * @property {boolean} isSearching
 * @property {string | null} selected a task's id
 * @property {Sketch | null} sketch
 */

/**
 * An arrow along the top of a task, from where it was.
 * @param {Easel} easel
 * @param {number} from a time
 * @param {Box} box
 */
function drawMove({ pen, view, palette }, from, { x, y, width, height }) {
  const origin = Math.max(view.left - 4, Math.min(view.width + 4, view.x(from)));
  pen.fillStyle = pen.strokeStyle = palette.moved;
  pen.fillRect(x, y, width, Math.min(3, height / 2));
  if (width < 4) return;
  pen.fillRect(origin, y - 2, x - origin, 2);
  pen.beginPath();
  pen.arc(origin, y - 1, 3, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * @param {Easel} easel
 * @param {Bar} bar
 * @param {Box} box
 */
function drawBar({ pen, view, palette }, bar, { x, y, width, height }) {
  pen.fillStyle = palette.tasks[bar.colour] ?? "";
  /* A task of no length stands out from the one that begins with it. */
  if (bar.start === bar.end) pen.fillRect(x - 1, y - 2, 3, height + 4);
  else pen.fillRect(x, y, width > 3 ? width - 1 : width, height);
  if (lateness(bar) > 0) {
    const from = Math.min(x + width - 1, Math.max(x, view.x(bar.due ?? 0)));
    pen.fillStyle = palette.late;
    pen.fillRect(from, y + height, x + width - from, -Math.min(5, height / 2));
    pen.strokeStyle = palette.late;
    if (width > 6) pen.strokeRect(x + 0.5, y + 0.5, width - 2, height - 1);
  }
  if (width < 24 || height < 14) return;
  const left = Math.max(x, view.left) + 4;
  pen.fillStyle = palette.onTask;
  writeFitted(pen, (bar.isPinned ? "⚑ " : "") + bar.task.id, {
    x: left,
    y: y + height / 2,
    width: Math.max(1, x + width - left - 4),
  });
}

/**
 * @param {Easel} easel
 * @param {Scene} scene
 * @param {import("./rows.js").Lane} lane
 */
function drawLane(easel, { isSearching, selected }, lane) {
  const { pen, view, palette } = easel;
  const inset = lane.height > 10 ? 2 : 1;
  const [y, height] = [view.y(lane.top) + inset, lane.height - 2 * inset];
  /** @type {[Bar, Box][]} */
  const marked = [];
  const draw = (/** @type {Bar} */ bar, /** @type {number} */ x, /** @type {number} */ width) => {
    const box = { x, y, width, height };
    pen.globalAlpha = isSearching && !bar.isMatch ? 0.2 : 1;
    drawBar(easel, bar, box);
    if (bar.movedFrom !== null || bar.task.id === selected) marked.push([bar, box]);
  };
  view.eachVisible(lane.bars, draw, (bar) => bar.isMatch || bar.task.id === selected);
  pen.globalAlpha = 1;
  for (const [bar, box] of marked) {
    if (bar.movedFrom !== null) drawMove(easel, bar.movedFrom, box);
    if (bar.task.id !== selected) continue;
    pen.strokeStyle = palette.text;
    pen.lineWidth = 2;
    pen.strokeRect(box.x - 1, y - 1, box.width + 1, height + 2);
    pen.lineWidth = 1;
  }
}

/**
 * @param {Easel} easel
 * @param {Sketch} sketch
 */
function drawSketch({ pen, view, palette }, { start, end, top, height }) {
  const x = Math.max(view.left, view.x(start));
  const width = Math.max(2, Math.min(view.width, view.x(end)) - x);
  pen.fillStyle = pen.strokeStyle = palette.accent;
  pen.globalAlpha = 0.4;
  pen.fillRect(x, view.y(top), width, height);
  pen.globalAlpha = 1;
  pen.strokeRect(x, view.y(top), width, height);
}

/**
 * @param {Easel} easel
 * @param {Scene} scene
 */
export function paint(easel, scene) {
  const { pen, view, palette } = easel;
  const rows = view.visibleBands(scene.layout.rows);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.font = palette.font;
  pen.textBaseline = "middle";
  drawBackground(easel, rows);
  for (const lane of view.visibleBands(scene.layout.lanes)) drawLane(easel, scene, lane);
  drawBreaks(easel, rows);
  if (scene.sketch) drawSketch(easel, scene.sketch);
  drawLabels(easel, rows);
  drawAxis(easel, scene.now);
  if (scene.now !== null) drawNow(easel, scene.now);
}
