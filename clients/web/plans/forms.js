/** Proposing a change without dragging. */
import { Clock } from "../chart/clock.js";
import { actions, h } from "../support/dom.js";
import { button, choice, field, quiet } from "../support/widgets.js";
import { advance, breakdown, move, unpin } from "./changes.js";

/** @typedef {import("../types.js").Plan} Plan */
/** @typedef {import("./dragging.js").Propose} Propose */

/**
 * @param {string} label
 * @param {Clock} clock
 * @param {number} time its first value
 */
function timeField(label, clock, time) {
  const stamp = clock.stamp(time);
  const input = stamp
    ? h("input", {
        type: "datetime-local",
        required: true,
        value: stamp,
        max: "9999-12-31T23:59:59",
        step: clock.stamp(time + 1).endsWith(stamp.slice(-3)) ? 60 : 1,
      })
    : h("input", { type: "number", required: true, value: time, min: 0 });
  const read = () => {
    const units = stamp ? clock.fromStamp(input.value) : input.valueAsNumber;
    if (Number.isInteger(units)) return units;
    throw new Error(`“${label}” falls between two of the plan's times. The next is ${clock.text(Math.ceil(units))}.`);
  };
  return { element: field(label, input), read };
}

/**
 * @param {import("../support/dom.js").Child[]} controls
 * @param {() => void} submit may throw
 * @param {import("../support/dom.js").Child} [extra] after the button
 */
function form(controls, submit, extra) {
  const errors = h("div");
  const listener = actions(errors)(async () => submit());
  const row = h("div", { class: "row fields" }, controls, h("button", { class: "primary" }, "Try it"), extra);
  return h("form", { class: "stack", submit: listener }, row, errors);
}

/**
 * @param {Plan} plan
 * @param {import("../chart/schedule.js").Bar | undefined} bar the selected task
 * @param {Propose} propose
 */
export function moveForm(plan, bar, propose) {
  if (!bar)
    return quiet(
      "Drag a task to a new time, or select one and type it. You see what would follow before anything changes.",
    );
  const { id } = bar.task;
  if (bar.start < plan.now) return quiet(`“${id}” has begun, so it stays where it is.`);
  const clock = new Clock(plan.problem.clock);
  const start = timeField("New start", clock, bar.start);
  const release = bar.isPinned && button("Unpin", () => propose(unpin(id)));
  return form([start.element], () => propose(move({ id, start: start.read() }, clock)), release);
}

/**
 * @param {Plan} plan
 * @param {Propose} propose
 */
export function breakdownForm(plan, propose) {
  const clock = new Clock(plan.problem.clock);
  const resources = (plan.problem.resources ?? []).filter((each) => each.renewable !== false);
  if (resources.length === 0) return quiet("This plan has no resource that could break down.");
  const resource = choice(resources.map(({ id }) => [id, id]));
  const [from, until] = [
    timeField("From", clock, plan.now),
    timeField("Until", clock, plan.now + clock.grid(clock.hasDates ? 60 : 10).step),
  ];
  const submit = () => {
    const span = { start: from.read(), end: until.read() };
    if (span.end <= span.start) throw new Error("A breakdown must end after it begins.");
    propose(breakdown(resource.value, span, clock));
  };
  const fields = form([field("Resource", resource), from.element, until.element], submit);
  return [quiet("Drag along a resource's row, or type the times."), fields];
}

/**
 * @param {Plan} plan
 * @param {Propose} propose
 */
export function nowForm(plan, propose) {
  const clock = new Clock(plan.problem.clock);
  const now = timeField("Now", clock, plan.now);
  return [
    quiet("The plan's time moves only when it is told, and never back."),
    form([now.element], () => propose(advance(now.read(), clock))),
  ];
}
