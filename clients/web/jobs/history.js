/** The plot of objective and bound over time. */
import { h, svg } from "../support/dom.js";
import { number, roundStep } from "../support/words.js";

/** @typedef {import("./progress.js").Point} Point */

const HEIGHT = 200;
/** A bound of more than so many times the objective would flatten the plot, and is left out. */
const FARTHEST_BOUND = 20;
const MARGIN = { top: 12, right: 24, bottom: 24 };

/**
 * Round values from `low` to `high`, at most about `count` of them.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 * @param {number} leastStep
 */
function ticks(low, high, count, leastStep) {
  const step = Math.max(leastStep, roundStep((high - low) / count));
  const first = Math.ceil(low / step);
  const all = Array.from({ length: count + 1 }, (_, index) => Number(((first + index) * step).toPrecision(15)) || 0);
  return all.filter((value) => value <= high);
}

/**
 * @param {Point[]} objectives not empty
 * @param {Point[]} allBounds
 * @param {number} seconds how long the job has run
 * @param {number} width
 */
export function historyPlot(objectives, allBounds, seconds, width) {
  const size = Math.max(1, ...objectives.map((point) => Math.abs(point.value)));
  const bounds = allBounds.filter((point) => Math.abs(point.value) <= FARTHEST_BOUND * size);
  const points = [...objectives, ...bounds];
  const values = points.map((point) => point.value);
  const end = Math.max(1e-4, seconds, ...points.map((point) => point.seconds));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const pad = (most - least) * 0.08 || Math.max(1, Math.abs(most) * 0.01);
  const [low, high] = [least - pad, most + pad];
  const levels = ticks(low, high, 5, values.every(Number.isInteger) ? 1 : 0);
  const left = 14 + 7 * Math.max(1, ...levels.map((level) => number(level).length));
  const x = (/** @type {number} */ time) => left + ((width - left - MARGIN.right) * time) / end;
  const y = (/** @type {number} */ value) =>
    MARGIN.top + ((HEIGHT - MARGIN.top - MARGIN.bottom) * (high - value)) / (high - low);
  const steps = (/** @type {Point[]} */ series, /** @type {string} */ style) => {
    const moves = series.map(
      (point, index) => `${index ? "H" : "M"}${x(point.seconds)}${index ? "V" : " "}${y(point.value)}`,
    );
    return series.length > 0 && svg("path", { class: style, d: `${moves.join("")}H${x(end)}` });
  };
  const timeLabel = (/** @type {number} */ time) =>
    end < 1 ? `${Number((time * 1000).toPrecision(6))} ms` : `${time} s`;
  const plot = svg(
    "svg",
    { class: "history", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": "Objective and bound over time" },
    levels.flatMap((level) => [
      svg("path", { class: "grid", d: `M${left} ${y(level)}H${x(end)}` }),
      svg("text", { x: left - 8, y: y(level) + 4, "text-anchor": "end" }, number(level)),
    ]),
    ticks(0, end, Math.max(2, Math.floor(width / 90)), 0).map((time) =>
      svg("text", { x: x(time), y: HEIGHT - 6, "text-anchor": "middle" }, timeLabel(time)),
    ),
    steps(bounds, "bound"),
    steps(objectives, "objective"),
    objectives
      .slice(objectives.length > 100 ? -1 : 0)
      .map((point) => svg("circle", { cx: x(point.seconds), cy: y(point.value), r: 3 })),
  );
  const legend = h(
    "ul",
    { class: "legend" },
    h("li", { "data-key": "objective" }, "Best solution so far"),
    bounds.length > 0 && h("li", { "data-key": "bound" }, "Bound: no solution can beat it"),
  );
  return [plot, legend];
}
