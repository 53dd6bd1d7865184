#include "engine/model/planning/situation.h"

#include "engine/model/checking/worktime.h"
#include "engine/support/integers.h"

#include <string.h>

/* Expressions take their ranges from the tasks, so a fact has to replace what it overrules before any is made. */
void pv_situate(pv_model *model, const pv_situation *situation) {
  model->situation = situation;
  memcpy(model->settled, situation->settled, sizeof model->settled);
  pv_worktime worktime = {.model = model, .memory = &model->memory};
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_standing *standing = &situation->tasks[t];
    pv_task *task = &model->tasks.at[t];
    if (standing->state != PV_TASK_BEGUN)
      continue;
    int64_t *duration = &task->modes[standing->mode].duration;
    int64_t end = standing->end;
    if (end == PV_NOT_GIVEN)
      end = task->pausable ? pv_end_of_work(&worktime, task, standing->mode, standing->start)
                           : standing->start + *duration;
    task->paused = task->pausable ? pv_most(0, end - standing->start - *duration) : 0;
    *duration = end - standing->start;
    task->pausable = false;
    task->deadline = PV_UNLIMITED;
  }
  pv_forget_worktime(&worktime);
}
