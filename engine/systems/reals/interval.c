#include "engine/systems/reals/interval.h"

/* The C library's functions are trusted to this many steps. The GNU library's are within one. */
enum { LIBRARY_STEPS = 3 };
/* Higher powers are left to the library, whose error does not grow with the exponent. */
enum { MOST_MULTIPLIED = 64 };

static const pv_interval pi = {0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1};
static const double most_half_turns = 0x1p48;

static pv_interval around(double x) {
  pv_interval wider = pv_point(x);
  for (int i = 0; i < LIBRARY_STEPS; i++)
    wider = (pv_interval){pv_step_down(wider.low), pv_step_up(wider.high)};
  return wider;
}

pv_interval pv_times(pv_interval x, pv_interval y) {
  if (x.low < 0 && x.high <= 0) {
    x = pv_opposite(x);
    y = pv_opposite(y);
  }
  if (x.low >= 0)
    return (pv_interval){pv_product_down(y.low >= 0 ? x.low : x.high, y.low),
                         pv_product_up(y.high >= 0 ? x.high : x.low, y.high)};
  return (pv_interval){pv_lesser(pv_product_down(x.low, y.high), pv_product_down(x.high, y.low)),
                       pv_greater(pv_product_up(x.low, y.low), pv_product_up(x.high, y.high))};
}

/* `b` is positive, or zero as the limit from above. */
static double quotient_up(double a, double b) {
  if (a == 0 || isinf(b))
    return 0;
  if (b == 0)
    return copysign(INFINITY, a);
  double quotient = a / b;
  if (fabs(a) < PV_TINY || fabs(quotient) < PV_TINY)
    return quotient == 0 && a < 0 ? 0 : pv_step_up(quotient);
  return fma(quotient, b, -a) < 0 ? pv_step_up(quotient) : quotient;
}

static pv_interval over_positive_part(pv_interval x, pv_interval y) {
  if (y.high <= 0)
    return PV_NO_REALS;
  double least = pv_greater(y.low, 0);
  return (pv_interval){-quotient_up(-x.low, x.low >= 0 ? y.high : least),
                       quotient_up(x.high, x.high >= 0 ? least : y.high)};
}

pv_interval pv_over(pv_interval x, pv_interval y) {
  return pv_hull(over_positive_part(x, y), over_positive_part(pv_opposite(x), pv_opposite(y)));
}

pv_interval pv_undo_times(pv_interval x, pv_interval factor, pv_interval result) {
  if (pv_has_zero(factor) && pv_has_zero(result))
    return x;
  return pv_hull(pv_meet(x, over_positive_part(result, factor)),
                 pv_meet(x, over_positive_part(pv_opposite(result), pv_opposite(factor))));
}

pv_interval pv_undo_magnitude(pv_interval x, pv_interval result) {
  result = pv_meet(result, PV_FROM_ZERO);
  return pv_hull(pv_meet(x, result), pv_meet(x, pv_opposite(result)));
}

static pv_interval library_power(double base, double exponent) {
  double power = pow(fabs(base), exponent);
  bool is_exact = base == 1 || exponent == 0 || exponent == 1 || (base == 0 && exponent > 0);
  return is_exact && isfinite(power) ? pv_point(power) : pv_meet(around(power), PV_FROM_ZERO);
}

/* `base` is not negative. */
static double power_toward(double base, double exponent, bool up) {
  if (exponent > MOST_MULTIPLIED)
    return up ? library_power(base, exponent).high : library_power(base, exponent).low;
  double power = 1;
  for (int left = (int)exponent; left > 0; left /= 2) {
    if (left % 2)
      power = up ? pv_product_up(power, base) : pv_product_down(power, base);
    if (left > 1)
      base = up ? pv_product_up(base, base) : pv_product_down(base, base);
  }
  return power;
}

static bool is_odd(double whole) {
  return whole < 0x1p53 && (int64_t)whole % 2 != 0;
}

/* Extends a rising function of numbers that are not negative, as an odd function. */
static pv_interval rising(double (*toward)(double, double, bool), pv_interval x, double exponent) {
  return (pv_interval){x.low < 0 ? -toward(-x.low, exponent, true) : toward(x.low, exponent, false),
                       x.high < 0 ? -toward(-x.high, exponent, false) : toward(x.high, exponent, true)};
}

pv_interval pv_whole_power(pv_interval x, double exponent) {
  return rising(power_toward, is_odd(exponent) ? x : pv_magnitude(x), exponent);
}

