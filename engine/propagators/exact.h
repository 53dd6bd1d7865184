/* What the arithmetic propagators share: 128-bit integers, the bounds that posting may rely on, and noticing creep. */
#ifndef PV_PROPAGATORS_EXACT_H
#define PV_PROPAGATORS_EXACT_H

#include "engine/support/integers.h"

#include <proviso/library.h>

/* Aligned like the rest of a propagator's data. */
__extension__ typedef __int128 pv_int128 __attribute__((aligned(8)));

static inline pv_int128 pv_magnitude(pv_int128 a) {
  return a < 0 ? -a : a;
}

static inline pv_int128 pv_least128(pv_int128 a, pv_int128 b) {
  return a < b ? a : b;
}

static inline pv_int128 pv_most128(pv_int128 a, pv_int128 b) {
  return a > b ? a : b;
}

/* In these three the divisor is positive. */
static inline pv_int128 pv_divide_down(pv_int128 a, int64_t divisor) {
  if (divisor == 1)
    return a;
  if (a == (int64_t)a)
    return (int64_t)a / divisor - ((int64_t)a % divisor < 0);
  return a / divisor - (a % divisor < 0);
}

static inline pv_int128 pv_divide_up(pv_int128 a, int64_t divisor) {
  return -pv_divide_down(-a, divisor);
}

static inline int64_t pv_residue(pv_int128 a, int64_t divisor) {
  return (int64_t)(a - pv_divide_down(a, divisor) * divisor);
}

/* Of two numbers that are not negative. */
static inline int64_t pv_common_divisor(int64_t a, int64_t b) {
  while (b != 0 && a != 1) {
    int64_t rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

/* The bounds that need no reason, and so the only ones by which a constraint may be simplified as it is posted. */
static inline int64_t pv_given_max(const pv_space *space, pv_var x) {
  return pv_explaining(space) ? pv_root_max(space, x) : pv_max(space, x);
}

static inline int64_t pv_given_min(const pv_space *space, pv_var x) {
  return -pv_given_max(space, pv_negate(x));
}

static inline int64_t pv_given_span(const pv_space *space, pv_var x) {
  return pv_given_max(space, x) - pv_given_min(space, x);
}

static inline bool pv_is_given(const pv_space *space, pv_literal literal) {
  return pv_given_min(space, pv_witness(literal)) >= 1;
}

static inline int64_t pv_span(const pv_space *space, pv_var x) {
  return pv_max(space, x) - pv_min(space, x);
}

/* x <= bound, however far outside the domain that lies. */
static inline pv_literal pv_at_most128(pv_var x, pv_int128 bound) {
  return (pv_literal){x.index, (int64_t)pv_most128(-PV_MAX_VALUE - 1, pv_least128(bound - x.offset, PV_MAX_VALUE))};
}

static inline pv_literal pv_at_least128(pv_var x, pv_int128 bound) {
  return pv_at_most128(pv_negate(x), -bound);
}

/* Keeps `x` from `low` to `high`. */
static inline bool pv_confine(pv_space *space, pv_var x, pv_int128 low, pv_int128 high, pv_reason reason) {
  return pv_tell(space, pv_at_least128(x, low), reason) && pv_tell(space, pv_at_most128(x, high), reason);
}

/* The answer of a propagator that this literal makes redundant. */
static inline pv_outcome pv_conclude(pv_space *space, pv_literal literal, pv_reason reason) {
  return pv_tell(space, literal, reason) ? PV_ENTAILED : PV_FAILED;
}

/* Bounds may cross a domain up to this wide one step at a time. */
enum { PV_CREEP_SPAN = 4096 };

/* Counts a run over wide domains in a propagator's data, and is true ever more rarely as they add up on one branch.
 * The propagator should then post the differences that it implies, so that the kernel can see a cycle. It must cost
 * more than PV_COST_CONSTANT, for those to run first. */
static inline bool pv_may_creep(pv_space *space, uint64_t *runs) {
  enum { FIRST_SUSPICION = 64 };
  pv_save(space, runs, sizeof *runs);
  return ++*runs >= FIRST_SUSPICION && (*runs & (*runs - 1)) == 0;
}

#endif
