/* all_different by values: a fixed variable's value leaves all the others, in linear time for each. It also fails if
 * two variables are unified (Müller and Würtz, 1997), or if the open ones outnumber the values between their bounds.
 *
 * The data lists the variables, first those whose values have left the others; the state is how many those are. The
 * rest may be in any order, so backtracking restores only that number. */
#include "engine/propagators/common/sorting.h"
#include "engine/propagators/distinct/distinct.h"
#include "engine/support/integers.h"

/* From so many newly fixed variables on, sorting their values beats a pass over the others for each. */
enum { WORTH_SORTING = 32 };

typedef struct roll {
  bool except_0;
  pv_var variables[];
} roll;

/* The note is a fixed variable's place, which it keeps until search backtracks. */
static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  pv_because_fixed(space, ((const roll *)self->data)->variables[note]);
}

/* Only being fixed or unified wakes it, so a changed variable that is still open was unified. */
static bool may_be_unified(const pv_space *space, const pv_propagator *self) {
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  for (int32_t i = 0; i < count; i++)
    if (!pv_is_fixed(space, self->parameters[changed[i]]))
      return true;
  return false;
}

static bool check_unified(pv_space *space, const pv_propagator *self, bool except_0) {
  int32_t *same = pv_scratch(space, (size_t)self->count, sizeof *same);
  pv_find_same(space, self->parameters, self->count, same);
  for (int32_t i = 0; i < self->count; i++) {
    if (same[i] < 0 || same[i] == i)
      continue;
    pv_because_unified(space, self->parameters[i]);
    pv_because_unified(space, self->parameters[same[i]]);
    pv_reason reason = pv_stated(space);
    if (!(except_0 ? pv_fix(space, self->parameters[i], 0, reason) : pv_fail(space, reason)))
      return false;
  }
  return true;
}

static inline void swap(pv_var *variables, int32_t one, int32_t other) {
  pv_var kept = variables[one];
  variables[one] = variables[other];
  variables[other] = kept;
}

/* Moves the fixed variables from `first` on to the front of those, and returns where they end. */
static int32_t gather_fixed(const pv_space *space, pv_var *variables, int32_t first, int32_t count) {
  for (int32_t i = first; i < count; i++)
    if (pv_is_fixed(space, variables[i]))
      swap(variables, i, first++);
  return first;
}

static bool spread_one(pv_space *space, const roll *all, int32_t place, int32_t count) {
  int64_t value = pv_min(space, all->variables[place]);
  if (value == 0 && all->except_0)
    return true;
  pv_reason reason = pv_later(place);
  for (int32_t i = place + 1; i < count; i++)
    if (!pv_remove(space, all->variables[i], value, reason))
      return false;
  return true;
}

/* Spreads the values from place `first` up to `end`. Each open variable meets only those between its bounds. */
static pv_outcome spread_many(pv_space *space, const roll *all, int32_t first, int32_t end, int32_t count) {
  pv_placed *fixed = pv_scratch(space, (size_t)(end - first), sizeof *fixed);
  int64_t *values = pv_scratch(space, (size_t)(end - first), sizeof *values);
  int32_t taken = 0;
  for (int32_t i = first; i < end; i++)
    if (pv_min(space, all->variables[i]) != 0 || !all->except_0)
      fixed[taken++] = (pv_placed){pv_min(space, all->variables[i]), i};
  pv_sort_placed(fixed, taken);
  for (int32_t k = 0; k < taken; k++) {
    values[k] = fixed[k].key;
    if (k > 0 && values[k] == values[k - 1] &&
        !pv_remove(space, all->variables[fixed[k].position], values[k], pv_later(fixed[k - 1].position)))
      return PV_FAILED;
  }
  for (int32_t i = end; i < count; i++) {
    pv_var x = all->variables[i];
    int32_t from = pv_rank(values, taken, pv_min(space, x));
    int32_t to = pv_rank(values, taken, pv_max(space, x) + 1);
    for (int32_t k = from; k < to; k++)
      if (!pv_remove(space, x, values[k], pv_later(fixed[k].position)))
        return PV_FAILED;
    if (pv_should_stop(space, to - from))
      return PV_RUNNABLE;
  }
  return PV_SLEEP;
}

static bool lies_within(const pv_space *space, pv_var x, int64_t low, int64_t high) {
  return pv_min(space, x) >= low && pv_max(space, x) <= high;
}

static bool check_pigeonholes(pv_space *space, const pv_var *variables, int32_t done, int32_t count) {
  int64_t low = INT64_MAX;
  int64_t high = INT64_MIN;
  for (int32_t i = done; i < count; i++) {
    low = pv_least(low, pv_min(space, variables[i]));
    high = pv_most(high, pv_max(space, variables[i]));
  }
  if (high - low + 1 >= count)
    return true;
  int32_t inside = count - done;
  for (int32_t i = 0; i < done; i++)
    inside += lies_within(space, variables[i], low, high);
  if (inside <= high - low + 1)
    return true;
  for (int32_t i = 0; i < count && pv_explaining(space); i++) {
    if (lies_within(space, variables[i], low, high)) {
      pv_because(space, pv_at_least(variables[i], low));
      pv_because(space, pv_at_most(variables[i], high));
    }
  }
  return pv_fail(space, pv_stated(space));
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  roll *all = self->data;
  int32_t *done = self->state;
  int32_t count = self->count;
  if (may_be_unified(space, self) && !check_unified(space, self, all->except_0))
    return PV_FAILED;
  for (int32_t end = 0; (end = gather_fixed(space, all->variables, *done, count)) > *done; *done = end) {
    if (end - *done >= WORTH_SORTING) {
      pv_outcome outcome = spread_many(space, all, *done, end, count);
      if (outcome != PV_SLEEP)
        return outcome;
      continue;
    }
    if (count >= WORTH_SORTING && pv_should_stop(space, (int64_t)(end - *done) * (count - *done)))
      return PV_RUNNABLE;
    for (int32_t place = *done; place < end; place++)
      if (!spread_one(space, all, place, count))
        return PV_FAILED;
  }
  if (*done >= count - 1)
    return PV_ENTAILED;
  return all->except_0 || check_pigeonholes(space, all->variables, *done, count) ? PV_SLEEP : PV_FAILED;
}

static const pv_kind by_values = {.name = "all_different",
                                  .propagate = propagate,
                                  .explain = explain,
                                  .events = PV_ON_FIXED | PV_ON_UNIFIED,
                                  .cost = PV_COST_LINEAR,
                                  .idempotent = true,
                                  .tracks_changes = true};

void pv_post_distinct_values(pv_space *space, const pv_var *variables, int32_t count, bool except_0) {
  size_t size = sizeof(roll) + (size_t)count * sizeof(pv_var);
  roll *all = pv_post(space, &by_values, variables, count, size, sizeof(int32_t))->data;
  all->except_0 = except_0;
  for (int32_t i = 0; i < count; i++)
    all->variables[i] = variables[i];
}
