/* List scheduling, led by what a space has deduced. */
#ifndef PV_SOLVING_LISTING_H
#define PV_SOLVING_LISTING_H

#include "engine/model/lowering/problem.h"
#include "engine/model/solving/board.h"

/* Submits a schedule, if it finds one. The space says which tasks are urgent and which modes are ruled out, and says it
 * the better the tighter its bound on the objective. Working space comes from `memory`. */
void pv_offer_list_schedule(const pv_problem *problem, const pv_space *space, pv_board *board, pv_memory *memory);

#endif
