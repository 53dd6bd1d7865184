/* Constraints that join a problem while it is being solved. Each function returns false if a value was too large to
 * hold, so that the space says nothing about the problem. */
#ifndef PV_LOWERING_ADDITIONS_H
#define PV_LOWERING_ADDITIONS_H

#include "engine/model/lowering/problem.h"

/* Gives a literal that holds exactly where the Boolean does, at the space's current level and below it. */
bool pv_lower_branch(const pv_problem *problem, pv_space *space, const pv_expression *boolean, pv_literal *literal);
/* Imposes the model's `improve` against a solution. Working space comes from `memory`. */
bool pv_lower_improvement(const pv_problem *problem, pv_space *space, const pv_solution *previous, pv_memory *memory);

#endif
