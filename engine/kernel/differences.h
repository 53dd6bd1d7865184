/* Difference constraints, x + c <= y, as weighted edges between sides, each under a Boolean condition. */
#ifndef PV_KERNEL_DIFFERENCES_H
#define PV_KERNEL_DIFFERENCES_H

#include "engine/support/vector.h"

#include <proviso/propagator.h>

/* Side `to` is at most side `from` plus the weight. One of the two sides is known from the list that holds it. */
typedef struct pv_edge {
  int32_t to;
  union {
    int32_t condition; /* among a side's edges: a Boolean side, or 0 for none */
    int32_t from;      /* among a condition's switches */
  };
  int64_t weight;
} pv_edge;

typedef struct pv_differences {
  PV_VECTOR(pv_edge) edges;
  int32_t fresh; /* posted since the last sweep */
} pv_differences;

/* Each returns false on failure. */

/* Follows the edges that leave a side whose bound fell, and those that it switched on. */
bool pv_follow_edges(pv_space *space, int32_t side);
/* Follows all edges once, in topological order where there is one: linear time where the queue may take quadratic. */
bool pv_sweep_edges(pv_space *space);
/* Fails the space if its newest events go round a cycle of negative weight. */
bool pv_refute_cycle(pv_space *space);
/* Whether the upper bound of x has come from that of y along edges which say that x < y. If so, it states their
 * conditions as facts of the next reason. */
bool pv_because_less(pv_space *space, pv_var x, pv_var y);

/* How many of them are not entailed. */
int64_t pv_open_differences(const pv_space *space);

/* A literal for a suggestion's first alternative, whose negation is its second. It is made if need be, unless search
 * has made variables of its own; then it is PV_TRUE. */
pv_literal pv_suggested_literal(pv_space *space, const pv_suggestion *suggestion, bool spawned);

#endif
