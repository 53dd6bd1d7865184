/* The time-table of a cumulative resource. A task is sure to run from its latest start to its earliest end; the profile
 * of those compulsory parts stays within the capacity, and no task may lie where it leaves too little room (Schutt,
 * Feydy, Stuckey and Wallace, "Explaining the Cumulative Propagator", 2011).
 *
 * A run reads every task's bounds once. Beyond that it pays only for the tasks that moved or that a risen step meets.
 */
#include "engine/scheduling/cumulative/timetable.h"

#include "engine/support/integers.h"

enum {
  MOST_PARTS_PATCHED = 48, /* past that, sorting them all is cheaper */
  /* Short steps give the best reasons. A task that would need more than these leaps over the obstacle. */
  MOST_SHORT_STEPS = 4
};

typedef struct run {
  pv_space *space;
  const pv_propagator *self;
  pv_timetable *table;
  int32_t *listed; /* the tasks that may no longer fit */
  int32_t count;
  bool open;    /* some task is undecided */
  bool delayed; /* some task was */
  bool chases;
} run;

static void sight_plain_tasks(run *now) {
  const pv_task_views *views = pv_views_of(now->self);
  pv_sighting *sightings = now->table->sightings;
  int32_t count = 0;
  int64_t open = 0;
  for (int32_t i = 0, tasks = now->table->count; i < tasks; i++) {
    int64_t earliest = pv_min(now->space, views[i].heads[0]);
    int64_t latest = pv_max(now->space, views[i].heads[0]);
    bool moved = ((earliest ^ sightings[i].earliest) | (latest ^ sightings[i].latest)) != 0;
    now->listed[count] = i;
    count += moved;
    open |= earliest ^ latest;
    sightings[i].earliest = earliest;
    sightings[i].latest = latest;
    sightings[i].listed = moved;
  }
  now->count = count;
  now->open = open != 0;
}

static void sight_varying_tasks(run *now) {
  const pv_space *space = now->space;
  for (int32_t i = 0; i < now->table->count; i++) {
    const pv_task_views *task = &pv_views_of(now->self)[i];
    pv_sighting *seen = &now->table->sightings[i];
    bool present = pv_min(space, task->presence) > 0;
    *seen = (pv_sighting){.earliest = pv_min(space, task->heads[0]),
                          .latest = pv_max(space, task->heads[0]),
                          .duration = pv_min(space, task->duration),
                          .demand = present ? pv_min(space, task->demand) : 0,
                          .number = seen->number,
                          .listed = true};
    now->listed[now->count++] = i;
    now->open |= pv_max(space, task->presence) > 0 &&
                 !(present && seen->earliest == seen->latest && pv_is_fixed(space, task->heads[1]) &&
                   pv_is_fixed(space, task->duration) && pv_is_fixed(space, task->demand));
  }
}

static pv_part compulsory_part(const run *now, int32_t task) {
  const pv_sighting *seen = &now->table->sightings[task];
  int64_t end =
      now->table->plain ? seen->earliest + seen->duration : -pv_max(now->space, pv_views_of(now->self)[task].heads[1]);
  return seen->latest < end && seen->demand > 0 ? (pv_part){seen->latest, end, seen->demand} : (pv_part){0};
}

static pv_rise rebuild_profile(const run *now) {
  pv_timetable *table = now->table;
  pv_part *parts = pv_parts_of(table);
  for (int32_t i = 0; i < table->count; i++)
    parts[i] = compulsory_part(now, i);
  pv_rise rise;
  pv_profile_build(now->space, pv_profile_of(table), parts, table->count, table->capacity, &rise);
  if (rise.peak > table->capacity) {
    pv_profile_clear(pv_profile_of(table));
    for (int32_t i = 0; i < table->count; i++)
      parts[i] = (pv_part){0};
  }
  return rise;
}

/* Parts that backtracking has shrunk go first, so that any overload is real. It stops at the first. */
static pv_rise update_profile(const run *now, bool settled) {
  pv_timetable *table = now->table;
  pv_profile *profile = pv_profile_of(table);
  pv_part *parts = pv_parts_of(table);
  int32_t changed[MOST_PARTS_PATCHED];
  int32_t count = 0;
  for (int32_t k = 0; k < now->count; k++) {
    pv_part part = compulsory_part(now, now->listed[k]);
    pv_part *old = &parts[now->listed[k]];
    if (part.from == old->from && part.to == old->to && part.height == old->height)
      continue;
    if (count == MOST_PARTS_PATCHED)
      return rebuild_profile(now);
    changed[count++] = now->listed[k];
    if (old->height > 0 && (part.height != old->height || part.from > old->from || part.to < old->to)) {
      pv_profile_remove(profile, *old);
      *old = (pv_part){0};
    }
  }
  pv_rise rise = settled ? PV_NO_RISE : pv_profile_survey(profile, -INT64_MAX, INT64_MAX);
  for (int32_t k = 0; k < count && rise.peak <= table->capacity; k++) {
    pv_part part = compulsory_part(now, changed[k]);
    if (part.height > 0)
      pv_profile_grow(profile, parts[changed[k]], part, &rise);
    parts[changed[k]] = part;
  }
  return rise;
}

