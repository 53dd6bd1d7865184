/* x to the power y is z. It tries each small exponent and takes the hull; larger ones differ only by their parity. Once
 * the exponent is fixed it replaces itself with a curve. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/arithmetic/curve.h"

/* From here on, only -1, 0 and 1 have powers that a variable can hold. It is even. */
enum { HUGE_EXPONENT = 64 };

typedef struct box {
  int64_t x_min, x_max, z_min, z_max;
} box;

static void post_with_exponent(pv_space *space, pv_var x, int64_t exponent, pv_var z) {
  if (exponent == 0)
    pv_fix(space, z, 1, PV_UNEXPLAINED);
  else if (exponent == 1)
    pv_unify(space, x, z, PV_UNEXPLAINED);
  else
    pv_post_fixed_power(space, x, exponent, z);
}

/* Widens the hull by the bases from `low` to `high`, between which the power is monotone. */
static bool add_bases(box *hull, const box *now, int64_t low, int64_t high, int64_t exponent) {
  low = pv_most(low, now->x_min);
  high = pv_least(high, now->x_max);
  if (low > high)
    return false;
  int64_t first = (int64_t)pv_raise(low, exponent);
  int64_t last = (int64_t)pv_raise(high, exponent);
  *hull = (box){pv_least(hull->x_min, low), pv_most(hull->x_max, high), pv_least(hull->z_min, pv_least(first, last)),
                pv_most(hull->z_max, pv_most(first, last))};
  return true;
}

/* Widens the hull by what an exponent allows, and returns whether that is anything. */
static bool add_exponent(box *hull, const box *now, int64_t exponent) {
  if (exponent == 0)
    return now->z_min <= 1 && now->z_max >= 1 && add_bases(hull, now, now->x_min, now->x_max, 0);
  bool odd = exponent % 2 != 0;
  if (!odd && now->z_max < 0)
    return false;
  int64_t low = odd || now->z_min > 0 ? pv_integer_root(now->z_min - 1, exponent) + 1 : 0;
  int64_t high = pv_integer_root(now->z_max, exponent);
  bool mirrored = !odd && add_bases(hull, now, -high, -low, exponent);
  return add_bases(hull, now, low, high, exponent) || mirrored;
}

static bool narrow_huge_exponents(pv_space *space, pv_var y, const box *now, box *hull) {
  if (pv_max(space, y) < HUGE_EXPONENT)
    return true;
  bool possible[] = {add_exponent(hull, now, HUGE_EXPONENT), add_exponent(hull, now, HUGE_EXPONENT + 1)};
  int64_t min = pv_min(space, y);
  int64_t max = pv_max(space, y);
  return pv_confine(space, y, min + (min >= HUGE_EXPONENT && !possible[min % 2]),
                    possible[0] || possible[1] ? max - !possible[max % 2] : HUGE_EXPONENT - 1, PV_UNEXPLAINED);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  pv_var z = self->parameters[2];
  if (!pv_set_min(space, y, 0, pv_given(PV_TRUE)))
    return PV_FAILED;
  if (pv_is_fixed(space, y)) {
    pv_because_fixed(space, y);
    pv_post_because(space, pv_stated(space));
    post_with_exponent(space, x, pv_min(space, y), z);
    return PV_ENTAILED;
  }
  box now = {pv_min(space, x), pv_max(space, x), pv_min(space, z), pv_max(space, z)};
  box hull = {INT64_MAX, -INT64_MAX, INT64_MAX, -INT64_MAX};
  for (int64_t exponent = pv_min(space, y); exponent < HUGE_EXPONENT; exponent = pv_next_value(space, y, exponent))
    if (!add_exponent(&hull, &now, exponent) && !pv_remove(space, y, exponent, PV_UNEXPLAINED))
      return PV_FAILED;
  return narrow_huge_exponents(space, y, &now, &hull) && pv_confine(space, x, hull.x_min, hull.x_max, PV_UNEXPLAINED) &&
                 pv_confine(space, z, hull.z_min, hull.z_max, PV_UNEXPLAINED)
             ? PV_SLEEP
             : PV_FAILED;
}

static const pv_kind power_kind = {
    .name = "power", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_QUADRATIC};

void pv_post_power(pv_space *space, pv_var base, pv_var exponent, pv_var power) {
  if (pv_given_span(space, exponent) == 0 && pv_min(space, exponent) >= 0)
    post_with_exponent(space, base, pv_min(space, exponent), power);
  else
    pv_post(space, &power_kind, (pv_var[]){base, exponent, power}, 3, 0, 0);
}
