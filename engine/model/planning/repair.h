/* The last schedule, mended: its tasks keep their order and their modes, and none starts earlier unless it must. */
#ifndef PV_PLANNING_REPAIR_H
#define PV_PLANNING_REPAIR_H

#include "engine/model/lists/decoder.h"

/* The model's hint, for a decoder. */
const pv_booking *pv_anchors_of(const pv_workload *load, pv_memory *memory);

/* Leaves the schedule in the decoder, which has anchors, and returns whether it keeps the rules that a decoder knows.
 * It takes a few dozen passes at the most. Working space comes from `memory`, which the caller clears. */
bool pv_repair(pv_decoder *decoder, pv_memory *memory);

#endif
