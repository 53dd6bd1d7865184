#include "engine/scheduling/project/miniature.h"

#include "engine/support/integers.h"

/* So that a sum of three times fits in 32 bits. */
static const int64_t longest_horizon = INT64_C(1) << 29;

int64_t pv_drawn(const pv_method *method, int32_t budget) {
  for (int32_t i = 0; i < method->draw_count; i++)
    if (method->draws[i].source == budget)
      return (int64_t)method->draws[i].amount;
  return 0;
}

static int64_t least_duration(const pv_project *project, int32_t task) {
  int64_t least = INT64_MAX;
  for (int32_t m = project->first_method[task]; m < project->first_method[task + 1]; m++)
    least = pv_least(least, project->methods[m].duration);
  return least;
}

/* The longest way from a task's start to the makespan comes first, so that the sweep meets good schedules early. */
static void number_tasks(pv_miniature *small, int64_t *paths) {
  const pv_project *project = small->project;
  for (int32_t i = project->count - 1; i >= 0; i--) {
    int32_t t = project->sorted[i];
    int64_t tail = 0;
    for (int32_t k = project->first_link[1][t]; k < project->first_link[1][t + 1]; k++)
      tail = pv_most(tail, project->links[1][k].lag + paths[project->links[1][k].task]);
    paths[t] = tail + least_duration(project, t);
    int32_t place = i;
    for (; place + 1 < project->count && paths[small->tasks[place + 1].original] > paths[t]; place++)
      small->tasks[place] = small->tasks[place + 1];
    small->tasks[place] = (pv_small_task){.original = t, .tail = (int32_t)tail};
  }
  for (int32_t i = 0; i < project->count; i++)
    small->numbers[small->tasks[i].original] = i;
}

static void link_tasks(pv_miniature *small) {
  const pv_project *project = small->project;
  for (int32_t i = small->count - 1; i >= 0; i--) {
    pv_small_task *task = &small->tasks[i];
    for (int32_t k = project->first_link[1][task->original]; k < project->first_link[1][task->original + 1]; k++) {
      int32_t next = small->numbers[project->links[1][k].task];
      small->tasks[next].predecessors |= pv_bit(i);
      task->followers |= pv_bit(next) | small->tasks[next].followers;
      task->longest_lag = (int32_t)pv_most(task->longest_lag, project->links[1][k].lag);
    }
  }
}

static void describe_task(pv_miniature *small, int32_t number) {
  const pv_project *project = small->project;
  pv_small_task *task = &small->tasks[number];
  task->release = (int32_t)project->releases[task->original];
  task->deadline = (int32_t)pv_least(project->deadlines ? project->deadlines[task->original] : INT32_MAX, INT32_MAX);
  task->first_mode = small->mode_count;
  for (int32_t m = project->first_method[task->original]; m < project->first_method[task->original + 1]; m++) {
    const pv_method *method = &project->methods[m];
    pv_small_mode *mode = &small->modes[small->mode_count++];
    *mode = (pv_small_mode){.task = number, .duration = (int32_t)method->duration, .method = m};
    for (int32_t i = 0; i < method->need_count; i++)
      mode->need |= (pv_room)method->needs[i].amount << 64 * method->needs[i].source;
  }
  task->end_mode = small->mode_count;
}

/* Gives the budget a field from bit `*used` on, unless it can never run out. */
static bool pack_budget(pv_miniature *small, int32_t budget, int *used) {
  const pv_method *methods = small->project->methods;
  int64_t extras[PV_MOST_WEIGHED] = {0};
  int64_t slack = small->project->budgets[budget];
  int64_t most_needed = 0;
  for (const pv_small_task *task = small->tasks; task < small->tasks + small->count; task++) {
    int64_t least = INT64_MAX;
    int64_t most = 0;
    for (int32_t m = task->first_mode; m < task->end_mode; m++) {
      extras[m] = pv_drawn(&methods[small->modes[m].method], budget);
      least = pv_least(least, extras[m]);
      most = pv_most(most, extras[m]);
    }
    for (int32_t m = task->first_mode; m < task->end_mode; m++)
      extras[m] -= least;
    slack -= least;
    most_needed += most - least;
  }
  if (slack >= most_needed)
    return true;
  int width = 64 - __builtin_clzll((uint64_t)(slack + 1) | 1);
  if (slack < 0 || *used + width >= 64)
    return false;
  for (int32_t m = 0; m < small->mode_count; m++)
    small->modes[m].extra |= (uint64_t)pv_least(extras[m], slack + 1) << *used;
  small->slack_guards |= pv_bit(*used + width);
  small->slack |= small->slack_guards | (uint64_t)slack << *used;
  *used += width + 1;
  return true;
}

bool pv_make_miniature(pv_miniature *small, const pv_project *project) {
  if (project->count > PV_MOST_SWEPT || project->first_method[project->count] > PV_MOST_WEIGHED ||
      project->bank_count > 2 || project->horizon > longest_horizon)
    return false;
  small->project = project;
  small->count = project->count;
  for (int32_t b = 0; b < project->bank_count; b++) {
    small->idle |= (pv_room)project->banks[b].idle << 64 * b;
    small->guards |= (pv_room)project->banks[b].guards << 64 * b;
  }
  number_tasks(small, (int64_t[PV_MOST_SWEPT]){0});
  link_tasks(small);
  for (int32_t i = 0; i < small->count; i++)
    describe_task(small, i);
  for (int used = 0, b = 0; b < project->budget_count; b++)
    if (!pack_budget(small, b, &used))
      return false;
  return true;
}

/* A cut is known by its last tasks, of which none follows another. Returns what is left of the allowance. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_MOST_SWEPT */
static int64_t count_cuts(const pv_miniature *small, uint64_t candidates, int64_t allowance) {
  for (allowance--; candidates && allowance >= 0;) {
    const pv_small_task *task = &small->tasks[__builtin_ctzll(candidates)];
    candidates &= candidates - 1;
    allowance = count_cuts(small, candidates & ~task->followers, allowance);
  }
  return allowance;
}

bool pv_has_few_cuts(const pv_miniature *small, int64_t most) {
  return count_cuts(small, UINT64_MAX >> (PV_MOST_SWEPT - small->count), most) >= 0;
}
