/* Choosing the tasks that a neighbourhood of a schedule sets free. The model's variables are free with them. */
#include "engine/model/neighbourhoods/neighbourhood.h"
#include "engine/support/integers.h"

#include <math.h>
#include <stdlib.h>

static int32_t task_count(const pv_neighbourhood *around) {
  return around->problem->model->tasks.count;
}

void pv_survey_tasks(pv_neighbourhood *around) {
  size_t count = (size_t)task_count(around) + 1;
  around->reach = pv_model_horizon(around->problem->model);
  around->free_tasks = pv_keep(around->memory, count, sizeof *around->free_tasks);
  around->groups = pv_keep(around->memory, count, sizeof *around->groups);
  around->timeline = pv_keep(around->memory, count, sizeof *around->timeline);
  for (int32_t t = 0; t < task_count(around); t++)
    for (const char *letter = around->problem->model->tasks.at[t].group; letter && *letter; letter++)
      around->groups[t] = pv_mix(around->groups[t] + (unsigned char)*letter);
}

static int earliest_first(const void *left, const void *right) {
  const pv_timed_task *a = left;
  const pv_timed_task *b = right;
  return a->start != b->start ? (a->start > b->start) - (a->start < b->start) : a->task - b->task;
}

void pv_sort_timeline(pv_neighbourhood *around) {
  const pv_placement *tasks = around->centre.tasks;
  int64_t last = 0;
  for (int32_t t = 0; t < task_count(around); t++)
    last = pv_most(last, tasks[t].present ? tasks[t].end : 0);
  for (int32_t t = 0; t < task_count(around); t++)
    around->timeline[t] =
        (pv_timed_task){tasks[t].present ? tasks[t].start : pv_random_between(&around->random, 0, last), t};
  qsort(around->timeline, (size_t)task_count(around), sizeof *around->timeline, earliest_first);
}

/* Gives the first place in the timeline of a stretch of so many. The two ends get their fair turn. */
static int32_t any_stretch(pv_neighbourhood *around, int32_t length) {
  int32_t room = task_count(around) - length;
  return (int32_t)pv_least(room, pv_most(0, pv_random_between(&around->random, -length / 2, room + length / 2)));
}

static void choose_window(pv_neighbourhood *around, double fraction) {
  int32_t length = pv_part_of(task_count(around), fraction);
  for (int32_t i = any_stretch(around, length), end = i + length; i < end; i++)
    around->free_tasks[around->timeline[i].task] = true;
}

/* Some of the resources, over some of the time. */
static void choose_resources(pv_neighbourhood *around, double fraction) {
  const pv_model *model = around->problem->model;
  uint64_t salt = pv_random_bits(&around->random);
  int32_t certain = pv_random_below(&around->random, model->resources.count);
  int32_t length = pv_part_of(task_count(around), sqrt(fraction));
  for (int32_t i = any_stretch(around, length), end = i + length; i < end; i++) {
    int32_t t = around->timeline[i].task;
    const pv_mode *mode = &model->tasks.at[t].modes[around->centre.tasks[t].present ? around->centre.tasks[t].mode : 0];
    for (int32_t u = 0; u < mode->use_count; u++)
      around->free_tasks[t] |= mode->uses[u].resource == certain ||
                               pv_falls_within(pv_mix(salt + (uint64_t)mode->uses[u].resource), sqrt(fraction));
  }
}

static void choose_groups(pv_neighbourhood *around, double fraction) {
  uint64_t salt = pv_random_bits(&around->random);
  uint64_t certain = around->groups[pv_random_below(&around->random, task_count(around))];
  for (int32_t t = 0; t < task_count(around); t++) {
    uint64_t group = around->groups[t];
    around->free_tasks[t] =
        (group && group == certain) || pv_falls_within(pv_mix(salt + (group ? group : (uint64_t)t)), fraction);
  }
}

static void choose_at_random(pv_neighbourhood *around, double fraction) {
  for (int32_t t = 0; t < task_count(around); t++)
    around->free_tasks[t] = pv_falls_within(pv_random_bits(&around->random), fraction);
}

static bool has_tasks(const pv_neighbourhood *around) {
  return task_count(around) > 0;
}

static bool has_resources(const pv_neighbourhood *around) {
  return has_tasks(around) && around->problem->model->resources.count > 1;
}

static bool has_groups(const pv_neighbourhood *around) {
  for (int32_t t = 0; t < task_count(around); t++)
    if (around->groups[t])
      return true;
  return false;
}

const pv_neighbourhood_kind pv_task_neighbourhoods[PV_TASK_NEIGHBOURHOODS] = {{has_tasks, choose_window},
                                                                              {has_resources, choose_resources},
                                                                              {has_groups, choose_groups},
                                                                              {has_tasks, choose_at_random}};
