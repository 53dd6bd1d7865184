/* Domain consistency for a linear equation, by dynamic programming over its partial sums (Trick, "A dynamic programming
 * approach for consistency and propagation for knapsack constraints", 2003). The term with the most values is solved
 * for. While the rest would take too many steps, it leaves the work to the propagator of the bounds. */
#include "engine/propagators/linear/sum.h"

#include <stdlib.h>
#include <string.h>

/* Every later reason about a wide domain reads each of its holes. */
enum { MOST_STEPS = 1 << 17, MOST_HOLES = 2048 };

/* A term, and what it and the later terms may still have to add up to: ascending, and at the end only where they can.
 */
typedef struct layer {
  pv_term term;
  pv_int128 low, high; /* of the later terms together */
  pv_int128 *rests;
  int64_t count;
  int64_t *values; /* those of the variable that have support */
  int32_t value_count;
} layer;

static int ascending(const void *left, const void *right) {
  pv_int128 a = *(const pv_int128 *)left;
  pv_int128 b = *(const pv_int128 *)right;
  return (a > b) - (a < b);
}

/* Lays out the open terms, the one with the most values last. Returns how many. */
static int32_t make_layers(const pv_space *space, const pv_propagator *self, layer *layers, pv_int128 *rest) {
  const pv_sum_data *data = self->data;
  int32_t count = 0;
  for (int32_t i = 0; i < self->count - 1; i++) {
    pv_var x = self->parameters[i];
    if (pv_is_fixed(space, x)) {
      *rest -= (pv_int128)data->coefficients[i] * pv_min(space, x);
      continue;
    }
    bool last = count == 0 || pv_size(space, x) >= pv_size(space, layers[count - 1].term.variable);
    if (!last)
      layers[count] = layers[count - 1];
    layers[last ? count : count - 1] = (layer){.term = {data->coefficients[i], x}};
    count++;
  }
  for (int32_t i = count - 1; i > 0; i--) {
    pv_term term = layers[i].term;
    layers[i - 1].low = layers[i].low + (pv_int128)term.coefficient * pv_min(space, term.variable);
    layers[i - 1].high = layers[i].high + (pv_int128)term.coefficient * pv_max(space, term.variable);
  }
  return count;
}

/* Returns false if that would take more steps than are left. */
static bool go_forward(pv_space *space, const layer *from, layer *to, int64_t *steps) {
  pv_int128 most = (pv_int128)from->count * pv_size(space, from->term.variable);
  if (pv_most128(most, pv_size(space, from->term.variable)) > *steps)
    return false;
  *steps -= (int64_t)most;
  to->rests = pv_scratch(space, (size_t)most + 1, sizeof *to->rests);
  int64_t count = 0;
  PV_EACH_VALUE (space, from->term.variable, value) {
    for (int64_t k = 0; k < from->count; k++) {
      to->rests[count] = from->rests[k] - (pv_int128)from->term.coefficient * value;
      count += to->rests[count] >= from->low && to->rests[count] <= from->high;
    }
  }
  qsort(to->rests, (size_t)count, sizeof *to->rests, ascending);
  for (int64_t k = 0; k < count; k++)
    if (k == 0 || to->rests[k] != to->rests[k - 1])
      to->rests[to->count++] = to->rests[k];
  return true;
}

static void solve_last(pv_space *space, layer *last) {
  last->values = pv_scratch(space, (size_t)last->count + 1, sizeof *last->values);
  for (int64_t k = 0; k < last->count; k++) {
    pv_int128 value = pv_divide_down(last->rests[k], last->term.coefficient);
    if (value * last->term.coefficient == last->rests[k] && value == (int64_t)value &&
        pv_contains(space, last->term.variable, (int64_t)value)) {
      last->rests[last->value_count] = last->rests[k];
      last->values[last->value_count++] = (int64_t)value;
    }
  }
  last->count = last->value_count;
}

static void go_back(pv_space *space, layer *from, const layer *to) {
  bool *reaches = memset(pv_scratch(space, (size_t)from->count + 1, sizeof *reaches), 0, (size_t)from->count);
  from->values = pv_scratch(space, (size_t)pv_size(space, from->term.variable), sizeof *from->values);
  PV_EACH_VALUE (space, from->term.variable, value) {
    bool supported = false;
    for (int64_t k = 0; k < from->count; k++) {
      pv_int128 rest = from->rests[k] - (pv_int128)from->term.coefficient * value;
      if (bsearch(&rest, to->rests, (size_t)to->count, sizeof rest, ascending))
        supported = reaches[k] = true;
    }
    if (supported)
      from->values[from->value_count++] = value;
  }
  int64_t kept = 0;
  for (int64_t k = 0; k < from->count; k++)
    if (reaches[k])
      from->rests[kept++] = from->rests[k];
  from->count = kept;
}

static bool keep_supported(pv_space *space, const layer *done) {
  pv_var x = done->term.variable;
  int32_t holes = 0;
  for (int32_t i = 1; i < done->value_count; i++)
    holes += done->values[i] > done->values[i - 1] + 1;
  if (holes <= MOST_HOLES)
    return pv_restrict(space, x, done->values, done->value_count, PV_UNEXPLAINED);
  return pv_set_min(space, x, done->values[0], PV_UNEXPLAINED) &&
         pv_set_max(space, x, done->values[done->value_count - 1], PV_UNEXPLAINED);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_literal condition = pv_sum_condition(self);
  if (pv_is_refuted(space, condition) || (pv_was_unified(self) && pv_replace_sum(space, self)))
    return PV_ENTAILED;
  pv_int128 rest = ((const pv_sum_data *)self->data)->constant;
  layer *layers = pv_scratch(space, (size_t)self->count, sizeof *layers);
  int32_t count = make_layers(space, self, layers, &rest);
  if (count == 0)
    return rest == 0 ? PV_ENTAILED : pv_conclude(space, pv_not(condition), PV_UNEXPLAINED);
  layers[0].rests = &rest;
  layers[0].count = 1;
  int64_t steps = MOST_STEPS;
  int32_t reached = 1;
  while (reached < count && layers[reached - 1].count > 0 &&
         go_forward(space, &layers[reached - 1], &layers[reached], &steps))
    reached++;
  if (pv_should_stop(space, MOST_STEPS - steps))
    return PV_RUNNABLE;
  if (reached == count)
    solve_last(space, &layers[count - 1]);
  if (layers[reached - 1].count == 0)
    return pv_conclude(space, pv_not(condition), PV_UNEXPLAINED);
  if (reached < count || !pv_holds(space, condition))
    return PV_SLEEP;
  for (int32_t i = count - 2; i >= 0; i--)
    go_back(space, &layers[i], &layers[i + 1]);
  bool solved = true;
  for (int32_t i = 0; i < count; i++) {
    if (!keep_supported(space, &layers[i]))
      return PV_FAILED;
    solved &= layers[i].value_count == 1;
  }
  return solved ? PV_ENTAILED : PV_SLEEP;
}

static const pv_kind supports_kind = {.name = "sum_supports",
                                      .propagate = propagate,
                                      .events = PV_ON_DOMAIN | PV_ON_UNIFIED,
                                      .cost = PV_COST_HIGH,
                                      .idempotent = true};

void pv_post_sum_supports(pv_space *space, const pv_sum *sum) {
  ((pv_sum_data *)pv_post_sum_kind(space, &supports_kind, sum, 0, 0)->data)->consistency = PV_CONSISTENCY_DOMAIN;
}
