/* The first guess of a search with an objective. */
#ifndef PV_MODEL_LOWERING_LEANING_H
#define PV_MODEL_LOWERING_LEANING_H

#include "engine/model/lowering/problem.h"

/* Search tries least values first. This draws it to the greatest for the variables whose growth plainly improves the
 * first objective, so that a large sum is not climbed one solution at a time. */
void pv_lean_to_objective(const pv_problem *problem, pv_search *search);

#endif
