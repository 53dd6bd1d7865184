#include "engine/model/model.h"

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
                                .suggestions = true};
  return model;
}

void pv_model_free(pv_model *model) {
  if (!model)
    return;
  pv_memory_clear(&model->memory);
  free(model);
}

int64_t pv_model_horizon(const pv_model *model) {
  int64_t work = 0;
  int64_t release = 0;
  for (int32_t t = 0; t < model->tasks.count && work <= PV_JSON_MAX; t++) {
    const pv_task *task = &model->tasks.at[t];
    int64_t longest = 0;
    for (int32_t m = 0; m < task->mode_count; m++)
      if (task->modes[m].duration > longest)
        longest = task->modes[m].duration;
    work += longest;
    if (task->release > release)
      release = task->release;
  }
  return release + work > PV_JSON_MAX ? PV_JSON_MAX + 1 : release + work;
}
