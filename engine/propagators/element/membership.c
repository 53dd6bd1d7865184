/* If a condition holds, and perhaps only then, x lies in a set of constants. Domain-consistent, in time linear in the
 * number of the set's ranges. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/exact.h"

/* Ascending borders: from each to just before the next, values are by turns outside the set and inside it. The first
 * and the last stretch are outside, and may be empty; together they cover the variable. */
typedef struct stretches {
  int32_t count;
  bool both_ways;
  int64_t borders[];
} stretches;

enum { OUTSIDE, INSIDE };

static bool reaches(const pv_space *space, const stretches *set, pv_var x, int side) {
  for (int32_t i = side; i < set->count && set->borders[i] <= pv_max(space, x); i += 2)
    if (set->borders[i + 1] > pv_min(space, x) && pv_next_value(space, x, set->borders[i] - 1) < set->borders[i + 1])
      return true;
  return false;
}

static pv_reason because_avoids(pv_space *space, const stretches *set, pv_var x, int side) {
  for (int32_t i = side; pv_explaining(space) && i < set->count; i += 2) {
    bool farther = (i + 2 < set->count && set->borders[i + 3] <= pv_min(space, x)) ||
                   (i >= 2 && set->borders[i - 2] > pv_max(space, x));
    if (farther)
      continue;
    if (set->borders[i + 1] == set->borders[i] + 1 && set->borders[i] > pv_min(space, x) &&
        set->borders[i] < pv_max(space, x))
      pv_because_lacks(space, x, set->borders[i]);
    else if (set->borders[i + 1] <= pv_min(space, x))
      pv_because(space, pv_at_least(x, set->borders[i + 1]));
    else if (set->borders[i] > pv_max(space, x))
      pv_because(space, pv_at_most(x, set->borders[i] - 1));
    else
      pv_because_gaps(space, x, set->borders[i], set->borders[i + 1] - 1);
  }
  return pv_stated(space);
}

static pv_outcome avoid(pv_space *space, const stretches *set, pv_var x, int side, pv_literal cause) {
  for (int32_t i = side; i < set->count; i += 2)
    if (!pv_remove_range(space, x, set->borders[i], set->borders[i + 1] - 1, pv_given(cause)))
      return PV_FAILED;
  return PV_ENTAILED;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const stretches *set = self->data;
  pv_var x = self->parameters[0];
  pv_literal condition = pv_is_true(self->parameters[1]);
  if (pv_holds(space, condition))
    return avoid(space, set, x, OUTSIDE, condition);
  if (pv_is_refuted(space, condition))
    return set->both_ways ? avoid(space, set, x, INSIDE, pv_not(condition)) : PV_ENTAILED;
  if (!reaches(space, set, x, INSIDE))
    return pv_conclude(space, pv_not(condition), because_avoids(space, set, x, INSIDE));
  if (reaches(space, set, x, OUTSIDE))
    return PV_SLEEP;
  return set->both_ways ? pv_conclude(space, condition, because_avoids(space, set, x, OUTSIDE)) : PV_ENTAILED;
}

static const pv_kind membership_kind = {
    .name = "membership", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_LINEAR};

void pv_post_membership(pv_space *space, pv_var x, const int64_t *values, int32_t count, pv_literal condition,
                        bool both_ways) {
  int64_t min = pv_given_min(space, x);
  int64_t max = pv_given_max(space, x);
  for (; count > 0 && values[0] < min; count--)
    values++;
  while (count > 0 && values[count - 1] > max)
    count--;
  if (pv_is_given(space, condition)) {
    pv_restrict(space, x, values, count, PV_UNEXPLAINED);
    return;
  }
  size_t ranges = 0;
  for (int32_t i = 0; i < count; i++)
    ranges += i == 0 || values[i] > values[i - 1] + 1;
  pv_propagator *self = pv_post(space, &membership_kind, (pv_var[]){x, pv_witness(condition)}, 2,
                                sizeof(stretches) + (2 * ranges + 2) * sizeof(int64_t), 0);
  stretches *set = self->data;
  set->both_ways = both_ways;
  set->borders[0] = min;
  for (int32_t i = 0; i < count; i++) {
    if (i == 0 || values[i] > values[i - 1] + 1) {
      set->borders[set->count + 1] = values[i];
      set->count += 2;
    }
    set->borders[set->count] = values[i] + 1;
  }
  set->borders[++set->count] = max + 1;
  pv_subscribe(space, self, 0, PV_ON_DOMAIN);
}
