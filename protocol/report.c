#include "protocol/report.h"

#include "engine/kernel/sink.h"
#include "engine/model/open_values.h"
#include "engine/model/planning/standard.h"
#include "protocol/clock.h"
#include "protocol/decimal.h"

#include <math.h>

static const char *const report_names[] = {
    [PV_REPORT_STARTED] = "started",   [PV_REPORT_SOLUTION] = "solution",
    [PV_REPORT_BOUND] = "bound",       [PV_REPORT_SUGGESTION] = "suggestion",
    [PV_REPORT_PROGRESS] = "progress", [PV_REPORT_WAITING] = "waiting",
    [PV_REPORT_DONE] = "done",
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
  int64_t microseconds = seconds > 0 ? (int64_t)(seconds * 1e6 + 0.5) : 0;
  write_integer(out, lead, microseconds / 1000000);
  size_t point = out->length;
  pv_text_integer(out,
                  1000000 + microseconds % 1000000); /* the leading 1 keeps the zeros, and gives way to the point */
  out->at[point] = '.';
}

/* JSON has no infinity, so that is null. */
static void write_objective(pv_text *out, const pv_model *model, int32_t i, int64_t score) {
  if (!pv_has_ranks(model, i)) {
    pv_text_integer(out, score);
    return;
  }
  double number = pv_number_of_score(model, i, score);
  pv_text_add(out, isfinite(number) ? pv_spell_decimal(number).text : "null");
}

void pv_write_score(pv_text *out, const pv_model *model, const pv_score *score) {
  if (score->count == 0) {
    pv_text_add(out, "null");
  } else if (score->count == 1 && !model->objective_is_list) {
    write_objective(out, model, 0, score->at[0]);
  } else {
    for (int32_t i = 0; i < score->count; i++) {
      pv_text_add(out, i ? "," : "[");
      write_objective(out, model, i, score->at[i]);
    }
    pv_text_add(out, "]");
  }
}

static void write_score(pv_text *out, const char *lead, const pv_model *model, const pv_score *score) {
  pv_text_add(out, lead);
  pv_write_score(out, model, score);
}

static void write_value(pv_text *out, const pv_declaration *declared, const pv_solution *solution, int32_t place,
                        pv_sink *sink) {
  if (declared->system) {
    declared->system->write(pv_open_value(solution, place), true, sink);
    pv_text_append(out, pv_sink_text(sink), sink->text.length);
    pv_empty_sink(sink);
  } else if (declared->is_bool) {
    pv_text_add(out, solution->values[place] ? "true" : "false");
  } else {
    pv_text_integer(out, solution->values[place]);
  }
}

static void write_variable(pv_text *out, const pv_declaration *declared, const pv_solution *solution, pv_sink *sink) {
  if (declared->size < 0) {
    pv_text_append(out, ":", 1);
    write_value(out, declared, solution, declared->first, sink);
    return;
  }
  pv_text_append(out, ":[", 2);
  for (int32_t i = 0; i < declared->size; i++) {
    if (i)
      pv_text_append(out, ",", 1);
    write_value(out, declared, solution, declared->first + i, sink);
  }
  pv_text_append(out, "]", 1);
}

void pv_write_open_values(pv_text *out, const pv_model *model, const pv_solution *solution) {
  pv_sink sink = pv_sink_in(out->memory);
  pv_text_add(out, "{");
  size_t start = out->length;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    if (!declared->system)
      continue;
    write_text(out, out->length > start ? "," : "", declared->name);
    write_variable(out, declared, solution, &sink);
  }
  pv_text_add(out, "}");
  pv_close_sink(&sink);
}

static void write_placement(pv_text *out, const pv_wall_clock *clock, const pv_placement *placement) {
  if (!placement->present) {
    pv_text_add(out, ":null");
    return;
  }
  write_integer(out, ":{\"start\":", placement->start);
  write_integer(out, ",\"end\":", placement->end);
  write_integer(out, ",\"mode\":", placement->mode);
  if (clock->unit) {
    pv_text_add(out, ",\"start_at\":");
    pv_write_moment(out, clock, placement->start);
    pv_text_add(out, ",\"end_at\":");
    pv_write_moment(out, clock, placement->end);
  }
  pv_text_add(out, "}");
}

void pv_write_solution(pv_text *out, const pv_model *model, const pv_solution *solution) {
  pv_sink sink = pv_sink_in(out->memory);
  pv_text_add(out, "{\"values\":{");
  size_t start = out->length;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    if (!declared->reported)
      continue;
    write_text(out, out->length > start ? "," : "", declared->name);
    write_variable(out, declared, solution, &sink);
  }
  pv_close_sink(&sink);
  pv_text_add(out, "},\"tasks\":{");
  start = out->length;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    if (model->hidden_tasks && model->hidden_tasks[t])
      continue;
    write_text(out, out->length > start ? "," : "", model->tasks.at[t].id);
    write_placement(out, &model->clock, &solution->tasks[t]);
  }
  pv_text_add(out, "}}");
}

static void write_solution(pv_text *out, const pv_model *model, const pv_solution *solution) {
  pv_text_add(out, ",\"solution\":");
  if (solution)
    pv_write_solution(out, model, solution);
  else
    pv_text_add(out, "null");
}

