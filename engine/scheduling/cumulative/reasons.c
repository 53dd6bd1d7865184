/* The time-table's reasons. Each names the fewest tasks that fill the resource, at one point in time where it can. */
#include "engine/scheduling/cumulative/timetable.h"

#include "engine/support/integers.h"

static int64_t demand_then(const pv_space *space, const pv_timetable *table, const pv_task_views *views, int32_t task) {
  if (table->plain)
    return table->sightings[task].demand;
  return pv_min_then(space, views[task].presence) > 0 ? pv_min_then(space, views[task].demand) : 0;
}

static void because_demands(pv_space *space, const pv_timetable *table, const pv_task_views *task, int64_t demand) {
  if (!table->plain) {
    pv_because(space, pv_is_true(task->presence));
    pv_because(space, pv_at_least(task->demand, demand));
  }
}

int64_t pv_because_running(pv_space *space, const pv_propagator *self, int direction, int64_t from, int64_t to,
                           int32_t except, int64_t limit) {
  const pv_timetable *table = self->data;
  const pv_task_views *views = pv_views_of(self);
  int64_t total = 0;
  for (int32_t i = 0; i < table->count && total <= limit; i++) {
    pv_literal begun = pv_at_most(views[i].heads[direction], from);
    pv_literal lasting = pv_at_most(views[i].heads[!direction], -to);
    if (!(pv_holds(space, begun) & pv_holds(space, lasting)) || i == except || !pv_held_then(space, begun) ||
        !pv_held_then(space, lasting))
      continue;
    int64_t demand = demand_then(space, table, views, i);
    if (demand <= 0)
      continue;
    total += demand;
    pv_because(space, begun);
    pv_because(space, lasting);
    because_demands(space, table, &views[i], demand);
  }
  return total;
}

void pv_because_full(pv_space *space, const pv_propagator *self, int direction, int64_t from, int64_t to,
                     int32_t blocked) {
  if (!pv_explaining(space))
    return;
  pv_var capacity = pv_capacity_of(self);
  int64_t demand = blocked < 0 ? 0 : pv_min_then(space, pv_views_of(self)[blocked].demand);
  int64_t total = pv_because_running(space, self, direction, from, to, blocked, pv_max_then(space, capacity) - demand);
  if (capacity.index >= 2)
    pv_because(space, pv_at_most(capacity, total + demand - 1));
  if (blocked >= 0 && pv_views_of(self)[blocked].demand.index >= 2)
    pv_because(space, pv_at_least(pv_views_of(self)[blocked].demand, demand));
}

/* Of the times that would serve, the earliest asks least of the delayed task. */
static void because_delayed(pv_space *space, const pv_propagator *self, int direction, int32_t task, int64_t from,
                            int64_t delayed) {
  const pv_timetable *table = self->data;
  const pv_task_views *views = &pv_views_of(self)[task];
  int64_t end = -pv_max_then(space, views->heads[!direction]);
  int64_t point = pv_most(from, pv_least(delayed, end) - 1);
  pv_because(space, pv_at_most(views->heads[!direction], -point - 1));
  pv_because_full(space, self, direction, point, pv_most(delayed, point + 1), task);
  if (!table->plain) {
    pv_because(space, pv_is_true(views->presence));
    if (delayed > point + 1)
      pv_because(space, pv_at_least(views->duration, 1));
  }
}

/* A note has the direction, the task, and how far the obstacle was from the task's start, if that fits. */
pv_reason pv_delay_reason(pv_space *space, const pv_propagator *self, int direction, int32_t task, int64_t from,
                          int64_t delayed) {
  int64_t distance = from - pv_min(space, pv_views_of(self)[task].heads[direction]);
  if (!pv_explaining(space))
    return PV_UNEXPLAINED;
  if (distance <= INT32_MAX)
    return pv_later(distance << 32 | (int64_t)task << 1 | direction);
  because_delayed(space, self, direction, task, from, delayed);
  return pv_stated(space);
}

void pv_explain_delay(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  int direction = (int)(note & 1);
  int32_t task = (int32_t)(note >> 1 & INT32_MAX);
  pv_var head = pv_views_of(self)[task].heads[direction];
  because_delayed(space, self, direction, task, pv_min_then(space, head) + (note >> 32), head.offset - needed.bound);
}
