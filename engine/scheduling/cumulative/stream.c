/* A cumulative resource's stream. If every task started as early as it can, it would first be overloaded at some time;
 * it suggests that one of the tasks running then should end before another starts (Cesta, Oddi and Smith, "A
 * Constraint-Based Method for Project Scheduling with Time Windows", 2002).
 *
 * Denying that need not move any bound. So the state remembers, as a hashed set, the pairs that search has denied since
 * it last accepted one.
 *
 * Ordering pairs takes search a number of steps that grows with the square of the tasks. So a large resource suggests
 * instead that the most urgent of those tasks start at once. */
#include "engine/scheduling/cumulative/timetable.h"

#include "engine/support/integers.h"
#include "engine/support/random.h"

enum {
  MOST_RIVALS = 16, /* those that demand most */
  MOST_TASKS_ORDERED = 64
};

static uint64_t bit_of_pair(int32_t first, int32_t second) {
  return pv_bit((int)(pv_mix((uint64_t)first << 32 | (uint64_t)second) & 63));
}

static pv_part earliest_placement(const pv_space *space, const pv_task_views *task) {
  pv_part part = {pv_min(space, task->heads[0]), -pv_max(space, task->heads[1]), pv_min(space, task->demand)};
  return pv_min(space, task->presence) > 0 && part.from < part.to ? part : (pv_part){0};
}

static bool choose_pair(const pv_space *space, const pv_propagator *self, const int32_t *rivals, int32_t count,
                        pv_suggestion *suggestion) {
  const pv_timetable *table = self->data;
  const pv_task_views *views = pv_views_of(self);
  int64_t most = -1;
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j < count; j++) {
      int32_t first = table->sightings[rivals[i]].number;
      int32_t second = table->sightings[rivals[j]].number;
      pv_var end = pv_negate(views[rivals[i]].heads[1]);
      pv_var start = views[rivals[j]].heads[0];
      int64_t room = pv_max(space, start) - pv_min(space, end);
      if (i == j || room <= most || end.index == start.index ||
          *(const uint64_t *)self->state & bit_of_pair(first, second))
        continue;
      most = room;
      *suggestion = (pv_suggestion){.x = end,
                                    .y = start,
                                    .slack = (double)room + 1,
                                    .reason = "these two meet at the first overload, and this order leaves most room",
                                    .first = first,
                                    .second = second};
    }
  return most >= 0;
}

static bool runs_at(pv_part part, int64_t time) {
  return part.height > 0 && part.from <= time && time < part.to;
}

static bool choose_start(const pv_space *space, const pv_propagator *self, const pv_part *parts, int64_t time,
                         pv_suggestion *suggestion) {
  const pv_timetable *table = self->data;
  int64_t least = INT64_MAX;
  for (int32_t i = 0; i < table->count; i++) {
    pv_var start = pv_views_of(self)[i].heads[0];
    if (!runs_at(parts[i], time) || pv_is_fixed(space, start) || pv_max(space, start) >= least)
      continue;
    least = pv_max(space, start);
    *suggestion = (pv_suggestion){.x = start,
                                  .y = pv_constant(parts[i].from),
                                  .slack = (double)(least - parts[i].from),
                                  .reason = "of the tasks at the first overload, this one can wait least",
                                  .first = table->sightings[i].number,
                                  .second = -1};
  }
  return least < INT64_MAX;
}

bool pv_suggest_precedence(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion) {
  const pv_timetable *table = self->data;
  pv_part *parts = pv_scratch(space, (size_t)table->count, sizeof *parts);
  for (int32_t i = 0; i < table->count; i++)
    parts[i] = earliest_placement(space, &pv_views_of(self)[i]);
  int64_t capacity = pv_max(space, pv_capacity_of(self));
  pv_rise rise;
  pv_profile_build(space, pv_scratch(space, 1, pv_profile_bytes(table->count)), parts, table->count, capacity, &rise);
  pv_should_stop(space, table->count);
  if (rise.peak <= capacity)
    return false;
  if (table->count > MOST_TASKS_ORDERED)
    return choose_start(space, self, parts, rise.peak_from, suggestion);
  int32_t rivals[MOST_RIVALS];
  int32_t count = 0;
  for (int32_t i = 0; i < table->count && count < MOST_RIVALS; i++)
    if (runs_at(parts[i], rise.peak_from))
      rivals[count++] = i;
  return choose_pair(space, self, rivals, count, suggestion);
}

void pv_hear_precedence(pv_space *space, pv_propagator *self, const pv_suggestion *suggestion, int alternative) {
  (void)space;
  uint64_t *denied = self->state;
  if (alternative >= 0)
    *denied = alternative ? *denied | bit_of_pair(suggestion->first, suggestion->second) : 0;
}
