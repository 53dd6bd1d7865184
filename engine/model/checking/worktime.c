#include "engine/model/checking/worktime.h"

#include "engine/support/integers.h"

/* A break, with the working time from 0 up to it. */
typedef struct pause {
  int64_t from, to, worked;
} pause;

/* Ascending, and no two touching. */
typedef struct pv_pauses {
  pause *at;
  int32_t count;
} pv_pauses;

const pv_span *pv_break_within(const pv_resource *resource, pv_span span) {
  int32_t low = 0;
  for (int32_t high = resource->unavailable_count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if (resource->unavailable[middle].to <= span.from)
      low = middle + 1;
    else
      high = middle;
  }
  return low < resource->unavailable_count && resource->unavailable[low].from < span.to ? &resource->unavailable[low]
                                                                                        : NULL;
}

static void append(pv_pauses *all, int64_t from, int64_t to) {
  pause *last = all->count ? &all->at[all->count - 1] : NULL;
  if (last && from <= last->to)
    last->to = pv_most(last->to, to);
  else
    all->at[all->count++] = (pause){from, to, last ? last->worked + from - last->to : from};
}

static pv_pauses joined(pv_pauses some, const pv_resource *resource, pv_memory *memory) {
  pv_pauses all = {pv_allocate(memory, (size_t)some.count + (size_t)resource->unavailable_count, sizeof(pause)), 0};
  int32_t next = 0;
  for (int32_t i = 0; i < resource->unavailable_count; i++) {
    for (; next < some.count && some.at[next].from < resource->unavailable[i].from; next++)
      append(&all, some.at[next].from, some.at[next].to);
    append(&all, resource->unavailable[i].from, resource->unavailable[i].to);
  }
  for (; next < some.count; next++)
    append(&all, some.at[next].from, some.at[next].to);
  return all;
}

static pv_pauses pauses_of(pv_worktime *worktime, const pv_task *task, const pv_mode *mode) {
  pv_pauses all = {0};
  int32_t number = 0;
  for (int32_t u = 0; task->pausable && mode->duration > 0 && u < mode->use_count; u++) {
    const pv_resource *resource = &worktime->model->resources.at[mode->uses[u].resource];
    if (mode->uses[u].amount == 0 || resource->unavailable_count == 0)
      continue;
    pv_tuple key = {.first = number, .second = mode->uses[u].resource};
    number = pv_table_get(&worktime->known, key);
    if (!number) {
      pv_pauses larger = joined(all, resource, worktime->memory);
      PV_PUSH(worktime->memory, worktime->unions, larger);
      number = worktime->unions.count;
      pv_table_put(&worktime->known, worktime->memory, key, number);
    }
    all = worktime->unions.at[number - 1];
  }
  return all;
}

/* The last break that begins before the limit, which is a time or else an amount of work; or NULL. */
static const pause *last_before(pv_pauses all, int64_t limit, bool is_work) {
  int32_t low = 0;
  for (int32_t high = all.count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if ((is_work ? all.at[middle].worked : all.at[middle].from) < limit)
      low = middle + 1;
    else
      high = middle;
  }
  return low ? &all.at[low - 1] : NULL;
}

static int64_t work_by(pv_pauses all, int64_t time) {
  const pause *last = last_before(all, time, false);
  return last ? last->worked + pv_most(0, time - last->to) : time;
}

/* The first time by which so much work is done. */
static int64_t time_for(pv_pauses all, int64_t work) {
  const pause *last = last_before(all, work, true);
  return last ? last->to + work - last->worked : work;
}

int64_t pv_end_of_work(pv_worktime *worktime, const pv_task *task, int32_t mode, int64_t start) {
  pv_pauses all = pauses_of(worktime, task, &task->modes[mode]);
  return time_for(all, work_by(all, start) + task->modes[mode].duration);
}

static int64_t start_of_work(pv_worktime *worktime, const pv_task *task, int32_t mode, int64_t end) {
  pv_pauses all = pauses_of(worktime, task, &task->modes[mode]);
  return time_for(all, work_by(all, end) - task->modes[mode].duration + 1) - 1;
}

static int32_t suitable_mode(pv_worktime *worktime, const pv_task *task, const pv_placement *placement) {
  for (int32_t m = 0; placement->start != PV_NOT_GIVEN && placement->end != PV_NOT_GIVEN && m < task->mode_count; m++)
    if (pv_end_of_work(worktime, task, m, placement->start) == placement->end)
      return m;
  return 0;
}

bool pv_complete_placement(pv_worktime *worktime, const pv_task *task, pv_placement *placement) {
  if (!placement->present) {
    *placement = (pv_placement){0};
    return true;
  }
  if (placement->mode >= task->mode_count || (placement->start == PV_NOT_GIVEN && placement->end == PV_NOT_GIVEN))
    return false;
  if (placement->mode < 0)
    placement->mode = suitable_mode(worktime, task, placement);
  if (placement->end == PV_NOT_GIVEN)
    placement->end = pv_end_of_work(worktime, task, placement->mode, placement->start);
  if (placement->start == PV_NOT_GIVEN)
    placement->start = start_of_work(worktime, task, placement->mode, placement->end);
  return true;
}

void pv_forget_worktime(pv_worktime *worktime) {
  for (int32_t i = 0; i < worktime->unions.count; i++)
    pv_release(worktime->memory, worktime->unions.at[i].at);
  pv_release(worktime->memory, worktime->unions.at);
  pv_release(worktime->memory, worktime->known.entries.at);
  *worktime = (pv_worktime){.model = worktime->model, .memory = worktime->memory};
}
