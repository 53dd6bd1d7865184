/* Carrying a solve over from one process to the next. Stores keep checkpoints, so every later version reads them. */
#ifndef PV_PROTOCOL_RESUMPTION_H
#define PV_PROTOCOL_RESUMPTION_H

#include "engine/model/solver.h"
#include "protocol/encoding.h"
#include "protocol/error.h"

/* Appends one line of JSON that agrees with the events reported so far. It is small, unless `output` hides a part of
 * the best solution. Call it between steps; it may unwind. */
void pv_write_checkpoint(pv_text *out, const pv_model *model, const pv_solver *solver);

/* The functions below never unwind, and come before the solver's first step. */

/* Has a new solver go on from a checkpoint, and from the `solution` of the result at that time, which is empty if there
 * was none. Its result is then the one of that time, and its first event is PV_REPORT_PROGRESS. */
bool pv_resume_solver(pv_solver *solver, const pv_model *model, pv_slice checkpoint, pv_slice solution,
                      pv_error *error);

/* Whether the resumed solver has to be told of every `solution` event so far, so that it repeats none. */
bool pv_must_recall(const pv_model *model);
bool pv_recall_solution(pv_solver *solver, const pv_model *model, pv_slice event, pv_error *error);

#endif
