#include "engine/systems/reals/fraction.h"

#include "engine/systems/reals/variable.h"

/* 2^126 is the greatest power of two that fits. */
enum { MOST_BITS = 126 };

static __int128 magnitude(__int128 x) {
  return x < 0 ? -x : x;
}

static __int128 common_divisor(__int128 a, __int128 b) {
  while (b != 0) {
    __int128 rest = a % b;
    a = b;
    b = rest;
  }
  return magnitude(a);
}

/* These two refuse the least integer too, which has no opposite. */
static bool multiply(__int128 a, __int128 b, __int128 *product) {
  __int128 opposite = 0;
  return !__builtin_mul_overflow(a, b, product) && !__builtin_sub_overflow((__int128)0, *product, &opposite);
}

static bool add(__int128 a, __int128 b, __int128 *sum) {
  __int128 opposite = 0;
  return !__builtin_add_overflow(a, b, sum) && !__builtin_sub_overflow((__int128)0, *sum, &opposite);
}

static pv_fraction opposite_of(pv_fraction x) {
  return (pv_fraction){-x.numerator, x.denominator};
}

static pv_fraction inverse_of(pv_fraction x) {
  return (pv_fraction){x.numerator < 0 ? -x.denominator : x.denominator, magnitude(x.numerator)};
}

static pv_fraction plus(pv_fraction x, pv_fraction y) {
  __int128 shared = common_divisor(x.denominator, y.denominator);
  __int128 left = 0;
  __int128 right = 0;
  __int128 sum = 0;
  if (!multiply(x.numerator, y.denominator / shared, &left) || !multiply(y.numerator, x.denominator / shared, &right) ||
      !add(left, right, &sum))
    return PV_UNKNOWN_FRACTION;
  __int128 common = common_divisor(sum, shared);
  __int128 denominator = 0;
  return multiply(x.denominator / shared, y.denominator / common, &denominator)
             ? (pv_fraction){sum / common, denominator}
             : PV_UNKNOWN_FRACTION;
}

static pv_fraction times(pv_fraction x, pv_fraction y) {
  if (!pv_is_known(x) || !pv_is_known(y))
    return PV_UNKNOWN_FRACTION;
  __int128 one = common_divisor(x.numerator, y.denominator);
  __int128 other = common_divisor(y.numerator, x.denominator);
  __int128 numerator = 0;
  __int128 denominator = 0;
  return multiply(x.numerator / one, y.numerator / other, &numerator) &&
                 multiply(x.denominator / other, y.denominator / one, &denominator)
             ? (pv_fraction){numerator, denominator}
             : PV_UNKNOWN_FRACTION;
}

static pv_fraction whole_power(pv_fraction x, __int128 exponent) {
  pv_fraction power = pv_is_known(x) ? pv_whole_fraction(1) : x;
  x = exponent < 0 ? inverse_of(x) : x;
  for (exponent = magnitude(exponent); exponent > 0 && pv_is_known(power); exponent /= 2) {
    if (exponent % 2)
      power = times(power, x);
    x = times(x, x);
  }
  return power;
}

/* Negative unless `square` is one. */
static __int128 whole_root(__int128 square) {
  __int128 root = 0;
  for (__int128 bit = (__int128)1 << MOST_BITS / 2; bit > 0; bit /= 2) {
    __int128 product = 0;
    if (multiply(root + bit, root + bit, &product) && product <= square)
      root += bit;
  }
  return root * root == square ? root : -1;
}

static pv_fraction square_root(pv_fraction x) {
  pv_fraction root = {whole_root(x.numerator), whole_root(x.denominator)};
  return root.numerator < 0 || root.denominator < 0 ? PV_UNKNOWN_FRACTION : root;
}

pv_fraction pv_fraction_in(pv_interval x) {
  if (!pv_is_point(x) || !isfinite(x.low))
    return PV_UNKNOWN_FRACTION;
  if (x.low == 0)
    return pv_whole_fraction(0);
  int exponent = 0;
  int64_t digits = (int64_t)ldexp(frexp(x.low, &exponent), DBL_MANT_DIG);
  for (exponent -= DBL_MANT_DIG; digits % 2 == 0; exponent++)
    digits /= 2;
  if (exponent > MOST_BITS || exponent < -MOST_BITS)
    return PV_UNKNOWN_FRACTION;
  return exponent < 0 ? (pv_fraction){digits, (__int128)1 << -exponent}
                      : times(pv_whole_fraction(digits), pv_whole_fraction((__int128)1 << exponent));
}

