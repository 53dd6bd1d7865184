/* The last parameter is the greatest of the others. Bounds-consistent, in linear time. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/exact.h"

#include <proviso/steps.h>

#include <stdlib.h>

/* A reason's note is the position of the only item that can be the greatest, or else this. */
enum { ALL_ITEMS = -1 };

static void because_others_below(pv_space *space, const pv_propagator *self, int64_t spared, int64_t bound) {
  for (int32_t i = 0; i < self->count - 1; i++)
    if (i != spared)
      pv_because(space, pv_at_most(self->parameters[i], bound - 1));
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  pv_var result = self->parameters[self->count - 1];
  if (note == ALL_ITEMS) {
    because_others_below(space, self, note, needed.bound + result.offset + 1);
    return;
  }
  int64_t bound = self->parameters[note].offset - needed.bound;
  for (int32_t i = 0; i < self->count - 1; i++)
    if (i != note)
      bound = pv_most(bound, pv_max_then(space, self->parameters[i]) + 1);
  pv_because(space, pv_at_least(result, bound));
  because_others_below(space, self, note, bound);
}

/* The items with the greatest minimum and the greatest maximum, and the maximum next to that. */
typedef struct ranking {
  int32_t highest_min, highest_max;
  int64_t min, max, second_max;
} ranking;

static bool cap_and_rank(pv_space *space, const pv_propagator *self, ranking *best) {
  pv_var result = self->parameters[self->count - 1];
  int64_t cap = pv_max(space, result);
  for (int32_t i = 0; i < self->count - 1; i++) {
    pv_var x = self->parameters[i];
    if (pv_max(space, x) > cap && !pv_set_max(space, x, cap, pv_by_order(x, result, PV_TRUE)))
      return false;
    if (pv_min(space, x) > best->min) {
      best->min = pv_min(space, x);
      best->highest_min = i;
    }
    best->second_max = pv_most(best->second_max, pv_least(best->max, pv_max(space, x)));
    if (pv_max(space, x) > best->max) {
      best->max = pv_max(space, x);
      best->highest_max = i;
    }
  }
  return true;
}

/* How many orders lead from the item's maximum back to the result's, if they show that it is less; otherwise 0. */
static int32_t orders_below(const pv_space *space, pv_var item, pv_var result) {
  enum { MOST_ORDERS = 256 };
  for (int32_t orders = 1; orders <= MOST_ORDERS; orders++) {
    pv_bound_step step = pv_last_step(space, item);
    if (step.moment < 0 || step.kind || llabs(step.above.offset) > PV_MAX_VALUE)
      return 0;
    item = step.above;
    if (item.index == result.index)
      return item.offset < result.offset ? orders : 0;
  }
  return 0;
}

/* Items that only trail the result would drag it down step by step. Posts the maximum of the rest, if there are such.
 */
static bool is_replaced(pv_space *space, const pv_propagator *self) {
  pv_var result = self->parameters[self->count - 1];
  pv_var *rest = pv_scratch(space, (size_t)self->count, sizeof *rest);
  int32_t kept = 0;
  for (int32_t i = 0; i < self->count - 1; i++) {
    pv_var x = self->parameters[i];
    int32_t orders = orders_below(space, x, result);
    if (orders == 0)
      rest[kept++] = x;
    for (; orders > 0; orders--, x = pv_last_step(space, x).above)
      pv_because_step(space, x);
  }
  if (kept == self->count - 1)
    return false;
  pv_post_because(space, pv_stated(space));
  pv_post_maximum(space, rest, kept, result);
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_var result = self->parameters[self->count - 1];
  ranking best = {.min = INT64_MIN, .max = INT64_MIN, .second_max = INT64_MIN};
  bool creeps = pv_span(space, result) > PV_CREEP_SPAN && pv_may_creep(space, self->data);
  if (creeps && is_replaced(space, self))
    return PV_ENTAILED;
  if (!cap_and_rank(space, self, &best) ||
      !pv_set_min(space, result, best.min,
                  pv_by_order(pv_negate(result), pv_negate(self->parameters[best.highest_min]), PV_TRUE)) ||
      !pv_set_max(space, result, best.max, pv_later(ALL_ITEMS)))
    return PV_FAILED;
  int64_t low = pv_min(space, result);
  if (best.second_max >= low)
    return best.min == best.max ? PV_ENTAILED : PV_SLEEP;
  pv_var only = self->parameters[best.highest_max];
  if (pv_at_root(space) || creeps) {
    pv_because(space, pv_at_least(result, low));
    because_others_below(space, self, best.highest_max, low);
    return pv_unify(space, only, result, pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
  }
  if (!pv_set_min(space, only, low, pv_later(best.highest_max)))
    return PV_FAILED;
  return low == best.max ? PV_ENTAILED : PV_SLEEP;
}

/* A bound that lands on a hole is moved on by the kernel, which wakes it again. */
static const pv_kind maximum_kind = {.name = "maximum",
                                     .propagate = propagate,
                                     .explain = explain,
                                     .events = PV_ON_BOUNDS,
                                     .cost = PV_COST_LINEAR,
                                     .idempotent = true};

void pv_post_maximum(pv_space *space, const pv_var *variables, int32_t count, pv_var maximum) {
  pv_var *parameters = pv_scratch(space, (size_t)count + 1, sizeof *parameters);
  int32_t kept = 0;
  for (int32_t i = 0; i < count; i++) {
    pv_var x = variables[i];
    bool below =
        x.index == maximum.index ? x.offset < maximum.offset : pv_given_max(space, x) < pv_given_min(space, maximum);
    if (!below)
      parameters[kept++] = x;
  }
  parameters[kept] = maximum;
  if (kept == 0)
    pv_post_clause(space, (pv_literal[]){PV_FALSE}, 1);
  else
    pv_post(space, &maximum_kind, parameters, kept + 1, sizeof(uint64_t), 0);
}
