/* A first schedule by list scheduling, in O(n log n). */
#ifndef PV_MODEL_DISPATCH_H
#define PV_MODEL_DISPATCH_H

#include "engine/model/model.h"

/* Whether its tasks have one mode each, on plain machines, and follow each other only from end to start. */
bool pv_can_dispatch(const pv_model *model);
/* Moves through time, and whenever resources are free starts the waiting task with the least `urgency`. Returns false
 * if that misses a deadline or the precedences go in a circle. Working space comes from `memory`, which the caller
 * clears. No task may ask for more than a resource has. */
bool pv_dispatch(const pv_model *model, const int64_t *urgency, pv_memory *memory, pv_solution *solution);

#endif
