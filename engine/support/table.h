/* A hash table from four integers to one. */
#ifndef PV_SUPPORT_TABLE_H
#define PV_SUPPORT_TABLE_H

#include "engine/support/vector.h"

typedef struct pv_tuple {
  int32_t first, second;
  int64_t third, fourth;
} pv_tuple;

typedef struct pv_entry {
  pv_tuple key;
  int32_t value; /* 0 where the entry is free */
} pv_entry;

/* Zeroed, it is empty. To copy one, assign it and detach `entries`. */
typedef struct pv_table {
  PV_VECTOR(pv_entry) entries;
  int32_t used;
} pv_table;

/* The key's value, or 0. */
int32_t pv_table_get(const pv_table *table, pv_tuple key);
/* The value is not 0. */
void pv_table_put(pv_table *table, pv_memory *memory, pv_tuple key, int32_t value);

#endif
