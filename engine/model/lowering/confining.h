/* Confining a space that holds a whole problem to one part of its search. */
#ifndef PV_LOWERING_CONFINING_H
#define PV_LOWERING_CONFINING_H

#include "engine/model/lowering/problem.h"

/* Both are Booleans. A lemma rules out no solution of the part that is still wanted, so search may forget it. */
typedef struct pv_confinement {
  PV_VECTOR(const pv_expression *) constraints, lemmas;
} pv_confinement;

/* At the root, with working space from `memory`. Returns false if a value was too large to hold. */
bool pv_confine(const pv_problem *problem, pv_space *space, const pv_confinement *part, pv_memory *memory);
/* Whether the order's Boolean holds exactly where both are present so, and the first ends before the second starts. */
bool pv_is_exact_order(const pv_model *model, const pv_order *order);

#endif
