/** What a mouse, a pen or fingers do on a chart. */
import { rowDetails, taskDetails } from "./details.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {import("./viewport.js").Spot} Spot */

/**
 * A drag that edits instead of panning.
 * @typedef {object} Tool
 * @property {(point: Point) => import("./paint.js").Sketch} sketch
 * @property {(point: Point) => void} finish
 */

/** @typedef {(point: Point, spot: Spot | null) => Tool | null} ToolFinder */

/** A press that moves less is a click. */
const SLACK = 4;

export class Pointer {
  /** @type {ToolFinder} */
  findTool = () => null;
  /** @type {Map<number, Point>} */
  #touches = new Map();
  /** @type {{origin: Point, tool: Tool | null, hasMoved: boolean} | null} */
  #drag = null;
  #surface;
  #select;

  /**
   * @param {import("./surface.js").Surface} surface
   * @param {(spot: Spot | null) => void} select
   */
  constructor(surface, select) {
    this.#surface = surface;
    this.#select = select;
    const { canvas } = surface;
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
    canvas.addEventListener("pointermove", (event) => this.#move(event));
    canvas.addEventListener("pointerup", (event) => this.#release(event));
    canvas.addEventListener("pointercancel", () => this.cancel());
    canvas.addEventListener("pointerleave", () => surface.tell(null));
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  /** @param {MouseEvent} event */
  #pointOf(event) {
    const corner = this.#surface.canvas.getBoundingClientRect();
    return { x: event.clientX - corner.left, y: event.clientY - corner.top };
  }

  /** @param {Point} point */
  #spotAt(point) {
    return this.#surface.view.spotAt(this.#surface.scene.layout, point);
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button !== 0) return;
    const origin = this.#pointOf(event);
    const spot = this.#spotAt(origin);
    this.#surface.canvas.setPointerCapture(event.pointerId);
    this.#touches.set(event.pointerId, origin);
    /* A finger moves only the selected task, or a full chart could not be panned. */
    const grips = event.pointerType !== "touch" || spot?.bar.task.id === this.#surface.scene.selected;
    const isPinch = this.#touches.size > 1;
    this.#drag = { origin, tool: isPinch ? null : this.findTool(origin, grips ? spot : null), hasMoved: isPinch };
    this.#surface.scene.sketch = null;
    this.#surface.tell(null);
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const [surface, drag, point] = [this.#surface, this.#drag, this.#pointOf(event)];
    const last = this.#touches.get(event.pointerId);
    if (!drag || !last) return this.#hover(point);
    drag.hasMoved ||= Math.hypot(point.x - drag.origin.x, point.y - drag.origin.y) > SLACK;
    if (!drag.hasMoved) return;
    const other = [...this.#touches.values()].find((each) => each !== last);
    this.#touches.set(event.pointerId, point);
    if (other) {
      surface.view.zoom(Math.max(20, Math.abs(point.x - other.x)) / Math.max(20, Math.abs(last.x - other.x)), other.x);
    } else if (drag.tool) {
      surface.scene.sketch = drag.tool.sketch(point);
      surface.tell([surface.scene.sketch.label], point);
    } else {
      surface.view.pan(last.x - point.x);
      surface.scrollBy(last.y - point.y);
    }
    surface.redraw();
  }

  /** @param {Point} point */
  #hover(point) {
    const { view, scene, clock, canvas } = this.#surface;
    const spot = this.#spotAt(point);
    const row = view.bandAt(scene.layout.rows, point.y);
    const words = row && (point.x < view.left ? [row.label] : rowDetails(row, view.timeAt(point.x), clock));
    this.#surface.tell(spot ? taskDetails(spot.bar, clock) : words, point);
    canvas.style.cursor = this.findTool(point, spot) ? "ew-resize" : spot ? "pointer" : "grab";
  }

  /** @param {PointerEvent} event */
  #release(event) {
    const [drag, point] = [this.#drag, this.#pointOf(event)];
    this.cancel();
    if (drag?.hasMoved) drag.tool?.finish(point);
    else if (drag) this.#select(this.#spotAt(point));
  }

  /** Ends any drag, to no effect. */
  cancel() {
    this.#touches.clear();
    this.#drag = this.#surface.scene.sketch = null;
    this.#surface.tell(null);
    this.#surface.redraw();
  }

  /**
   * A plain turn of the wheel is left to scroll the rows, and then the page.
   * @param {WheelEvent} event
   */
  #wheel(event) {
    const { view } = this.#surface;
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    this.#surface.tell(null);
    if (event.ctrlKey || event.metaKey)
      view.zoom(2 ** Math.max(-0.5, Math.min(0.5, (-event.deltaY * pixels) / 100)), this.#pointOf(event).x);
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
      view.pan((event.deltaX || event.deltaY) * pixels);
    else return;
    event.preventDefault();
    this.#surface.redraw();
  }
}
