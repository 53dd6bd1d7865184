/* If a condition holds, a sum of few terms is at most, or equal to, a constant (Müller and Würtz, 1997, section 6).
 * Bounds-consistent over the reals. Each run adds the terms up afresh in 64 bits, so it keeps no state. */
#include "engine/propagators/linear/sum.h"

enum { MOST_PASSES = 8 };

/* How far the sum may rise from its least value and fall from its greatest, and the most that one term can move it. */
typedef struct room {
  int64_t up, down, widest;
} room;

static inline room measure(const pv_space *space, const pv_propagator *self) {
  const pv_sum_data *data = self->data;
  room left = {(int64_t)data->constant, -(int64_t)data->constant, 0};
  for (int32_t i = 0; i < self->count - 1; i++) {
    int64_t low = data->coefficients[i] * pv_min(space, self->parameters[i]);
    int64_t high = data->coefficients[i] * pv_max(space, self->parameters[i]);
    left.up -= low;
    left.down += high;
    left.widest = pv_most(left.widest, high - low);
  }
  return left;
}

static int32_t count_open(const pv_space *space, const pv_propagator *self) {
  int32_t open = 0;
  for (int32_t i = 0; i < self->count - 1; i++)
    open += !pv_is_fixed(space, self->parameters[i]);
  return open;
}

static inline bool is_replaced(pv_space *space, pv_propagator *self) {
  return (pv_was_unified(self) || (pv_at_root(space) && pv_sum_has_shrunk(self, count_open(space, self)))) &&
         pv_replace_sum(space, self);
}

/* Lets a term rise by at most `allowed`, and takes what it loses from `span` and from the room on the other side. */
static inline bool trim(pv_space *space, pv_var x, int64_t coefficient, int64_t allowed, pv_reason reason,
                        int64_t *span, int64_t *other_side) {
  int64_t max = pv_max(space, x);
  int64_t steps = coefficient == 1 ? allowed : (int64_t)((uint64_t)allowed / (uint64_t)coefficient);
  if (!pv_tell(space, pv_at_most(x, pv_min(space, x) + steps), reason))
    return false;
  int64_t lost = coefficient * (max - pv_max(space, x));
  *span -= lost;
  *other_side -= lost;
  return true;
}

static inline pv_outcome unless_creeping(pv_space *space, const pv_propagator *self, pv_outcome outcome) {
  pv_sum_data *data = self->data;
  return data->wide && pv_may_creep(space, &data->runs) ? pv_hasten_sum(space, self) : outcome;
}

static pv_outcome propagate_at_most(pv_space *space, pv_propagator *self) {
  const int64_t *coefficients = ((const pv_sum_data *)self->data)->coefficients;
  if (pv_is_refuted(space, pv_sum_condition(self)))
    return PV_ENTAILED;
  room left = measure(space, self);
  if (left.up < 0)
    return pv_refute_sum(space, self, false);
  if (left.down <= 0 || is_replaced(space, self))
    return PV_ENTAILED;
  if (left.widest <= left.up || !pv_holds(space, pv_sum_condition(self)))
    return PV_SLEEP;
  for (int32_t i = 0; i < self->count - 1; i++) {
    pv_var x = self->parameters[i];
    int64_t span = coefficients[i] * pv_span(space, x);
    if (span > left.up && !trim(space, x, coefficients[i], left.up, pv_sum_reason(i, false), &span, &left.down))
      return PV_FAILED;
  }
  return left.down <= 0 ? PV_ENTAILED : unless_creeping(space, self, PV_SLEEP);
}

/* One pass over the terms. It stops early if holes take more room than is left. */
static inline bool trim_both_ways(pv_space *space, const pv_propagator *self, room *left) {
  const int64_t *coefficients = ((const pv_sum_data *)self->data)->coefficients;
  left->widest = 0;
  for (int32_t i = 0; i < self->count - 1; i++) {
    pv_var x = self->parameters[i];
    int64_t span = coefficients[i] * pv_span(space, x);
    if (span > pv_least(left->up, left->down)) {
      if (span > left->up && !trim(space, x, coefficients[i], left->up, pv_sum_reason(i, false), &span, &left->down))
        return false;
      if (span > left->down && left->down >= 0 &&
          !trim(space, pv_negate(x), coefficients[i], left->down, pv_sum_reason(i, true), &span, &left->up))
        return false;
      if (left->up < 0 || left->down < 0)
        return true;
    }
    left->widest = pv_most(left->widest, span);
  }
  return true;
}

static pv_outcome propagate_equal(pv_space *space, pv_propagator *self) {
  if (pv_is_refuted(space, pv_sum_condition(self)) || is_replaced(space, self))
    return PV_ENTAILED;
  room left = measure(space, self);
  for (int pass = 0;; pass++) {
    if (left.up < 0 || left.down < 0)
      return pv_refute_sum(space, self, left.up >= 0);
    if (left.widest == 0)
      return PV_ENTAILED;
    if (left.widest <= pv_least(left.up, left.down) || !pv_holds(space, pv_sum_condition(self)))
      return pass == 0 ? PV_SLEEP : unless_creeping(space, self, PV_SLEEP);
    if (pass == MOST_PASSES)
      return unless_creeping(space, self, PV_RUNNABLE);
    if (!trim_both_ways(space, self, &left))
      return PV_FAILED;
  }
}

static const pv_kind at_most_kind = {.name = "sum_at_most",
                                     .propagate = propagate_at_most,
                                     .explain = pv_explain_sum,
                                     .events = PV_ON_MIN | PV_ON_FIXED | PV_ON_UNIFIED,
                                     .cost = PV_COST_LINEAR,
                                     .idempotent = true};

static const pv_kind equal_kind = {.name = "sum_equal",
                                   .propagate = propagate_equal,
                                   .explain = pv_explain_sum,
                                   .events = PV_ON_BOUNDS | PV_ON_UNIFIED,
                                   .cost = PV_COST_LINEAR,
                                   .idempotent = true};

void pv_post_short_sum(pv_space *space, const pv_sum *sum) {
  pv_post_sum_kind(space, sum->comparison == PV_EQUAL ? &equal_kind : &at_most_kind, sum, 0, 0);
}
