/* Why a narrowing holds. Search learns clauses from reasons: the fewer and weaker a reason's facts, the better.
 *
 * Reasons are optional, and a propagator that passes PV_UNEXPLAINED everywhere is correct. One that does give a reason
 * must give facts that held before the narrowing and that, with its constraint, imply it. */
#ifndef PROVISO_REASONS_H
#define PROVISO_REASONS_H

#include <proviso/variables.h>

/* Opaque. A reason may serve any number of narrowings until the callback that made it returns. */
typedef struct pv_reason {
  uint32_t tag;
  int32_t first;
  int64_t second;
} pv_reason;

/* Stands for all that the store knew of the propagator's parameters at the time. Outside a propagator, pass this. */
#define PV_UNEXPLAINED ((pv_reason){0, 0, 0})

/* False where no reason can be asked for, so that a propagator need not work one out. */
static inline bool pv_explaining(const pv_space *space) {
  return ((const pv_space_head *)space)->explaining;
}

/* Whether search will learn clauses in this space, so that a redundant constraint may be worth its cost. */
PV_API bool pv_learns(const pv_space *space);

/* The facts that the pv_because functions have stated since the last call. */
PV_API pv_reason pv_stated(pv_space *space);
/* Leaves it to the propagator's `explain`, which gets `note`, and is called only if search needs the reason. */
PV_API pv_reason pv_later(int64_t note);
/* A single fact. */
PV_API pv_reason pv_given(pv_literal fact);
/* For a bound on `x` that follows from x <= y, given a condition that holds: PV_TRUE or the literal of a Boolean. Pass
 * negations for a lower bound. The kernel detects a cycle of such steps, which would otherwise creep. */
PV_API pv_reason pv_by_order(pv_var x, pv_var y, pv_literal condition);

/* Each states facts. Inside `explain` they speak of the moment before the narrowing, and elsewhere of the present. */
PV_API void pv_because(pv_space *space, pv_literal fact);
PV_API void pv_because_min(pv_space *space, pv_var x);
PV_API void pv_because_max(pv_space *space, pv_var x);
PV_API void pv_because_fixed(pv_space *space, pv_var x);
/* That `x` lacks `value`. */
PV_API void pv_because_lacks(pv_space *space, pv_var x, int64_t value);
/* That `x` lacks every value from `low` to `high` that it does lack. */
PV_API void pv_because_gaps(pv_space *space, pv_var x, int64_t low, int64_t high);
/* Its bounds and holes. */
PV_API void pv_because_domain(pv_space *space, pv_var x);
/* That `x` equals its pv_representative. Stated of two variables, it is why they were unified. */
PV_API void pv_because_unified(pv_space *space, pv_var x);

/* The store at that same moment. */
PV_API int64_t pv_min_then(const pv_space *space, pv_var x);
PV_API int64_t pv_max_then(const pv_space *space, pv_var x);
PV_API bool pv_held_then(const pv_space *space, pv_literal literal);
PV_API bool pv_contained_then(const pv_space *space, pv_var x, int64_t value);
/* The bounds before search made any decision. A reason may leave out what they imply. */
PV_API int64_t pv_root_min(const pv_space *space, pv_var x);
PV_API int64_t pv_root_max(const pv_space *space, pv_var x);

#endif
