/* A model without the capacities of its renewable resources, which is cheap to propagate at any size. */
#ifndef PV_LOWERING_RELAXATION_H
#define PV_LOWERING_RELAXATION_H

#include "engine/model/model.h"

/* A view that shares the model's parts, and is never freed. It keeps the tasks, breaks, budgets, precedences, variables
 * and constraints, and the objectives only if they depend on a variable. */
pv_model pv_relax_model(const pv_model *model);

#endif
