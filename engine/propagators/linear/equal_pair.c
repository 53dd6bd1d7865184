/* If a condition holds, x = y. It is domain-consistent, or bounds-consistent over wide domains, in time linear in the
 * number of holes. Where the condition holds for good, it unifies the two instead. */
#include "engine/propagators/linear/pairs.h"

/* Under learning, watching holes costs a Boolean for each value. */
enum { WIDEST_WATCHED = 256 };

int pv_events_for(const pv_space *space, pv_var x, pv_consistency consistency) {
  if (consistency == PV_CONSISTENCY_DEFAULT)
    return pv_span(space, x) < WIDEST_WATCHED ? PV_ON_DOMAIN : PV_ON_BOUNDS;
  return consistency == PV_CONSISTENCY_DOMAIN ? PV_ON_DOMAIN : PV_ON_BOUNDS;
}

bool pv_are_disjoint(const pv_space *space, pv_var x, pv_var y, int64_t *common) {
  if (pv_contains(space, x, *common) && pv_contains(space, y, *common))
    return false;
  int64_t last = pv_least(pv_max(space, x), pv_max(space, y));
  for (int64_t value = pv_most(pv_min(space, x), pv_min(space, y)); value <= last;) {
    int64_t in_x = pv_next_value(space, x, value - 1);
    value = in_x > last ? in_x : pv_next_value(space, y, in_x - 1);
    *common = value;
    if (value == in_x)
      return value > last;
  }
  return true;
}

void pv_because_disjoint(pv_space *space, pv_var x, pv_var y) {
  if (!pv_explaining(space))
    return;
  pv_var higher = pv_min(space, x) > pv_min(space, y) ? x : y;
  pv_var other = pv_min(space, x) > pv_min(space, y) ? y : x;
  int64_t value = pv_min(space, higher);
  if (value <= pv_max(space, other) && pv_is_fixed(space, higher)) {
    pv_because_fixed(space, higher);
    pv_because_lacks(space, other, value);
    return;
  }
  /* Beside a constant, the variable's fact is the weakest that serves. */
  if (pv_max(space, other) < value && pv_given_span(space, other) == 0)
    value = pv_max(space, other) + 1;
  pv_because(space, pv_at_least(higher, value));
  while (value <= pv_max(space, other)) {
    int64_t next = pv_next_value(space, other, value - 1);
    pv_because_gaps(space, other, value, next - 1);
    value = next;
    pv_var swapped = higher;
    higher = other;
    other = swapped;
  }
  pv_because(space, pv_at_most(other, value - 1));
}

static pv_reason under(pv_space *space, pv_var guard) {
  if (pv_is_fixed(space, guard))
    pv_because_fixed(space, guard);
  else
    pv_because(space, pv_is_true(guard));
  return pv_stated(space);
}

static bool copy_max(pv_space *space, pv_var to, pv_var from, pv_var guard) {
  if (pv_max(space, to) <= pv_max(space, from))
    return true;
  int64_t bound = pv_most(pv_max(space, from), pv_min(space, to) - 1);
  pv_because(space, pv_at_most(from, bound));
  return pv_set_max(space, to, bound, under(space, guard));
}

static bool copy_holes(pv_space *space, pv_var to, pv_var from, pv_var guard) {
  for (int64_t gap = pv_next_gap(space, from, pv_most(pv_min(space, to), pv_min(space, from)) - 1);
       gap < pv_max(space, from);) {
    int64_t next = pv_next_value(space, from, gap);
    if (pv_next_value(space, to, gap - 1) < next) {
      pv_because_gaps(space, from, gap, next - 1);
      if (!pv_remove_range(space, to, gap, next - 1, under(space, guard)))
        return false;
    }
    gap = pv_next_gap(space, from, next);
  }
  return true;
}

static bool copy(pv_space *space, pv_var to, pv_var from, pv_var guard, bool holes) {
  return copy_max(space, to, from, guard) && copy_max(space, pv_negate(to), pv_negate(from), guard) &&
         (!holes || pv_is_fixed(space, from) || copy_holes(space, to, from, guard));
}

bool pv_equate(pv_space *space, pv_var x, pv_var y, pv_var guard, bool holes) {
  return copy(space, x, y, guard, holes) && copy(space, y, x, guard, holes);
}

typedef struct equal_pair {
  uint64_t runs;
  int64_t common; /* for pv_are_disjoint */
  bool holes;
} equal_pair;

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  equal_pair *pair = self->data;
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  pv_var guard = self->parameters[2];
  pv_literal condition = pv_is_true(guard);
  if (pv_is_refuted(space, condition) || pv_same(space, x, y))
    return PV_ENTAILED;
  if (pv_holds(space, condition)) {
    if (pv_at_root(space) || (pv_span(space, x) > PV_CREEP_SPAN && pv_may_creep(space, &pair->runs)))
      return pv_unify(space, x, y, pv_given(condition)) ? PV_ENTAILED : PV_FAILED;
    if (!pv_equate(space, x, y, guard, pair->holes))
      return PV_FAILED;
    return pv_same(space, x, y) ? PV_ENTAILED : PV_SLEEP;
  }
  if (pv_are_disjoint(space, x, y, &pair->common)) {
    pv_because_disjoint(space, x, y);
    return pv_conclude(space, pv_not(condition), pv_stated(space));
  }
  if (pv_was_unified(self) && pv_representative(space, x).index == pv_representative(space, y).index)
    return pv_conclude(space, pv_not(condition), PV_UNEXPLAINED);
  return PV_SLEEP;
}

static const pv_kind equal_kind = {
    .name = "equal_pair", .propagate = propagate, .events = PV_ON_UNIFIED, .cost = PV_COST_LINEAR};

void pv_post_equal_pair(pv_space *space, pv_var x, pv_var y, pv_literal condition, pv_consistency consistency) {
  if (pv_is_given(space, condition)) {
    pv_unify(space, x, y, PV_UNEXPLAINED);
    return;
  }
  pv_propagator *self = pv_post(space, &equal_kind, (pv_var[]){x, y, pv_witness(condition)}, 3, sizeof(equal_pair), 0);
  ((equal_pair *)self->data)->holes = consistency != PV_CONSISTENCY_BOUNDS;
  pv_subscribe(space, self, 0, pv_events_for(space, x, consistency));
  pv_subscribe(space, self, 1, pv_events_for(space, y, consistency));
  pv_subscribe(space, self, 2, PV_ON_BOUNDS);
}
