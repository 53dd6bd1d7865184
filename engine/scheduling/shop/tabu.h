/* Tabu search for a shop's makespan. A step moves one operation of a critical path: to an end of its block, or from an
 * end into it (Zhang, Li, Guan and Rao's N7, estimated as Balas and Vazacopoulos do), or to the best position on
 * another machine (after Mastrolilli and Gambardella). */
#ifndef PV_SCHEDULING_TABU_H
#define PV_SCHEDULING_TABU_H

#include "engine/scheduling/shop/graph.h"
#include "engine/support/random.h"

typedef struct pv_tabu {
  pv_shop_graph graph;
  pv_shop_plan best; /* of this walk */
  pv_random *random;
  uint32_t step;
  int64_t stall; /* steps since the best */
  /* The step until which a thing is forbidden: one operation before another, by a hash of the two; and a way. */
  uint32_t *order_bans, *way_bans;
  int32_t *path;
  int64_t work;
} pv_tabu;

void pv_open_tabu(pv_tabu *tabu, const pv_shop *shop, pv_random *random, pv_memory *memory);
/* Begins a walk from the plan in its graph, which need not be loaded. */
void pv_begin_walk(pv_tabu *tabu);
/* Returns false if there is no move. */
bool pv_tabu_step(pv_tabu *tabu);

#endif
