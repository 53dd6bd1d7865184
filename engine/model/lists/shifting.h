/* Moving the tasks of a valid schedule earlier, each in its mode, as far as the others let it. */
#ifndef PV_LISTS_SHIFTING_H
#define PV_LISTS_SHIFTING_H

#include "engine/model/lists/workload.h"

/* Keeps to releases, precedences, breaks, capacities and the order on machines with setups, and stops a task at its due
 * date or hinted start where a measure counts from there. It knows nothing of other constraints or objectives, so the
 * result needs a check. The `pinned` tasks stay; that may be NULL. Returns whether any moved. */
bool pv_shift_left(const pv_workload *load, const bool *pinned, pv_solution *solution, pv_memory *memory);

#endif
