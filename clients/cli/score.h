/* Objective values and bounds, as people read them. */
#ifndef PV_CLI_SCORE_H
#define PV_CLI_SCORE_H

#include "clients/cli/table.h"
#include "engine/model/check.h"
#include "engine/support/text.h"

#include <jansson.h>

/* An `objective` or `bound` of the API. */
pv_score score_from_json(const json_t *value);
bool same_score(const pv_score *a, const pv_score *b);
/* These append "-" for what is not known. */
void add_score(pv_text *text, const pv_score *score);
void add_gap(pv_text *text, const pv_score *best, const pv_score *bound);
void add_score_cell(text_table *table, const json_t *value);

#endif
