/* A machine: a resource on which no two operations overlap. */
#ifndef PV_SCHEDULING_DISJUNCTIVE_H
#define PV_SCHEDULING_DISJUNCTIVE_H

#include "engine/support/vector_path.h"

#include <proviso/propagator.h>

/* It has some length, and where it is present something else keeps end >= start + duration. Nothing of an absent one is
 * narrowed, so the modes of a task may share its variables. */
typedef struct pv_machine_task {
  pv_var start, end;
  int64_t duration;
  pv_literal presence; /* zeroed, it is PV_TRUE */
} pv_machine_task;

/* The most operations for which a machine keeps a Boolean for the order of each pair. */
enum { PV_MOST_PAIRED = 56 };

/* `before[i * count + j]` says that operations i and j are both present, and that j starts at least i's duration and
 * `gaps[i * count + j]` after i. It is a constant or a Boolean's literal. Something else keeps it false unless both are
 * present, and then the negation of before[j * count + i]. `gaps` may be NULL for none. Suggestions number the
 * operations as given. */
pv_propagator *pv_post_paired_machine(pv_space *space, const pv_machine_task *operations, int32_t count,
                                      const pv_literal *before, const int64_t *gaps, pv_vector_path path);
/* For any number of operations, in linear memory. */
pv_propagator *pv_post_large_machine(pv_space *space, const pv_machine_task *operations, int32_t count);

#endif
