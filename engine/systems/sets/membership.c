/* truth = (x is in the set). Domain consistent. It remembers one value of x that may be a member and one that may not
 * be, and looks for another only when it loses one. The parameters are the cells, x and the truth. */
#include "engine/systems/sets/sets.h"

typedef struct membership {
  int32_t inside;  /* a position */
  int64_t outside; /* a value */
  int64_t values[];
} membership;

typedef struct test {
  pv_space *space;
  membership *data;
  const pv_var *cells;
  int32_t count;
  pv_var x;
  pv_literal truth;
} test;

static pv_var cell_for(const test *job, int64_t value) {
  int32_t i = pv_sets_position(job->data->values, job->count, value);
  return i < job->count && job->data->values[i] == value ? job->cells[i] : pv_constant(0);
}

static bool may_be_inside(const test *job) {
  for (int32_t step = 0, i = job->data->inside; step < job->count; step++, i = i + 1 < job->count ? i + 1 : 0)
    if (pv_max(job->space, job->cells[i]) > 0 && pv_contains(job->space, job->x, job->data->values[i])) {
      job->data->inside = i;
      return true;
    }
  return false;
}

static bool may_be_outside_between(const test *job, int64_t after, int64_t last) {
  for (int64_t value = pv_next_value(job->space, job->x, after); value <= last;
       value = pv_next_value(job->space, job->x, value))
    if (pv_min(job->space, cell_for(job, value)) == 0) {
      job->data->outside = value;
      return true;
    }
  return false;
}

static bool may_be_outside(const test *job) {
  int64_t before = job->data->outside - 1;
  return may_be_outside_between(job, before, pv_max(job->space, job->x)) ||
         may_be_outside_between(job, pv_min(job->space, job->x) - 1, before);
}

/* Every value of x is a member, or none is. */
static pv_outcome decide(const test *job, bool member) {
  pv_space *space = job->space;
  pv_literal outcome = member ? job->truth : pv_not(job->truth);
  if (pv_explaining(space) && !pv_holds(space, outcome)) {
    pv_because_domain(space, job->x);
    for (int32_t i = 0; i < job->count; i++)
      if (pv_contains(space, job->x, job->data->values[i]))
        pv_because(space, pv_sets_is(job->cells[i], member));
  }
  return pv_tell(space, outcome, pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
}

static bool remove_if_opposed(const test *job, int32_t i, bool member) {
  pv_space *space = job->space;
  if (!pv_holds(space, pv_sets_is(job->cells[i], !member)) || !pv_contains(space, job->x, job->data->values[i]))
    return true;
  pv_because(space, member ? job->truth : pv_not(job->truth));
  pv_because(space, pv_sets_is(job->cells[i], !member));
  return pv_remove(space, job->x, job->data->values[i], pv_stated(space));
}

static bool prune(const test *job, pv_propagator *self, bool member) {
  pv_space *space = job->space;
  bool *swept = self->state;
  if (member && !*swept && !pv_restrict(space, job->x, job->data->values, job->count, pv_given(job->truth)))
    return false;
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  for (int32_t k = 0; k < (*swept ? count : job->count); k++) {
    int32_t i = *swept ? changed[k] : k;
    if (i < job->count && !remove_if_opposed(job, i, member))
      return false;
  }
  *swept = true;
  if (!pv_is_fixed(space, job->x))
    return true;
  pv_because(space, member ? job->truth : pv_not(job->truth));
  pv_because_fixed(space, job->x);
  return pv_tell(space, pv_sets_is(cell_for(job, pv_min(space, job->x)), member), pv_stated(space));
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  int32_t count = self->count - 2;
  test job = {
      space, self->data, self->parameters, count, self->parameters[count], pv_is_true(self->parameters[count + 1])};
  bool member = pv_holds(space, job.truth);
  if ((member || pv_is_refuted(space, job.truth)) && !prune(&job, self, member))
    return PV_FAILED;
  if (!may_be_inside(&job))
    return decide(&job, false);
  return may_be_outside(&job) ? PV_SLEEP : decide(&job, true);
}

static void subscribe(pv_space *space, pv_propagator *self) {
  for (int32_t i = 0; i < self->count; i++)
    pv_subscribe(space, self, i, i == self->count - 2 ? PV_ON_DOMAIN : PV_ON_BOUNDS);
}

static const pv_kind membership_kind = {.name = "set membership",
                                        .propagate = propagate,
                                        .cost = PV_COST_LINEAR,
                                        .tracks_changes = true,
                                        .subscribe = subscribe};

void pv_sets_post_membership(pv_space *space, pv_var x, pv_set set, pv_literal truth) {
  int32_t first = pv_sets_position(set.values, set.count, pv_min(space, x));
  int32_t count = pv_sets_position(set.values, set.count, pv_max(space, x) + 1) - first;
  if (count == 0 || pv_is_fixed(space, x)) {
    pv_sets_equate(space, truth, count ? pv_is_true(set.cells[first]) : PV_FALSE);
    return;
  }
  pv_var *parameters = pv_scratch(space, (size_t)count + 2, sizeof *parameters);
  for (int32_t i = 0; i < count; i++)
    parameters[i] = set.cells[first + i];
  parameters[count] = x;
  parameters[count + 1] = pv_witness(truth);
  size_t bytes = sizeof(membership) + (size_t)count * sizeof(int64_t);
  membership *data = pv_post(space, &membership_kind, parameters, count + 2, bytes, sizeof(bool))->data;
  for (int32_t i = 0; i < count; i++)
    data->values[i] = set.values[first + i];
  (void)pv_should_stop(space, count);
}
