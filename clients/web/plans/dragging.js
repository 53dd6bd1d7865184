/** Proposing a change by dragging on the chart: a task to another time or resource, or a breakdown along a row. */
import { breakdown, move } from "./changes.js";

/** @typedef {import("../chart/pointer.js").Point} Point */
/** @typedef {import("../chart/pointer.js").Tool} Tool */
/** @typedef {import("../chart/surface.js").Surface} Surface */
/** @typedef {(proposal: import("./changes.js").Proposal) => void} Propose */

/** A drag moves in round steps of at least so many pixels. */
const SNAP = 8;

/**
 * The nearest round time that is not in the past.
 * @param {Surface} surface
 * @param {number} time
 */
function snapped({ clock, view, scene }, time) {
  const { step, base } = clock.grid(SNAP / view.scale);
  return Math.max(scene.now ?? 0, Math.round(base + step * Math.round((time - base) / step)));
}

/**
 * @param {Surface} surface
 * @param {Point} origin
 * @param {import("../chart/viewport.js").Spot} spot
 * @param {Propose} propose
 * @returns {Tool | null}
 */
export function taskTool(surface, origin, { bar, lane }, propose) {
  const { view, scene, clock } = surface;
  if (bar.start < (scene.now ?? 0)) return null;
  const placeAt = (/** @type {Point} */ point) => {
    const start = snapped(surface, bar.start + (point.x - origin.x) / view.scale);
    const row = view.bandAt(scene.layout.rows, point.y);
    const resource = row?.resource?.id ?? "";
    const uses = (/** @type {import("../types.js").Mode} */ mode) => Number(mode.uses?.[resource]) > 0;
    const mode = uses(bar) ? -1 : (bar.task.modes?.findIndex(uses) ?? -1);
    const band = row && mode >= 0 ? row : lane;
    const length = bar.task.modes?.[mode]?.duration ?? bar.end - bar.start;
    const proposal = move({ id: bar.task.id, start, ...(mode >= 0 && { mode, resource }) }, clock);
    return { proposal, start, end: start + length, top: band.top, height: band.height, label: proposal.words };
  };
  return { sketch: placeAt, finish: (point) => propose(placeAt(point).proposal) };
}

/**
 * @param {Surface} surface
 * @param {Point} origin
 * @param {Propose} propose
 * @returns {Tool | null}
 */
export function breakdownTool(surface, origin, propose) {
  const { view, scene, clock } = surface;
  const row = view.bandAt(scene.layout.rows, origin.y);
  const id = row?.resource?.id;
  if (!row || id === undefined || origin.x < view.left) return null;
  const spanAt = (/** @type {Point} */ point) => {
    const times = [origin, point].map(({ x }) => snapped(surface, view.timeAt(x)));
    const span = { start: Math.min(...times), end: Math.max(Math.min(...times) + 1, ...times) };
    const proposal = breakdown(id, span, clock);
    return { proposal, ...span, top: row.top, height: row.height, label: proposal.words };
  };
  return { sketch: spanAt, finish: (point) => propose(spanAt(point).proposal) };
}
