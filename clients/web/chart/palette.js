/** The chart's colours, which the style sheets hold for each theme. */
import { COLOURS } from "./schedule.js";

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} colour
 */
function hatching(context, colour) {
  const tile = new OffscreenCanvas(7, 7);
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (tile.getContext("2d"));
  pen.strokeStyle = colour;
  pen.lineWidth = 1.5;
  pen.stroke(new Path2D("M-1 8L8 -1M-1 1L1 -1M6 8L8 6"));
  return context.createPattern(tile, "repeat") ?? colour;
}

/** @param {CanvasRenderingContext2D} context */
export function readPalette(context) {
  const style = getComputedStyle(document.documentElement);
  const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
  return {
    font: `12px ${style.fontFamily}`,
    surface: colour("surface"),
    text: colour("text"),
    quiet: colour("quiet"),
    line: colour("line"),
    accent: colour("accent"),
    late: colour("bad"),
    past: colour("chart-past"),
    setup: colour("chart-setup"),
    load: colour("chart-load"),
    moved: colour("chart-moved"),
    onTask: colour("chart-on-task"),
    unavailable: hatching(context, colour("chart-break")),
    tasks: Array.from({ length: COLOURS }, (_, index) => colour(`task-${index}`)),
  };
}

/** @typedef {ReturnType<typeof readPalette>} Palette */
