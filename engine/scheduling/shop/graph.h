/* A shop's schedule as a graph of precedences and machine sequences, kept in topological order as operations move. */
#ifndef PV_SCHEDULING_GRAPH_H
#define PV_SCHEDULING_GRAPH_H

#include "engine/scheduling/shop/shop.h"

/* Arrays by direction: 0 looks back in time and 1 forward. */
typedef struct pv_shop_graph {
  const pv_shop *shop;
  pv_shop_plan plan;
  int32_t *places; /* in the plan's order */
  int32_t *durations, *machines;
  int32_t *neighbours[2]; /* on the machine */
  int32_t *reach[2];      /* the longest path through the operation itself, from time 0 or to the end */
  int32_t **sequences, *lengths, *positions;
  int32_t *last_operations, last_count; /* those with no successor */
  int32_t *displaced;
  bool *marked;
} pv_shop_graph;

void pv_open_shop_graph(pv_shop_graph *graph, const pv_shop *shop, pv_memory *memory);
/* Builds the graph for its plan's order and ways, and sets the makespan. */
void pv_load_shop_graph(pv_shop_graph *graph);

/* The operation takes this way, at this position among its machine's others. */
typedef struct pv_shop_move {
  int32_t operation, way, position;
} pv_shop_move;

/* The move makes no cycle. Returns how many operations' paths it had to work out again. */
int32_t pv_move_operation(pv_shop_graph *graph, pv_shop_move move);

static inline int32_t pv_longer(int32_t a, int32_t b) {
  return a > b ? a : b;
}

/* The longest path up to an operation that does not come by its machine. `simple` is the shop's, as a constant. */
static inline int32_t pv_reach_by_job(const pv_shop_graph *graph, int direction, int32_t operation, bool simple) {
  const pv_shop *shop = graph->shop;
  if (simple)
    return graph->reach[direction][shop->chain[direction][operation]];
  int32_t longest = direction ? 0 : shop->releases[operation];
  for (int32_t i = shop->first_link[direction][operation]; i < shop->first_link[direction][operation + 1]; i++)
    longest = pv_longer(longest,
                        graph->reach[direction][shop->links[direction][i].operation] + shop->links[direction][i].lag);
  return longest;
}

/* The setup between an operation and one that is its neighbour in this direction. */
static inline int32_t pv_setup_beside(const pv_shop_graph *graph, int direction, int32_t machine, int32_t operation,
                                      int32_t neighbour, bool simple) {
  return simple ? 0
                : pv_shop_setup(graph->shop, machine, direction ? operation : neighbour,
                                direction ? neighbour : operation);
}

#endif
