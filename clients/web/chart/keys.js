/** What the keyboard does on a chart. */
import { firstWhere } from "./rows.js";

/** @typedef {import("./viewport.js").Spot} Spot */

export const ZOOM_STEP = 1.6;

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * The task beside one, or the nearest in time in the lane above or below. With none selected, the first in sight.
 * @param {import("./surface.js").Surface} surface
 * @param {Spot | null} from
 * @param {[number, number]} direction
 * @returns {Spot | null}
 */
function neighbour({ scene, view }, from, [across, down]) {
  const { lanes } = scene.layout;
  const lane = from ? lanes[lanes.indexOf(from.lane) + down] : (view.visibleBands(lanes)[0] ?? lanes[0]);
  if (!lane) return from;
  const time = from?.bar.start ?? view.from;
  const place = from && across ? lane.bars.indexOf(from.bar) + across : firstWhere(lane.bars, (bar) => bar.end > time);
  const bar = lane.bars[Math.max(0, Math.min(lane.bars.length - 1, place))];
  return bar ? { bar, lane } : from;
}

/**
 * Gives whether the key was one of the chart's.
 * @param {KeyboardEvent} event
 * @param {import("./surface.js").Surface} surface
 * @param {{selection: Spot | null, select: (spot: Spot | null) => void}} chart
 */
export function pressKey(event, surface, chart) {
  const { view } = surface;
  const arrow = ARROWS[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return false;
  if (arrow && event.shiftKey) {
    view.pan((arrow[0] * view.width) / 5);
    surface.scrollBy((arrow[1] * view.height) / 3);
  } else if (arrow) {
    chart.select(neighbour(surface, chart.selection, arrow));
    if (chart.selection) surface.reveal(chart.selection, false);
  } else if (["+", "=", "-"].includes(event.key)) {
    const around = chart.selection
      ? Math.max(view.left, Math.min(view.width, view.x(chart.selection.bar.start)))
      : view.middle;
    view.zoom(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP, around);
  } else if (event.key === "0") {
    view.fit();
  } else if (event.key === "Escape") {
    chart.select(null);
  } else {
    return false;
  }
  surface.redraw();
  return true;
}
