/* Learning a clause from a failure. */
#ifndef PV_KERNEL_LEARNING_H
#define PV_KERNEL_LEARNING_H

#include "engine/support/vector.h"

#include <proviso/variables.h>

/* What the analysis of one failure knows of an event. A stamp is current if it equals the analysis's own. */
typedef struct pv_mark {
  int64_t needed;     /* the weakest bound that will do */
  int64_t memo_bound; /* the bound for which `redundant` was worked out */
  uint32_t stamp, memo_stamp;
  bool redundant;
} pv_mark;

/* Working space, which a clone does not copy. */
typedef struct pv_analysis {
  PV_VECTOR(pv_mark) marks;
  PV_VECTOR(uint32_t) level_stamps;
  PV_VECTOR(int32_t) earlier; /* marked events below the failure's level */
  PV_VECTOR(pv_literal) clause;
  int64_t allowance; /* of work for explanations, that this failure has left */
  uint32_t stamp;
  int32_t open; /* marked events of the failure's level */
  int32_t glue; /* of the last clause */
} pv_analysis;

/* Learns from the space's failure, jumps back to where the new clause narrows, and tells that. Returns false if the
 * failure depends on no decision. The clause stays in `analysis.clause` until the next call. */
bool pv_learn(pv_space *space);
/* Leaves in `analysis.clause` bounds that imply the fact, each of which a decision set or passed. */
void pv_blame_decisions(pv_space *space, pv_literal fact);
/* Like pv_explain_event, and takes the work from the allowance. */
void pv_explain_at_cost(pv_space *space, int32_t event, pv_literal needed);
/* Drops from `analysis.earlier` the events that the others imply, as far as the allowance goes. */
void pv_minimise_clause(pv_space *space);

#endif
