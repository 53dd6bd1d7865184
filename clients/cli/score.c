/* Reading, comparing and writing objective values. */
#include "clients/cli/score.h"

#include <math.h>
#include <string.h>

bool same_score(const pv_score *a, const pv_score *b) {
  return a->count == b->count && memcmp(a->at, b->at, (size_t)a->count * sizeof *a->at) == 0;
}

pv_score score_from_json(const json_t *value) {
  if (json_is_integer(value))
    return (pv_score){.count = 1, .at = {json_integer_value(value)}};
  pv_score score = {0};
  for (size_t i = 0; i < PV_MAX_OBJECTIVES && json_is_integer(json_array_get(value, i)); i++)
    score.at[score.count++] = json_integer_value(json_array_get(value, i));
  return score;
}

void add_score(pv_text *text, const pv_score *score) {
  pv_text_add(text, score->count ? "" : "-");
  for (int32_t i = 0; i < score->count; i++) {
    pv_text_add(text, i ? "/" : "");
    pv_text_integer(text, score->at[i]);
  }
}

/* Of the first objective that is still open. It is rounded up, so that only a closed gap reads as zero. */
void add_gap(pv_text *text, const pv_score *best, const pv_score *bound) {
  int32_t count = best->count < bound->count ? best->count : bound->count;
  if (!count) {
    pv_text_add(text, "-");
    return;
  }
  int32_t open = 0;
  while (open + 1 < count && best->at[open] == bound->at[open])
    open++;
  double value = (double)best->at[open], distance = fabs(value - (double)bound->at[open]);
  pv_text_format(text, "%.1f%%", ceil(1000 * distance / fmax(fabs(value), 1)) / 10);
}

void add_score_cell(text_table *table, const json_t *value) {
  pv_score score = score_from_json(value);
  pv_text cell = {.memory = table->memory};
  add_score(&cell, &score);
  table_add(table, cell.at);
}
