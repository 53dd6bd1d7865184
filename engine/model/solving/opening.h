/* The opening of a solve: from a model to a team of agents at work. */
#ifndef PV_SOLVING_OPENING_H
#define PV_SOLVING_OPENING_H

#include "engine/model/lowering/confining.h"
#include "engine/model/solving/prover.h"

/* Zero it, and set `model`, `strategy` and `memory`, which must last as long as the team. */
typedef struct pv_opening {
  const pv_model *model;
  pv_strategy strategy; /* in force */
  pv_memory *memory;
  /* For a part of a search. Its constraints bind only the provers: all else sees the whole model. */
  bool is_part;
  pv_confinement confinement;
  pv_problem problem;
  int stage;
  pv_space *root;  /* under `improve`, the problem alone: each round begins with a copy */
  pv_space *space; /* until a prover owns it */
  pv_prover *prover;
} pv_opening;

/* Takes the next step, which may be cut short by the turn's limits, and may unwind. PV_TURN_RETIRED says that the team
 * can take over. */
pv_turn_outcome pv_open(pv_opening *opening, pv_team *team, const pv_turn *turn);
/* These two go back, once the team has been dismissed: for another round of `improve`, and for an ordinary solve. */
void pv_open_next_round(pv_opening *opening);
void pv_open_afresh(pv_opening *opening);
void pv_end_opening(pv_opening *opening);

#endif
