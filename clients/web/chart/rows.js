/** Laying a schedule out in rows. A row has lanes, and in a lane no two tasks overlap. */

/** @typedef {import("./schedule.js").Bar} Bar */
/** @typedef {{start: number, end: number}} Span */
/** @typedef {{top: number, height: number, bars: Bar[], row: Row}} Lane */

/**
 * @typedef {object} Row
 * @property {string} label
 * @property {number} top
 * @property {number} height
 * @property {import("../types.js").Resource | null} resource
 * @property {Span[]} breaks ascending, and apart
 * @property {Span[]} setups likewise
 * @property {(Span & {amount: number})[] | null} load likewise, for a shared resource
 */

/** @typedef {{rows: Row[], lanes: Lane[], height: number}} Layout */

export const LOAD_HEIGHT = 26;
const PADDING = 3;

/**
 * The place of the first item that passes the test, which all later ones pass too; or the length.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
export function firstWhere(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(/** @type {T} */ (items[middle]))) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @param {Bar[]} bars in order of start */
function pack(bars) {
  /** @type {Bar[][]} */
  const lanes = [];
  /** @type {Map<Bar, Bar[]>} */
  const laneOf = new Map();
  /** @type {Bar[][]} */
  const free = [];
  const byEnd = bars.toSorted((a, b) => a.end - b.end);
  let ended = 0;
  for (const bar of bars) {
    for (let old = byEnd[ended]; old && old.end <= bar.start && laneOf.has(old); old = byEnd[++ended])
      free.push(laneOf.get(old) ?? []);
    const lane = free.pop() ?? [];
    if (lane.length === 0) lanes.push(lane);
    lane.push(bar);
    laneOf.set(bar, lane);
  }
  return lanes;
}

/**
 * @param {import("../types.js").Resource} resource
 * @param {import("./clock.js").Clock} clock
 */
function breaksOf(resource, clock) {
  const spans = (resource.unavailable ?? []).map(([from, to]) => ({
    start: clock.toUnits(from),
    end: clock.toUnits(to),
  }));
  /** @type {Span[]} */
  const merged = [];
  for (const span of spans.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else if (span.start < span.end) merged.push(span);
  }
  return merged;
}

/**
 * Each is shown just before the task that needs it.
 * @param {import("../types.js").Resource} resource
 * @param {Bar[]} bars
 */
function setupsOf({ setup }, bars) {
  const working = setup ? bars.filter((bar) => bar.end > bar.start) : [];
  return working.flatMap((bar, index) => {
    const [from, to] = [working[index - 1]?.task.family, bar.task.family];
    const time = from && to && Object.hasOwn(setup ?? {}, from) ? setup?.[from]?.[to] : 0;
    return typeof time === "number" && time > 0 ? [{ start: bar.start - time, end: bar.start }] : [];
  });
}

/**
 * @param {string} id a resource's
 * @param {Bar[]} bars
 */
function loadOf(id, bars) {
  /** @type {Map<number, number>} */
  const changes = new Map();
  for (const { start, end, uses } of bars) {
    changes.set(start, (changes.get(start) ?? 0) + (uses[id] ?? 0));
    changes.set(end, (changes.get(end) ?? 0) - (uses[id] ?? 0));
  }
  const times = [...changes.keys()].sort((a, b) => a - b);
  let amount = 0;
  return times.map((start, index) => ({
    start,
    end: times[index + 1] ?? start,
    amount: (amount += changes.get(start) ?? 0),
  }));
}

/**
 * @param {Layout} layout
 * @param {Omit<Row, "top" | "height">} content
 * @param {Bar[]} bars
 */
function addRow(layout, content, bars) {
  const lanes = pack(bars);
  const laneHeight = lanes.length <= 2 ? 26 : lanes.length <= 6 ? 20 : 8;
  const height = Math.max(26, lanes.length * laneHeight) + 2 * PADDING + (content.load ? LOAD_HEIGHT : 0);
  const row = { ...content, top: layout.height, height };
  lanes.forEach((lane, index) =>
    layout.lanes.push({ top: row.top + PADDING + index * laneHeight, height: laneHeight, bars: lane, row }),
  );
  layout.rows.push(row);
  layout.height += height;
}

const PLAIN = { resource: null, breaks: [], setups: [], load: null };

/**
 * @param {Bar[]} bars
 * @param {import("../types.js").Resource[]} resources
 * @param {import("./clock.js").Clock} clock
 * @param {boolean} isPartial some tasks are not known, and so neither are the loads and the setups
 * @returns {Layout}
 */
export function rowsByResource(bars, resources, clock, isPartial) {
  const renewable = resources.filter((resource) => resource.renewable !== false);
  const users = new Map(renewable.map(({ id }) => [id, /** @type {Bar[]} */ ([])]));
  const others = bars.filter((bar) => {
    const used = Object.keys(bar.uses).filter((id) => bar.uses[id] && users.has(id));
    for (const id of used) users.get(id)?.push(bar);
    return used.length === 0;
  });
  const layout = { rows: [], lanes: [], height: 0 };
  for (const resource of renewable) {
    const own = users.get(resource.id) ?? [];
    const load = !isPartial && (resource.capacity ?? 1) > 1 ? loadOf(resource.id, own) : null;
    const [breaks, setups] = [breaksOf(resource, clock), isPartial ? [] : setupsOf(resource, own)];
    addRow(layout, { label: resource.id, resource, breaks, setups, load }, own);
  }
  if (others.length) addRow(layout, { ...PLAIN, label: "(no resource)" }, others);
  return layout;
}

/**
 * Rows keep the problem's order, so they stay put from one solution to the next. A task with no group has its own.
 * @param {Bar[]} bars
 * @param {import("../types.js").Task[]} tasks
 * @returns {Layout}
 */
export function rowsByGroup(bars, tasks) {
  const members = new Map(tasks.map((task) => [task.group ?? task, /** @type {Bar[]} */ ([])]));
  for (const bar of bars) members.get(bar.task.group ?? bar.task)?.push(bar);
  const layout = { rows: [], lanes: [], height: 0 };
  for (const [key, own] of members)
    if (own.length) addRow(layout, { ...PLAIN, label: typeof key === "string" ? key : key.id }, own);
  return layout;
}
