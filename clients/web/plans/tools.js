/** The panel in which a kind of change is chosen. It decides what a drag on the chart means, too. */
import { filler, h } from "../support/dom.js";
import { button } from "../support/widgets.js";
import { breakdownTool, taskTool } from "./dragging.js";
import { breakdownForm, moveForm, nowForm } from "./forms.js";

const KINDS = ["Move a task", "Mark a breakdown", "Set the time"];
const [MOVE, BREAKDOWN] = KINDS;

/**
 * @param {import("../chart/chart.js").Chart} chart
 * @param {() => import("../types.js").Plan | null} editable the plan, or null while it cannot be changed
 * @param {import("./dragging.js").Propose} propose
 */
export function toolPanel(chart, editable, propose) {
  let kind = MOVE;
  const form = h("div", { class: "stack" });
  const showForm = filler(form);
  const switches = KINDS.map((label) =>
    button(label, () => {
      kind = label;
      update();
    }),
  );
  const element = h(
    "div",
    { class: "stack tools" },
    h("div", { class: "row joined", role: "group", "aria-label": "Kind of change" }, switches),
    form,
  );
  const update = () => {
    const plan = editable();
    element.hidden = !plan;
    if (!plan) return;
    for (const each of switches) each.setAttribute("aria-pressed", String(each.textContent === kind));
    const bar = kind === MOVE ? chart.selection?.bar : undefined;
    const resources = plan.problem.resources?.map(({ id, renewable }) => [id, renewable]);
    showForm([kind, plan.now, plan.problem.clock, resources, bar?.task.id, bar?.start, bar?.isPinned], () => {
      if (kind === MOVE) return moveForm(plan, bar, propose);
      return kind === BREAKDOWN ? breakdownForm(plan, propose) : nowForm(plan, propose);
    });
  };
  chart.onSelect = update;
  chart.pointer.findTool = (point, spot) => {
    if (!editable()) return null;
    if (kind === BREAKDOWN) return breakdownTool(chart.surface, point, propose);
    return spot && kind === MOVE ? taskTool(chart.surface, point, spot, propose) : null;
  };
  return { element, update };
}
