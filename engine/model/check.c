#include "engine/model/check.h"

#include "engine/support/text.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct checker {
  const pv_model *model;
  const pv_placement *placements;
  pv_memory *memory;
  pv_text pointer, detail;
} checker;

/* Points at a task, or at one of its keys, and starts the sentence with its name. */
static pv_text *blame_task(checker *check, int32_t task, const char *key) {
  pv_text_format(&check->pointer, "/tasks/%d%s", task, key);
  pv_text_add(&check->detail, "task ");
  pv_text_quoted(&check->detail, check->model->tasks.at[task].id);
  return &check->detail;
}

static bool lasts(const pv_placement *placement, int64_t duration) {
  int64_t length = 0;
  return !__builtin_sub_overflow(placement->end, placement->start, &length) && length == duration;
}

static bool check_task(checker *check, int32_t t) {
  const pv_task *task = &check->model->tasks.at[t];
  const pv_placement *placed = &check->placements[t];
  if (!placed->present)
    pv_text_add(blame_task(check, t, ""), " is absent, but is not optional");
  else if (placed->mode < 0 || placed->mode >= task->mode_count)
    pv_text_format(blame_task(check, t, ""), " has no mode %d", placed->mode);
  else if (!lasts(placed, task->modes[placed->mode].duration))
    pv_text_format(blame_task(check, t, "/duration"),
                   " runs from %" PRId64 " to %" PRId64 ", but its duration is %" PRId64, placed->start, placed->end,
                   task->modes[placed->mode].duration);
  else if (placed->start < 0)
    pv_text_format(blame_task(check, t, ""), " starts at %" PRId64 ", before time 0", placed->start);
  else if (placed->start < task->release)
    pv_text_format(blame_task(check, t, "/release"), " starts at %" PRId64 ", before its release at %" PRId64,
                   placed->start, task->release);
  else if (placed->end > task->deadline)
    pv_text_format(blame_task(check, t, "/deadline"), " ends at %" PRId64 ", after its deadline at %" PRId64,
                   placed->end, task->deadline);
  else
    return true;
  return false;
}

static bool check_precedence(checker *check, int32_t p) {
  const pv_precedence *all = check->model->precedences.at;
  int64_t end = check->placements[all[p].before].end;
  int64_t start = check->placements[all[p].after].start;
  if (end <= start)
    return true;
  int32_t position = 0;
  for (int32_t earlier = 0; earlier < p; earlier++)
    position += all[earlier].after == all[p].after;
  pv_text_format(blame_task(check, all[p].after, "/after"), " starts at %" PRId64 ", before ", start);
  pv_text_format(&check->pointer, "/%d", position);
  pv_text_quoted(&check->detail, check->model->tasks.at[all[p].before].id);
  pv_text_format(&check->detail, " ends at %" PRId64, end);
  return false;
}

/* A task takes some of a resource, or gives it back. */
typedef struct change {
  int32_t resource, task;
  int64_t time, amount;
} change;

static int compare(int64_t a, int64_t b) {
  return (a > b) - (a < b);
}

/* At one time, what is given back comes first: spans are open at their end. */
static int compare_changes(const void *left, const void *right) {
  const change *a = left;
  const change *b = right;
  if (a->resource != b->resource)
    return compare(a->resource, b->resource);
  if (a->time != b->time)
    return compare(a->time, b->time);
  return a->amount != b->amount ? compare(a->amount, b->amount) : compare(a->task, b->task);
}

static void blame_resource(checker *check, const change *first, const change *culprit, int64_t load) {
  const pv_model *model = check->model;
  const pv_resource *resource = &model->resources.at[culprit->resource];
  pv_text_format(&check->pointer, "/resources/%d", culprit->resource);
  pv_text_add(&check->detail, "task ");
  pv_text_quoted(&check->detail, model->tasks.at[culprit->task].id);
  for (const change *other = first; other < culprit; other++) {
    if (other->resource == culprit->resource && check->placements[other->task].end > culprit->time) {
      pv_text_add(&check->detail, " overlaps ");
      pv_text_quoted(&check->detail, model->tasks.at[other->task].id);
      pv_text_add(&check->detail, " and");
      break;
    }
  }
  pv_text_add(&check->detail, " overloads ");
  pv_text_quoted(&check->detail, resource->id);
  pv_text_format(&check->detail, " at time %" PRId64 ": the load is %" PRId64 ", and the capacity %" PRId64,
                 culprit->time, load, resource->capacity);
}

static bool check_resources(checker *check) {
  const pv_model *model = check->model;
  PV_VECTOR(change) changes = {0};
  PV_RESERVE(check->memory, changes, 2 * (int64_t)model->tasks.count + 1);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &check->placements[t];
    const pv_mode *mode = &model->tasks.at[t].modes[placed->mode];
    for (int32_t u = 0; u < mode->use_count && mode->duration > 0; u++) {
      pv_use use = mode->uses[u];
      if (use.amount == 0)
        continue;
      PV_PUSH(check->memory, changes, (change){use.resource, t, placed->start, use.amount});
      PV_PUSH(check->memory, changes, (change){use.resource, t, placed->end, -use.amount});
    }
  }
  if (changes.count)
    qsort(changes.at, (size_t)changes.count, sizeof(change), compare_changes);
  int64_t load = 0; /* it returns to 0 after each resource's changes */
  for (int32_t c = 0; c < changes.count; c++) {
    load += changes.at[c].amount;
    if (load > model->resources.at[changes.at[c].resource].capacity) {
      blame_resource(check, changes.at, &changes.at[c], load);
      return false;
    }
  }
  pv_release(check->memory, changes.at);
  return true;
}

static bool check_all(checker *check) {
  for (int32_t t = 0; t < check->model->tasks.count; t++)
    if (!check_task(check, t))
      return false;
  for (int32_t p = 0; p < check->model->precedences.count; p++)
    if (!check_precedence(check, p))
      return false;
  return check_resources(check);
}

static pv_score makespan(const checker *check) {
  pv_score score = {.count = check->model->tasks.count > 0};
  for (int32_t t = 0; t < check->model->tasks.count; t++)
    if (check->placements[t].end > score.at[0])
      score.at[0] = check->placements[t].end;
  return score;
}

bool pv_check_solution(const pv_model *model, const pv_solution *solution, pv_memory *memory, pv_verdict *verdict) {
  checker check = {model, solution->tasks, memory, {.memory = memory}, {.memory = memory}};
  bool valid = check_all(&check);
  *verdict = valid ? (pv_verdict){.objective = makespan(&check)}
                   : (pv_verdict){.pointer = check.pointer.at, .detail = check.detail.at};
  return valid;
}
