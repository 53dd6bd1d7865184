/* The agent that searches a space completely, and so can prove that nothing is left. */
#ifndef PV_SOLVING_PROVER_H
#define PV_SOLVING_PROVER_H

#include "engine/model/solving/team.h"
#include "engine/search/shaving.h"

typedef struct pv_prover pv_prover;

/* How a prover walks its tree. Every function is optional; with none, it leaves that to its search. */
typedef struct pv_manner {
  size_t size; /* of its structure, which begins with a pv_prover */
  void (*start)(pv_prover *prover);
  /* At the start of each turn. It searches only if this gives PV_TURN_PAUSED. */
  pv_turn_outcome (*prepare)(pv_prover *prover);
  pv_turn_outcome (*at_limit)(pv_prover *prover, const pv_turn *turn);
  /* Its search is exhausted. Returns whether it has another. */
  bool (*renew)(pv_prover *prover);
  void (*release)(pv_prover *prover);
} pv_manner;

extern const pv_manner pv_plain_manner, pv_breadth_first, pv_iterative_deepening, pv_guided;

struct pv_prover {
  pv_agent agent;
  const pv_manner *manner;
  pv_search search;                /* and its space, which the prover owns */
  PV_VECTOR(pv_literal) exclusion; /* a clause against the last solution */
  bool has_exclusion;
  int32_t kept; /* how many of the team's it has demanded */
  pv_solution solution;
  int64_t known; /* how many of the board's solutions it has taken into account */
  bool shaves;   /* it has yet to finish `shaving` */
  pv_shaving shaving;
  bool leads; /* it is the first of the learning provers, and makes the others */
  bool has_raiser, considered_sweeper;
  int32_t common_variables;      /* those that it had from the start */
  int64_t received, received_at; /* how many of the exchange's clauses, and after how many failures */
  bool may_repeat;               /* it may find a solution that the board has had, such as the hint */
  bool is_partial;               /* its root may lack solutions that have yet to be found, so it gives no bound */
  int32_t makers_left;           /* of finders, that the portfolio has yet to try for it */
  uint64_t finder_seed;
};

/* Takes over the space, which is at its root, and sets `*space` to NULL. It is not yet enlisted. */
pv_prover *pv_new_prover(pv_team *team, const pv_manner *manner, pv_space **space, uint64_t seed);
/* A copy of a learning prover, at its root, that will search differently. It is not yet enlisted. */
pv_prover *pv_new_rival(pv_prover *prover);
/* Makes it begin by shaving the first objective. */
void pv_prover_shave_first(pv_prover *prover);
void pv_prover_publish_bound(pv_prover *prover);
/* Exchanges its search with `other`, which has taken `known` solutions into account. Its counts of work carry on. */
void pv_prover_switch(pv_prover *prover, pv_search *other, int64_t known);

#endif