/* A guess moves outward, by ever longer steps, until its power proves it. */
static double root_toward(double power, double exponent, bool up) {
  if (power == 0 || isinf(power) || exponent == 1)
    return power;
  double root = exponent == 2 ? sqrt(power) : pow(power, 1 / exponent);
  double step = pv_step_up(root) - root;
  while (up ? isfinite(root) && power_toward(root, exponent, false) < power
            : power_toward(root, exponent, true) > power) {
    root = up ? root + step : pv_greater(0, root - step);
    step *= 2;
  }
  return root;
}

pv_interval pv_undo_whole_power(pv_interval x, double exponent, pv_interval result) {
  if (exponent == 0)
    return result.low <= 1 && result.high >= 1 ? x : PV_NO_REALS;
  if (is_odd(exponent))
    return pv_meet(x, rising(root_toward, result, exponent));
  return result.high < 0 ? PV_NO_REALS
                         : pv_undo_magnitude(x, rising(root_toward, pv_meet(result, PV_FROM_ZERO), exponent));
}

pv_interval pv_square_root(pv_interval x) {
  return x.high < 0 ? PV_NO_REALS : rising(root_toward, pv_meet(x, PV_FROM_ZERO), 2);
}

pv_interval pv_real_power(pv_interval x, pv_interval exponent) {
  if (x.high <= 0)
    return PV_NO_REALS;
  double least = pv_greater(x.low, 0);
  return pv_hull(pv_hull(library_power(least, exponent.low), library_power(least, exponent.high)),
                 pv_hull(library_power(x.high, exponent.low), library_power(x.high, exponent.high)));
}

pv_interval pv_exponential(pv_interval x) {
  return (pv_interval){x.low == 0 ? 1 : pv_greater(0, around(exp(x.low)).low),
                       x.high == 0 ? 1 : around(exp(x.high)).high};
}

pv_interval pv_logarithm(pv_interval x) {
  if (x.high <= 0)
    return PV_NO_REALS;
  return (pv_interval){x.low <= 0   ? -INFINITY
                       : x.low == 1 ? 0
                                    : around(log(x.low)).low,
                       x.high == 1 ? 0 : around(log(x.high)).high};
}

/* On this scale a wave has its crests at the even numbers, and its troughs at the odd. */
static pv_interval half_turns(pv_interval x, bool is_sine) {
  return pv_minus(pv_over(x, pi), pv_point(is_sine ? 0.5 : 0));
}

static pv_interval wave_at(double x, bool is_sine) {
  return x == 0 ? pv_point(!is_sine) : around(is_sine ? sin(x) : cos(x));
}

pv_interval pv_wave(pv_interval x, bool is_sine) {
  const pv_interval whole = {-1, 1};
  if (pv_is_point(x))
    return pv_meet(wave_at(x.low, is_sine), whole);
  pv_interval turns = half_turns(x, is_sine);
  double first = ceil(turns.low);
  if (pv_magnitude(turns).high > most_half_turns || first + 1 <= turns.high)
    return whole;
  pv_interval ends = pv_meet(pv_hull(wave_at(x.low, is_sine), wave_at(x.high, is_sine)), whole);
  return first <= turns.high ? pv_hull(ends, pv_point(is_odd(fabs(first)) ? -1 : 1)) : ends;
}

/* The least number from `from` on that is, from the nearest even number, at a distance in `distance`. */
static double first_at(double from, pv_interval distance) {
  double crest = 2 * floor(floor(from) / 2);
  pv_interval falling = pv_plus(pv_point(crest), distance);
  pv_interval climbing = pv_minus(pv_point(crest + 2), distance);
  return pv_greater(from, falling.high >= from    ? pv_lesser(falling.low, climbing.low)
                          : climbing.high >= from ? climbing.low
                                                  : pv_plus(pv_point(crest + 2), distance).low);
}

pv_interval pv_undo_wave(pv_interval x, bool is_sine, pv_interval result) {
  result = pv_meet(result, (pv_interval){-1, 1});
  if (pv_is_void(result))
    return result;
  pv_interval angle = {around(acos(result.high)).low, around(acos(result.low)).high};
  pv_interval distance = pv_meet(pv_over(angle, pi), (pv_interval){0, 1});
  pv_interval turns = half_turns(x, is_sine);
  if (fabs(turns.low) < most_half_turns)
    turns.low = first_at(turns.low, distance);
  if (fabs(turns.high) < most_half_turns)
    turns.high = -first_at(-turns.high, distance);
  return pv_is_void(turns) ? PV_NO_REALS : pv_meet(x, pv_times(pv_plus(turns, pv_point(is_sine ? 0.5 : 0)), pi));
}
