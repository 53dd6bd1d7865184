/* A first schedule by list scheduling, in O(n log n). */
#ifndef PV_LISTS_DISPATCH_H
#define PV_LISTS_DISPATCH_H

#include "engine/model/lists/workload.h"

/* Moves through time, and whenever resources are free starts the waiting task that must end soonest: by its own
 * `latest_ends`, its deadline or a due date that counts, or those of the tasks after it. A task takes the option that
 * promises to end first within the budgets, and is absent if it may be. `barred` marks options to avoid. Either array
 * may be NULL.
 *
 * Fills every slot. Returns false if they miss a deadline, break a loose arc or overdraw a budget. Working space comes
 * from `memory`, which the caller clears. */
bool pv_dispatch(const pv_workload *load, const int64_t *latest_ends, const bool *barred, pv_memory *memory,
                 pv_booking *slots);

#endif
