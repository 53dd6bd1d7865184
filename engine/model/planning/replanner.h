/* What a pv_solver does with a plan's model. It repairs the last schedule and reports that. Then an ordinary solve of
 * the remainder finds how good a schedule can be, while other searches get that good with as few moves as they can. */
#ifndef PV_PLANNING_REPLANNER_H
#define PV_PLANNING_REPLANNER_H

#include "engine/model/solver.h"

typedef struct pv_replanner pv_replanner;

/* Each of these is as its namesake in solver.h. The budget, which has the model's memory limit, outlives it. */
pv_replanner *pv_replanner_new(const pv_model *plan, pv_budget *budget);
void pv_replanner_free(pv_replanner *self);
const pv_report *pv_replanner_step(pv_replanner *self, double until);
pv_assistance pv_replanner_assist(pv_replanner *self, double until);
void pv_replanner_excuse(pv_replanner *self, double seconds);
double pv_replanner_deadline(const pv_replanner *self);
void pv_replanner_cancel(pv_replanner *self);
const pv_result *pv_replanner_result(const pv_replanner *self);
/* Before the first step: a solution that an earlier solve of the same model reported. Nothing worse is reported then.
 * Returns false without memory. */
bool pv_replanner_resume(pv_replanner *self, const pv_checkpoint *checkpoint, const pv_solution *solution);

#endif
