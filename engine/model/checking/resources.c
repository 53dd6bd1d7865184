/* Checks capacities, budgets and setups, in one sweep over what tasks take and give back. */
#include "engine/model/checking/schedule.h"
#include "engine/support/heap.h"

#include <inttypes.h>

/* A task takes some of a resource, or gives it back. What it draws from a budget it never gives back. */
typedef struct change {
  int32_t resource, task;
  int64_t time, amount;
} change;

typedef PV_VECTOR(change) changes;

/* By resource, then by time. At one time, what is given back comes first: spans are open at their end. */
static changes in_order(changes given, int32_t resource_count, pv_memory *memory) {
  int32_t *next = pv_allocate(memory, (size_t)resource_count + 1, sizeof *next);
  pv_keyed *keys = pv_allocate(memory, 2 * (size_t)given.count + 1, sizeof *keys);
  for (int32_t c = 0; c < given.count; c++)
    next[given.at[c].resource + 1]++;
  for (int32_t r = 0; r < resource_count; r++)
    next[r + 1] += next[r];
  for (int32_t c = 0; c < given.count; c++)
    keys[next[given.at[c].resource]++] = (pv_keyed){2 * given.at[c].time + (given.at[c].amount > 0), c};
  for (int32_t r = 0, first = 0; r < resource_count; first = next[r++])
    pv_sort_keyed(keys + first, keys + given.count, next[r] - first);
  changes sorted = {0};
  PV_RESERVE(memory, sorted, (int64_t)given.count + 1);
  for (int32_t c = 0; c < given.count; c++)
    sorted.at[sorted.count++] = given.at[keys[c].item];
  pv_release(memory, keys);
  pv_release(memory, next);
  pv_release(memory, given.at);
  return sorted;
}

static changes list_changes(const pv_model *model, const pv_placement *placements, pv_memory *memory) {
  changes all = {0};
  PV_RESERVE(memory, all, 2 * (int64_t)model->tasks.count + 1);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &placements[t];
    const pv_mode *mode = placed->present ? &model->tasks.at[t].modes[placed->mode] : NULL;
    for (int32_t u = 0; mode && u < mode->use_count; u++) {
      pv_use use = mode->uses[u];
      bool is_budget = model->resources.at[use.resource].is_budget;
      if (use.amount == 0 || (mode->duration == 0 && !is_budget))
        continue;
      PV_PUSH(memory, all, (change){use.resource, t, placed->start, use.amount});
      if (!is_budget)
        PV_PUSH(memory, all, (change){use.resource, t, placed->end, -use.amount});
    }
  }
  return in_order(all, model->resources.count, memory);
}

/* Between the task that takes the resource in this change and the one that has just left it; otherwise 0. */
static int64_t setup_before(const pv_model *model, changes all, int32_t c) {
  if (c == 0 || all.at[c].amount < 0 || all.at[c - 1].resource != all.at[c].resource)
    return 0;
  return pv_setup_time(&model->resources.at[all.at[c].resource], model->tasks.at[all.at[c - 1].task].family,
                       model->tasks.at[all.at[c].task].family);
}

static const pv_resource *blame(const pv_inspection *check, const change *culprit) {
  pv_text_format(check->pointer, "/resources/%d", culprit->resource);
  pv_text_add(check->detail, "task ");
  pv_text_quoted(check->detail, check->model->tasks.at[culprit->task].id);
  return &check->model->resources.at[culprit->resource];
}

static void blame_budget(const pv_inspection *check, const change *culprit, int64_t drawn) {
  const pv_resource *resource = blame(check, culprit);
  pv_text_add(check->detail, " overdraws ");
  pv_text_quoted(check->detail, resource->id);
  pv_text_format(check->detail, ": it brings the total to %" PRId64 ", and the budget is %" PRId64, drawn,
                 resource->capacity);
}

static void blame_load(const pv_inspection *check, const change *first, const change *culprit, int64_t load) {
  const pv_resource *resource = blame(check, culprit);
  for (const change *other = first; other < culprit; other++) {
    if (other->resource == culprit->resource && check->placements[other->task].end > culprit->time) {
      pv_text_add(check->detail, " overlaps ");
      pv_text_quoted(check->detail, check->model->tasks.at[other->task].id);
      pv_text_add(check->detail, " and");
      break;
    }
  }
  pv_text_add(check->detail, " overloads ");
  pv_text_quoted(check->detail, resource->id);
  pv_text_format(check->detail, " at time %" PRId64 ": the load is %" PRId64 ", and the capacity %" PRId64,
                 culprit->time, load, resource->capacity);
}

static void blame_setup(const pv_inspection *check, const change *culprit, int64_t setup) {
  const pv_resource *resource = blame(check, culprit);
  pv_text_add(check->pointer, "/setup");
  pv_text_format(check->detail, " starts at %" PRId64 ", and ", culprit->time);
  pv_text_quoted(check->detail, check->model->tasks.at[culprit[-1].task].id);
  pv_text_format(check->detail, " ends at %" PRId64 ", but the setup between them on ", culprit[-1].time);
  pv_text_quoted(check->detail, resource->id);
  pv_text_format(check->detail, " takes %" PRId64, setup);
}

static bool sweep(const pv_inspection *check, changes all) {
  int64_t load = 0;
  for (int32_t c = 0; c < all.count; c++) {
    const change *now = &all.at[c];
    const pv_resource *resource = &check->model->resources.at[now->resource];
    load = now->amount + (c > 0 && now[-1].resource == now->resource ? load : 0);
    int64_t setup = setup_before(check->model, all, c);
    if (load > resource->capacity && resource->is_budget)
      blame_budget(check, now, load);
    else if (load > resource->capacity)
      blame_load(check, all.at, now, load);
    else if (setup > 0 && now->time - now[-1].time < setup)
      blame_setup(check, now, setup);
    else
      continue;
    return false;
  }
  return true;
}

bool pv_inspect_resources(const pv_inspection *check) {
  if (check->model->resources.count == 0)
    return true;
  changes all = list_changes(check->model, check->placements, check->memory);
  bool valid = sweep(check, all);
  pv_release(check->memory, all.at);
  return valid;
}

__int128 pv_sum_setups(const pv_model *model, const pv_placement *placements, pv_memory *memory) {
  if (model->resources.count == 0)
    return 0;
  changes all = list_changes(model, placements, memory);
  __int128 total = 0;
  for (int32_t c = 0; c < all.count; c++)
    total += setup_before(model, all, c);
  pv_release(memory, all.at);
  return total;
}
