#include "engine/model/solving/dispatch.h"

#include "engine/support/heap.h"
#include "engine/support/integers.h"

typedef struct dispatcher {
  const pv_model *model;
  const int64_t *urgency;
  pv_memory *memory;
  pv_placement *placements;
  int32_t *blockers;               /* for each task, its predecessors that have not started */
  int32_t *first_link, *next_link; /* each task's precedences, as a chain; 0 ends it, so they count from 1 */
  int64_t *free_at;                /* for each resource */
  pv_heap *waiting;                /* for each resource, by urgency */
  pv_heap events;                  /* by time: a task is released, or the resource ~item is free */
  pv_heap candidates;              /* tasks that may start now, by urgency */
  int32_t placed;
} dispatcher;

static bool occupies(const pv_mode *mode, int32_t use) {
  return mode->duration > 0 && mode->uses[use].amount > 0;
}

static void call_next(dispatcher *d, int32_t resource, int64_t now) {
  if (d->free_at[resource] <= now && d->waiting[resource].count > 0) {
    pv_keyed next = pv_heap_pop(&d->waiting[resource]);
    pv_heap_push(&d->candidates, d->memory, next.key, next.item);
  }
}

static void start_task(dispatcher *d, int32_t task, int64_t now) {
  const pv_mode *mode = &d->model->tasks.at[task].modes[0];
  int64_t end = now + mode->duration;
  d->placements[task] = (pv_placement){now, end, 0, true};
  d->placed += end <= d->model->tasks.at[task].deadline;
  for (int32_t u = 0; u < mode->use_count; u++)
    if (occupies(mode, u)) {
      d->free_at[mode->uses[u].resource] = end;
      pv_heap_push(&d->events, d->memory, end, ~mode->uses[u].resource);
    }
  for (int32_t link = d->first_link[task]; link; link = d->next_link[link - 1]) {
    int32_t after = d->model->precedences.at[link - 1].after;
    d->placements[after].start = pv_most(d->placements[after].start, end);
    if (--d->blockers[after] == 0)
      pv_heap_push(&d->events, d->memory, d->placements[after].start, after);
  }
}

/* A task that cannot start waits for the resource that is busy longest, and lets others have the rest. */
static void try_task(dispatcher *d, int32_t task, int64_t now) {
  const pv_mode *mode = &d->model->tasks.at[task].modes[0];
  int32_t busiest = -1;
  for (int32_t u = 0; u < mode->use_count; u++)
    if (occupies(mode, u) && d->free_at[mode->uses[u].resource] > (busiest < 0 ? now : d->free_at[busiest]))
      busiest = mode->uses[u].resource;
  if (busiest < 0) {
    start_task(d, task, now);
    return;
  }
  pv_heap_push(&d->waiting[busiest], d->memory, d->urgency[task], task);
  for (int32_t u = 0; u < mode->use_count; u++)
    call_next(d, mode->uses[u].resource, now);
}

static void link_tasks(dispatcher *d) {
  const pv_model *model = d->model;
  for (int32_t i = 0; i < model->precedences.count; i++) {
    pv_precedence precedence = model->precedences.at[i];
    d->next_link[i] = d->first_link[precedence.before];
    d->first_link[precedence.before] = i + 1;
    d->blockers[precedence.after]++;
  }
  for (int32_t t = 0; t < model->tasks.count; t++) {
    d->placements[t].start = model->tasks.at[t].release;
    if (d->blockers[t] == 0)
      pv_heap_push(&d->events, d->memory, d->placements[t].start, t);
  }
}

/* Tasks that use several resources can be turned away again and again. Past this many tries a task, give up. */
enum { TRIES_A_TASK = 16, SPARE_TRIES = 100000 };

bool pv_dispatch(const pv_model *model, const int64_t *urgency, pv_memory *memory, pv_solution *solution) {
  size_t tasks = (size_t)model->tasks.count;
  size_t resources = (size_t)model->resources.count;
  dispatcher d = {.model = model,
                  .urgency = urgency,
                  .memory = memory,
                  .placements = solution->tasks,
                  .blockers = pv_keep(memory, tasks, sizeof(int32_t)),
                  .first_link = pv_keep(memory, tasks, sizeof(int32_t)),
                  .next_link = pv_keep(memory, (size_t)model->precedences.count, sizeof(int32_t)),
                  .free_at = pv_keep(memory, resources, sizeof(int64_t)),
                  .waiting = pv_keep(memory, resources, sizeof(pv_heap))};
  link_tasks(&d);
  for (int64_t tries = (int64_t)tasks * TRIES_A_TASK + SPARE_TRIES; d.events.count > 0 && tries > 0;) {
    int64_t now = d.events.at[0].key;
    while (d.events.count > 0 && d.events.at[0].key == now) {
      int32_t item = pv_heap_pop(&d.events).item;
      if (item < 0)
        call_next(&d, ~item, now);
      else
        pv_heap_push(&d.candidates, memory, urgency[item], item);
    }
    for (; d.candidates.count > 0; tries--)
      try_task(&d, pv_heap_pop(&d.candidates).item, now);
  }
  return d.placed == model->tasks.count;
}

bool pv_can_dispatch(const pv_model *model) {
  bool can = true;
  for (int32_t r = 0; r < model->resources.count; r++) {
    const pv_resource *resource = &model->resources.at[r];
    can &= resource->capacity <= 1 && !resource->is_budget && resource->unavailable_count + resource->setup_count == 0;
  }
  for (int32_t t = 0; t < model->tasks.count; t++)
    can &= model->tasks.at[t].mode_count == 1 && !model->tasks.at[t].optional;
  for (int32_t i = 0; i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    can &= precedence->type == PV_END_TO_START && precedence->min_lag == 0 && !precedence->has_max_lag;
  }
  return can;
}
