/* Reading, comparing and writing objective values. */
#include "clients/cli/score.h"

#include "engine/model/open_values.h"
#include "protocol/decimal.h"

#include <math.h>

static figure whole_figure(int64_t value) {
  return (figure){.whole = value, .number = (double)value, .is_whole = true};
}

static bool same_figure(figure a, figure b) {
  if (a.is_whole && b.is_whole)
    return a.whole == b.whole;
  return a.number == b.number || (isnan(a.number) && isnan(b.number));
}

bool same_score(const figures *a, const figures *b) {
  bool same = a->count == b->count;
  for (int32_t i = 0; same && i < a->count; i++)
    same = same_figure(a->at[i], b->at[i]);
  return same;
}

static figure figure_from_json(const json_t *value) {
  if (json_is_integer(value))
    return whole_figure(json_integer_value(value));
  return (figure){.number = json_is_real(value) ? json_real_value(value) : NAN};
}

figures score_from_json(const json_t *value) {
  if (json_is_number(value))
    return (figures){.count = 1, .at = {figure_from_json(value)}};
  figures score = {0};
  for (size_t i = 0; i < PV_MAX_OBJECTIVES && i < json_array_size(value); i++)
    score.at[score.count++] = figure_from_json(json_array_get(value, i));
  return score;
}

figures score_in_model(const pv_model *model, const pv_score *score) {
  figures shown = {.count = score->count};
  for (int32_t i = 0; i < score->count; i++)
    shown.at[i] = pv_has_ranks(model, i) ? (figure){.number = pv_number_of_score(model, i, score->at[i])}
                                         : whole_figure(score->at[i]);
  return shown;
}

void add_score(pv_text *text, const figures *score) {
  pv_text_add(text, score->count ? "" : "-");
  for (int32_t i = 0; i < score->count; i++) {
    pv_text_add(text, i ? "/" : "");
    if (score->at[i].is_whole)
      pv_text_integer(text, score->at[i].whole);
    else
      pv_text_add(text, isfinite(score->at[i].number) ? pv_spell_decimal(score->at[i].number).text : "-");
  }
}

/* Of the first objective that is still open. It is rounded up, so that only a closed gap reads as zero. */
void add_gap(pv_text *text, const figures *best, const figures *bound) {
  int32_t count = best->count < bound->count ? best->count : bound->count;
  int32_t open = 0;
  while (open + 1 < count && same_figure(best->at[open], bound->at[open]))
    open++;
  double value = best->at[open].number, distance = fabs(value - bound->at[open].number);
  double percent = ceil(1000 * distance / fmax(fabs(value), 1)) / 10;
  if (count && isfinite(percent))
    pv_text_format(text, percent < 1e21 ? "%.1f%%" : "%.2g%%", percent);
  else
    pv_text_add(text, "-");
}

void add_score_cell(text_table *table, const json_t *value) {
  figures score = score_from_json(value);
  pv_text cell = {.memory = table->memory};
  add_score(&cell, &score);
  table_add(table, cell.at);
}