pv_interval pv_tighten(pv_interval enclosure, pv_fraction x) {
  bool is_double =
      pv_is_known(x) && (x.denominator & (x.denominator - 1)) == 0 && magnitude(x.numerator) >> DBL_MANT_DIG == 0;
  return is_double ? pv_point((double)x.numerator / (double)x.denominator) : enclosure;
}

/* By continued fractions, which cannot overflow. */
int pv_compare_fractions(pv_fraction x, pv_fraction y) {
  if ((x.numerator < 0) != (y.numerator < 0))
    return x.numerator < 0 ? -1 : 1;
  int sign = x.numerator < 0 ? -1 : 1;
  x.numerator = magnitude(x.numerator);
  y.numerator = magnitude(y.numerator);
  for (; pv_is_known(x) && pv_is_known(y); sign = -sign) {
    __int128 difference = x.numerator / x.denominator - y.numerator / y.denominator;
    if (difference != 0)
      return difference < 0 ? -sign : sign;
    x = (pv_fraction){x.denominator, x.numerator % x.denominator};
    y = (pv_fraction){y.denominator, y.numerator % y.denominator};
  }
  return sign * (pv_is_known(y) - pv_is_known(x));
}

bool pv_is_outside_domain(pv_real_code code, pv_fraction x, pv_fraction y) {
  switch (code) {
  case PV_REAL_SQRT:
    return pv_is_known(x) && x.numerator < 0;
  case PV_REAL_LOG:
  case PV_REAL_POW:
    return pv_is_known(x) && x.numerator <= 0;
  case PV_REAL_DIVIDE:
    return pv_is_known(y) && y.numerator == 0;
  case PV_REAL_WHOLE_POW:
    return pv_is_known(y) && y.numerator < 0;
  default:
    return false;
  }
}

pv_fraction pv_apply_exactly(pv_real_code code, pv_fraction x, pv_fraction y) {
  if (code == PV_REAL_BOTH || code == PV_REAL_ITEM)
    return pv_is_known(x) ? x : y;
  if (!pv_is_known(x) || !pv_is_known(y) || pv_is_outside_domain(code, x, y))
    return PV_UNKNOWN_FRACTION;
  switch (code) {
  case PV_REAL_NEG:
    return opposite_of(x);
  case PV_REAL_ABS:
    return x.numerator < 0 ? opposite_of(x) : x;
  case PV_REAL_SQRT:
    return square_root(x);
  case PV_REAL_ADD:
    return plus(x, y);
  case PV_REAL_SUB:
    return plus(x, opposite_of(y));
  case PV_REAL_MUL:
    return times(x, y);
  case PV_REAL_DIVIDE:
    return times(x, inverse_of(y));
  case PV_REAL_MIN:
    return pv_compare_fractions(x, y) < 0 ? x : y;
  case PV_REAL_MAX:
    return pv_compare_fractions(x, y) > 0 ? x : y;
  case PV_REAL_POW:
  case PV_REAL_WHOLE_POW:
    return y.denominator > 2 ? PV_UNKNOWN_FRACTION : whole_power(y.denominator == 2 ? square_root(x) : x, y.numerator);
  default:
    return PV_UNKNOWN_FRACTION;
  }
}

void pv_find_code(pv_fraction x, int64_t *min, int64_t *max) {
  while (pv_is_known(x) && *min < *max) {
    int64_t middle = *min + (*max - *min) / 2;
    middle += pv_is_gap(middle);
    pv_fraction point = pv_fraction_in(pv_point(pv_end_of_code(middle, false)));
    if (!pv_is_known(point))
      return;
    int order = pv_compare_fractions(x, point);
    if (order >= 0)
      *min = middle + (order > 0);
    if (order <= 0)
      *max = middle - (order < 0);
  }
}
