/* Directed graphs that a propagator builds in its scratch space, and their strongly connected components. */
#ifndef PV_PROPAGATORS_COMMON_GRAPH_H
#define PV_PROPAGATORS_COMMON_GRAPH_H

#include <proviso/propagator.h>

/* The arcs of node i lead to targets[starts[i]] and on, up to but without targets[starts[i + 1]]. */
typedef struct pv_graph {
  int32_t count;
  int32_t *starts, *targets;
} pv_graph;

/* Numbers each node's component so that no arc leads to a higher number, and returns how many there are. */
int32_t pv_find_components(pv_space *space, const pv_graph *graph, int32_t *components);

/* So many numbers in scratch space, each set to `value`. */
static inline int32_t *pv_scratch_filled(pv_space *space, int32_t count, int32_t value) {
  int32_t *numbers = pv_scratch(space, (size_t)count, sizeof *numbers);
  for (int32_t i = 0; i < count; i++)
    numbers[i] = value;
  return numbers;
}

#endif
