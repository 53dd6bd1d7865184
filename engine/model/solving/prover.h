/* The agent that searches a space completely, and so can prove that nothing is left. */
#ifndef PV_SOLVING_PROVER_H
#define PV_SOLVING_PROVER_H

#include "engine/model/solving/team.h"
#include "engine/search/shaving.h"

typedef struct pv_prover {
  pv_agent agent;
  pv_search search; /* and its space, which the prover owns */
  pv_solution solution;
  int64_t known; /* how many of the board's solutions it has taken into account */
  bool shaves;   /* it has yet to finish `shaving` */
  pv_shaving shaving;
  bool hinted; /* the first solution was the hint, which search may find again */
} pv_prover;

/* Takes over the space, which is at its root, and sets `*space` to NULL. It is not yet enlisted. */
pv_prover *pv_new_prover(pv_team *team, pv_space **space, uint64_t seed);
/* Makes it begin by shaving the first objective. */
void pv_prover_shave_first(pv_prover *prover);
void pv_prover_publish_bound(pv_prover *prover);

#endif
