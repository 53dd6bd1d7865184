#include "engine/model/planning/occupancy.h"

#include "engine/support/heap.h"
#include "engine/support/integers.h"

typedef struct holding {
  pv_heap running; /* by end; each item is a place in `amounts` */
  PV_VECTOR(int64_t) amounts;
  int64_t last_end; /* of all that have held it, and the family of that one */
  int32_t last_family;
  int64_t free_at;     /* no other task can start on it earlier */
  bool may_be_avoided; /* by a task that may use it */
  int32_t seen_task, seen_modes;
} holding;

typedef struct survey {
  pv_model *remainder;
  const pv_model *plan;
  pv_memory *memory;
  holding *holdings;
} survey;

void pv_add_stand_in(pv_model *remainder, const char *id, pv_span span, pv_use use, pv_memory *memory) {
  pv_mode *mode = pv_keep(memory, 1, sizeof *mode);
  *mode = (pv_mode){span.to - span.from, pv_keep(memory, 1, sizeof use), use.amount > 0};
  *mode->uses = use;
  PV_PUSH(memory, remainder->tasks,
          (pv_task){.id = id, .modes = mode, .mode_count = 1, .release = span.from, .deadline = span.to});
}

static void note_fact(const survey *job, int32_t t) {
  const pv_task *task = &job->plan->tasks.at[t];
  const pv_mode *mode = &task->modes[job->plan->situation->tasks[t].mode];
  int64_t end = pv_end_of_fact(job->plan, t);
  for (int32_t u = 0; u < mode->use_count; u++) {
    pv_use use = mode->uses[u];
    pv_resource *resource = &job->remainder->resources.at[use.resource];
    holding *held = &job->holdings[use.resource];
    if (resource->is_budget)
      resource->capacity = pv_most(0, resource->capacity - use.amount);
    if (resource->is_budget || use.amount == 0 || mode->duration == 0)
      continue;
    if (end >= held->last_end) {
      held->last_end = end;
      held->last_family = task->family;
    }
    if (end > job->plan->situation->now) {
      pv_heap_push(&held->running, job->memory, end, held->amounts.count);
      PV_PUSH(job->memory, held->amounts, use.amount);
    }
  }
}

/* Drops the breaks before that time, and returns the first time from then on at which it works. */
static int64_t skip_breaks(pv_resource *resource, int64_t time) {
  for (; resource->unavailable_count > 0 && resource->unavailable->from <= time; resource->unavailable_count--)
    time = pv_most(time, resource->unavailable++->to);
  return time;
}

/* A task that needs a resource in every mode waits for it by its release, which every way of searching understands. */
static void delay_users(const survey *job, int32_t t) {
  pv_task *task = &job->remainder->tasks.at[t];
  for (int pass = 0; pass < 2; pass++)
    for (const pv_mode *mode = task->modes; mode < task->modes + task->mode_count; mode++)
      for (int32_t u = 0; mode->duration > 0 && u < mode->use_count; u++) {
        holding *held = &job->holdings[mode->uses[u].resource];
        if (mode->uses[u].amount == 0)
          continue;
        if (pass == 0) {
          held->seen_modes = held->seen_task == t ? held->seen_modes + 1 : 1;
          held->seen_task = t;
        } else if (held->seen_modes == task->mode_count) {
          task->release = pv_most(task->release, held->free_at);
        } else {
          held->may_be_avoided = true;
        }
      }
}

static void close_until(pv_resource *resource, pv_span span, pv_memory *memory) {
  pv_span *breaks = pv_keep(memory, (size_t)resource->unavailable_count + 1, sizeof *breaks);
  breaks[0] = span;
  for (int32_t i = 0; i < resource->unavailable_count; i++)
    breaks[i + 1] = resource->unavailable[i];
  resource->unavailable = breaks;
  resource->unavailable_count++;
}

static int64_t at_most(__int128 level, int64_t capacity) {
  return level < capacity ? (int64_t)level : capacity;
}

/* What is in use only falls from now on. In each stretch of working time it is a stack of stand-ins that all start
 * together, cut to the capacity. */
static void add_stacks(const survey *job, int32_t r) {
  holding *held = &job->holdings[r];
  pv_resource resource = job->remainder->resources.at[r];
  __int128 level = 0;
  for (int32_t i = 0; i < held->amounts.count; i++)
    level += held->amounts.at[i];
  for (int64_t from = held->free_at; held->running.count > 0;) {
    int64_t stop = resource.unavailable_count > 0 ? resource.unavailable->from : PV_UNLIMITED;
    pv_span span = {from, pv_least(held->running.at[0].key, stop)};
    pv_use use = {r, at_most(level, resource.capacity)};
    if (held->running.at[0].key <= stop) {
      level -= held->amounts.at[pv_heap_pop(&held->running).item];
      use.amount -= at_most(level, resource.capacity);
    } else {
      from = skip_breaks(&resource, stop);
    }
    if (use.amount > 0 && span.from < span.to)
      pv_add_stand_in(job->remainder, resource.id, span, use, job->memory);
  }
}

static void state_holding(const survey *job, int32_t r) {
  const holding *held = &job->holdings[r];
  pv_resource *resource = &job->remainder->resources.at[r];
  int64_t closed_from = job->plan->situation->now;
  if (resource->capacity > 1) {
    add_stacks(job, r);
  } else if (resource->capacity == 1 && resource->setup_count > 0 && held->last_family) {
    pv_span span = {pv_least(closed_from, held->last_end - 1), held->last_end};
    pv_add_stand_in(job->remainder, resource->id, span, (pv_use){r, 1}, job->memory);
    job->remainder->tasks.at[job->remainder->tasks.count - 1].family = held->last_family;
    closed_from = pv_most(closed_from, held->last_end);
  }
  if (held->may_be_avoided && held->free_at > closed_from)
    close_until(resource, (pv_span){closed_from, held->free_at}, job->memory);
}

void pv_state_occupancy(pv_model *remainder, const pv_model *plan, pv_memory *memory) {
  const pv_situation *situation = plan->situation;
  survey job = {remainder, plan, memory, pv_keep(memory, (size_t)plan->resources.count, sizeof(holding))};
  for (int32_t t = 0; t < plan->tasks.count; t++)
    if (situation->tasks[t].state == PV_TASK_BEGUN)
      note_fact(&job, t);
  for (int32_t r = 0; r < plan->resources.count; r++) {
    pv_resource *resource = &remainder->resources.at[r];
    holding *held = &job.holdings[r];
    if (resource->is_budget && situation->drawn)
      resource->capacity = pv_most(0, resource->capacity - situation->drawn[r]);
    held->free_at = skip_breaks(resource, pv_most(situation->now, resource->capacity > 1 ? 0 : held->last_end));
  }
  for (int32_t t = 0; t < plan->tasks.count; t++)
    delay_users(&job, t);
  for (int32_t r = 0; r < plan->resources.count; r++)
    if (!plan->resources.at[r].is_budget)
      state_holding(&job, r);
}
