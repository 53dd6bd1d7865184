#include "engine/model/planning/situation.h"

#include <string.h>

/* Expressions take their ranges from the tasks, so a fact has to replace what it overrules before any is made. */
void pv_situate(pv_model *model, const pv_situation *situation) {
  model->situation = situation;
  memcpy(model->settled, situation->settled, sizeof model->settled);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_standing *standing = &situation->tasks[t];
    pv_task *task = &model->tasks.at[t];
    if (standing->state != PV_TASK_BEGUN)
      continue;
    task->deadline = PV_UNLIMITED;
    if (standing->end != PV_NOT_GIVEN) {
      task->modes[standing->mode].duration = standing->end - standing->start;
      task->pausable = false;
    }
  }
}
