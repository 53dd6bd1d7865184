/* If a condition holds, a sum differs from a constant. It waits until one term is left, and is domain-consistent. Until
 * then it only moves two marks past fixed terms, in constant time on average along a branch. */
#include "engine/propagators/linear/sum.h"

/* Every term before the second is fixed, except perhaps the first. */
typedef struct marks {
  int32_t first, second;
} marks;

static void move_marks(const pv_space *space, const pv_propagator *self, marks *open) {
  for (; open->second < self->count - 1; open->second++) {
    if (pv_is_fixed(space, self->parameters[open->second]))
      continue;
    if (!pv_is_fixed(space, self->parameters[open->first]))
      return;
    open->first = open->second;
  }
}

static pv_reason because_fixed_but(pv_space *space, const pv_propagator *self, int32_t spared) {
  for (int32_t i = 0; pv_explaining(space) && i < self->count - 1; i++)
    if (i != spared)
      pv_because_fixed(space, self->parameters[i]);
  return pv_stated(space);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const pv_sum_data *data = self->data;
  marks *open = self->state;
  pv_literal condition = pv_sum_condition(self);
  if (pv_is_refuted(space, condition))
    return PV_ENTAILED;
  move_marks(space, self, open);
  if (open->second < self->count - 1)
    return pv_was_unified(self) && pv_replace_sum(space, self) ? PV_ENTAILED : PV_SLEEP;
  pv_int128 rest = data->constant;
  for (int32_t i = 0; i < self->count - 1; i++)
    if (i != open->first)
      rest -= (pv_int128)data->coefficients[i] * pv_min(space, self->parameters[i]);
  pv_var last = self->parameters[open->first];
  pv_int128 value = pv_divide_down(rest, data->coefficients[open->first]);
  if (value * data->coefficients[open->first] != rest || value != (int64_t)value ||
      !pv_contains(space, last, (int64_t)value))
    return PV_ENTAILED;
  if (pv_is_fixed(space, last))
    return pv_conclude(space, pv_not(condition), because_fixed_but(space, self, -1));
  if (!pv_holds(space, condition))
    return PV_SLEEP;
  pv_because(space, condition);
  return pv_remove(space, last, (int64_t)value, because_fixed_but(space, self, open->first)) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind unequal_kind = {
    .name = "sum_unequal", .propagate = propagate, .events = PV_ON_FIXED | PV_ON_UNIFIED};

void pv_post_unequal_sum(pv_space *space, const pv_sum *sum) {
  pv_propagator *self = pv_post_sum_kind(space, &unequal_kind, sum, 0, sizeof(marks));
  *(marks *)self->state = (marks){0, 1};
  pv_subscribe(space, self, sum->count, PV_ON_MIN);
}
