/* A result as text, and as an exit status. */
#include "clients/cli/result.h"

#include "clients/cli/chart.h"
#include "clients/cli/output.h"
#include "clients/cli/score.h"
#include "clients/cli/sheet.h"
#include "protocol/sheets/export.h"

#include <string.h>

bool prints_sheet(const invocation *call) {
  return call->flags[FLAG_CSV] && strcmp(call->flags[FLAG_CSV], "-") == 0;
}

bool prints_text(const invocation *call) {
  return !call->flags[FLAG_JSON] && !call->flags[FLAG_NDJSON] && !prints_sheet(call);
}

bool shows_model(const invocation *call) {
  return prints_text(call) || call->flags[FLAG_GANTT] || call->flags[FLAG_CSV];
}

static exit_status status_of(const json_t *result) {
  const char *status = string_at(result, "status");
  if (strcmp(status, "optimal") == 0 || strcmp(status, "feasible") == 0)
    return STATUS_OK;
  return strcmp(status, "infeasible") == 0 ? STATUS_INFEASIBLE : STATUS_UNKNOWN;
}

static void add_figures(pv_text *out, const json_t *result) {
  figures best = score_from_json(json_object_get(result, "objective"));
  figures bound = score_from_json(json_object_get(result, "bound"));
  long long count = json_integer_value(json_object_get(result, "solution_count"));
  exit_status status = status_of(result);
  if (status == STATUS_INFEASIBLE) {
    pv_text_add(out, "no solution exists");
    return;
  }
  if (best.count) {
    pv_text_add(out, "objective ");
    add_score(out, &best);
  } else if (strcmp(string_at(result, "status"), "optimal") == 0) { /* under the order of `improve` */
    pv_text_format(out, "nothing improves on solution %lld", count);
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

void add_conflict(pv_text *out, const json_t *result) {
  enum { WIDEST_POINTER = 32 };
  const json_t *members = json_object_get(result, "conflict");
  if (!json_is_array(members))
    return;
  size_t width = 0;
  for (size_t i = 0; i < json_array_size(members); i++) {
    size_t length = strlen(string_at(json_array_get(members, i), "pointer"));
    width = length > width && length <= WIDEST_POINTER ? length : width;
  }
  for (size_t i = 0; i < json_array_size(members); i++) {
    size_t start = out->length;
    add_safely(out, string_at(json_array_get(members, i), "pointer"));
    int room = (int)width - (out->length > start ? text_width(out->at + start) : 0);
    pv_text_format(out, "%*s  ", room > 0 ? room : 0, "");
    add_safely(out, string_at(json_array_get(members, i), "description"));
    pv_text_add(out, "\n");
  }
  pv_text_add(out, json_array_size(members) ? "\n" : "");
  add_safely(out, string_at(result, "explanation"));
  pv_text_add(out, "\n");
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
  add_conflict(&out, result);
  add_summary(&out, result);
  pv_text_add(&out, "\n");
  return print_bytes(out.at, out.length);
}

/* With no schedule, a file is left alone. That is no error: the exit status tells of the solve. */
static json_t *tasks_for(const char *path, json_t *result) {
  json_t *tasks = json_object_get(json_object_get(result, "solution"), "tasks");
  if (json_object_size(tasks))
    return tasks;
  complain("%s was not written: the result has no schedule", strcmp(path, "-") == 0 ? "the CSV" : path);
  return NULL;
}

static bool write_chart(invocation *call, json_t *result, const pv_model *model) {
  const char *path = call->flags[FLAG_GANTT];
  json_t *tasks = tasks_for(path, result);
  if (!tasks)
    return true;
  pv_text svg = {.memory = &call->memory}, caption = {.memory = &call->memory};
  add_summary(&caption, result);
  task_schedule schedule = read_schedule(&call->memory, tasks, model);
  gantt_chart chart = lay_out_chart(&call->memory, &schedule);
  add_svg_chart(&svg, &chart, caption.at);
  return save_text(path, &svg);
}

/* Where the sheet takes standard output, the summary goes to standard error. */
static bool write_sheet(invocation *call, json_t *result, const pv_model *model) {
  pv_text sheet = {.memory = &call->memory}, summary = {.memory = &call->memory};
  add_summary(&summary, result);
  if (prints_sheet(call) && !call->flags[FLAG_QUIET])
    complain("%s", summary.at);
  if (!tasks_for(call->flags[FLAG_CSV], result))
    return true;
  pv_write_sheet(&sheet, model, json_object_get(result, "solution"));
  return save_sheet(call->flags[FLAG_CSV], &sheet);
}

exit_status print_result(invocation *call, json_t *result, const pv_model *model) {
  bool printed = call->flags[FLAG_JSON] ? print_json(result) : !prints_text(call) || print_as_text(call, result, model);
  bool drawn = !call->flags[FLAG_GANTT] || write_chart(call, result, model);
  bool saved = !call->flags[FLAG_CSV] || write_sheet(call, result, model);
  if (!printed || !drawn || !saved)
    return STATUS_ERROR;
  if (!*string_at(result, "error"))
    return status_of(result);
  complain("the solve failed: %s", string_at(result, "error"));
  return STATUS_ERROR;
}
