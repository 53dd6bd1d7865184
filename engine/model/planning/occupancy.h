/* What the tasks that have begun leave of the resources. */
#ifndef PV_PLANNING_OCCUPANCY_H
#define PV_PLANNING_OCCUPANCY_H

#include "engine/model/planning/situation.h"

/* Appends a task that is fixed to the span and counts in no measure but the makespan. It may use nothing. */
void pv_add_stand_in(pv_model *remainder, const char *id, pv_span span, pv_use use, pv_memory *memory);

/* The remainder has the plan's tasks, of which those that have begun use nothing, and resources of its own. This states
 * what they still hold, as releases, breaks, smaller budgets and stand-ins, none of which can break a rule. */
void pv_state_occupancy(pv_model *remainder, const pv_model *plan, pv_memory *memory);

#endif
