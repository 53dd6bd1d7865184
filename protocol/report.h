/* Results and events as JSON, each on one line. These append to counted text, so they may unwind (see memory.h). */
#ifndef PV_PROTOCOL_REPORT_H
#define PV_PROTOCOL_REPORT_H

#include "engine/model/solver.h"
#include "engine/support/text.h"

/* The event's `type`. */
const char *pv_report_name(pv_report_type type);

void pv_write_score(pv_text *out, const pv_model *model, const pv_score *score);
/* With only what the problem's `output` asks for. */
void pv_write_solution(pv_text *out, const pv_model *model, const pv_solution *solution);
/* An object with every variable of a constraint system, reported or not. */
void pv_write_open_values(pv_text *out, const pv_model *model, const pv_solution *solution);
void pv_write_suggestion(pv_text *out, const pv_advice *suggestion);
/* One of its alternatives. */
void pv_write_alternative(pv_text *out, const char *alternative);
void pv_write_result(pv_text *out, const pv_model *model, const pv_result *result);
void pv_write_report(pv_text *out, const pv_model *model, const pv_report *report, int64_t seq);

#endif
