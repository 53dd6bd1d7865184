/* A few good and different plans, from between which tabu search starts again: path relinking, after Peng, Lü and
 * Cheng, "A Tabu Search/Path Relinking Algorithm to Solve the Job Shop Scheduling Problem" (2015). */
#ifndef PV_SCHEDULING_COLONY_H
#define PV_SCHEDULING_COLONY_H

#include "engine/scheduling/shop/tabu.h"
#include "engine/support/heap.h"

enum { PV_MOST_MEMBERS = 32 };

typedef struct pv_member {
  pv_shop_plan plan;
  int32_t *positions; /* on the machines */
} pv_member;

typedef struct pv_colony {
  const pv_shop *shop;
  pv_memory *memory;
  pv_random random;
  pv_tabu tabu; /* its `work` counts for the colony */
  bool walking;
  pv_shop_plan best;
  pv_member members[PV_MOST_MEMBERS];
  int32_t count, size; /* of members now, and in this era */
  int64_t patience;    /* steps without a gain that end a walk */
  int64_t walks, era_walks;
  pv_keyed *keys;
  int32_t *numbers;
} pv_colony;

void pv_open_colony(pv_colony *colony, const pv_shop *shop, uint64_t seed, pv_memory *memory);
/* Walks next from this plan, whose makespan need not be set. */
void pv_colony_adopt(pv_colony *colony, const pv_shop_plan *plan);
/* Runs until its work reaches the limit. */
void pv_run_colony(pv_colony *colony, int64_t work_limit);

#endif
