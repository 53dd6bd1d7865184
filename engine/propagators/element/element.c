/* array[index] = element. Domain-consistent on the index; on the element it is bounds-consistent, or domain-consistent
 * on request. A run is linear in the index's values. The parameters are the array, the index and the element. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/element/constants.h"
#include "engine/propagators/linear/pairs.h"

typedef struct choice {
  pv_consistency consistency;
  uint64_t runs;
  int64_t common[]; /* for each item, for pv_are_disjoint */
} choice;

static pv_var index_of(const pv_propagator *self) {
  return self->parameters[self->count - 2];
}

static pv_var element_of(const pv_propagator *self) {
  return self->parameters[self->count - 1];
}

/* Why the element is at most a bound or, if the note is 1, its negation is: so is every item that may be chosen. */
static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  pv_var index = index_of(self);
  int64_t bound = needed.bound + (note ? -element_of(self).offset : element_of(self).offset);
  int64_t min = pv_min_then(space, index);
  int64_t max = pv_max_then(space, index);
  int64_t below = -1;
  int64_t above = self->count - 2;
  for (int32_t i = 0; i < above; i++) {
    pv_var item = note ? pv_negate(self->parameters[i]) : self->parameters[i];
    if (pv_root_max(space, item) <= bound)
      continue;
    if (i < min)
      below = i;
    else if (i > max)
      above = i;
    else if (pv_contained_then(space, index, i))
      pv_because(space, pv_at_most(item, bound));
    else
      pv_because_lacks(space, index, i);
  }
  pv_because(space, pv_at_least(index, below + 1));
  pv_because(space, pv_at_most(index, above - 1));
}

static pv_reason because_no_item_has(pv_space *space, const pv_propagator *self, int64_t low, int64_t high) {
  if (!pv_explaining(space))
    return PV_UNEXPLAINED;
  pv_because_domain(space, index_of(self));
  PV_EACH_VALUE (space, index_of(self), position)
    pv_because_gaps(space, self->parameters[position], low, high);
  return pv_stated(space);
}

static bool remove_unsupported(pv_space *space, const pv_propagator *self) {
  pv_var element = element_of(self);
  for (int64_t value = pv_min(space, element); value != INT64_MAX;) {
    int64_t next = pv_max(space, element) + 1;
    int64_t reach = value;
    PV_EACH_VALUE (space, index_of(self), position) {
      next = pv_least(next, pv_next_value(space, self->parameters[position], value - 1));
      reach = pv_most(reach, pv_next_gap(space, self->parameters[position], value - 1));
    }
    if (next > value &&
        !pv_remove_range(space, element, value, next - 1, because_no_item_has(space, self, value, next - 1)))
      return false;
    value = pv_next_value(space, element, pv_most(next, reach) - 1);
  }
  return true;
}

static pv_outcome follow_chosen(pv_space *space, const pv_propagator *self) {
  choice *data = self->data;
  pv_var index = index_of(self);
  pv_var element = element_of(self);
  pv_var item = self->parameters[pv_min(space, index)];
  if (pv_at_root(space) || (pv_span(space, element) > PV_CREEP_SPAN && pv_may_creep(space, &data->runs))) {
    pv_because_fixed(space, index);
    return pv_unify(space, item, element, pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
  }
  if (!pv_equate(space, item, element, index, data->consistency != PV_CONSISTENCY_BOUNDS))
    return PV_FAILED;
  return pv_same(space, item, element) ? PV_ENTAILED : PV_SLEEP;
}

static bool cannot_be(const pv_space *space, pv_var item, pv_var element, pv_consistency consistency, int64_t *common) {
  if (pv_max(space, item) < pv_min(space, element) || pv_min(space, item) > pv_max(space, element))
    return true;
  return consistency != PV_CONSISTENCY_BOUNDS && pv_are_disjoint(space, item, element, common);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  choice *data = self->data;
  pv_consistency consistency = data->consistency;
  pv_var index = index_of(self);
  pv_var element = element_of(self);
  if (pv_is_fixed(space, index))
    return follow_chosen(space, self);
  int64_t low = INT64_MAX;
  int64_t high = -INT64_MAX;
  PV_EACH_VALUE (space, index, position) {
    pv_var item = self->parameters[position];
    if (cannot_be(space, item, element, consistency, &data->common[position])) {
      pv_because_disjoint(space, item, element);
      if (!pv_remove_range(space, index, position, position, pv_stated(space)))
        return PV_FAILED;
    } else {
      low = pv_least(low, pv_min(space, item));
      high = pv_most(high, pv_max(space, item));
    }
  }
  if (pv_is_fixed(space, index))
    return follow_chosen(space, self);
  if (!pv_set_max(space, element, high, pv_later(0)) || !pv_set_min(space, element, low, pv_later(1)) ||
      (consistency == PV_CONSISTENCY_DOMAIN && !remove_unsupported(space, self)))
    return PV_FAILED;
  return low == high ? PV_ENTAILED : PV_SLEEP;
}

static void subscribe(pv_space *space, pv_propagator *self) {
  pv_subscribe(space, self, self->count - 2, PV_ON_DOMAIN);
}

static const pv_kind element_kind = {
    .name = "element", .propagate = propagate, .explain = explain, .subscribe = subscribe, .cost = PV_COST_LINEAR};

void pv_post_element(pv_space *space, const pv_var *array, int32_t count, pv_var index, pv_var element,
                     pv_consistency consistency) {
  if (!pv_confine(space, index, 0, count - 1, PV_UNEXPLAINED))
    return;
  int64_t low = INT64_MAX;
  int64_t high = -INT64_MAX;
  bool constant = true;
  for (int32_t i = 0; i < count; i++) {
    low = pv_least(low, pv_given_min(space, array[i]));
    high = pv_most(high, pv_given_max(space, array[i]));
    constant &= pv_given_span(space, array[i]) == 0;
  }
  if (constant) {
    pv_post_constant_element(space, array, count, index, element, consistency);
    return;
  }
  if (!pv_confine(space, element, low, high, PV_UNEXPLAINED))
    return;
  pv_var *parameters = pv_scratch(space, (size_t)count + 2, sizeof *parameters);
  for (int32_t i = 0; i < count; i++)
    parameters[i] = array[i];
  parameters[count] = index;
  parameters[count + 1] = element;
  pv_propagator *self =
      pv_post(space, &element_kind, parameters, count + 2, sizeof(choice) + (size_t)count * sizeof(int64_t), 0);
  ((choice *)self->data)->consistency = consistency;
  PV_EACH_VALUE (space, index, position)
    pv_subscribe(space, self, (int32_t)position, pv_events_for(space, array[position], consistency));
  pv_subscribe(space, self, count + 1, pv_events_for(space, element, consistency));
}
