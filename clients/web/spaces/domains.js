/** A space's domains as bars, on which the values that the last step removed fade away. */
import { h } from "../support/dom.js";
import { quiet } from "../support/widgets.js";
import { number, shortened, written } from "../support/words.js";

/** @typedef {import("../types.js").Space} Space */
/** @typedef {[number, number][]} Ranges */

/**
 * @typedef {object} Domain
 * @property {string} text
 * @property {Ranges | null} ranges of a set, its possible members
 * @property {boolean} isWhole its values are integers
 * @property {Ranges} [required] of a set
 * @property {boolean} [isStart] of a task
 */

const MOST_SHOWN = 150;
const MOST_PIECES = 200;
/** Up to so many values get a cell each. */
const MOST_CELLS = 40;
/** A task that may start later than this has no deadline, only the engine's limit on time. Milliseconds since 1970
 * stay below it. */
const NEVER = 1e13;

/**
 * @param {unknown} value
 * @returns {value is Ranges}
 */
function isRanges(value) {
  return Array.isArray(value) && value.every((each) => Array.isArray(each) && typeof each[0] === "number");
}

/** @param {Ranges} ranges */
function rangesText(ranges) {
  return ranges.map(([low, high]) => (low === high ? `${low}` : `${low}..${high}`)).join(", ");
}

/**
 * @param {Map<string, Domain>} domains
 * @param {string} name
 * @param {unknown} value
 * @param {unknown} printed its own system's words for it, if it is not an integer
 */
function addDomain(domains, name, value, printed) {
  if (Array.isArray(printed) || (printed === undefined && Array.isArray(value) && !isRanges(value))) {
    const items = /** @type {unknown[]} */ (value);
    items.forEach((item, index) =>
      addDomain(domains, `${name}[${index}]`, item, /** @type {unknown[]} */ (printed)?.[index]),
    );
    return;
  }
  const set = /** @type {{possible?: unknown, required?: unknown} | null} */ (value);
  const [members, required] = [set?.possible, set?.required].map((list) =>
    Array.isArray(list) ? /** @type {Ranges} */ (list.map((each) => [each, each])) : undefined,
  );
  const ranges = [members, value].find(isRanges) ?? null;
  const text = typeof printed === "string" ? printed : ranges ? rangesText(ranges) : written(value);
  const isWhole = printed === undefined || !!members;
  if (ranges?.length !== 0 || members) domains.set(name, { text, ranges, isWhole, required });
}

/**
 * @param {Ranges} ranges
 * @returns {Domain}
 */
function startDomain(ranges) {
  const parts = ranges.map(([low, high]) =>
    high > NEVER && low <= NEVER ? `${low} or later` : rangesText([[low, high]]),
  );
  return { text: parts.join(", "), ranges, isWhole: true, isStart: true };
}

/**
 * One scale for all the starts, so that they read as a chart.
 * @param {Domain[]} domains
 * @returns {Domain}
 */
function timeScale(domains) {
  const times = domains.flatMap((domain) => (domain.isStart ? (domain.ranges?.flat() ?? []) : []));
  const latest = times.reduce((most, time) => (time > NEVER ? most : Math.max(most, time)), 1);
  const end = times.some((time) => time > NEVER) ? Math.ceil(1.5 * latest) : latest;
  return { text: "", ranges: [[0, end]], isWhole: true };
}

/** @type {WeakMap<Space, Map<string, Domain>>} */
const flattened = new WeakMap();

/** @param {Space} space */
function domainsOf(space) {
  const known = flattened.get(space);
  if (known) return known;
  /** @type {Map<string, Domain>} */
  const domains = new Map();
  const printed = new Map(Object.entries(space.printed ?? {}));
  for (const [name, value] of Object.entries(space.domains)) addDomain(domains, name, value, printed.get(name));
  for (const [id, parts] of Object.entries(space.tasks))
    for (const [part, value] of Object.entries(parts ?? {})) {
      const name = `${part}(${JSON.stringify(id)})`;
      if (part === "start" && isRanges(value) && value.length > 0) domains.set(name, startDomain(value));
      else if (part !== "end") addDomain(domains, name, value, undefined);
    }
  flattened.set(space, domains);
  return domains;
}

