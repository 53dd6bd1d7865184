/** What is known of a job, gathered from its events. It stays small however many there are. */
import { path, read } from "../daemon/api.js";
import { follow } from "../daemon/stream.js";
import { sleep } from "../support/pace.js";
import { leading } from "../support/words.js";

/** @typedef {import("../types.js").SolveEvent} SolveEvent */
/** @typedef {import("../types.js").Score} Score */
/** @typedef {{seconds: number, value: number}} Point */

const MOST_POINTS = 1000;
const MOST_SUGGESTIONS = 30;
const ENDS = ["done", "cancelled", "failed"];
/** With more events than this in one gap, the page may be falling behind. */
const FLOOD = 300;
const CATCH_UP_GAP = 500;

/** The values of the first objective, or of its bound. Of very many it keeps an even sample, and the last. */
class Series {
  /** @type {Point[]} */
  points = [];
  #count = 0;
  #stride = 1;

  /**
   * @param {number} seconds
   * @param {Score} score
   */
  add(seconds, score) {
    const value = leading(score);
    if (value === null || this.points.at(-1)?.value === value) return;
    if (this.#count > 0 && (this.#count - 1) % this.#stride !== 0) this.points.pop();
    if (this.points.length === MOST_POINTS) {
      this.points = this.points.filter((_, index) => index % 2 === 0);
      this.#stride *= 2;
    }
    this.#count++;
    this.points.push({ seconds, value });
  }
}

export class Progress {
  objectives = new Series();
  bounds = new Series();
  /** Newest first. @type {(import("../types.js").Suggestion & {seconds: number})[]} */
  suggestions = [];
  /** @type {Record<string, number>} */
  size = {};
  /** @type {"next" | "decision" | null} */
  waitsFor = null;
  #newest = { seq: 0, seconds: 0 };
  #solutions = 0;
  #changed = () => {};

  /** @param {import("../types.js").Job} job */
  constructor(job) {
    this.job = job;
    this.state = job.state;
    /** It begins as the job's own, and the replay of older events does not set it back. */
    this.result = { ...job.result };
  }

  get hasEnded() {
    return ENDS.includes(this.state);
  }

  /** @param {import("../types.js").Job} job as the daemon has it, which may be far ahead of the events that were read */
  adopt({ state, result }) {
    if (this.hasEnded) return;
    if (ENDS.includes(state)) [this.state, this.waitsFor] = [state, null];
    if (this.hasEnded || result.statistics.seconds > this.result.statistics.seconds) this.result = result;
    this.#changed();
  }

  /** @param {SolveEvent} event */
  #take(event) {
    this.#newest = { seq: event.seq, seconds: event.seconds };
    this.#record(event);
    if (this.hasEnded) return;
    this.waitsFor = event.type === "waiting" ? event.for : null;
    this.state = this.waitsFor ? "waiting" : "running";
    if (event.type === "done") {
      this.result = event.result;
      this.state = event.result.error ? "failed" : event.result.stopped_by === "cancel" ? "cancelled" : "done";
    } else if (event.seconds >= this.result.statistics.seconds || this.#solutions > this.result.solution_count) {
      this.#advance(event);
    }
  }

  /** @param {SolveEvent} event */
  #record(event) {
    if (event.type === "started") this.size = event.size;
    if (event.type === "solution") this.#solutions++;
    const scored = event.type === "done" ? event.result : event;
    if ("objective" in scored) this.objectives.add(event.seconds, scored.objective);
    if ("bound" in scored) this.bounds.add(event.seconds, scored.bound);
    if (event.type !== "suggestion") return;
    this.suggestions.unshift({ ...event.suggestion, seconds: event.seconds });
    this.suggestions.length = Math.min(this.suggestions.length, MOST_SUGGESTIONS);
  }

  /** @param {SolveEvent} event */
  #advance(event) {
    const { result } = this;
    result.statistics = event.type === "progress" ? event.statistics : { ...result.statistics, seconds: event.seconds };
    if ("bound" in event) result.bound = event.bound;
    if (event.type !== "solution") return;
    result.status = "feasible";
    result.solution = event.solution;
    result.objective = event.objective;
    result.solution_count = Math.max(result.solution_count, this.#solutions);
  }

  /**
   * Reads the job itself for as long as its events come faster than they can be read.
   * @param {AbortSignal} signal
   */
  async #keepUp(signal) {
    while (!this.hasEnded) {
      const seen = this.#newest.seq;
      await sleep(CATCH_UP_GAP, signal);
      const { seq, seconds } = this.#newest;
      const isBehind = seq - seen > FLOOD || (seq > seen && seconds < this.result.statistics.seconds);
      if (isBehind && !this.hasEnded) this.adopt(await read(path`jobs/${this.job.id}`, signal));
    }
  }

  /**
   * Calls `changed` after each event, until the job has ended and its history is known.
   * @param {AbortSignal} signal
   * @param {() => void} changed
   */
  async follow(signal, changed) {
    this.#changed = changed;
    const following = follow(path`jobs/${this.job.id}/events`, signal, (event) => {
      this.#take(event);
      changed();
      /* The rest of a long enumeration has nothing to plot. */
      return this.hasEnded && this.result.objective === null && event.seq > FLOOD;
    });
    await Promise.all([following, this.#keepUp(signal)]);
  }
}

/** @param {import("../types.js").View} view */
export async function loadJob({ id, signal }) {
  /** @type {import("../types.js").Job} */
  const job = await read(path`jobs/${id}`, signal);
  /** @type {import("../types.js").Problem} */
  const problem = await read(path`jobs/${id}/problem`, signal);
  return { progress: new Progress(job), problem };
}
