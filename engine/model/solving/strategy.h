/* What a model's strategy and options mean for the agents that solve it. */
#ifndef PV_SOLVING_STRATEGY_H
#define PV_SOLVING_STRATEGY_H

#include "engine/model/solving/prover.h"

/* Whether one search is to find several solutions that are no better than each other. */
bool pv_enumerates(const pv_model *model);
/* `strategy` is the one in force: the model's, or PV_STRATEGY_AUTO once a guided search has given way. */
bool pv_should_learn(const pv_model *model, pv_strategy strategy);
bool pv_can_use_threads(const pv_model *model, pv_strategy strategy);
const pv_manner *pv_manner_of(pv_strategy strategy);

#endif
