/* Presolve: a declared variable that only renames another, or tests one for a value, gets no variable of its own. */
#ifndef PV_LOWERING_SUBSTITUTION_H
#define PV_LOWERING_SUBSTITUTION_H

#include "engine/model/lowering/problem.h"

/* Fills in the problem's `variables`, in a new space. The constraints that it has used are still to be lowered, and
 * then come to nothing. Returns false if the space's limits stopped it. */
bool pv_lower_variables(pv_problem *problem, pv_space *space);

#endif
