#include "engine/model/model.h"

#include "engine/model/planning/situation.h"
#include "engine/support/integers.h"

#include <math.h>
#include <stdlib.h>

pv_model *pv_model_new(pv_budget *budget) {
  pv_model *model = calloc(1, sizeof *model);
  if (!model)
    return NULL;
  model->memory.budget = budget;
  model->latest = PV_JSON_MAX;
  model->options = (pv_options){.time_limit = INFINITY,
                                .memory_limit_mb = PV_UNLIMITED,
                                .stall_limit = INFINITY,
                                .failure_limit = PV_UNLIMITED,
                                .solutions = 1,
                                .threads = 1,
                                .nodes = 1,
                                .suggestions = true,
                                .explain = true,
                                .tolerance = 0.005};
  return model;
}

void pv_model_free(pv_model *model) {
  if (!model)
    return;
  pv_memory_clear(&model->memory);
  free(model);
}

int64_t pv_setup_time(const pv_resource *resource, int32_t from, int32_t to) {
  int32_t low = 0;
  int32_t high = resource->setup_count;
  while (low < high) {
    int32_t middle = low + (high - low) / 2;
    const pv_setup *setup = &resource->setups[middle];
    if (setup->from == from && setup->to == to)
      return setup->time;
    if (setup->from < from || (setup->from == from && setup->to < to))
      low = middle + 1;
    else
      high = middle;
  }
  return 0;
}

static int64_t capped_sum(int64_t a, int64_t b) {
  return pv_least(a + b, PV_JSON_MAX + 1);
}

int64_t pv_model_horizon(const pv_model *model) {
  const pv_situation *situation = model->situation;
  int64_t last_fixed_point = situation ? situation->now : 0;
  int64_t longest_setup = 0;
  for (int32_t r = 0; r < model->resources.count; r++) {
    const pv_resource *resource = &model->resources.at[r];
    if (resource->unavailable_count > 0)
      last_fixed_point = pv_most(last_fixed_point, resource->unavailable[resource->unavailable_count - 1].to);
    for (int32_t i = 0; i < resource->setup_count; i++)
      longest_setup = pv_most(longest_setup, resource->setups[i].time);
  }
  int64_t work = 0;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    int64_t longest = 0;
    for (int32_t m = 0; m < task->mode_count; m++)
      longest = pv_most(longest, task->modes[m].duration);
    work = capped_sum(work, longest + (task->family ? longest_setup : 0));
    last_fixed_point = pv_most(last_fixed_point, task->release);
    if (situation && situation->tasks[t].state == PV_TASK_PINNED)
      last_fixed_point = pv_most(last_fixed_point, situation->tasks[t].start);
  }
  for (int32_t i = 0; i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    work =
        capped_sum(work, pv_most(0, pv_most(precedence->min_lag, precedence->has_max_lag ? -precedence->max_lag : 0)));
  }
  return capped_sum(last_fixed_point, work);
}