static void write_statistics(pv_text *out, const pv_result *result) {
  write_seconds(out, ",\"statistics\":{\"seconds\":", result->statistics.seconds);
  write_integer(out, ",\"nodes\":", result->statistics.nodes);
  write_integer(out, ",\"failures\":", result->statistics.failures);
  write_integer(out, ",\"propagations\":", result->statistics.propagations);
  write_integer(out, ",\"memory_bytes\":", result->statistics.memory_bytes);
  pv_text_add(out, "}");
}

static void write_conflict(pv_text *out, const pv_explanation *conflict) {
  if (!conflict) {
    pv_text_add(out, ",\"conflict\":null");
    return;
  }
  pv_text_add(out, ",\"conflict\":[");
  for (int32_t i = 0; i < conflict->count; i++) {
    write_text(out, i ? ",{\"pointer\":" : "{\"pointer\":", conflict->members[i].pointer);
    write_text(out, ",\"name\":", conflict->members[i].name);
    write_text(out, ",\"description\":", conflict->members[i].description);
    pv_text_add(out, "}");
  }
  pv_text_add(out, conflict->is_minimal ? "],\"conflict_minimal\":true" : "],\"conflict_minimal\":false");
  write_text(out, ",\"explanation\":", conflict->sentence);
}

static void write_if_known(pv_text *out, const char *lead, bool is_known, int64_t value) {
  pv_text_add(out, lead);
  if (is_known)
    pv_text_integer(out, value);
  else
    pv_text_add(out, "null");
}

static void write_moves(pv_text *out, const pv_model *model, const pv_solution *solution) {
  pv_text_add(out, ",\"moved\":[");
  size_t start = out->length;
  for (int32_t t = 0; solution && t < model->tasks.count; t++) {
    const pv_placement *to = &solution->tasks[t];
    if (!pv_has_moved(model, t, to))
      continue;
    const pv_placement *from = &model->hint.tasks[t];
    bool was_and_is = from->present && to->present;
    write_text(out, out->length > start ? ",{\"id\":" : "{\"id\":", model->tasks.at[t].id);
    write_if_known(out, ",\"from\":", from->present, from->start);
    write_if_known(out, ",\"to\":", to->present, to->start);
    write_if_known(out, ",\"shift\":", was_and_is, was_and_is ? to->start - from->start : 0);
    write_if_known(out, ",\"from_mode\":", from->present && from->mode >= 0, from->mode);
    write_if_known(out, ",\"to_mode\":", to->present, to->mode);
    pv_text_add(out, "}");
  }
  pv_text_add(out, "]");
}

static void write_size(pv_text *out, const pv_problem_size *size) {
  write_integer(out, ",\"size\":{\"tasks\":", size->tasks);
  write_integer(out, ",\"resources\":", size->resources);
  write_integer(out, ",\"variables\":", size->variables);
  write_integer(out, ",\"constraints\":", size->constraints);
  pv_text_add(out, "}");
}

void pv_write_alternative(pv_text *out, const char *alternative) {
  if (*alternative == '{')
    pv_text_add(out, alternative);
  else
    pv_text_quoted(out, alternative);
}

void pv_write_suggestion(pv_text *out, const pv_advice *suggestion) {
  write_integer(out, "{\"id\":", suggestion->id);
  write_text(out, ",\"source\":", suggestion->source);
  write_text(out, ",\"resource\":", suggestion->resource);
  write_text(out, ",\"reason\":", suggestion->reason);
  pv_text_add(out, ",\"alternatives\":[");
  for (int32_t i = 0; i < suggestion->alternative_count; i++) {
    pv_text_add(out, i ? "," : "");
    pv_write_alternative(out, suggestion->alternatives[i]);
  }
  pv_text_add(out, "]}");
}

void pv_write_result(pv_text *out, const pv_model *model, const pv_result *result) {
  write_text(out, "{\"status\":", status_names[result->status]);
  pv_text_add(out, result->complete ? ",\"complete\":true" : ",\"complete\":false");
  write_text(out, ",\"stopped_by\":", result->stopped_by);
  if (result->error)
    write_text(out, ",\"error\":", result->error);
  write_score(out, ",\"objective\":", model, &result->objective);
  write_score(out, ",\"bound\":", model, &result->bound);
  write_integer(out, ",\"solution_count\":", result->solution_count);
  write_solution(out, model, result->solution);
  if (model->situation)
    write_moves(out, model, result->solution);
  write_conflict(out, result->conflict);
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
    write_score(out, ",\"objective\":", model, &result->objective);
    write_score(out, ",\"bound\":", model, &result->bound);
    write_solution(out, model, result->solution);
    break;
  case PV_REPORT_BOUND:
    write_score(out, ",\"bound\":", model, &result->bound);
    break;
  case PV_REPORT_SUGGESTION:
    pv_text_add(out, ",\"suggestion\":");
    pv_write_suggestion(out, &report->suggestion);
    break;
  case PV_REPORT_WAITING:
    pv_text_format(out, ",\"for\":\"%s\"", report->waiting_for);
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
