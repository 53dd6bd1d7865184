/** The changes that the page can propose. Each is built from the plan as it is when it is tried. */

/** @typedef {import("../chart/clock.js").Clock} Clock */

/**
 * @typedef {object} Proposal
 * @property {string} words
 * @property {(plan: import("../types.js").Plan) => {now?: number, changes?: unknown[]}} batch
 */

/**
 * @param {{id: string, start: number, mode?: number, resource?: string}} pin `resource` is the one that `mode` uses
 * @param {Clock} clock
 * @returns {Proposal}
 */
export function move({ id, start, mode, resource }, clock) {
  return {
    words: `Pin “${id}” to start at ${clock.text(start)}${resource === undefined ? "" : ` on “${resource}”`}`,
    /* A pin replaces the one before, whose mode must not be lost. */
    batch: ({ pins }) => ({ changes: [{ pin: { id, start, mode: mode ?? pins[id]?.mode ?? undefined } }] }),
  };
}

/**
 * @param {string} id
 * @returns {Proposal}
 */
export function unpin(id) {
  return { words: `Unpin “${id}”`, batch: () => ({ changes: [{ unpin: id }] }) };
}

/**
 * @param {string} id a resource's
 * @param {{start: number, end: number}} span
 * @param {Clock} clock
 * @returns {Proposal}
 */
export function breakdown(id, { start, end }, clock) {
  return {
    words: `“${id}” is down from ${clock.text(start)} to ${clock.text(end)}`,
    batch: (plan) => {
      const earlier = plan.problem.resources?.find((resource) => resource.id === id)?.unavailable ?? [];
      return { changes: [{ update_resource: { id, unavailable: [...earlier, [start, end]] } }] };
    },
  };
}

/**
 * @param {number} now
 * @param {Clock} clock
 * @returns {Proposal}
 */
export function advance(now, clock) {
  return {
    words: `Set now to ${clock.text(now)}. What starts before then counts as begun, for good`,
    batch: () => ({ now }),
  };
}
