/* The surrogate resources by which the sweep bounds what is left to do. The best weights for the whole project are not
 * the best for its last part, so each scale is made for fewer of the tasks than the one before. */
#include "engine/scheduling/project/miniature.h"

#include "engine/support/integers.h"

#include <math.h>
#include <string.h>

enum { STEPS_FOR_A_SCALE = 2000000, STEPS_IN_A_UNIT_OF_WORK = 6 };

/* Keeps every debt far within 64 bits. */
static const double most_worth = 0x1p50;

static void unpack_bank(const pv_miniature *small, int32_t number, pv_surrogate *surrogate, int32_t first_mode) {
  const pv_bank *bank = &small->project->banks[number];
  int shift = 0;
  PV_EACH_BIT (guard, bank->guards) {
    if (surrogate->resource_count == PV_MOST_WEIGHED_RESOURCES)
      return;
    uint64_t field = pv_low_bits((int)guard);
    surrogate->capacities[surrogate->resource_count] = (int64_t)((bank->idle & field) >> shift);
    for (int32_t i = 0; i < surrogate->count; i++)
      surrogate->modes[i].demands[surrogate->resource_count] =
          (int64_t)(((uint64_t)(small->modes[first_mode + i].need >> 64 * number) & field) >> shift);
    surrogate->resource_count++;
    shift = (int)guard + 1;
  }
}

/* The tasks from `first` on, with their part of the budgets. */
static void describe(const pv_miniature *small, int32_t first, pv_surrogate *surrogate) {
  const pv_project *project = small->project;
  const pv_small_mode *modes = &small->modes[small->tasks[first].first_mode];
  memset(surrogate, 0, sizeof *surrogate);
  surrogate->count = small->mode_count - small->tasks[first].first_mode;
  surrogate->budget_count = (int32_t)pv_least(project->budget_count, PV_MOST_WEIGHED_RESOURCES);
  for (int32_t i = 0; i < surrogate->count; i++) {
    pv_weighed_mode *mode = &surrogate->modes[i];
    mode->task = modes[i].task - first;
    mode->duration = modes[i].duration;
    for (int32_t k = 0; k < surrogate->count; k++)
      if (modes[i].task == modes[k].task || small->tasks[modes[i].task].followers >> modes[k].task & 1 ||
          small->tasks[modes[k].task].followers >> modes[i].task & 1)
        mode->apart |= (pv_mode_set)1 << k;
  }
  for (int32_t b = 0; b < surrogate->budget_count; b++) {
    double total = 1;
    double part = 1;
    for (int32_t m = 0; m < small->mode_count; m++)
      total += (double)pv_drawn(&project->methods[small->modes[m].method], b);
    for (int32_t i = 0; i < surrogate->count; i++)
      part += (double)(surrogate->modes[i].spending[b] = pv_drawn(&project->methods[modes[i].method], b));
    surrogate->budgets[b] = (int64_t)((double)project->budgets[b] * part / total);
  }
  for (int32_t b = 0; b < project->bank_count; b++)
    unpack_bank(small, b, surrogate, small->tasks[first].first_mode);
}

/* A mode costs its work and its draws at the budgets' prices. The debt is the least costs of the tasks still to be
 * placed, less what is left of the budgets at those prices. */
static void adopt(pv_miniature *small, int scale, const pv_surrogate *surrogate) {
  const pv_project *project = small->project;
  int32_t first_mode = small->mode_count - surrogate->count;
  for (int32_t i = 0; i < surrogate->count; i++)
    small->modes[first_mode + i].weights[scale] = surrogate->modes[i].weight;
  for (int32_t b = 0; b < surrogate->budget_count; b++) {
    int64_t price =
        (int64_t)fmin(surrogate->prices[b] * PV_SURROGATE_CAPACITY, most_worth / ((double)project->budgets[b] + 1));
    small->debts[scale] -= price * project->budgets[b];
    for (int32_t m = 0; m < small->mode_count; m++)
      small->modes[m].debts[scale] += price * pv_drawn(&project->methods[small->modes[m].method], b);
  }
  for (const pv_small_task *task = small->tasks; task < small->tasks + small->count; task++) {
    int64_t least = INT64_MAX;
    for (const pv_small_mode *mode = &small->modes[task->first_mode]; mode < &small->modes[task->end_mode]; mode++)
      least = pv_least(least, mode->weights[scale] * mode->duration + mode->debts[scale]);
    for (int32_t m = task->first_mode; m < task->end_mode; m++)
      small->modes[m].debts[scale] -= least;
    small->debts[scale] += least;
  }
}

/* All the work of a task's followers comes after it. */
static void lengthen_tails(pv_miniature *small, int scale) {
  int64_t works[PV_MOST_SWEPT] = {0};
  for (int32_t t = small->count - 1; t >= 0; t--) {
    pv_small_task *task = &small->tasks[t];
    works[t] = INT64_MAX;
    for (int32_t m = task->first_mode; m < task->end_mode; m++)
      works[t] = pv_least(works[t], small->modes[m].weights[scale] * small->modes[m].duration);
    int64_t work = PV_SURROGATE_CAPACITY - 1;
    PV_EACH_BIT (follower, task->followers)
      work += works[follower];
    task->tail = (int32_t)pv_most(task->tail, work / PV_SURROGATE_CAPACITY);
  }
}

int64_t pv_choose_scale(pv_miniature *small, int scale, pv_memory *memory) {
  pv_surrogate *surrogate = pv_allocate(memory, 1, sizeof *surrogate);
  describe(small, small->count * scale / (PV_SCALES + 3), surrogate);
  int64_t steps = STEPS_FOR_A_SCALE;
  if (pv_weigh_modes(surrogate, &steps, memory)) {
    adopt(small, scale, surrogate);
    lengthen_tails(small, scale);
  }
  pv_release(memory, surrogate);
  return (STEPS_FOR_A_SCALE - steps) / STEPS_IN_A_UNIT_OF_WORK;
}
