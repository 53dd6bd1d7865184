/* What the time-table says of capacities, demands, durations and presence. These rules seldom fire, so they state their
 * reasons at once. */
#include "engine/scheduling/cumulative/timetable.h"

#include "engine/support/integers.h"

bool pv_bound_capacity(pv_space *space, const pv_propagator *self) {
  pv_timetable *table = self->data;
  pv_var capacity = pv_capacity_of(self);
  if (pv_min(space, capacity) == table->capacity)
    return true;
  pv_rise all = pv_profile_survey(pv_profile_of(table), -INT64_MAX, INT64_MAX);
  if (all.peak <= pv_min(space, capacity))
    return true;
  if (pv_explaining(space))
    pv_because_running(space, self, 0, all.peak_from, all.peak_from + 1, -1, all.peak - 1);
  return pv_set_min(space, capacity, all.peak, pv_stated(space));
}

/* Reasons rely on end = start + duration, so it is part of the relation, though others propagate it. */
static bool check_length(pv_space *space, const pv_task_views *task) {
  if (!pv_is_fixed(space, task->heads[0]) || !pv_is_fixed(space, task->heads[1]) ||
      !pv_is_fixed(space, task->duration) ||
      pv_min(space, task->heads[0]) + pv_min(space, task->duration) == -pv_min(space, task->heads[1]))
    return true;
  pv_because_fixed(space, task->heads[0]);
  pv_because_fixed(space, task->heads[1]);
  pv_because_fixed(space, task->duration);
  return pv_tell(space, pv_not(pv_is_true(task->presence)), pv_stated(space));
}

/* A task is absent, has no length, or demands no more than the capacity. */
static bool fit_alone(pv_space *space, const pv_task_views *task, pv_var capacity) {
  pv_literal present = pv_is_true(task->presence);
  pv_literal lasts = pv_at_least(task->duration, 1);
  int64_t demand = pv_min(space, task->demand);
  if (pv_holds(space, present) && pv_holds(space, lasts)) {
    if (demand <= pv_min(space, capacity) && pv_max(space, task->demand) <= pv_max(space, capacity))
      return true;
    pv_because(space, present);
    pv_because(space, lasts);
    pv_because_min(space, task->demand);
    pv_because_max(space, capacity);
    pv_reason reason = pv_stated(space);
    int64_t most = pv_max(space, capacity);
    return pv_set_min(space, capacity, demand, reason) && pv_set_max(space, task->demand, most, reason);
  }
  bool is_present = pv_holds(space, present);
  if (demand <= pv_max(space, capacity) || (is_present ? pv_is_refuted(space, lasts) : !pv_holds(space, lasts)))
    return true;
  pv_because(space, is_present ? present : lasts);
  pv_because(space, pv_at_least(task->demand, demand));
  pv_because(space, pv_at_most(capacity, demand - 1));
  return pv_tell(space, pv_not(is_present ? lasts : present), pv_stated(space));
}

static bool bound_demand(pv_space *space, const pv_propagator *self, int32_t task) {
  pv_timetable *table = self->data;
  const pv_task_views *views = &pv_views_of(self)[task];
  pv_part part = {pv_max(space, views->heads[0]), -pv_max(space, views->heads[1]), pv_parts_of(table)[task].height};
  if (part.height > 0)
    part = pv_parts_of(table)[task];
  if (part.from >= part.to || pv_is_fixed(space, views->demand))
    return true;
  pv_rise highest = pv_profile_survey(pv_profile_of(table), part.from, part.to);
  int64_t others = highest.peak - part.height;
  if (others == 0 || pv_max(space, views->demand) <= table->capacity - others)
    return true;
  int64_t point = pv_most(highest.peak_from, part.from);
  if (pv_explaining(space))
    pv_because_running(space, self, 0, point, point + 1, task, others - 1);
  pv_because(space, pv_is_true(views->presence));
  pv_because(space, pv_at_most(views->heads[0], point));
  pv_because(space, pv_at_most(views->heads[1], -point - 1));
  pv_because(space, pv_at_most(pv_capacity_of(self), table->capacity));
  return pv_set_max(space, views->demand, table->capacity - others, pv_stated(space));
}

/* Whether the profile leaves a task with no part of its own anywhere to start. If `stating`, it says why not. */
static bool finds_room(pv_space *space, const pv_propagator *self, int32_t task, bool stating) {
  pv_timetable *table = self->data;
  const pv_task_views *views = &pv_views_of(self)[task];
  const pv_profile *profile = pv_profile_of(table);
  int64_t duration = pv_min(space, views->duration);
  int64_t room = table->capacity - pv_min(space, views->demand);
  int64_t start = pv_min(space, views->heads[0]);
  int64_t latest = pv_least(pv_max(space, views->heads[0]), -pv_min(space, views->heads[1]) - duration);
  if (duration <= 0 || room < 0 || room >= table->capacity)
    return true;
  for (const pv_step *step = &profile->steps[pv_step_at(profile, start)]; start <= latest; step++) {
    if (step->time >= start + duration)
      return true;
    if (step->height <= room)
      continue;
    int64_t delayed = pv_least(step[1].time, latest + 1);
    int64_t point = pv_most(step->time, pv_least(delayed, start + duration) - 1);
    if (stating)
      pv_because_full(space, self, 0, point, pv_most(delayed, point + 1), task);
    start = delayed;
  }
  return false;
}

static bool rule_out(pv_space *space, const pv_propagator *self, int32_t task) {
  const pv_task_views *views = &pv_views_of(self)[task];
  if (finds_room(space, self, task, false))
    return true;
  if (pv_explaining(space))
    finds_room(space, self, task, true);
  pv_because_min(space, views->heads[0]);
  pv_because_max(space, views->heads[0]);
  pv_because_min(space, views->heads[1]);
  pv_because_min(space, views->duration);
  return pv_tell(space, pv_not(pv_is_true(views->presence)), pv_stated(space));
}

bool pv_bound_sizes(pv_space *space, const pv_propagator *self, int32_t task) {
  const pv_task_views *views = &pv_views_of(self)[task];
  pv_literal present = pv_is_true(views->presence);
  if (pv_is_refuted(space, present))
    return true;
  return check_length(space, views) && fit_alone(space, views, pv_capacity_of(self)) &&
         (pv_holds(space, present) ? bound_demand(space, self, task) : rule_out(space, self, task));
}
