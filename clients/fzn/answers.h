/* Status lines and statistics, as the FlatZinc specification has them, and the log. */
#ifndef PV_FZN_ANSWERS_H
#define PV_FZN_ANSWERS_H

#include "engine/model/solver.h"
#include "engine/support/text.h"

void add_flat_solution(pv_text *out, const pv_model *model, const pv_solution *solution);
/* Appends nothing where there is a solution and the search did not finish. */
void add_flat_status(pv_text *out, const pv_model *model, const pv_result *result);
void add_flat_statistics(pv_text *out, const pv_model *model, const pv_result *result, double reading_seconds);
/* A line for -v, if the event deserves one. */
void add_flat_log(pv_text *out, const pv_model *model, const pv_report *report);

#endif
