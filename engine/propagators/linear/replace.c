/* A sum that replaces itself once its variables are unified or fixed (Müller and Würtz, 1997, section 5), and what it
 * does when its bounds seem to creep. */
#include "engine/propagators/linear/sum.h"

enum { WIDEST_TERMS = 3 };

bool pv_replace_sum(pv_space *space, const pv_propagator *self) {
  const pv_sum_data *data = self->data;
  int32_t count = self->count - 1;
  pv_term *terms = pv_scratch(space, (size_t)count, sizeof *terms);
  for (int32_t i = 0; i < count; i++)
    terms[i] = (pv_term){data->coefficients[i], self->parameters[i]};
  pv_sum sum = {terms, count, data->comparison, data->constant, pv_sum_condition(self), data->consistency};
  pv_simplified simplified = pv_normalise_sum(space, &sum, true);
  bool shrunk = pv_sum_has_shrunk(self, sum.count) && (sum.count <= 2 || pv_at_root(space));
  if (!simplified.merged && !simplified.divided && !shrunk)
    return false;
  for (int32_t i = 0; i < count; i++)
    (pv_is_fixed(space, self->parameters[i]) ? pv_because_fixed : pv_because_unified)(space, self->parameters[i]);
  if (pv_holds(space, sum.condition)) {
    pv_because(space, sum.condition);
    sum.condition = PV_TRUE;
  }
  pv_post_because(space, pv_stated(space));
  pv_post_sum(space, sum);
  return true;
}

/* The positions of the terms with the widest domains, if those are wide. Returns how many. */
static int32_t find_widest(const pv_space *space, const pv_propagator *self, int32_t *widest) {
  int32_t found = 0;
  for (int32_t i = 0; i < self->count - 1; i++) {
    int64_t span = pv_span(space, self->parameters[i]);
    if (span <= PV_CREEP_SPAN)
      continue;
    int32_t place = found;
    for (; place > 0 && pv_span(space, self->parameters[widest[place - 1]]) < span; place--)
      widest[place] = widest[place - 1];
    widest[place] = i;
    found += found < WIDEST_TERMS;
  }
  return found;
}

static pv_var view_of(const pv_propagator *self, int32_t position, bool mirrored) {
  return mirrored ? pv_negate(self->parameters[position]) : self->parameters[position];
}

/* With the other terms at their least, two that share a coefficient make a difference. */
static void post_implied(pv_space *space, const pv_propagator *self, int32_t first, int32_t second, bool mirrored) {
  const pv_sum_data *data = self->data;
  pv_int128 room = mirrored ? -data->constant : data->constant;
  for (int32_t i = 0; i < self->count - 1; i++) {
    if (i != first && i != second) {
      room -= (pv_int128)data->coefficients[i] * pv_min(space, view_of(self, i, mirrored));
      pv_because_min(space, view_of(self, i, mirrored));
    }
  }
  pv_because(space, pv_sum_condition(self));
  pv_post_because(space, pv_stated(space));
  pv_term terms[] = {{1, view_of(self, first, mirrored)}, {1, view_of(self, second, mirrored)}};
  pv_post_sum(space, (pv_sum){.terms = terms,
                              .count = 2,
                              .comparison = PV_AT_MOST,
                              .constant = pv_divide_down(room, data->coefficients[first]),
                              .condition = PV_TRUE});
}

pv_outcome pv_hasten_sum(pv_space *space, const pv_propagator *self) {
  const pv_sum_data *data = self->data;
  int32_t widest[WIDEST_TERMS + 1];
  int32_t found = find_widest(space, self, widest);
  if (found >= 2 && pv_replace_sum(space, self))
    return PV_ENTAILED;
  if (found > 0)
    pv_combine_sum(space, self, false);
  if (found > 0 && data->comparison == PV_EQUAL)
    pv_combine_sum(space, self, true);
  for (int32_t i = 0; i < found; i++) {
    for (int32_t k = 0; k < i; k++) {
      if (data->coefficients[widest[i]] != data->coefficients[widest[k]])
        continue;
      post_implied(space, self, widest[i], widest[k], false);
      if (data->comparison == PV_EQUAL)
        post_implied(space, self, widest[i], widest[k], true);
    }
  }
  return PV_RUNNABLE;
}
