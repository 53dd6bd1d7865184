#include "clients/fzn/answers.h"

#include "clients/cli/score.h"
#include "protocol/flatzinc/flatzinc.h"

#include <math.h>

#define STATISTIC "%%%%%%mzn-stat: "

void add_flat_solution(pv_text *out, const pv_model *model, const pv_solution *solution) {
  pv_write_flat_solution(out, model, solution);
  pv_text_add(out, "----------\n");
}

void add_flat_status(pv_text *out, const pv_model *model, const pv_result *result) {
  if (result->error)
    pv_text_add(out, "=====ERROR=====\n");
  else if (result->status == PV_STATUS_INFEASIBLE)
    pv_text_add(out, "=====UNSATISFIABLE=====\n");
  else if (result->status == PV_STATUS_UNKNOWN)
    pv_text_add(out, "=====UNKNOWN=====\n");
  else if (model->objectives.count ? result->status == PV_STATUS_OPTIMAL : result->complete)
    pv_text_add(out, "==========\n");
}

static void add_if_known(pv_text *out, const pv_model *model, const char *before, const pv_score *score,
                         const char *after) {
  figures shown = score_in_model(model, score);
  if (!shown.count || !isfinite(shown.at[0].number))
    return;
  pv_text_add(out, before);
  add_score(out, &shown);
  pv_text_add(out, after);
}

void add_flat_statistics(pv_text *out, const pv_model *model, const pv_result *result, double reading_seconds) {
  const pv_statistics *counts = &result->statistics;
  add_if_known(out, model, "%%%mzn-stat: objective=", &result->objective, "\n");
  add_if_known(out, model, "%%%mzn-stat: objectiveBound=", &result->bound, "\n");
  pv_text_format(out, STATISTIC "solutions=%lld\n", (long long)result->solution_count);
  pv_text_format(out, STATISTIC "nodes=%lld\n", (long long)counts->nodes);
  pv_text_format(out, STATISTIC "failures=%lld\n", (long long)counts->failures);
  pv_text_format(out, STATISTIC "propagations=%lld\n", (long long)counts->propagations);
  pv_text_format(out, STATISTIC "variables=%d\n", model->value_count);
  pv_text_format(out, STATISTIC "peakMem=%.2f\n", (double)counts->memory_bytes / (1 << 20));
  pv_text_format(out, STATISTIC "initTime=%.6f\n", reading_seconds);
  pv_text_format(out, STATISTIC "solveTime=%.6f\n", counts->seconds);
  pv_text_add(out, "%%%mzn-stat-end\n");
}

void add_flat_log(pv_text *out, const pv_model *model, const pv_report *report) {
  static const char *const names[PV_REPORT_DONE + 1] = {[PV_REPORT_STARTED] = "started",
                                                        [PV_REPORT_SOLUTION] = "solution",
                                                        [PV_REPORT_BOUND] = "bound",
                                                        [PV_REPORT_PROGRESS] = "progress",
                                                        [PV_REPORT_DONE] = "done"};
  const pv_result *result = report->result;
  if (!names[report->type])
    return;
  pv_text_format(out, "%% %.3f s, %s: %lld failures", result->statistics.seconds, names[report->type],
                 (long long)result->statistics.failures);
  add_if_known(out, model, ", best ", &result->objective, "");
  add_if_known(out, model, ", bound ", &result->bound, "");
  if (result->stopped_by)
    pv_text_format(out, ", stopped by %s", result->stopped_by);
  pv_text_add(out, "\n");
}
