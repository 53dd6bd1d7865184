/* Equality and inequality of two variables, and the steps of it that other propagators share. */
#ifndef PV_PROPAGATORS_LINEAR_PAIRS_H
#define PV_PROPAGATORS_LINEAR_PAIRS_H

#include "engine/propagators/exact.h"

/* If the condition holds, x = y. */
void pv_post_equal_pair(pv_space *space, pv_var x, pv_var y, pv_literal condition, pv_consistency consistency);
/* If the condition holds, x != y. */
void pv_post_unequal_pair(pv_space *space, pv_var x, pv_var y, pv_literal condition);
/* If the condition holds, a * x + b * y = constant. The coefficients are positive and have no common factor. */
void pv_post_scaled_pair(pv_space *space, pv_term x, pv_term y, pv_int128 constant, pv_literal condition);

/* The events on `x` for a propagator that can use its holes. By default, those of a wide domain are not worth it. */
int pv_events_for(const pv_space *space, pv_var x, pv_consistency consistency);

/* It tries `common` first, and leaves there a value that both have, if there is one. */
bool pv_are_disjoint(const pv_space *space, pv_var x, pv_var y, int64_t *common);
void pv_because_disjoint(pv_space *space, pv_var x, pv_var y);
/* Narrows each to the other, with or without their holes. They are equal because `guard` has its value or, if it is not
 * fixed, is at least 1. */
bool pv_equate(pv_space *space, pv_var x, pv_var y, pv_var guard, bool holes);

#endif
