/* Objective values and bounds, as people read them. */
#ifndef PV_CLI_SCORE_H
#define PV_CLI_SCORE_H

#include "clients/cli/table.h"
#include "engine/model/check.h"
#include "engine/support/text.h"

#include <jansson.h>

typedef struct figure {
  double number; /* not finite where it is not known */
  int64_t whole; /* the same exactly, if `is_whole` */
  bool is_whole;
} figure;

/* One for each objective. */
typedef struct figures {
  int32_t count;
  figure at[PV_MAX_OBJECTIVES];
} figures;

/* An `objective` or `bound` of the API. */
figures score_from_json(const json_t *value);
figures score_in_model(const pv_model *model, const pv_score *score);
bool same_score(const figures *a, const figures *b);
/* These append "-" for what is not known. */
void add_score(pv_text *text, const figures *score);
void add_gap(pv_text *text, const figures *best, const figures *bound);
void add_score_cell(text_table *table, const json_t *value);

#endif
