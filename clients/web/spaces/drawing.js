/** The picture of a search tree, in the shapes of the Oz Explorer. */
import { h, svg } from "../support/dom.js";
import { shortened, written } from "../support/words.js";

/** @typedef {import("./tree.js").Branch} Branch */

const COLUMN = 96;
const LEVEL = 72;
const LINE = 12;
const LONGEST_LINE = 14;
/** A wide tree shrinks to this part of its size, and then scrolls. */
const SMALLEST = 0.75;
const TOP = 22;
const SHAPES = {
  distributable: "M-10 0a10 10 0 1 0 20 0a10 10 0 1 0 -20 0",
  failed: "M-8 -8h16v16h-16z",
  solved: "M0 -12l12 12l-12 12l-12 -12z",
};
const PLUS = "M-5 0h10M0 -5v10";

/**
 * A constraint in one or two short lines.
 * @param {unknown} constraint
 */
function labelOf(constraint) {
  const text = written(constraint).replace(/^end\("(.*)"\) <= start\("(.*)"\)$/, "$1\n→ $2");
  const isShort = text.length <= LONGEST_LINE && !text.includes("\n");
  const gap = text.includes("\n") ? text.indexOf("\n") : text.lastIndexOf(" ", LONGEST_LINE);
  const lines = isShort || gap < 1 ? [text] : [text.slice(0, gap), text.slice(gap + 1)];
  return lines.map((line) => shortened(line, LONGEST_LINE));
}

/**
 * Each leaf has a column, and a parent is centred over its leaves. A parent comes before its children in the list.
 * @param {Branch[]} nodes
 */
function arrange(nodes) {
  const places = nodes.map(() => ({ leaves: 0, free: 0, x: 0, y: TOP }));
  for (const [number, place] of [...places.entries()].reverse()) {
    const above = places[nodes[number]?.parent ?? -1];
    place.leaves ||= 1;
    if (above) above.leaves += place.leaves;
  }
  for (const [number, place] of places.entries()) {
    const above = places[nodes[number]?.parent ?? -1];
    place.free = above?.free ?? 0;
    place.x = COLUMN * (place.free + place.leaves / 2);
    place.y = above ? above.y + LEVEL : TOP;
    if (above) above.free += place.leaves;
  }
  return places;
}

/**
 * The node that an arrow key leads to.
 * @param {Branch[]} nodes
 * @param {number} from
 * @param {string} key
 */
function neighbour(nodes, from, key) {
  const parent = nodes[from]?.parent ?? -1;
  if (key === "ArrowUp") return parent;
  if (key === "ArrowDown") return nodes.findIndex((node) => node.parent === from);
  if (key === "ArrowLeft") return nodes.findLastIndex((node, number) => node.parent === parent && number < from);
  return nodes.findIndex((node, number) => node.parent === parent && number > from);
}

/**
 * @param {import("./tree.js").Tree} tree
 * @param {number} selected
 * @param {(number: number, splits: boolean) => void} choose
 */
export function treePicture({ nodes }, selected, choose) {
  const places = arrange(nodes);
  const labels = nodes.map((node, number) => (number ? labelOf(node.constraint) : []));
  const split = new Set(nodes.filter((node) => !node.isTold).map((node) => node.parent));
  const edges = places.map(({ x, y }, number) => {
    const above = places[nodes[number]?.parent ?? -1];
    return (
      above &&
      svg("path", {
        class: nodes[number]?.isTold ? "edge told" : "edge",
        d: `M${above.x} ${above.y + 10}L${x} ${y - 16 - LINE * (labels[number]?.length ?? 0)}`,
      })
    );
  });
  const marks = nodes.map((node, number) => {
    const words = number === 0 ? "root" : written(node.constraint);
    const isOpen = node.status === "distributable" && !split.has(number);
    const keydown = (/** @type {Event} */ event) => {
      const { key } = /** @type {KeyboardEvent} */ (event);
      if (!/^(Enter| |Arrow.*)$/.test(key)) return;
      event.preventDefault();
      const next = key.startsWith("Arrow") ? neighbour(nodes, number, key) : number;
      if (next >= 0) choose(next, next === number);
    };
    return svg(
      "g",
      {
        class: `node ${node.status}${isOpen ? " open" : ""}`,
        transform: `translate(${places[number]?.x} ${places[number]?.y})`,
        role: "button",
        tabindex: number === selected ? 0 : -1,
        "aria-current": number === selected && "true",
        "aria-label": `${words}: ${node.status}${isOpen ? ", not yet split" : ""}`,
        click: () => choose(number, true),
        keydown,
      },
      svg("title", {}, words),
      svg("circle", { class: "halo", r: 16 }),
      svg("path", { class: "shape", d: SHAPES[node.status] }),
      isOpen && svg("path", { class: "plus", d: PLUS }),
      labels[number]?.map((line, place, { length }) => svg("text", { y: -17 - LINE * (length - 1 - place) }, line)),
    );
  });
  const width = COLUMN * (places[0]?.leaves ?? 1);
  const height = places.reduce((lowest, { y }) => Math.max(lowest, y), 0) + TOP;
  const about = "Search tree. Arrow keys go from node to node, and Enter splits one.";
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": about }, edges, marks);
  picture.style.width = `clamp(${SMALLEST * width}px, 100%, ${width}px)`;
  return picture;
}

export function treeLegend() {
  const item = (/** @type {keyof SHAPES} */ status, /** @type {string} */ label, isOpen = false) => {
    const marks = [
      svg("path", { class: "shape", d: SHAPES[status] }),
      isOpen && svg("path", { class: "plus", d: PLUS }),
    ];
    return h(
      "li",
      {},
      svg("svg", { class: `node ${status}${isOpen ? " open" : ""}`, viewBox: "-13 -13 26 26" }, marks),
      label,
    );
  };
  return h(
    "ul",
    { class: "legend" },
    item("distributable", "Distributable: click to split", true),
    item("distributable", "Split"),
    item("solved", "Solved"),
    item("failed", "Failed"),
  );
}
