/* A shop, as local search sees it: operations in a network of precedences, each to run on one of some machines, and the
 * makespan to minimise. All its times fit in 31 bits. */
#ifndef PV_SCHEDULING_SHOP_H
#define PV_SCHEDULING_SHOP_H

#include "engine/support/memory.h"

#include <stdint.h>

enum { PV_NO_MACHINE = -1 };

typedef struct pv_way {
  int32_t machine; /* or PV_NO_MACHINE; on a machine, the duration is above 0 */
  int32_t duration;
} pv_way;

typedef struct pv_link {
  int32_t operation, lag;
} pv_link;

/* Operation `count` is a stand-in for "none", with no length. */
typedef struct pv_shop {
  int32_t count, machines;
  const int32_t *first_way; /* for each operation, and one past the last */
  const pv_way *ways;
  /* Direction 0 gives predecessors and direction 1 successors. */
  const int32_t *first_link[2];
  const pv_link *links[2];
  const int32_t *releases;
  const int32_t *jobs; /* operations that precedences connect have the same number */
  /* For each machine, NULL or a matrix from family to family. */
  const int32_t *const *setups;
  const int32_t *families;
  int32_t family_count;
  /* No operation has two predecessors or successors, and there are no lags, releases or setups. Then `chain` has the
   * one link in each direction. */
  bool is_simple;
  const int32_t *chain[2];
} pv_shop;

/* A schedule: every operation starts as early as its predecessors, and those before it on its machine, allow. */
typedef struct pv_shop_plan {
  int32_t *order; /* the operations, each after all those */
  int32_t *ways;  /* for each operation, a place among the shop's */
  int32_t makespan;
} pv_shop_plan;

pv_shop_plan pv_new_shop_plan(const pv_shop *shop, pv_memory *memory);
void pv_copy_shop_plan(const pv_shop *shop, pv_shop_plan *to, const pv_shop_plan *from);

static inline int32_t pv_shop_setup(const pv_shop *shop, int32_t machine, int32_t from, int32_t to) {
  if (machine == PV_NO_MACHINE || !shop->setups[machine])
    return 0;
  return shop->setups[machine][shop->families[from] * shop->family_count + shop->families[to]];
}

#endif
