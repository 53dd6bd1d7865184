/* A conflict in the problem's own words. */
#ifndef PV_CONFLICTS_WORDING_H
#define PV_CONFLICTS_WORDING_H

#include "engine/model/conflicts/rules.h"
#include "engine/model/solver.h"
#include "engine/support/text.h"

/* It lives in `memory` and the model's. Where a set that may not be minimal has very many rules of a kind, one member
 * stands for them all. */
pv_explanation pv_word_conflict(const pv_model *model, pv_rules rules, bool is_minimal, pv_memory *memory);

/* descriptions.c */
/* A clause that says what the rule demands. */
void pv_describe_rule(pv_text *out, const pv_model *model, pv_rule rule);
/* A number, or a date where there is a clock. */
void pv_describe_time(pv_text *out, const pv_model *model, int64_t time);

/* demands.c */
typedef struct pv_demand pv_demand;
/* What the tasks ask of the resources among these rules, or NULL if there are none. */
const pv_demand *pv_find_demands(const pv_model *model, pv_rules rules, pv_memory *memory);
/* Goes on from the description of one of those resources, if tasks need more than it has, or draw on it as a budget. */
void pv_describe_demand(pv_text *out, const pv_model *model, const pv_demand *demands, int32_t r);

/* paraphrase.c */
/* The start of the expression, as text. */
void pv_paraphrase(pv_text *out, const pv_model *model, const pv_expression *expression);
/* The start of a name, between two marks. */
void pv_cite(pv_text *out, const char *name, const char *mark);

#endif
