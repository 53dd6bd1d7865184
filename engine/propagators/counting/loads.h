/* The propagator that bin_packing and global_cardinality share: a count is the load of items of size 1. */
#ifndef PV_PROPAGATORS_COUNTING_LOADS_H
#define PV_PROPAGATORS_COUNTING_LOADS_H

#include <proviso/propagator.h>

typedef struct pv_packing {
  int32_t item_count, bin_count;
  const pv_var *places;  /* of the items. One that is no bin's label puts its item in none */
  const pv_var *sizes;   /* of the items, none of which can be negative; or NULL for all 1 */
  const pv_var *loads;   /* of the bins */
  const int64_t *labels; /* of the bins, ascending and distinct */
} pv_packing;

/* Each bin's load is the total size of the items whose place is its label. */
void pv_post_loads(pv_space *space, const pv_packing *packing);

#endif
