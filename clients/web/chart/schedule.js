/** A problem's tasks, where a solution puts them. */

/**
 * @typedef {object} Bar
 * @property {import("../types.js").Task} task
 * @property {number} start
 * @property {number} end
 * @property {number} mode
 * @property {Record<string, number>} uses
 * @property {number | null} due
 * @property {number} colour in the palette: of its group, its family, or the chain of tasks that it comes after
 * @property {number | null} movedFrom its start in the schedule before
 * @property {boolean} isPinned
 * @property {boolean} isMatch for the search
 */

export const COLOURS = 10;

/**
 * The present tasks, in order of start.
 * @param {import("../types.js").Problem} problem
 * @param {import("../types.js").Solution} solution
 * @param {import("./clock.js").Clock} clock
 * @returns {Bar[]}
 */
export function placeTasks(problem, solution, clock) {
  const placements = solution.tasks ?? {};
  /** @type {Map<string, number>} */
  const groups = new Map();
  /** @type {Map<string | undefined, string>} */
  const chains = new Map();
  /** @type {Bar[]} */
  const bars = [];
  for (const task of problem.tasks ?? []) {
    const group = task.group ?? task.family ?? chains.get(task.after?.[0]) ?? task.id;
    if (!task.group) chains.set(task.id, group);
    if (!groups.has(group)) groups.set(group, groups.size % COLOURS);
    const placement = Object.hasOwn(placements, task.id) ? placements[task.id] : null;
    if (!placement) continue;
    const due = task.due ?? null;
    bars.push({
      task,
      start: placement.start,
      end: placement.end,
      mode: placement.mode,
      uses: (task.modes?.[placement.mode] ?? task).uses ?? {},
      due: due === null ? null : clock.toUnits(due),
      colour: groups.get(group) ?? 0,
      movedFrom: null,
      isPinned: false,
      isMatch: false,
    });
  }
  return bars.sort((a, b) => a.start - b.start || a.end - b.end);
}

/** @param {Bar} bar */
export function lateness({ due, end }) {
  return due === null ? 0 : Math.max(0, end - due);
}

/** @param {Record<string, number>} uses */
export function usesText(uses) {
  return Object.entries(uses)
    .map(([id, amount]) => (amount === 1 ? id : `${id}:${amount}`))
    .join(", ");
}

/**
 * Marks the tasks whose id, group or resource has the text in it, and gives them.
 * @param {Bar[]} bars
 * @param {string} text none matches if it is empty
 */
export function markMatches(bars, text) {
  const wanted = text.trim().toLowerCase();
  const has = (/** @type {string | null | undefined} */ name) => !!name?.toLowerCase().includes(wanted);
  for (const bar of bars)
    bar.isMatch = wanted !== "" && (has(bar.task.id) || has(bar.task.group) || Object.keys(bar.uses).some(has));
  return bars.filter((bar) => bar.isMatch);
}
