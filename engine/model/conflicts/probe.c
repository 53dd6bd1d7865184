#include "engine/model/conflicts/probe.h"

#include "engine/support/clock.h"

#include <math.h>
#include <string.h>

pv_probe_outcome pv_begin_probe(pv_probe *probe, const pv_model *model, pv_rules rules, pv_effort effort,
                                double deadline) {
  pv_model *restricted = pv_restrict_model(model, rules, &probe->copy, &probe->memory);
  if (!restricted)
    return PV_PROBE_UNKNOWABLE;
  restricted->options.failure_limit = effort.failures;
  restricted->options.time_limit = fmax(0, deadline - pv_now());
  probe->seconds_left = effort.seconds;
  probe->solver = pv_solver_new(restricted, probe->memory.budget);
  if (!probe->solver)
    pv_memory_exhausted();
  if (probe->cancelled)
    pv_solver_obey(probe->solver, probe->cancelled);
  return PV_PROBE_RUNNING;
}

pv_probe_outcome pv_step_probe(pv_probe *probe, double until) {
  double began = pv_now();
  const pv_report *report = pv_solver_step(probe->solver, fmin(until, began + probe->seconds_left));
  probe->seconds_left -= pv_now() - began;
  const pv_result *result = pv_solver_result(probe->solver);
  if (result->error)
    return PV_PROBE_UNKNOWABLE;
  if (result->status != PV_STATUS_UNKNOWN)
    return result->status == PV_STATUS_INFEASIBLE ? PV_PROBE_INFEASIBLE : PV_PROBE_FEASIBLE;
  if (!report || report->type != PV_REPORT_DONE)
    return probe->seconds_left > 0 ? PV_PROBE_RUNNING : PV_PROBE_TIRED;
  if (result->stopped_by && strcmp(result->stopped_by, "memory_limit_mb") == 0)
    pv_memory_exhausted();
  return result->stopped_by ? PV_PROBE_TIRED : PV_PROBE_UNKNOWABLE;
}

void pv_end_probe(pv_probe *probe) {
  pv_solver_free(probe->solver);
  probe->solver = NULL;
  pv_memory_clear(&probe->copy.memory);
  pv_memory_clear(&probe->memory);
}
