#include "engine/search/shaving.h"

bool pv_shave(pv_space *space, pv_shaving *shaving, int64_t work_limit) {
  for (;;) {
    pv_space_status status = pv_propagate(space);
    if (status == PV_SPACE_INTERRUPTED)
      return false;
    int64_t min = pv_min(space, shaving->x);
    if (pv_level_of(space) == 0 && shaving->allowed > pv_max(space, shaving->x))
      shaving->allowed = pv_max(space, shaving->x);
    if (pv_level_of(space) > 0) {
      if (status == PV_SPACE_STABLE && shaving->survived)
        shaving->survived(space, shaving->context);
      space->learning = shaving->learning;
      pv_backtrack(space, 0);
      if (status == PV_SPACE_FAILED)
        pv_set_min(space, shaving->x, shaving->trying + 1, PV_UNEXPLAINED);
      else
        shaving->allowed = shaving->trying;
      if (status == PV_SPACE_STABLE && shaving->survived)
        return false;
    } else if (status == PV_SPACE_FAILED || min >= shaving->allowed) {
      return true;
    } else if (space->scheduler.work > work_limit) {
      return false;
    } else {
      /* The bound itself comes first: where one resource sets it, there is nothing to shave. */
      shaving->trying = shaving->has_tried ? min + (shaving->allowed - min) / 2 : min;
      shaving->has_tried = true;
      shaving->learning = space->learning;
      space->learning = false;
      pv_push_level(space);
      pv_set_max(space, shaving->x, shaving->trying, PV_UNEXPLAINED);
    }
  }
}
