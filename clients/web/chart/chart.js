/** The Gantt chart, with its controls. It keeps its rows and its search in the URL. */
import { fill, h } from "../support/dom.js";
import { button, choice, noteInUrl } from "../support/widgets.js";
import { counted, number } from "../support/words.js";
import { Clock } from "./clock.js";
import { legendItems, taskDetails, taskTable } from "./details.js";
import { pressKey, ZOOM_STEP } from "./keys.js";
import { Pointer } from "./pointer.js";
import { rowsByGroup, rowsByResource } from "./rows.js";
import { markMatches, placeTasks } from "./schedule.js";
import { Surface } from "./surface.js";

/** @typedef {import("./schedule.js").Bar} Bar */
/** @typedef {import("./viewport.js").Spot} Spot */

/**
 * @typedef {object} Content
 * @property {import("../types.js").Problem} problem
 * @property {import("../types.js").Solution} solution
 * @property {number} [now]
 * @property {import("../types.js").Move[] | null} [moved]
 * @property {Record<string, unknown>} [pins]
 */

const HINT = "Drag to pan, and Ctrl + wheel to zoom. Arrow keys go from task to task.";
const PARTIAL = "The problem's “output” leaves some tasks out, so the chart has no loads and no setups.";
/** The chart begins at the first task, and not at 0, if that would leave the tasks less than this part of it. */
const LEAST_FILLED = 0.05;

export class Chart {
  /** @type {Spot | null} */
  selection = null;
  onSelect = () => {};
  /** @type {import("../types.js").Problem} */
  #problem = {};
  /** @type {Bar[]} */
  #bars = [];
  /** @type {Bar[]} */
  #matches = [];
  #partial = h("p", { class: "note", hidden: true }, PARTIAL);
  #rows = choice(
    [
      ["", "By resource"],
      ["group", "By group"],
    ],
    { "aria-label": "Rows", change: () => this.#regroup() },
  );
  #search = h("input", {
    type: "search",
    "aria-label": "Find tasks",
    placeholder: "Find tasks",
    input: () => this.#find(),
  });
  #count = h("span", { class: "quiet", role: "status" });
  #legend = h("ul", { class: "legend" });
  #details = h("div", { class: "selection", "aria-live": "polite" });
  #table = h("div");
  #listing = h("details", { toggle: () => this.#list() }, h("summary", {}, "Tasks as a table"), this.#table);

  /** @param {import("../types.js").View} view */
  constructor({ query, signal }) {
    const surface = (this.surface = new Surface(signal));
    this.pointer = new Pointer(surface, (spot) => this.select(spot));
    this.#rows.value = query.get("by") === "group" ? "group" : "";
    this.#search.value = query.get("find") ?? "";
    this.#search.addEventListener(
      "keydown",
      (event) => event.key === "Enter" && this.#goToMatch(event.shiftKey ? -1 : 1),
    );
    surface.canvas.addEventListener("keydown", (event) => {
      if (!pressKey(event, surface, this)) return;
      event.preventDefault();
      if (event.key === "Escape") this.pointer.cancel();
    });
    const zoom = (/** @type {string} */ sign, /** @type {string} */ name, /** @type {() => void} */ change) =>
      button(sign, () => [change(), surface.redraw()], { "aria-label": name, title: name });
    const zooms = h(
      "div",
      { class: "row joined" },
      zoom("−", "Zoom out", () => surface.view.zoom(1 / ZOOM_STEP)),
      zoom("+", "Zoom in", () => surface.view.zoom(ZOOM_STEP)),
      zoom("All", "Show all", () => surface.view.fit()),
    );
    this.element = h(
      "div",
      { class: "chart stack" },
      h("div", { class: "row" }, this.#rows, zooms, this.#search, this.#count),
      surface.element,
      this.#partial,
      h("div", { class: "row spread" }, this.#legend, h("span", { class: "quiet hint" }, HINT)),
      this.#details,
      this.#listing,
    );
  }

  /**
   * Shows another schedule, and keeps the zoom, the search and the selected task.
   * @param {Content} content
   */
  show({ problem, solution, now, moved, pins }) {
    const { surface } = this;
    const isFirst = this.#bars.length === 0;
    this.#problem = problem;
    surface.clock = new Clock(problem.clock);
    const bars = (this.#bars = placeTasks(problem, solution, surface.clock));
    const origins = new Map(moved?.map((move) => [move.id, move.from]));
    for (const bar of pins ? bars : []) {
      bar.movedFrom = origins.get(bar.task.id) ?? null;
      bar.isPinned = Object.hasOwn(pins ?? {}, bar.task.id);
    }
    surface.scene.now = now ?? null;
    const first = bars[0]?.start ?? now ?? 0;
    const end = bars.reduce((latest, bar) => Math.max(latest, bar.end), (now ?? 0) + 1);
    const isRemote = now === undefined && end - first < LEAST_FILLED * end;
    surface.view.extent = { start: isRemote ? first : Math.min(first, now ?? 0), end };
    this.#partial.hidden =
      !problem.output || !problem.tasks?.some(({ id }) => !Object.hasOwn(solution.tasks ?? {}, id));
    this.#lay();
    this.#mark();
    if (isFirst && now) surface.view.skipPast(now);
  }

  #lay() {
    const { resources, tasks } = this.#problem;
    const { surface } = this;
    const layout = this.#rows.value
      ? rowsByGroup(this.#bars, tasks ?? [])
      : rowsByResource(this.#bars, resources ?? [], surface.clock, !this.#partial.hidden);
    surface.lay(layout);
    fill(this.#legend, legendItems(this.#bars, layout.rows));
    const { selected } = surface.scene;
    if (selected !== null) this.select(this.#spotOf(this.#bars.find((bar) => bar.task.id === selected)));
  }

  #regroup() {
    noteInUrl("by", this.#rows.value);
    this.#lay();
  }

  #mark() {
    const isSearching = (this.surface.scene.isSearching = this.#search.value.trim() !== "");
    this.#matches = markMatches(this.#bars, this.#search.value);
    const all = counted(this.#bars.length, "task");
    fill(
      this.#count,
      isSearching
        ? `${number(this.#matches.length)} of ${all}${this.#matches.length ? "; Enter goes to the next" : ""}`
        : all,
    );
    this.#list();
    this.surface.redraw();
  }

  #find() {
    noteInUrl("find", this.#search.value);
    this.#mark();
  }

  #list() {
    const bars = this.surface.scene.isSearching ? this.#matches : this.#bars;
    fill(this.#table, this.#listing.open && taskTable(bars, this.surface.clock));
  }

  /**
   * @param {Bar | undefined} bar
   * @returns {Spot | null}
   */
  #spotOf(bar) {
    const lane = bar && this.surface.scene.layout.lanes.find((each) => each.bars.includes(bar));
    return bar && lane ? { bar, lane } : null;
  }

  /** @param {number} step */
  #goToMatch(step) {
    const place = this.selection ? this.#matches.indexOf(this.selection.bar) : -1;
    const spot = this.#spotOf(this.#matches.at(place < 0 ? Math.min(0, step) : (place + step) % this.#matches.length));
    this.select(spot);
    if (spot) this.surface.reveal(spot, true);
  }

  /** @param {Spot | null} spot */
  select(spot) {
    this.selection = spot;
    this.surface.scene.selected = spot?.bar.task.id ?? null;
    fill(this.#details, spot && taskDetails(spot.bar, this.surface.clock));
    this.surface.redraw();
    this.onSelect();
  }
}
