/** Which part of a chart is in sight, and what lies under a point. Lengths are CSS pixels. */
import { firstWhere } from "./rows.js";

/** @typedef {{bar: import("./schedule.js").Bar, lane: import("./rows.js").Lane}} Spot */

export const AXIS_HEIGHT = 38;
const MARGIN = 12;
const WIDEST_UNIT = 240;
/** How near a point must be to a thin task. */
const REACH = 3;

export class Viewport {
  width = 0;
  height = 0;
  /** The width of the rows' labels. */
  left = 0;
  /** How far the rows are scrolled. */
  top = 0;
  /** The time at `left`. */
  from = 0;
  /** Pixels for each unit of time. */
  scale = 1;
  /** The times that matter. */
  extent = { start: 0, end: 1 };
  /** It shows the whole extent, until the user zooms or pans. */
  isFitted = true;

  /** @param {number} time */
  x(time) {
    return this.left + (time - this.from) * this.scale;
  }

  /** @param {number} top in the layout */
  y(top) {
    return AXIS_HEIGHT + top - this.top;
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from + (x - this.left) / this.scale;
  }

  get middle() {
    return (this.left + this.width) / 2;
  }

  get #fittingScale() {
    return Math.max(1, this.width - this.left - 2 * MARGIN) / Math.max(1, this.extent.end - this.extent.start);
  }

  fit() {
    this.isFitted = true;
    this.scale = this.#fittingScale;
    this.from = this.extent.start - MARGIN / this.scale;
  }

  /** @param {number} now If most of the extent is before it, the view shows what is left. */
  skipPast(now) {
    const { start, end } = this.extent;
    const ahead = end - now;
    if (ahead > 1 && now - start > 2 * ahead) this.zoom((end - start) / (1.25 * ahead), this.x(end));
  }

  /** @param {number} pixels toward later times. Some of the extent stays in sight. */
  pan(pixels) {
    const visible = (this.width - this.left) / this.scale;
    const { start, end } = this.extent;
    this.from = Math.min(end - visible / 10, Math.max(start - visible / 2, this.from + pixels / this.scale));
    this.isFitted = false;
  }

  /**
   * @param {number} factor
   * @param {number} x which stays at its time
   */
  zoom(factor, x = this.middle) {
    const time = this.timeAt(x);
    this.scale = Math.max(
      this.#fittingScale / 4,
      Math.min(Math.max(WIDEST_UNIT, this.#fittingScale), this.scale * factor),
    );
    this.from = time - (x - this.left) / this.scale;
    this.pan(0);
  }

  /**
   * The row or lane at a height on the canvas.
   * @template {{top: number, height: number}} T
   * @param {T[]} bands
   * @param {number} y
   */
  bandAt(bands, y) {
    const band = bands[firstWhere(bands, (each) => this.y(each.top + each.height) > y)];
    return band && y >= AXIS_HEIGHT && this.y(band.top) <= y ? band : null;
  }

  /**
   * @param {import("./rows.js").Layout} layout
   * @param {{x: number, y: number}} point
   * @returns {Spot | null}
   */
  spotAt(layout, { x, y }) {
    const lane = this.bandAt(layout.lanes, y);
    if (!lane || x < this.left) return null;
    const next = firstWhere(lane.bars, (bar) => this.x(bar.end) > x);
    const near = [lane.bars[next], lane.bars[next - 1]].filter((bar) => bar !== undefined);
    const distance = (/** @type {{start: number, end: number}} */ bar) =>
      Math.max(this.x(bar.start) - x, x - this.x(bar.end));
    const bar = near.sort((a, b) => distance(a) - distance(b))[0];
    return bar && distance(bar) <= REACH ? { bar, lane } : null;
  }

  /**
   * @template {{top: number, height: number}} T
   * @param {T[]} bands
   */
  visibleBands(bands) {
    return bands.slice(
      firstWhere(bands, (band) => this.y(band.top + band.height) > AXIS_HEIGHT),
      firstWhere(bands, (band) => this.y(band.top) >= this.height),
    );
  }

  /**
   * Calls `draw` for the spans in sight, with their sides cut to the canvas. Of those that share a pixel it takes the
   * first, and any that `stands` out.
   * @template {import("./rows.js").Span} T
   * @param {T[]} spans ascending, and not overlapping
   * @param {(span: T, x: number, width: number) => void} draw
   * @param {(span: T) => boolean} [stands]
   */
  eachVisible(spans, draw, stands) {
    let covered = -Infinity;
    for (let index = firstWhere(spans, (span) => span.end >= this.from); index < spans.length; index++) {
      const span = /** @type {T} */ (spans[index]);
      const x = Math.max(this.left - MARGIN, this.x(span.start));
      /* One of no length has a pixel, or the end of the one before would hide it. */
      const right = span.start === span.end ? Math.floor(x) + 1 : Math.min(this.width + MARGIN, this.x(span.end));
      if (x > this.width) return;
      if (right <= covered && !stands?.(span)) continue;
      covered = Math.max(right, x + 1);
      draw(span, x, covered - x);
    }
  }
}
