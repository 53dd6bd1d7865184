/* The problem of moving least, as a model: exact where annealing is not, and good for any constraints. */
#ifndef PV_PLANNING_POLISHING_H
#define PV_PLANNING_POLISHING_H

#include "engine/model/check.h"

/* Makes `polish`, which is zeroed but for its memory's budget, the remainder with each goal held to its target and with
 * the objectives of fewest moved tasks and then least shift. Its owner clears its memory, also if this unwinds. Returns
 * false if an expression would be too deep or too large. */
bool pv_state_polishing(pv_model *polish, const pv_model *remainder, const pv_score *target);

#endif
