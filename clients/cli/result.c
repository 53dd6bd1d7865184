/* A result as text, and as an exit status. */
#include "clients/cli/result.h"

#include "clients/cli/output.h"
#include "clients/cli/score.h"

#include <string.h>

bool prints_text(const invocation *call) {
  return !call->flags[FLAG_JSON] && !call->flags[FLAG_NDJSON];
}

static exit_status status_of(const json_t *result) {
  const char *status = string_at(result, "status");
  if (strcmp(status, "optimal") == 0 || strcmp(status, "feasible") == 0)
    return STATUS_OK;
  return strcmp(status, "infeasible") == 0 ? STATUS_INFEASIBLE : STATUS_UNKNOWN;
}

static void add_figures(pv_text *out, const json_t *result) {
  pv_score best = score_from_json(json_object_get(result, "objective"));
  pv_score bound = score_from_json(json_object_get(result, "bound"));
  long long count = json_integer_value(json_object_get(result, "solution_count"));
  exit_status status = status_of(result);
  if (status == STATUS_INFEASIBLE) {
    pv_text_add(out, "no solution exists");
    return;
  }
  if (best.count) {
    pv_text_add(out, "objective ");
    add_score(out, &best);
  } else if (count > 1) {
    pv_text_format(out, "%s%lld solutions", json_is_true(json_object_get(result, "complete")) ? "all " : "", count);
  } else {
    pv_text_add(out, status == STATUS_OK ? "solved" : "no solution found");
  }
  if (!bound.count || strcmp(string_at(result, "status"), "optimal") == 0)
    return;
  pv_text_add(out, ", bound ");
  add_score(out, &bound);
  if (best.count) {
    pv_text_add(out, ", gap ");
    add_gap(out, &best, &bound);
  }
}

void add_summary(pv_text *out, const json_t *result) {
  add_safely(out, string_at(result, "status"));
  pv_text_add(out, ": ");
  add_figures(out, result);
  const char *stopped_by = string_at(result, "stopped_by");
  if (strcmp(stopped_by, "cancel") == 0) {
    pv_text_add(out, ", cancelled after");
  } else if (*stopped_by) {
    pv_text_add(out, ", stopped by ");
    add_safely(out, stopped_by);
    pv_text_add(out, " after");
  } else {
    const char *status = string_at(result, "status");
    pv_text_add(out, strcmp(status, "optimal") == 0 || strcmp(status, "infeasible") == 0 ? ", proved in" : ", after");
  }
  double seconds = json_number_value(json_object_get(json_object_get(result, "statistics"), "seconds"));
  pv_text_format(out, " %.*f s", seconds < 1 ? 3 : 1, seconds);
}

bool list_solution(invocation *call, json_t *solution) {
  call->listed_solutions = true;
  return print_solution(solution, NULL);
}

/* The summary comes last, where a long schedule does not scroll it away. */
static bool print_as_text(invocation *call, json_t *result, const pv_model *model) {
  pv_text out = {.memory = &call->memory};
  if (!call->listed_solutions && !print_solution(json_object_get(result, "solution"), model))
    return false;
  add_summary(&out, result);
  pv_text_add(&out, "\n");
  return print_bytes(out.at, out.length);
}

exit_status print_result(invocation *call, json_t *result, const pv_model *model) {
  if (call->flags[FLAG_JSON] && !print_json(result))
    return STATUS_ERROR;
  if (prints_text(call) && !print_as_text(call, result, model))
    return STATUS_ERROR;
  if (!*string_at(result, "error"))
    return status_of(result);
  complain("the solve failed: %s", string_at(result, "error"));
  return STATUS_ERROR;
}
