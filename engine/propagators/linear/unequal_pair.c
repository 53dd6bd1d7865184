/* x != y, always or if a condition holds. It waits until one is fixed, is domain-consistent, and takes constant time.
 */
#include "engine/propagators/linear/pairs.h"

/* Neither is fixed, so only unification can decide it. */
static pv_outcome compare_open(pv_space *space, pv_var x, pv_var y, pv_literal condition) {
  if (pv_max(space, x) < pv_min(space, y) || pv_max(space, y) < pv_min(space, x))
    return PV_ENTAILED;
  pv_var same_x = pv_representative(space, x);
  pv_var same_y = pv_representative(space, y);
  if (same_x.index != same_y.index)
    return PV_SLEEP;
  if (same_x.offset != same_y.offset)
    return PV_ENTAILED;
  pv_because_unified(space, x);
  pv_because_unified(space, y);
  return pv_conclude(space, pv_not(condition), pv_stated(space));
}

static inline pv_outcome keep_apart(pv_space *space, const pv_var *pair, pv_literal condition) {
  bool first_fixed = pv_is_fixed(space, pair[0]);
  pv_var fixed = pair[!first_fixed];
  pv_var other = pair[first_fixed];
  if (!first_fixed && !pv_is_fixed(space, fixed))
    return compare_open(space, fixed, other, condition);
  int64_t value = pv_max(space, fixed);
  if (!pv_contains(space, other, value))
    return PV_ENTAILED;
  if (pv_holds(space, condition)) {
    pv_reason reason = PV_UNEXPLAINED;
    if (pv_explaining(space)) {
      pv_because_fixed(space, fixed);
      pv_because(space, condition);
      reason = pv_stated(space);
    }
    return pv_remove_range(space, other, value, value, reason) ? PV_ENTAILED : PV_FAILED;
  }
  if (!pv_is_fixed(space, other))
    return PV_SLEEP;
  pv_because_fixed(space, fixed);
  pv_because_fixed(space, other);
  return pv_conclude(space, pv_not(condition), pv_stated(space));
}

static pv_outcome propagate_always(pv_space *space, pv_propagator *self) {
  return keep_apart(space, self->parameters, PV_TRUE);
}

static pv_outcome propagate_if(pv_space *space, pv_propagator *self) {
  pv_literal condition = pv_is_true(self->parameters[2]);
  return pv_is_refuted(space, condition) ? PV_ENTAILED : keep_apart(space, self->parameters, condition);
}

static void subscribe_if(pv_space *space, pv_propagator *self) {
  pv_subscribe(space, self, 0, PV_ON_FIXED | PV_ON_UNIFIED);
  pv_subscribe(space, self, 1, PV_ON_FIXED | PV_ON_UNIFIED);
  pv_subscribe(space, self, 2, PV_ON_BOUNDS);
}

static const pv_kind always_kind = {
    .name = "unequal_pair", .propagate = propagate_always, .events = PV_ON_FIXED | PV_ON_UNIFIED};
static const pv_kind if_kind = {.name = "unequal_pair_if", .propagate = propagate_if, .subscribe = subscribe_if};

void pv_post_unequal_pair(pv_space *space, pv_var x, pv_var y, pv_literal condition) {
  bool always = pv_is_given(space, condition);
  if (always) {
    pv_expect_holes(space, x);
    pv_expect_holes(space, y);
  }
  pv_post(space, always ? &always_kind : &if_kind, (pv_var[]){x, y, pv_witness(condition)}, always ? 2 : 3, 0, 0);
}
