/* Narrowing on behalf of the running propagator. Unlike the kernel's own, it never leaves a bound on a hole. */
#include "engine/kernel/domains.h"
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

bool pv_tell(pv_space *space, pv_literal literal, pv_reason reason) {
  if (pv_holds(space, literal))
    return true;
  if (!pv_lower_bound(space, literal.index, literal.bound, reason, space->scheduler.running))
    return false;
  return !(pv_traits(space, literal.index) & PV_TRAITS_SPARSE) || pv_skip_holes(space, literal.index);
}

bool pv_fail(pv_space *space, pv_reason reason) {
  return pv_record_conflict(space, PV_FALSE, pv_kind_of(reason) == PV_BY_EDGE ? PV_UNEXPLAINED : reason,
                            space->scheduler.running);
}

bool pv_fix(pv_space *space, pv_var x, int64_t value, pv_reason reason) {
  if (pv_explaining(space) && pv_traits(space, x.index) & PV_TRAIT_LITERALS && pv_contains(space, x, value)) {
    if (pv_is_fixed(space, x))
      return true;
    pv_literal has = pv_equals(space, x, value);
    return pv_tell(space, has, reason) && pv_imply(space, pv_at_least(x, value), pv_given(has)) &&
           pv_imply(space, pv_at_most(x, value), pv_given(has));
  }
  return pv_set_min(space, x, value, reason) && pv_set_max(space, x, value, reason);
}

/* Removes from `low` to `high`, where the view's minimum lies among them. */
static bool remove_lowest(pv_space *space, pv_var x, int64_t low, int64_t high, pv_reason reason) {
  if (pv_explaining(space)) {
    pv_because(space, pv_at_least(x, low));
    reason = pv_settle_reason(space, reason);
  }
  return pv_set_min(space, x, high + 1, reason);
}

bool pv_remove_range(pv_space *space, pv_var x, int64_t low, int64_t high, pv_reason reason) {
  if (low > high || high < pv_min(space, x) || low > pv_max(space, x))
    return true;
  int32_t variable = x.index >> 1;
  pv_var own = pv_variable_view(variable);
  int64_t from = pv_most(low, -2 * PV_MAX_VALUE) - x.offset;
  int64_t to = pv_least(high, 2 * PV_MAX_VALUE) - x.offset;
  low = x.index & 1 ? -to : from;
  high = x.index & 1 ? -from : to;
  int64_t min = pv_min(space, own);
  int64_t max = pv_max(space, own);
  if (pv_traits(space, x.index) & PV_TRAIT_LITERALS)
    return pv_bits_remove(space, variable, pv_most(low, min), pv_least(high, max), reason);
  if (low <= min)
    return remove_lowest(space, own, low, high, reason);
  if (high >= max)
    return remove_lowest(space, pv_negate(own), -high, -low, reason);
  if (pv_traits(space, x.index) & PV_TRAIT_BITS)
    return pv_bits_remove(space, variable, low, high, reason);
  pv_holes_remove(space, variable, low, high, reason);
  return true;
}

bool pv_remove(pv_space *space, pv_var x, int64_t value, pv_reason reason) {
  if ((pv_traits(space, x.index) & (PV_TRAIT_BITS | PV_TRAIT_LITERALS)) == PV_TRAIT_BITS && !pv_explaining(space)) {
    /* A value far outside the domain may wrap round, but not into it. */
    uint64_t shifted = (uint64_t)value - (uint64_t)x.offset;
    return pv_bits_remove_one(space, x.index >> 1, (int64_t)(x.index & 1 ? -shifted : shifted));
  }
  return !pv_contains(space, x, value) || pv_remove_range(space, x, value, value, reason);
}

bool pv_restrict(pv_space *space, pv_var x, const int64_t *values, int32_t count, pv_reason reason) {
  if (count == 0)
    return pv_fail(space, reason);
  if (!pv_set_min(space, x, values[0], reason) || !pv_set_max(space, x, values[count - 1], reason))
    return false;
  /* A wide domain's hole keeps its reason as facts. The default one reads every hole, so it is worked out only once. */
  bool settles = pv_explaining(space) && pv_kind_of(reason) == PV_BY_DEFAULT &&
                 !(pv_traits(space, x.index) & (PV_TRAIT_BITS | PV_TRAIT_LITERALS));
  for (int32_t i = 1; i < count; i++) {
    if (settles && pv_next_value(space, x, values[i - 1]) < values[i]) {
      reason = pv_settle_reason(space, reason);
      settles = false;
    }
    if (!pv_remove_range(space, x, values[i - 1] + 1, values[i] - 1, reason))
      return false;
  }
  return true;
}
