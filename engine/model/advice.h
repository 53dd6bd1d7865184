/* Putting a propagator's suggestion into the problem's own words. */
#ifndef PV_MODEL_ADVICE_H
#define PV_MODEL_ADVICE_H

#include "engine/model/schedule.h"
#include "engine/model/solver.h"

/* Fills all but the id, with text from `memory`. Returns false if the problem has no words for it. */
bool pv_word_offer(const pv_schedule *schedule, const pv_space *space, const pv_offer *offer, pv_memory *memory,
                   pv_advice *advice);

#endif