/**
 * @param {Domain} domain
 * @param {Ranges} before
 * @param {Domain} whole which sets the scale
 */
function track({ ranges, required }, before, whole) {
  const [low = 0, high = 0] = [whole.ranges?.[0]?.[0], whole.ranges?.at(-1)?.[1]];
  const cell = whole.isWhole ? 1 : 0;
  const width = high - low + cell || 1;
  const pieces = (/** @type {Ranges} */ list, /** @type {string} */ style) =>
    (list.length > MOST_PIECES ? [[list[0]?.[0], list.at(-1)?.[1]]] : list).map(([from = 0, to = 0]) => {
      const piece = h("i", { class: style });
      piece.style.left = `${(100 * (from - low)) / width}%`;
      piece.style.width = `${(100 * (Math.min(to, high) - from + cell)) / width}%`;
      return piece;
    });
  const hasCells = whole.isWhole && width <= MOST_CELLS;
  const element = h(
    "span",
    { class: hasCells ? "track cells" : "track", "aria-hidden": "true" },
    pieces(before, "removed"),
    pieces(ranges ?? [], "kept"),
    required && required.length <= MOST_PIECES && pieces(required, "required"),
  );
  element.style.setProperty("--cells", String(width));
  return element;
}

/**
 * @param {{space: Space, parent: Space, root: Space}} states the root is its own parent
 * @param {string} filter part of a name
 */
export function domainList({ space, parent, root }, filter) {
  if (space.status === "failed")
    return [
      h("p", { class: "note bad" }, "This space has failed: its constraints cannot all hold. Go back to another node."),
    ];
  const [before, whole] = [domainsOf(parent), domainsOf(root)];
  const hasNarrowed = (/** @type {[string, Domain]} */ [name, { text }]) => before.get(name)?.text !== text;
  const all = [...domainsOf(space)].filter(([name]) => name.toLowerCase().includes(filter.toLowerCase()));
  const narrowed = all.filter(hasNarrowed);
  const shown =
    all.length > MOST_SHOWN ? [...narrowed, ...all.filter((each) => !hasNarrowed(each))].slice(0, MOST_SHOWN) : all;
  const times = timeScale([...before.values(), ...domainsOf(space).values()]);
  const items = shown.map(([name, domain]) =>
    h(
      "li",
      { class: hasNarrowed([name, domain]) && "narrowed" },
      h("code", {}, shortened(name, 100)),
      domain.ranges
        ? track(domain, before.get(name)?.ranges ?? [], domain.isStart ? times : (whole.get(name) ?? domain))
        : null,
      h(
        "code",
        {
          title:
            before.get(name)?.text === domain.text
              ? undefined
              : `Before: ${shortened(before.get(name)?.text ?? "", 300)}`,
        },
        shortened(domain.text, 100),
      ),
    ),
  );
  return [
    space !== parent &&
      quiet(`The last step narrowed ${number(narrowed.length)} of ${number(all.length)}. What it removed is in red.`),
    h("ul", { class: "domains" }, items),
    shown.some(([, domain]) => domain.required) && quiet("A set may have the blue members, and must have the green."),
    all.length > MOST_SHOWN &&
      quiet(`These are ${MOST_SHOWN} of ${number(all.length)}, the narrowed ones first. Filter to find others.`),
  ];
}

/**
 * A constraint that would narrow the space, to show how one is written.
 * @param {Space} space
 */
export function sampleConstraint(space) {
  const first = space.suggestion?.alternatives[0];
  return typeof first === "string" ? shortened(first, 60) : "x <= 3";
}
