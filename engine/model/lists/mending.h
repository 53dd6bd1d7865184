/* Making a list that keeps close to a guide, and meets the deadlines where that is easy. */
#ifndef PV_LISTS_MENDING_H
#define PV_LISTS_MENDING_H

#include "engine/model/lists/decoder.h"

/* The guide gives each task its option, and its start as a turn. Leaves the schedule in the decoder, and returns
 * whether it is valid. It takes a few dozen passes at the most. Working space comes from `memory`, which the caller
 * clears. */
bool pv_decode_mended(pv_decoder *decoder, const pv_booking *guide, pv_memory *memory);

/* The same in place, for what pv_dispatch has made: it never lets a resource wait for a task that is not yet released.
 * The slots change only if they become valid. */
bool pv_mend_slots(const pv_workload *load, pv_memory *memory, pv_booking *slots);

/* From the start of the arc's one task to that of its other, in the options that the slots give them. */
int64_t pv_reach_of(const pv_workload *load, const pv_arc *arc, const pv_booking *slots);

#endif
