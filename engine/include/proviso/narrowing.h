/* Telling the store basic constraints. Each function returns false if the space has failed by it. */
#ifndef PROVISO_NARROWING_H
#define PROVISO_NARROWING_H

#include <proviso/reasons.h>

PV_API bool pv_tell(pv_space *space, pv_literal literal, pv_reason reason);

/* A bound may lie far outside the domain: up to four times PV_MAX_VALUE. */
static inline bool pv_set_min(pv_space *space, pv_var x, int64_t value, pv_reason reason) {
  return value <= pv_min(space, x) || pv_tell(space, pv_at_least(x, value), reason);
}

static inline bool pv_set_max(pv_space *space, pv_var x, int64_t value, pv_reason reason) {
  return value >= pv_max(space, x) || pv_tell(space, pv_at_most(x, value), reason);
}

PV_API bool pv_fix(pv_space *space, pv_var x, int64_t value, pv_reason reason);
PV_API bool pv_remove(pv_space *space, pv_var x, int64_t value, pv_reason reason);
/* Both ends included. */
PV_API bool pv_remove_range(pv_space *space, pv_var x, int64_t low, int64_t high, pv_reason reason);
/* Keeps only these values, which are in ascending order. */
PV_API bool pv_restrict(pv_space *space, pv_var x, const int64_t *values, int32_t count, pv_reason reason);
/* Makes x = y, and wakes the propagators that wait for PV_ON_UNIFIED. */
PV_API bool pv_unify(pv_space *space, pv_var x, pv_var y, pv_reason reason);
/* Always returns false. */
PV_API bool pv_fail(pv_space *space, pv_reason reason);

/* The kernel propagates these two kinds of constraint itself. Like pv_post, they may be called inside search. */

/* At least one of the literals holds. */
PV_API void pv_post_clause(pv_space *space, const pv_literal *literals, int32_t count);
/* If the condition holds, x <= y. Shift either for a gap. */
PV_API void pv_post_difference(pv_space *space, pv_var x, pv_var y, pv_literal condition);

#endif
