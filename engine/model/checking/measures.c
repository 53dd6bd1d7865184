/* What the measures of a schedule mean. */
#include "engine/model/checking/schedule.h"
#include "engine/support/integers.h"

#include <stdlib.h>

static int64_t shift_of(const pv_model *model, int32_t t, const pv_placement *placed) {
  const pv_placement *hinted = model->hint.tasks ? &model->hint.tasks[t] : NULL;
  return hinted && hinted->present && hinted->start != PV_NOT_GIVEN ? llabs(placed->start - hinted->start) : 0;
}

static __int128 share_of(const pv_model *model, int32_t t, const pv_placement *placed, pv_op measure) {
  const pv_task *task = &model->tasks.at[t];
  int64_t lateness = task->has_due ? placed->end - task->due : 0;
  switch (measure) {
  case PV_OP_TOTAL_TARDINESS:
    return (__int128)task->weight * pv_most(0, lateness);
  case PV_OP_MAX_TARDINESS:
    return lateness;
  case PV_OP_TARDY_TASKS:
    return lateness > 0;
  case PV_OP_TOTAL_EARLINESS:
    return (__int128)task->weight * pv_most(0, -lateness);
  case PV_OP_TOTAL_COMPLETION:
    return (__int128)task->weight * placed->end;
  case PV_OP_MOVED_TASKS:
    return shift_of(model, t, placed) > 0;
  case PV_OP_TOTAL_SHIFT:
    return shift_of(model, t, placed);
  default: /* the makespan */
    return placed->end;
  }
}

static __int128 over_tasks(const pv_model *model, const pv_placement *placements, pv_op measure) {
  bool is_greatest = measure == PV_OP_MAKESPAN || measure == PV_OP_MAX_TARDINESS;
  __int128 value = model->settled[pv_measure_index(measure)];
  for (int32_t t = 0; t < model->tasks.count && value <= PV_MAX_VALUE; t++) {
    __int128 share = placements[t].present ? share_of(model, t, &placements[t], measure) : 0;
    if (!is_greatest)
      value += share;
    else if (share > value)
      value = share;
  }
  return value;
}

int64_t pv_measure_schedule(const pv_model *model, const pv_placement *placements, pv_op measure, pv_memory *memory) {
  __int128 value = measure == PV_OP_TOTAL_SETUP
                       ? pv_sum_setups(model, placements, memory) + model->settled[pv_measure_index(measure)]
                       : over_tasks(model, placements, measure);
  return value > PV_MAX_VALUE ? PV_MAX_VALUE + 1 : (int64_t)value;
}
