/* The overload check: within no window do the tasks need more energy, demand times time, than the resource has. It
 * counts the profile, and the rest of each task that starts inside (Schutt, Feydy and Stuckey, "Explaining Time-Table-
 * Edge-Finding Propagation for the Cumulative Resource Constraint", 2013).
 *
 * A check costs the square of the tasks, and on most problems seldom fails. So each run of the time-table earns it a
 * little credit and each failure much, and it is made only when it can pay. At the root, a small one is free. */
#include "engine/scheduling/cumulative/timetable.h"

#include "engine/support/heap.h"
#include "engine/support/integers.h"

typedef __int128 energy;

enum {
  MOST_DEADLINES = 128, /* a larger resource tries an even sample */
  RUNS_PER_CHECK = 64,
  CHECKS_PER_FAILURE = 16,
  MOST_CHECKS_SAVED = 256
};

/* A task that may still move, with the length that its compulsory part leaves out. */
typedef struct loose_task {
  int64_t earliest, latest, deadline, length, demand;
  energy profile_before; /* its earliest start */
} loose_task;

typedef struct window {
  int64_t from, to;
} window;

/* The time that a task spends in the window, wherever it lies. */
static int64_t least_overlap(const pv_space *space, const pv_task_views *task, window span) {
  if (pv_min(space, task->presence) <= 0 || pv_min(space, task->demand) <= 0)
    return 0;
  int64_t overlap = pv_least(-pv_max(space, task->heads[1]) - span.from, span.to - pv_max(space, task->heads[0]));
  return pv_most(0, pv_least(overlap, pv_least(pv_min(space, task->duration), span.to - span.from)));
}

/* Fails, unless starts, ends and durations have yet to agree. What the overload has to spare weakens the reason, from
 * the least demand up. */
static bool refute(pv_space *space, const pv_propagator *self, window span) {
  const pv_timetable *table = self->data;
  const pv_task_views *views = pv_views_of(self);
  energy spare = -(energy)table->capacity * (span.to - span.from) - 1;
  int32_t count = 0;
  for (; count < table->count && spare < (energy)1 << 124; count++)
    spare += (energy)least_overlap(space, &views[count], span) * pv_min(space, views[count].demand);
  if (spare < 0)
    return true;
  for (int32_t i = count - 1; i >= 0 && pv_explaining(space); i--) {
    int64_t overlap = least_overlap(space, &views[i], span);
    energy needed = (energy)overlap * pv_min(space, views[i].demand);
    if (needed <= spare) {
      spare -= needed;
      continue;
    }
    overlap -= (int64_t)(spare / pv_min(space, views[i].demand));
    spare %= pv_min(space, views[i].demand);
    pv_because(space, pv_at_most(views[i].heads[0], span.to - overlap));
    pv_because(space, pv_at_most(views[i].heads[1], -span.from - overlap));
    if (!table->plain) {
      pv_because(space, pv_at_least(views[i].duration, overlap));
      pv_because_min(space, views[i].demand);
      pv_because(space, pv_is_true(views[i].presence));
    }
  }
  pv_because(space, pv_at_most(pv_capacity_of(self), table->capacity));
  return pv_fail(space, pv_stated(space));
}

/* Walks the profile forwards, to give its energy before ever later times. */
typedef struct meter {
  const pv_step *step;
  energy passed;
} meter;

static energy energy_before(meter *walk, int64_t time) {
  for (; walk->step[1].time <= time; walk->step++)
    walk->passed += walk->step->height * ((energy)walk->step[1].time - walk->step->time);
  return walk->passed + walk->step->height * ((energy)time - walk->step->time);
}

/* By earliest start. `order` has room for twice the tasks. */
static int32_t find_loose_tasks(const pv_space *space, const pv_propagator *self, loose_task *tasks, pv_keyed *order) {
  pv_timetable *table = self->data;
  const pv_part *parts = pv_parts_of(table);
  int32_t count = 0;
  for (int32_t i = 0; i < table->count; i++)
    if (table->sightings[i].demand > 0 && table->sightings[i].duration > parts[i].to - parts[i].from)
      order[count++] = (pv_keyed){table->sightings[i].earliest, i};
  pv_sort_keyed(order, order + count, count);
  meter walk = {pv_profile_of(table)->steps, 0};
  for (int32_t k = 0; k < count; k++) {
    int32_t i = order[k].item;
    const pv_sighting *seen = &table->sightings[i];
    tasks[k] = (loose_task){.earliest = seen->earliest,
                            .latest = pv_most(seen->latest, parts[i].height ? parts[i].to : seen->latest),
                            .deadline = -pv_min(space, pv_views_of(self)[i].heads[1]),
                            .length = seen->duration - (parts[i].to - parts[i].from),
                            .demand = seen->demand,
                            .profile_before = energy_before(&walk, seen->earliest)};
  }
  return count;
}

/* Among the windows that end at `to`, the shortest that is overloaded; or an empty one. */
static window find_overload(const loose_task *tasks, int32_t count, int64_t capacity, int64_t to, energy profile) {
  energy needed = profile;
  for (const loose_task *task = tasks + count - 1; task >= tasks; task--) {
    int64_t inside = pv_least(task->length, to - task->latest);
    if (inside <= 0)
      continue;
    needed += (energy)inside * task->demand;
    if (needed - task->profile_before > (energy)capacity * (to - task->earliest))
      return (window){task->earliest, to};
  }
  return (window){to, to};
}

static bool check_windows(pv_space *space, const pv_propagator *self) {
  pv_timetable *table = self->data;
  loose_task *tasks = pv_scratch(space, (size_t)table->count, sizeof *tasks);
  pv_keyed *order = pv_scratch(space, 2 * (size_t)table->count, sizeof *order);
  int32_t count = find_loose_tasks(space, self, tasks, order);
  for (int32_t k = 0; k < count; k++)
    order[k] = (pv_keyed){tasks[k].deadline, k};
  pv_sort_keyed(order, order + count, count);
  meter walk = {pv_profile_of(table)->steps, 0};
  int32_t stride = count / MOST_DEADLINES + 1;
  for (int32_t k = (count - 1) % stride, started = 0; k >= 0 && k < count; k += stride) {
    int64_t to = order[k].key;
    if (k + stride < count && order[k + stride].key == to)
      continue;
    while (started < count && tasks[started].earliest < to)
      started++;
    window span = find_overload(tasks, started, table->capacity, to, energy_before(&walk, to));
    if (span.from < span.to && !refute(space, self, span))
      return false;
    if (pv_should_stop(space, started / 4))
      break;
  }
  return true;
}

bool pv_check_energy(pv_space *space, const pv_propagator *self) {
  pv_timetable *table = self->data;
  if (table->energy_credit < 0 && !(pv_at_root(space) && table->count <= MOST_DEADLINES)) {
    table->energy_credit++;
    return true;
  }
  bool fits = check_windows(space, self);
  table->energy_credit = pv_least(pv_most(table->energy_credit, 0) + (fits ? -1 : CHECKS_PER_FAILURE) * RUNS_PER_CHECK,
                                  MOST_CHECKS_SAVED * RUNS_PER_CHECK);
  return fits;
}
