/* Lowering `exists`, `cond` and `choice`: the deep guards of "Encapsulated Search and Constraint Programming in Oz"
 * (Schulte, Smolka and Würtz, 1994).
 *
 * Where one meets a limit of depth or a value too large to hold, it fails its branch and notes that in the space's
 * `lost`. So a space never has a wrong solution, but its failure proves nothing once something is lost. */
#ifndef PV_GUARDS_GUARDS_H
#define PV_GUARDS_GUARDS_H

#include "engine/model/lowering/lowering.h"

/* A literal that holds exactly where the node does. `known`, if it is not NULL, is the one to use. */
pv_literal pv_lower_form(pv_lowering *lower, const pv_expression *expression, const pv_literal *known);

/* Writes the two alternatives of a choice that is being distributed, as JSON. Returns false if the propagator is no
 * choice, or if its clauses mention what the top of the problem cannot name. */
bool pv_word_choice(const pv_space *space, int32_t propagator, pv_memory *memory, const char **alternatives);

#endif
