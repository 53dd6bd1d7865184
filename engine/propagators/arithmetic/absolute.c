/* |x| = z. Its bounds are a curve's. Domain consistency, on request, takes time linear in the number of holes. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/arithmetic/curve.h"

static bool remove_from_argument(pv_space *space, pv_var x, pv_var z) {
  for (int64_t gap = pv_next_gap(space, z, -1); gap < pv_max(space, z);) {
    int64_t next = pv_next_value(space, z, gap);
    if (pv_next_value(space, x, gap - 1) < next) {
      pv_because_gaps(space, z, gap, next - 1);
      if (!pv_remove_range(space, x, gap, next - 1, pv_stated(space)))
        return false;
    }
    gap = pv_next_gap(space, z, next);
  }
  return true;
}

static bool remove_from_result(pv_space *space, pv_var x, pv_var z) {
  pv_var mirror = pv_negate(x);
  for (int64_t value = pv_next_value(space, z, -1); value != INT64_MAX;) {
    int64_t next = pv_least(pv_next_value(space, x, value - 1), pv_next_value(space, mirror, value - 1));
    if (next == value) {
      next = pv_most(pv_next_gap(space, x, value - 1), pv_next_gap(space, mirror, value - 1));
    } else {
      next = pv_least(next, pv_max(space, z) + 1);
      pv_because_gaps(space, x, value, next - 1);
      pv_because_gaps(space, mirror, value, next - 1);
      if (!pv_remove_range(space, z, value, next - 1, pv_stated(space)))
        return false;
    }
    value = pv_next_value(space, z, next - 1);
  }
  return true;
}

static pv_outcome propagate_holes(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[0];
  pv_var z = self->parameters[1];
  if (!remove_from_argument(space, x, z) || !remove_from_argument(space, pv_negate(x), z) ||
      !remove_from_result(space, x, z))
    return PV_FAILED;
  return pv_sleep_unless_fixed(space, self);
}

static const pv_kind holes_kind = {.name = "absolute_holes", .propagate = propagate_holes, .cost = PV_COST_QUADRATIC};

void pv_post_absolute(pv_space *space, pv_var x, pv_var absolute, pv_consistency consistency) {
  pv_var positive = pv_given_min(space, x) >= 0 ? x : pv_negate(x);
  if (pv_given_min(space, positive) >= 0) {
    pv_unify(space, positive, absolute, PV_UNEXPLAINED);
    return;
  }
  pv_post_magnitude(space, x, absolute);
  if (consistency == PV_CONSISTENCY_DOMAIN)
    pv_post(space, &holes_kind, (pv_var[]){x, absolute}, 2, 0, 0);
}
