/* The rules about neighbours on a machine, which its pairwise rules cannot state: a setup binds only where no other
 * operation lies between, and costs only there. */
#ifndef PV_SCHEDULING_SEQUENCE_H
#define PV_SCHEDULING_SEQUENCE_H

#include "engine/scheduling/disjunctive/disjunctive.h"

/* It must outlive the space and its clones. */
typedef struct pv_changeovers {
  const int32_t *families;                                        /* for each operation */
  int64_t (*time)(const void *context, int32_t from, int32_t to); /* at least 0 */
  const void *context;
} pv_changeovers;

/* Each present operation starts no earlier than the `end` of the present one before it, plus the time from that one's
 * family to its own. If `total` is not NULL, it equals the sum of those times. A machine holds the same operations;
 * `before` is its matrix if it is a paired one, and otherwise NULL, and then nothing here grows with the square of the
 * count. */
void pv_post_sequence(pv_space *space, const pv_machine_task *operations, int32_t count,
                      const pv_changeovers *changeovers, const pv_literal *before, const pv_var *total);

#endif
