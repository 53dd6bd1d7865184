/* The last schedule, mended: its tasks keep their order and their modes, and none starts earlier unless it must. */
#ifndef PV_PLANNING_REPAIR_H
#define PV_PLANNING_REPAIR_H

#include "engine/model/lists/decoder.h"
#include "engine/model/planning/standard.h"

/* The model's hint, for a decoder. */
const pv_booking *pv_anchors_of(const pv_workload *load, pv_memory *memory);

/* These are for a decoder with anchors. The first leaves the schedule there, and returns whether it keeps the rules
 * that a decoder knows. Working space comes from `memory`, which the caller clears. */
bool pv_repair(pv_decoder *decoder, pv_memory *memory);
pv_merit pv_merit_of_decoded(const pv_decoder *decoder);

#endif
