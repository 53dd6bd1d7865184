/** A problem's times as people read them: dates where it has a clock, and otherwise numbers. */
import { number, roundStep } from "../support/words.js";

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const WEEK = 7 * DAY;
/** @type {Record<string, number>} */
const UNITS = { second: 1, minute: MINUTE, hour: HOUR, day: DAY, week: WEEK };
const CALENDAR_STEPS = [
  ...[1, 5, 15, 30].flatMap((count) => [count, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[DAY, 2 * DAY, WEEK, 2 * WEEK, 4 * WEEK],
].sort((a, b) => a - b);
/** In seconds since 1970: the first Monday, and the end of the year 9999. */
const MONDAY = 4 * DAY;
const LAST_SECOND = 253402300799;

const days = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  year: "numeric",
  timeZone: "UTC",
});

/** @param {string} text RFC 3339 */
function secondsOf(text) {
  return Date.parse(text.toUpperCase().replace(" ", "T")) / 1000;
}

export class Clock {
  /** In seconds; 0 without a clock. */
  #unit = 0;
  #offset = 0;
  /** Time 0, in seconds since 1970 began in the clock's own zone. */
  #origin = 0;

  /** @param {import("../types.js").Problem["clock"]} clock */
  constructor(clock) {
    if (!clock) return;
    const [, sign = "+", hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)$/.exec(clock.origin) ?? [];
    this.#offset = (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
    this.#origin = secondsOf(clock.origin) + this.#offset;
    this.#unit = UNITS[clock.unit] ?? 0;
  }

  get hasDates() {
    return this.#unit > 0;
  }

  /** @param {import("../types.js").Time} time */
  toUnits(time) {
    return typeof time === "number" ? time : (secondsOf(time) + this.#offset - this.#origin) / this.#unit;
  }

  /** @param {string} local as `stamp` gives it */
  fromStamp(local) {
    return (secondsOf(`${local}Z`) - this.#origin) / this.#unit;
  }

  /**
   * As in 2027-01-04T08:00:00; empty if there is no such date.
   * @param {number} time
   */
  stamp(time) {
    const seconds = Math.round(this.#origin + time * this.#unit);
    return this.hasDates && Math.abs(seconds) <= LAST_SECOND ? new Date(seconds * 1000).toISOString().slice(0, 19) : "";
  }

  /** @param {number} time */
  day(time) {
    return this.stamp(time) && days.format(new Date(`${this.stamp(time)}Z`)).replace(",", "");
  }

  /** @param {number} time */
  #timeOfDay(time) {
    return this.stamp(time).slice(11).replace(/:00$/, "");
  }

  /** @param {number} time */
  text(time) {
    if (!this.stamp(time)) return number(time);
    return this.#unit >= DAY ? this.day(time) : `${this.day(time)}, ${this.#timeOfDay(time)}`;
  }

  /** @param {number} length in units, not below 0 */
  lasting(length) {
    if (!this.hasDates || length === 0) return number(length);
    const seconds = length * this.#unit;
    const parts = { d: seconds / DAY, h: (seconds % DAY) / HOUR, min: (seconds % HOUR) / MINUTE, s: seconds % MINUTE };
    const shown = Object.entries(parts).filter(([, count]) => count >= 1);
    return shown.map(([name, count]) => `${number(Math.floor(count))} ${name}`).join(" ");
  }

  /**
   * Round times: the multiples of `step` from `base`, both in units.
   * @param {number} least the step's
   */
  grid(least) {
    if (!this.hasDates) return { step: roundStep(Math.max(1, least)), base: 0 };
    const wanted = Math.max(1, least) * this.#unit;
    const step = (CALENDAR_STEPS.find((each) => each >= wanted) ?? WEEK * roundStep(wanted / WEEK)) / this.#unit;
    return { step, base: Math.ceil((MONDAY - this.#origin) / this.#unit) % step };
  }

  /**
   * The words under a tick, and those above it that need saying only when they change.
   * @param {number} time
   * @param {number} step
   * @returns {[string, string]}
   */
  tickLabels(time, step) {
    if (!this.stamp(time)) return [number(time), ""];
    const day = this.day(time);
    return step * this.#unit < DAY
      ? [this.#timeOfDay(time), day]
      : [day.replace(/ \d+$/, ""), this.stamp(time).slice(0, 4)];
  }
}
