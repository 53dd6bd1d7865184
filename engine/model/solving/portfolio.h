/* Which agents work on an optimisation, and how they share the time. */
#ifndef PV_SOLVING_PORTFOLIO_H
#define PV_SOLVING_PORTFOLIO_H

#include "engine/model/solving/prover.h"

/* Enlists the finders that suit the model, beside a prover whose space is a stable root. */
void pv_enlist_finders(pv_team *team, pv_prover *prover);
/* Called by the leading prover between steps: adds a rival and finders for each further thread that takes turns, and,
 * once a proof is slow in coming, a prover that raises the bound: by cores, if the objective is a sum. */
void pv_grow_team(pv_prover *leader);
/* Called by a prover between steps: enlists those of its finders that wait until a problem turns out to be hard. */
void pv_enlist_due_finders(pv_prover *prover);
/* What share of the work a learning prover deserves by now. */
double pv_prover_share(const pv_prover *prover);

#endif
