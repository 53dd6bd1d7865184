/** The shapes that the API sends, as far as the page reads them. protocol/openapi.json has them whole. */

/**
 * What a view is given. It stops its work when the signal fires.
 * @typedef {object} View
 * @property {HTMLElement} root
 * @property {string} id what the URL names
 * @property {URLSearchParams} query
 * @property {AbortSignal} signal
 */

/** @typedef {number | string} Time a number of units, or RFC 3339 text */
/** @typedef {number | string | null | (number | string | null)[]} Score an integer past 2^53 is its digits */
/** @typedef {{duration?: number, uses?: Record<string, number> | null}} Mode */

/**
 * @typedef {object} TaskKeys
 * @property {string} id
 * @property {Mode[] | null} [modes]
 * @property {string | null} [group]
 * @property {string | null} [family]
 * @property {Time | null} [due]
 * @property {Time | null} [deadline]
 * @property {string[] | null} [after]
 * @typedef {TaskKeys & Mode} Task
 */

/**
 * @typedef {object} Resource
 * @property {string} id
 * @property {number | null} [capacity]
 * @property {boolean | null} [renewable]
 * @property {[Time, Time][] | null} [unavailable]
 * @property {Record<string, Record<string, number>> | null} [setup]
 */

/**
 * @typedef {object} Problem
 * @property {string | null} [name]
 * @property {string | null} [description]
 * @property {{origin: string, unit: string} | null} [clock]
 * @property {Record<string, unknown> | Record<string, unknown>[] | null} [objective]
 * @property {string[] | null} [output]
 * @property {Resource[] | null} [resources]
 * @property {Task[] | null} [tasks]
 */

/** @typedef {{start: number, end: number, mode: number}} Placement */
/** @typedef {{values?: Record<string, unknown>, tasks?: Record<string, Placement | null>}} Solution */
/** @typedef {{seconds: number, nodes: number, failures: number, propagations: number, memory_bytes: number}} Statistics */
/** @typedef {{id: string, from: number | null, to: number | null, shift: number | null}} Move */

/**
 * @typedef {object} Result
 * @property {"optimal" | "feasible" | "infeasible" | "unknown"} status
 * @property {boolean} complete
 * @property {string | null} stopped_by
 * @property {Score} objective
 * @property {Score} bound
 * @property {number} solution_count
 * @property {Solution | null} solution
 * @property {{pointer: string, name: string | null, description: string}[] | null} conflict
 * @property {boolean} [conflict_minimal]
 * @property {string} [explanation]
 * @property {string} [error]
 * @property {Move[] | null} [moved]
 * @property {Statistics} statistics
 */

/** @typedef {{id: string, name: string | null, state: string, created_at: string, result: Result}} Job */
/** @typedef {{id: number, source: string, resource: string | null, reason: string, alternatives: unknown[]}} Suggestion */

/**
 * @typedef {{seq: number, seconds: number} & (
 *   {type: "started", size: Record<string, number>} |
 *   {type: "solution", solution: Solution, objective: Score, bound: Score} |
 *   {type: "bound", bound: Score} |
 *   {type: "suggestion", suggestion: Suggestion} |
 *   {type: "progress", statistics: Statistics} |
 *   {type: "waiting", for: "next" | "decision"} |
 *   {type: "done", result: Result})} SolveEvent
 */

/**
 * @typedef {object} Plan
 * @property {string} name
 * @property {string} created_at
 * @property {number} revision
 * @property {number} now
 * @property {string} state
 * @property {Problem} problem
 * @property {Record<string, {start: number | null, mode: number | null}>} pins
 * @property {Result | null} result
 * @property {number | null} result_revision
 * @property {Solution | null} last_solution
 */

/**
 * @typedef {object} Space
 * @property {string} id
 * @property {"failed" | "solved" | "distributable"} status
 * @property {Record<string, unknown>} domains
 * @property {Record<string, unknown>} [printed]
 * @property {Record<string, Record<string, unknown> | null>} tasks
 * @property {number} propagators
 * @property {Suggestion | null} suggestion
 */

export {};
