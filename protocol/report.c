#include "protocol/report.h"

static const char *const report_names[] = {
    [PV_REPORT_STARTED] = "started",       [PV_REPORT_SOLUTION] = "solution", [PV_REPORT_BOUND] = "bound",
    [PV_REPORT_SUGGESTION] = "suggestion", [PV_REPORT_PROGRESS] = "progress", [PV_REPORT_DONE] = "done",
};

static const char *const status_names[] = {
    [PV_STATUS_UNKNOWN] = "unknown",
    [PV_STATUS_FEASIBLE] = "feasible",
    [PV_STATUS_OPTIMAL] = "optimal",
    [PV_STATUS_INFEASIBLE] = "infeasible",
};

const char *pv_report_name(pv_report_type type) {
  return report_names[type];
}

/* In each of these, `lead` is the punctuation and the key that come before the value. */

static void write_integer(pv_text *out, const char *lead, int64_t value) {
  pv_text_add(out, lead);
  pv_text_integer(out, value);
}

static void write_text(pv_text *out, const char *lead, const char *text) {
  pv_text_add(out, lead);
  if (text)
    pv_text_quoted(out, text);
  else
    pv_text_add(out, "null");
}

/* To the microsecond, whatever the locale. */
static void write_seconds(pv_text *out, const char *lead, double seconds) {
  long long microseconds = seconds > 0 ? (long long)(seconds * 1e6 + 0.5) : 0;
  pv_text_format(out, "%s%lld.%06lld", lead, microseconds / 1000000, microseconds % 1000000);
}

static void write_score(pv_text *out, const char *lead, const pv_score *score) {
  pv_text_add(out, lead);
  if (score->count == 0) {
    pv_text_add(out, "null");
  } else if (score->count == 1) {
    pv_text_integer(out, score->at[0]);
  } else {
    for (int32_t i = 0; i < score->count; i++)
      write_integer(out, i ? "," : "[", score->at[i]);
    pv_text_add(out, "]");
  }
}

static void write_placement(pv_text *out, const pv_placement *placement) {
  if (!placement->present) {
    pv_text_add(out, ":null");
    return;
  }
  write_integer(out, ":{\"start\":", placement->start);
  write_integer(out, ",\"end\":", placement->end);
  write_integer(out, ",\"mode\":", placement->mode);
  pv_text_add(out, "}");
}

static void write_solution(pv_text *out, const pv_model *model, const pv_solution *solution) {
  if (!solution) {
    pv_text_add(out, ",\"solution\":null");
    return;
  }
  pv_text_add(out, ",\"solution\":{\"values\":{},\"tasks\":{");
  for (int32_t t = 0; t < model->tasks.count; t++) {
    write_text(out, t ? "," : "", model->tasks.at[t].id);
    write_placement(out, &solution->tasks[t]);
  }
  pv_text_add(out, "}}");
}

static void write_statistics(pv_text *out, const pv_result *result) {
  write_seconds(out, ",\"statistics\":{\"seconds\":", result->statistics.seconds);
  write_integer(out, ",\"nodes\":", result->statistics.nodes);
  write_integer(out, ",\"failures\":", result->statistics.failures);
  write_integer(out, ",\"propagations\":", result->statistics.propagations);
  write_integer(out, ",\"memory_bytes\":", result->statistics.memory_bytes);
  pv_text_add(out, "}");
}

static void write_size(pv_text *out, const pv_problem_size *size) {
  write_integer(out, ",\"size\":{\"tasks\":", size->tasks);
  write_integer(out, ",\"resources\":", size->resources);
  write_integer(out, ",\"variables\":", size->variables);
  write_integer(out, ",\"constraints\":", size->constraints);
  pv_text_add(out, "}");
}

static void write_suggestion(pv_text *out, const pv_advice *suggestion) {
  write_integer(out, ",\"suggestion\":{\"id\":", suggestion->id);
  write_text(out, ",\"source\":", suggestion->source);
  write_text(out, ",\"resource\":", suggestion->resource);
  write_text(out, ",\"reason\":", suggestion->reason);
  pv_text_add(out, ",\"alternatives\":[");
  for (int32_t i = 0; i < suggestion->alternative_count; i++)
    write_text(out, i ? "," : "", suggestion->alternatives[i]);
  pv_text_add(out, "]}");
}

void pv_write_result(pv_text *out, const pv_model *model, const pv_result *result) {
  write_text(out, "{\"status\":", status_names[result->status]);
  pv_text_add(out, result->complete ? ",\"complete\":true" : ",\"complete\":false");
  write_text(out, ",\"stopped_by\":", result->stopped_by);
  if (result->error)
    write_text(out, ",\"error\":", result->error);
  write_score(out, ",\"objective\":", &result->objective);
  write_score(out, ",\"bound\":", &result->bound);
  write_integer(out, ",\"solution_count\":", result->solution_count);
  write_solution(out, model, result->solution);
  pv_text_add(out, ",\"conflict\":null");
  write_statistics(out, result);
  pv_text_add(out, "}");
}

void pv_write_report(pv_text *out, const pv_model *model, const pv_report *report, int64_t seq) {
  const pv_result *result = report->result;
  write_integer(out, "{\"seq\":", seq);
  write_text(out, ",\"type\":", pv_report_name(report->type));
  write_seconds(out, ",\"seconds\":", result->statistics.seconds);
  switch (report->type) {
  case PV_REPORT_STARTED:
    write_size(out, &report->size);
    break;
  case PV_REPORT_SOLUTION:
    write_score(out, ",\"objective\":", &result->objective);
    write_score(out, ",\"bound\":", &result->bound);
    write_solution(out, model, result->solution);
    break;
  case PV_REPORT_BOUND:
    write_score(out, ",\"bound\":", &result->bound);
    break;
  case PV_REPORT_SUGGESTION:
    write_suggestion(out, &report->suggestion);
    break;
  case PV_REPORT_PROGRESS:
    write_statistics(out, result);
    break;
  case PV_REPORT_DONE:
    pv_text_add(out, ",\"result\":");
    pv_write_result(out, model, result);
    break;
  }
  pv_text_add(out, "}");
}
