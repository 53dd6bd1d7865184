/* A task that is delayed to the earliest end of another may move that end in turn, a unit at a time. Stated as a
 * difference, the delay lets the kernel see the cycle. */
#include "engine/kernel/space.h"
#include "engine/propagators/exact.h"
#include "engine/scheduling/cumulative/timetable.h"

bool pv_is_chasing(pv_space *space, pv_timetable *table) {
  return pv_is_creeping(&space->scheduler) && pv_may_creep(space, &table->creeping_runs);
}

/* What the task is sure to demand at that time. */
static int64_t demand_at(const pv_space *space, const pv_task_views *task, int direction, int64_t time) {
  bool runs = pv_max(space, task->heads[direction]) <= time && -pv_max(space, task->heads[!direction]) > time;
  return runs && pv_min(space, task->presence) > 0 ? pv_min(space, task->demand) : 0;
}

/* The task starts after the end of one of those that run at `time`. If all but one end too late, it follows that one.
 */
void pv_post_chase(pv_space *space, const pv_propagator *self, int direction, int32_t task, int64_t time) {
  const pv_timetable *table = self->data;
  const pv_task_views *views = pv_views_of(self);
  const pv_task_views *delayed = &views[task];
  int64_t latest = pv_max(space, delayed->heads[direction]);
  int64_t room = pv_max(space, pv_capacity_of(self)) - pv_min(space, delayed->demand);
  int32_t leader = -1;
  for (int32_t i = 0; i < table->count && room >= 0; i++)
    if (i != task && pv_max(space, views[i].heads[!direction]) < -latest)
      room -= demand_at(space, &views[i], direction, time);
  for (int32_t i = 0; i < table->count && room >= 0; i++)
    if (i != task && pv_max(space, views[i].heads[!direction]) >= -latest &&
        demand_at(space, &views[i], direction, time) > room &&
        (leader < 0 || pv_max(space, views[i].heads[!direction]) < pv_max(space, views[leader].heads[!direction])))
      leader = i;
  if (leader < 0 || pv_min(space, delayed->duration) <= 0 || -pv_max(space, delayed->heads[!direction]) <= time)
    return;
  for (int32_t i = 0; i < table->count; i++) {
    bool lasts = i != task && pv_max(space, views[i].heads[!direction]) < -latest;
    if (i != task && ((i != leader && !lasts) || demand_at(space, &views[i], direction, time) <= 0))
      continue;
    pv_because(space, pv_at_most(views[i].heads[direction], i == task ? latest : time));
    pv_because(space, pv_at_most(views[i].heads[!direction], -(lasts ? latest : time) - 1));
    pv_because_min(space, views[i].presence);
    pv_because_min(space, views[i].demand);
  }
  pv_because(space, pv_at_least(delayed->duration, 1));
  pv_because_max(space, pv_capacity_of(self));
  pv_post_because(space, pv_stated(space));
  pv_post_difference(space, pv_negate(views[leader].heads[!direction]), delayed->heads[direction], PV_TRUE);
}