static void list_every_task(run *now) {
  for (now->count = 0; now->count < now->table->count; now->count++) {
    now->listed[now->count] = now->count;
    now->table->sightings[now->count].listed = true;
  }
}

static void list_tasks_meeting(run *now, pv_rise rise) {
  const pv_timetable *table = now->table;
  int32_t count = now->count;
  for (int32_t i = 0; i < table->count && table->sightings[i].demand > table->capacity - rise.peak; i++) {
    const pv_sighting *seen = &table->sightings[i];
    bool meets = ((seen->earliest < rise.to) & (seen->earliest + seen->duration > rise.from)) |
                 ((seen->latest < rise.to) & (seen->latest + seen->duration > rise.from));
    now->listed[count] = i;
    count += meets & !seen->listed & (seen->earliest < seen->latest);
  }
  now->count = count;
}

static inline int64_t step_start(const pv_step *step, int direction) {
  return direction ? -step[1].time : step->time;
}

static inline int64_t step_end(const pv_step *step, int direction) {
  return direction ? -step->time : step[1].time;
}

/* Looks only before the task's latest start, so its own part is never in the way. The last obstacle is passed first. */
__attribute__((always_inline)) static inline bool delay_task(run *now, int32_t task, int direction) {
  pv_space *space = now->space;
  const pv_task_views *views = &pv_views_of(now->self)[task];
  const pv_profile *profile = pv_profile_of(now->table);
  pv_sighting *seen = &now->table->sightings[task];
  int64_t room = now->table->capacity - seen->demand;
  for (;;) {
    int64_t start = pv_min(space, views->heads[direction]);
    int64_t end = -pv_max(space, views->heads[!direction]);
    int64_t limit = pv_least(end, pv_max(space, views->heads[direction]));
    if (start >= limit)
      return true;
    const pv_step *step = &profile->steps[pv_step_at(profile, direction ? -limit : limit - 1)];
    for (; step->height <= room; step += direction ? 1 : -1)
      if (step_start(step, direction) <= start)
        return true;
    int64_t delayed = step_end(step, direction);
    if (seen->duration <= 0 || (delayed - end) / MOST_SHORT_STEPS < end - start)
      delayed = pv_least(delayed, end);
    now->delayed = true;
    seen->earliest = INT64_MAX; /* so that it is listed again, even if backtracking undoes this */
    int64_t from = pv_most(step_start(step, direction), start);
    if (!pv_set_min(space, views->heads[direction], delayed,
                    pv_delay_reason(space, now->self, direction, task, from, delayed)))
      return false;
    if (now->chases)
      pv_post_chase(space, now->self, direction, task, from);
    if (pv_should_stop(space, 2))
      return true;
  }
}

static bool fit_listed_tasks(run *now) {
  const pv_timetable *table = now->table;
  for (int32_t k = 0; k < now->count; k++) {
    int32_t task = now->listed[k];
    int64_t demand = table->sightings[task].demand;
    if (demand > 0 && demand <= table->capacity && !(delay_task(now, task, 0) && delay_task(now, task, 1)))
      return false;
    if (!table->plain && !pv_bound_sizes(now->space, now->self, task))
      return false;
    if (k % 64 == 63 && pv_should_stop(now->space, pv_profile_of(now->table)->count))
      return true;
  }
  now->table->settled = true;
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_timetable *table = self->data;
  run now = {space, self,  table, pv_scratch(space, (size_t)table->count + 1, sizeof(int32_t)),
             0,     false, false, pv_is_chasing(space, table)};
  bool settled = table->settled && table->capacity == pv_max(space, pv_capacity_of(self));
  table->settled = false;
  table->capacity = pv_max(space, pv_capacity_of(self));
  if (table->plain)
    sight_plain_tasks(&now);
  else
    sight_varying_tasks(&now);
  if (!settled)
    list_every_task(&now);
  pv_rise rise = update_profile(&now, settled);
  if (rise.peak > table->capacity) {
    int64_t middle = rise.peak_from + (rise.peak_to - rise.peak_from - 1) / 2;
    pv_because_full(space, self, 0, middle, middle + 1, -1);
    pv_fail(space, pv_stated(space));
    return PV_FAILED;
  }
  if (table->plain)
    list_tasks_meeting(&now, rise);
  if (!pv_bound_capacity(space, self) || !fit_listed_tasks(&now))
    return PV_FAILED;
  if (!table->settled)
    return PV_RUNNABLE;
  if (!now.open)
    return PV_ENTAILED;
  return now.delayed || pv_check_energy(space, self) ? PV_SLEEP : PV_FAILED;
}

static void subscribe(pv_space *space, pv_propagator *self) {
  /* The bounds of an end that is its start shifted move with those of the start. */
  for (int32_t i = 0; i < self->count; i++)
    if (i % PV_VIEWS_PER_TASK != 1 || self->parameters[i].index != (self->parameters[i - 1].index ^ 1))
      pv_subscribe(space, self, i, PV_ON_BOUNDS);
}

const pv_kind pv_timetable_kind = {.name = "cumulative",
                                   .propagate = propagate,
                                   .cost = PV_COST_QUADRATIC,
                                   .subscribe = subscribe,
                                   .explain = pv_explain_delay,
                                   .suggest = pv_suggest_precedence,
                                   .hear = pv_hear_precedence};
