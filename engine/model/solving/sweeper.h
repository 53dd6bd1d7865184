/* The agent that sweeps a small project, beside the prover. Either may end the solve with a proof. */
#ifndef PV_SOLVING_SWEEPER_H
#define PV_SOLVING_SWEEPER_H

#include "engine/model/solving/team.h"

/* Not yet enlisted; or NULL where the model is no small project with a shared resource. */
pv_agent *pv_new_sweeper(pv_team *team);
/* The share of the work that it deserves by now. */
double pv_sweeper_share(const pv_agent *sweeper);

#endif
