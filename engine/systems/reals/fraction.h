/* Exact fractions of 128-bit integers. A result that does not fit, or is not rational, is unknown. */
#ifndef PV_SYSTEMS_REALS_FRACTION_H
#define PV_SYSTEMS_REALS_FRACTION_H

#include "engine/systems/reals/interval.h"
#include "engine/systems/reals/operations.h"

/* A propagator's data is aligned for 64 bits only. */
typedef __int128 pv_wide __attribute__((aligned(8)));

/* In lowest terms. The denominator is positive, or zero for a number that is unknown. */
typedef struct pv_fraction {
  pv_wide numerator, denominator;
} pv_fraction;

#define PV_UNKNOWN_FRACTION ((pv_fraction){0, 0})

static inline bool pv_is_known(pv_fraction x) {
  return x.denominator != 0;
}

static inline pv_fraction pv_whole_fraction(pv_wide value) {
  return (pv_fraction){value, 1};
}

/* Unknown unless the interval is a point. */
pv_fraction pv_fraction_in(pv_interval x);
/* The number as a point if a double equals it, and otherwise its enclosure. */
pv_interval pv_tighten(pv_interval enclosure, pv_fraction x);
/* Below, at or above zero, as `x` is to `y`. Both are known. */
int pv_compare_fractions(pv_fraction x, pv_fraction y);
/* Whether the operation is certainly undefined. */
bool pv_is_outside_domain(pv_real_code code, pv_fraction x, pv_fraction y);
/* As pv_apply_real. It is unknown where it is undefined. */
pv_fraction pv_apply_exactly(pv_real_code code, pv_fraction x, pv_fraction y);
/* Narrows a range of a variable's codes that holds the number's, as a rule to that one. */
void pv_find_code(pv_fraction x, int64_t *min, int64_t *max);

#endif
