#include "engine/model/conflicts/probe.h"

#include "engine/support/clock.h"
#include "engine/support/integers.h"

#include <math.h>
#include <string.h>

enum { FEWEST_DEFERRED = 16 };

/* A first schedule is hard to find where many tasks that could wait get in the way of a few that cannot. So this gives
 * the model with those released after the last deadline, or NULL. Its solutions are the model's; its proofs are not. */
static pv_model *defer_idle_tasks(const pv_model *model, pv_memory *memory) {
  bool *is_linked = pv_keep(memory, (size_t)model->tasks.count, sizeof *is_linked);
  for (int32_t i = 0; i < model->precedences.count; i++)
    is_linked[model->precedences.at[i].before] = is_linked[model->precedences.at[i].after] = true;
  int64_t last = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    last = pv_most(last, model->tasks.at[t].deadline == PV_UNLIMITED ? 0 : model->tasks.at[t].deadline);
  if (last == 0 || last + pv_model_horizon(model) > model->latest)
    return NULL;
  pv_model *stricter = pv_keep(memory, 1, sizeof *stricter);
  *stricter = *model;
  stricter->horizon = pv_least(model->horizon + last, model->latest);
  PV_DETACH(memory, stricter->tasks);
  int32_t deferred = 0;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_task *task = &stricter->tasks.at[t];
    if (!is_linked[t] && task->deadline == PV_UNLIMITED && task->release < last) {
      task->release = last;
      deferred++;
    }
  }
  return deferred >= FEWEST_DEFERRED ? stricter : NULL;
}

static pv_probe_outcome begin_solving(pv_probe *probe, pv_model *model) {
  model->options.failure_limit = probe->effort.failures;
  model->options.time_limit = fmax(0, probe->deadline - pv_now());
  probe->seconds_left = probe->effort.seconds;
  probe->defers = model != probe->restricted;
  pv_solver_free(probe->solver);
  probe->solver = pv_solver_new(model, probe->memory.budget);
  if (!probe->solver)
    pv_memory_exhausted();
  if (probe->cancelled)
    pv_solver_obey(probe->solver, probe->cancelled);
  return PV_PROBE_RUNNING;
}

static pv_probe_outcome begin_propagating(pv_probe *probe) {
  probe->seconds_left = probe->effort.seconds;
  probe->lost = 0;
  probe->space = pv_space_new_in(probe->memory.budget, false);
  if (!probe->space)
    pv_memory_exhausted();
  probe->space->scheduler.limits = (pv_limits){probe->cancelled, probe->deadline, INFINITY};
  probe->space->all_lost = &probe->lost;
  bool is_whole = pv_lower_problem(&probe->problem, probe->restricted, probe->space, &probe->memory);
  return is_whole && !probe->problem.overflowed ? PV_PROBE_RUNNING : PV_PROBE_TIRED;
}

pv_probe_outcome pv_begin_probe(pv_probe *probe, const pv_model *model, pv_rules rules, pv_effort effort,
                                double deadline) {
  probe->is_running = true;
  probe->effort = effort;
  probe->deadline = deadline;
  probe->restricted = pv_restrict_model(model, rules, &probe->copy, &probe->memory);
  if (!probe->restricted)
    return PV_PROBE_UNKNOWABLE;
  if (effort.failures == 0)
    return begin_propagating(probe);
  pv_model *stricter = defer_idle_tasks(probe->restricted, &probe->memory);
  return begin_solving(probe, stricter ? stricter : probe->restricted);
}

static pv_probe_outcome propagate(pv_probe *probe, double until) {
  probe->space->scheduler.limits.pause = until;
  pv_space_status status = pv_propagate(probe->space);
  if (status == PV_SPACE_INTERRUPTED)
    return PV_PROBE_RUNNING;
  return status == PV_SPACE_FAILED && !probe->lost ? PV_PROBE_INFEASIBLE : PV_PROBE_TIRED;
}

static pv_probe_outcome solve(pv_probe *probe, double until) {
  const pv_report *report = pv_solver_step(probe->solver, until);
  const pv_result *result = pv_solver_result(probe->solver);
  if (result->error)
    return PV_PROBE_UNKNOWABLE;
  if (result->status != PV_STATUS_UNKNOWN)
    return result->status == PV_STATUS_INFEASIBLE ? PV_PROBE_INFEASIBLE : PV_PROBE_FEASIBLE;
  if (!report || report->type != PV_REPORT_DONE)
    return PV_PROBE_RUNNING;
  if (result->stopped_by && strcmp(result->stopped_by, "memory_limit_mb") == 0)
    pv_memory_exhausted();
  return result->stopped_by ? PV_PROBE_TIRED : PV_PROBE_UNKNOWABLE;
}

pv_probe_outcome pv_step_probe(pv_probe *probe, double until) {
  double began = pv_now();
  pv_probe_outcome outcome = (probe->space ? propagate : solve)(probe, fmin(until, began + probe->seconds_left));
  probe->seconds_left -= pv_now() - began;
  if (outcome == PV_PROBE_RUNNING)
    outcome = probe->seconds_left > 0 ? PV_PROBE_RUNNING : PV_PROBE_TIRED;
  if (probe->defers && outcome != PV_PROBE_RUNNING && outcome != PV_PROBE_FEASIBLE)
    return begin_solving(probe, probe->restricted);
  return outcome;
}

void pv_end_probe(pv_probe *probe) {
  pv_solver_free(probe->solver);
  pv_space_free(probe->space);
  probe->solver = NULL;
  probe->space = NULL;
  probe->is_running = probe->defers = false;
  pv_memory_clear(&probe->copy.memory);
  pv_memory_clear(&probe->memory);
}
