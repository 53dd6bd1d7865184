/* The checker, with the engine as its oracle for guards that plain search cannot settle. */
#ifndef PV_SOLVING_THOROUGH_H
#define PV_SOLVING_THOROUGH_H

#include "engine/model/check.h"

/* Like pv_check_solution_with. `previous` may be NULL. */
bool pv_check_thoroughly(const pv_model *model, const pv_solution *solution, const pv_solution *previous,
                         pv_memory *memory, pv_verdict *verdict);

/* Whether a solution that propagation has proved may be reported although the check did not pass it. */
static inline bool pv_is_unrefuted(const pv_model *model, const pv_verdict *verdict) {
  return verdict->undecided && verdict->objective.count == model->objectives.count;
}

#endif
