/** What can be done with a job as a whole. */
import { path, post, send } from "../daemon/api.js";
import { createPlan } from "../plans/list.js";
import { openSpace } from "../spaces/start.js";
import { actions, h } from "../support/dom.js";
import { ask, button, field } from "../support/widgets.js";
import { jobName } from "./summary.js";

/**
 * @param {import("./progress.js").Progress} progress
 * @param {import("../types.js").Problem} problem
 * @param {Element} errors
 */
export function jobCommands(progress, problem, errors) {
  const { job } = progress;
  const act = actions(errors);
  const asDraft = () => {
    const text = JSON.stringify(problem);
    return { body: new Blob([text]), text, format: "json", name: "" };
  };
  const keep = async () => {
    const name = h("input", { required: true, value: job.name ?? "" });
    const body = [h("p", {}, "A plan is solved again after each change, such as a breakdown."), field("Name", name)];
    if (await ask({ title: "Keep as a plan", body, accept: "Create plan" })) await createPlan(name.value, asDraft());
  };
  const remove = async () => {
    const body = [h("p", {}, `“${jobName(job)}” and its result will be gone for good.`)];
    if (!(await ask({ title: "Delete this job?", body, accept: "Delete job" }))) return;
    await send(path`jobs/${job.id}`, { method: "DELETE" });
    location.hash = "#/";
  };
  const cancel = button(
    "Cancel",
    act(async () => progress.adopt(await post(path`jobs/${job.id}/cancel`))),
    { title: "Stops it, and keeps its best result" },
  );
  const others = [
    !!problem.tasks?.length && button("Keep as a plan", act(keep)),
    !("flatzinc" in problem) &&
      button(
        "Explore",
        act(() => openSpace(asDraft())),
      ),
    button("Delete", act(remove)),
  ];
  return { element: h("div", { class: "row" }, cancel, others), cancel };
}
