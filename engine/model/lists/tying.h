/* A first schedule where maximal lags tie tasks to each other. */
#ifndef PV_LISTS_TYING_H
#define PV_LISTS_TYING_H

#include "engine/model/lists/workload.h"

/* Mends what pv_dispatch has made, with the same options, so that the loose arcs hold. Returns whether the slots are
 * then valid; it gives up after a few tries for each task. Working space comes from `memory`, which the caller clears.
 */
bool pv_tie_tasks(const pv_workload *load, pv_memory *memory, pv_booking *slots);

#endif
