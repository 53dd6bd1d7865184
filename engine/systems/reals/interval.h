/* Closed intervals of real numbers, rounded outward. An infinite end stands for no bound, and is not a member.
 *
 * The rounding mode stays as it is. Each result is rounded to nearest, its error is found exactly, and it moves one
 * step if that was the wrong way. So exact results stay exact, and no sum holds a product that a compiler could fuse.
 */
#ifndef PV_SYSTEMS_REALS_INTERVAL_H
#define PV_SYSTEMS_REALS_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD == 2
#error "Real intervals need IEEE 754 arithmetic in double precision"
#endif

typedef struct pv_interval {
  double low, high;
} pv_interval;

#define PV_ALL_REALS ((pv_interval){-INFINITY, INFINITY})
#define PV_NO_REALS ((pv_interval){INFINITY, -INFINITY})
#define PV_FROM_ZERO ((pv_interval){0, INFINITY})
/* Below this, the error of a product may itself be too small for a double. */
#define PV_TINY 0x1p-960

static inline int64_t pv_bits_of(double x) {
  int64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

static inline double pv_double_of(int64_t bits) {
  double x = 0;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static inline double pv_step_up(double x) {
  return x == 0 ? DBL_TRUE_MIN : x == INFINITY ? x : pv_double_of(pv_bits_of(x) + (x > 0 ? 1 : -1));
}

static inline double pv_step_down(double x) {
  return -pv_step_up(-x);
}

static inline double pv_lesser(double a, double b) {
  return a < b ? a : b;
}

static inline double pv_greater(double a, double b) {
  return a > b ? a : b;
}

/* Dekker's sum, whose steps cannot overflow. */
static inline double pv_sum_up(double a, double b) {
  double sum = a + b;
  bool is_short = fabs(a) >= fabs(b) ? sum - a < b : sum - b < a;
  return is_short ? pv_step_up(sum) : sum;
}

/* Zero times infinity is zero. */
static inline double pv_product_up(double a, double b) {
  if (a == 0 || b == 0)
    return 0;
  double product = a * b;
  if (fabs(product) < PV_TINY)
    return product == 0 && signbit(product) ? 0 : pv_step_up(product);
  return fma(a, b, -product) > 0 ? pv_step_up(product) : product;
}

static inline double pv_product_down(double a, double b) {
  return -pv_product_up(-a, b);
}

static inline pv_interval pv_point(double x) {
  return (pv_interval){x, x};
}

static inline bool pv_is_void(pv_interval x) {
  return x.low > x.high;
}

static inline bool pv_is_point(pv_interval x) {
  return x.low == x.high;
}

static inline bool pv_has_zero(pv_interval x) {
  return x.low <= 0 && x.high >= 0;
}

static inline double pv_width(pv_interval x) {
  return pv_sum_up(x.high, -x.low);
}

/* The member that lies about this share of the way along a bounded interval. */
static inline double pv_along(pv_interval x, double share) {
  return pv_lesser(x.high, pv_greater(x.low, x.low * (1 - share) + x.high * share));
}

static inline pv_interval pv_meet(pv_interval x, pv_interval y) {
  pv_interval both = {pv_greater(x.low, y.low), pv_lesser(x.high, y.high)};
  return pv_is_void(both) ? PV_NO_REALS : both;
}

static inline pv_interval pv_hull(pv_interval x, pv_interval y) {
  return (pv_interval){pv_lesser(x.low, y.low), pv_greater(x.high, y.high)};
}

static inline pv_interval pv_opposite(pv_interval x) {
  return (pv_interval){-x.high, -x.low};
}

/* From here on, no operand may be void. A result is void where the operation is nowhere defined. */

static inline pv_interval pv_plus(pv_interval x, pv_interval y) {
  return (pv_interval){-pv_sum_up(-x.low, -y.low), pv_sum_up(x.high, y.high)};
}

static inline pv_interval pv_minus(pv_interval x, pv_interval y) {
  return pv_plus(x, pv_opposite(y));
}

static inline pv_interval pv_magnitude(pv_interval x) {
  return (pv_interval){pv_greater(0, pv_greater(x.low, -x.high)), pv_greater(x.high, -x.low)};
}

pv_interval pv_times(pv_interval x, pv_interval y);
pv_interval pv_over(pv_interval x, pv_interval y);
/* `exponent` is a whole number, and not negative. */
pv_interval pv_whole_power(pv_interval x, double exponent);
/* For the positive part of `x`. */
pv_interval pv_real_power(pv_interval x, pv_interval exponent);
pv_interval pv_square_root(pv_interval x);
pv_interval pv_exponential(pv_interval x);
pv_interval pv_logarithm(pv_interval x);
/* The sine, or else the cosine. */
pv_interval pv_wave(pv_interval x, bool is_sine);

/* Each gives what is left of `x` if the operation is to have that result. */
pv_interval pv_undo_times(pv_interval x, pv_interval factor, pv_interval result);
pv_interval pv_undo_magnitude(pv_interval x, pv_interval result);
pv_interval pv_undo_whole_power(pv_interval x, double exponent, pv_interval result);
pv_interval pv_undo_wave(pv_interval x, bool is_sine, pv_interval result);

#endif
