/* z = f(x) for the absolute value, a parabola or a fixed power. Bounds-consistent; inverting f takes logarithmic time,
 * and happens only when a bound of x must move. */
#include "engine/propagators/arithmetic/curve.h"

/* f(x) is x * (x + gap) if the exponent is 2, |x| if it is 1, and otherwise that power of x. */
typedef struct curve {
  int64_t exponent, gap;
  uint64_t runs;
} curve;

pv_int128 pv_raise(int64_t base, int64_t exponent) {
  pv_int128 size = pv_magnitude(base);
  pv_int128 power = exponent == 0 || size > 1 ? 1 : size;
  for (int64_t i = 0; i < exponent && size > 1 && power <= INT64_MAX; i++)
    power *= size;
  power = pv_least128(power, (pv_int128)INT64_MAX + 1);
  return base < 0 && exponent % 2 != 0 ? -power : power;
}

static pv_int128 height(const curve *f, int64_t x) {
  if (f->exponent == 2)
    return x * ((pv_int128)x + f->gap);
  return f->exponent == 1 ? x : pv_raise(x, f->exponent);
}

/* Where f rises from `low` to `high`, the last place at which it is at most `limit`; or low - 1. */
static int64_t last_within(const curve *f, int64_t low, int64_t high, pv_int128 limit) {
  if (f->exponent == 1)
    return (int64_t)pv_most128(low - 1, pv_least128(high, limit));
  while (low <= high) {
    int64_t middle = low + (high - low) / 2;
    if (height(f, middle) <= limit)
      low = middle + 1;
    else
      high = middle - 1;
  }
  return high;
}

int64_t pv_integer_root(int64_t value, int64_t exponent) {
  if (exponent == 1)
    return value;
  int64_t reach = INT64_C(2) << 63 / exponent;
  return last_within(&(curve){.exponent = exponent}, value < 0 ? -reach : 0, reach, value);
}

/* x <= b where z <= f(b), and the converse, given that f rises from `low` on and `low` is within the limit. */
static bool cap_argument(pv_space *space, const curve *f, pv_var x, int64_t low, pv_var z) {
  if (pv_max(space, x) < low || height(f, pv_max(space, x)) <= pv_max(space, z))
    return true;
  int64_t last = last_within(f, low, pv_max(space, x), pv_max(space, z));
  return pv_set_max(space, x, last, pv_given(pv_at_most128(z, height(f, last + 1) - 1)));
}

static bool cap_odd_power(pv_space *space, const curve *f, pv_var x, pv_var z) {
  return cap_argument(space, f, x, pv_min(space, x), z) &&
         pv_tell(space, pv_at_most128(z, height(f, pv_max(space, x))), pv_given(pv_at_most(x, pv_max(space, x))));
}

/* f rises from `bottom` on along each of the two views, and one of them lies there. */
static bool lift_side(pv_space *space, const curve *f, pv_var x, pv_var mirror, int64_t bottom, pv_var z) {
  int64_t rival = pv_max(space, mirror);
  int64_t low = pv_most(pv_min(space, x), bottom);
  if (height(f, low) < pv_min(space, z) && (rival < bottom || height(f, rival) < pv_min(space, z))) {
    int64_t last = pv_most(rival, last_within(f, low, pv_most(low, pv_max(space, x)), pv_min(space, z) - 1));
    pv_because(space, pv_at_least128(z, height(f, last) + 1));
    pv_because(space, pv_at_most(mirror, last));
    if (!pv_set_min(space, x, last + 1, pv_stated(space)))
      return false;
  }
  low = pv_min(space, x);
  return low <= bottom || pv_tell(space, pv_at_least128(z, height(f, low)), pv_given(pv_at_least(x, low)));
}

static bool narrow_valley(pv_space *space, const curve *f, pv_var x, pv_var z) {
  pv_var mirror = pv_shift(pv_negate(x), -f->gap);
  int64_t bottom = (int64_t)pv_divide_up(-f->gap, 2);
  if (!pv_tell(space, pv_at_least128(z, height(f, bottom)), pv_given(PV_TRUE)) ||
      !cap_argument(space, f, x, bottom, z) || !cap_argument(space, f, mirror, bottom, z) ||
      !lift_side(space, f, x, mirror, bottom, z) || !lift_side(space, f, mirror, x, bottom, z))
    return false;
  int64_t farthest = pv_most(pv_max(space, x), pv_max(space, mirror));
  if (height(f, farthest) >= pv_max(space, z))
    return true;
  pv_because(space, pv_at_most(x, farthest));
  pv_because(space, pv_at_most(mirror, farthest));
  return pv_tell(space, pv_at_most128(z, height(f, farthest)), pv_stated(space));
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  curve *f = self->data;
  pv_var x = self->parameters[0];
  pv_var z = self->parameters[1];
  if (f->exponent == 1) {
    bool creeps = pv_span(space, x) > PV_CREEP_SPAN && pv_may_creep(space, &f->runs);
    pv_var positive = pv_min(space, x) >= 0 ? x : pv_negate(x);
    if ((creeps || pv_at_root(space)) && pv_min(space, positive) >= 0)
      return pv_unify(space, positive, z, pv_given(pv_at_least(positive, 0))) ? PV_ENTAILED : PV_FAILED;
    if (creeps) {
      pv_post_because(space, pv_given(PV_TRUE));
      pv_post_difference(space, x, z, PV_TRUE);
      pv_post_difference(space, pv_negate(x), z, PV_TRUE);
    }
  }
  bool decided = pv_is_fixed(space, x);
  bool holds = f->exponent > 1 && f->exponent % 2 != 0
                   ? cap_odd_power(space, f, x, z) && cap_odd_power(space, f, pv_negate(x), pv_negate(z))
                   : narrow_valley(space, f, x, z);
  if (!holds)
    return PV_FAILED;
  return decided ? PV_ENTAILED : PV_SLEEP;
}

static const pv_kind curve_kind = {
    .name = "curve", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_LINEAR};

static void post_curve(pv_space *space, curve f, pv_var x, pv_var z) {
  *(curve *)pv_post(space, &curve_kind, (pv_var[]){x, z}, 2, sizeof f, 0)->data = f;
}

void pv_post_parabola(pv_space *space, pv_var x, int64_t gap, pv_var z) {
  post_curve(space, (curve){.exponent = 2, .gap = gap}, x, z);
}

void pv_post_fixed_power(pv_space *space, pv_var x, int64_t exponent, pv_var z) {
  post_curve(space, (curve){.exponent = exponent}, x, z);
}

void pv_post_magnitude(pv_space *space, pv_var x, pv_var z) {
  post_curve(space, (curve){.exponent = 1}, x, z);
}
