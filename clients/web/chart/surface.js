/** The canvas of a chart. It stays in place while the browser scrolls an empty box as high as the rows. */
import { fill, h } from "../support/dom.js";
import { Clock } from "./clock.js";
import { paint } from "./paint.js";
import { readPalette } from "./palette.js";
import { AXIS_HEIGHT, Viewport } from "./viewport.js";

const NARROWEST_LABELS = 56;
const WIDEST_LABELS = 180;
const LABELS_MEASURED = 300;
/** A task that is sought is zoomed to at least this width. */
const READABLE = 60;

export class Surface {
  canvas = h("canvas", {
    tabindex: 0,
    role: "application",
    "aria-label": "Gantt chart. Arrow keys go from task to task, plus and minus zoom, and 0 shows all.",
  });
  view = new Viewport();
  clock = new Clock(null);
  /** @type {import("./paint.js").Scene} */
  scene = { layout: { rows: [], lanes: [], height: 0 }, now: null, isSearching: false, selected: null, sketch: null };
  #spacer = h("div", {}, this.canvas);
  #scroller = h("div", { class: "scroller", tabindex: -1 }, this.#spacer);
  #tip = h("div", { class: "tip", role: "tooltip", hidden: true });
  element = h("div", { class: "surface" }, this.#scroller, this.#tip);
  #pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
  #palette = readPalette(this.#pen);
  #isDue = false;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    const observer = new ResizeObserver(() => this.redraw());
    observer.observe(this.#scroller);
    signal.addEventListener("abort", () => observer.disconnect());
    const repaint = () => {
      this.#palette = readPalette(this.#pen);
      this.redraw();
    };
    addEventListener("themechange", repaint, { signal });
    this.#scroller.addEventListener("scroll", () => this.redraw());
  }

  /** @param {import("./rows.js").Layout} layout */
  lay(layout) {
    this.scene.layout = layout;
    this.#spacer.style.height = `${AXIS_HEIGHT + layout.height}px`;
    this.#pen.font = this.#palette.font;
    const widths = layout.rows
      .slice(0, LABELS_MEASURED)
      .map((row) => Math.max(row.load ? 90 : 0, this.#pen.measureText(row.label.slice(0, 100)).width) + 20);
    this.#labelWidth = Math.min(WIDEST_LABELS, Math.max(NARROWEST_LABELS, ...widths));
    this.#measure();
    this.redraw();
  }

  #labelWidth = NARROWEST_LABELS;

  #measure() {
    const { view } = this;
    view.width = this.#scroller.clientWidth;
    view.height = this.#scroller.clientHeight;
    view.top = this.#scroller.scrollTop;
    view.left = Math.round(Math.min(this.#labelWidth, view.width / 3.5));
    if (view.isFitted) view.fit();
  }

  redraw() {
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  #draw() {
    const { canvas, view } = this;
    this.#isDue = false;
    this.#measure();
    if (view.width === 0) return;
    const [width, height] = [Math.round(view.width * devicePixelRatio), Math.round(view.height * devicePixelRatio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.style.height = `${view.height}px`;
    paint({ pen: this.#pen, view, palette: this.#palette, clock: this.clock }, this.scene);
  }

  /** @param {number} pixels */
  scrollBy(pixels) {
    this.#scroller.scrollTop += pixels;
  }

  /**
   * Brings a task into sight.
   * @param {import("./viewport.js").Spot} spot
   * @param {boolean} enlarges it, if it is too thin to read
   */
  reveal({ bar, lane }, enlarges) {
    const { view } = this;
    const width = (bar.end - bar.start) * view.scale;
    if (enlarges && width > 0 && width < READABLE / 3) view.zoom(READABLE / width);
    if (view.x(bar.start) < view.left || view.x(bar.end) > view.width)
      view.pan(Math.min(view.x(bar.start) - view.left - 20, view.x((bar.start + bar.end) / 2) - view.middle));
    const y = view.y(lane.top);
    if (y < AXIS_HEIGHT || y + lane.height > view.height) this.scrollBy(y - (AXIS_HEIGHT + view.height) / 2);
    this.redraw();
  }

  /**
   * Shows words beside a point of the canvas, or with none hides them.
   * @param {import("../support/dom.js").Child[] | null} content
   * @param {{x: number, y: number}} [point]
   */
  tell(content, { x, y } = { x: 0, y: 0 }) {
    const tip = this.#tip;
    tip.hidden = !content;
    if (!content) return;
    fill(tip, content);
    const corner = this.canvas.getBoundingClientRect();
    const fitsBelow = corner.top + y + 16 + tip.offsetHeight <= innerHeight;
    tip.style.left = `${Math.max(0, Math.min(corner.left + x + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${corner.top + y + (fitsBelow ? 16 : -10 - tip.offsetHeight)}px`;
  }
}
