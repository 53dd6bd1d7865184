/* A machine: a resource on which no two operations overlap. */
#ifndef PV_SCHEDULING_DISJUNCTIVE_H
#define PV_SCHEDULING_DISJUNCTIVE_H

#include "engine/support/vector_path.h"

#include <proviso/propagator.h>

/* It has some length, and something else keeps end >= start + duration. */
typedef struct pv_operation {
  pv_var start, end;
  int64_t duration;
} pv_operation;

/* The most operations for which a machine keeps a Boolean for the order of each pair. */
enum { PV_MOST_PAIRED = 56 };

/* `before[i * count + j]` says that operation i ends before j starts. It is a constant or a Boolean's literal, and the
 * negation of before[j * count + i]. Suggestions number the operations as given. */
pv_propagator *pv_post_paired_machine(pv_space *space, const pv_operation *operations, int32_t count,
                                      const pv_literal *before, pv_vector_path path);
/* For any number of operations, in linear memory. */
pv_propagator *pv_post_large_machine(pv_space *space, const pv_operation *operations, int32_t count);

#endif
