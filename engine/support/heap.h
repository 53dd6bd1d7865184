/* A binary heap that gives the least key first, and among equal keys the least item. */
#ifndef PV_SUPPORT_HEAP_H
#define PV_SUPPORT_HEAP_H

#include "engine/support/vector.h"

typedef struct pv_keyed {
  int64_t key;
  int32_t item;
} pv_keyed;

/* Zeroed, it is empty. The least is at[0]. */
typedef PV_VECTOR(pv_keyed) pv_heap;

void pv_heap_push(pv_heap *heap, pv_memory *memory, int64_t key, int32_t item);
pv_keyed pv_heap_pop(pv_heap *heap);

/* Sorts into that same order, quickly if it nearly holds already. `spare` has room for as many. */
void pv_sort_keyed(pv_keyed *items, pv_keyed *spare, int32_t count);

#endif
