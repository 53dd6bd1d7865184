/* How a compact table lies in its propagator's data. A set of rows is a bit set. */
#ifndef PV_PROPAGATORS_TABLE_COMPACT_H
#define PV_PROPAGATORS_TABLE_COMPACT_H

#include <proviso/propagator.h>

/* A value of a column, and the rows that have it: `length` words from `first` in the pool. A rare value keeps only its
 * words that are not zero, so that memory is linear in the table. A common one keeps them all. */
typedef struct pv_support {
  int64_t value;
  int32_t first, length;
  int32_t residue; /* the word of the pool in which it last had a valid row */
  bool stated;     /* only while a reason is being made */
} pv_support;

/* Its values are the supports that `members` names from `first` on. The first `size` of them are still possible. */
typedef struct pv_column {
  int32_t first, size;
} pv_column;

/* The data begins with this. */
typedef struct pv_table_sizes {
  int32_t rows, columns, words, supports, pool;
  int32_t live; /* how many words have valid rows */
} pv_table_sizes;

typedef struct pv_compact_table {
  pv_table_sizes *sizes;
  uint64_t *valid, *mask;
  uint64_t *pool_bits;
  pv_support *supports;
  pv_column *columns;
  int32_t *pool_words; /* which word of the rows each of pool_bits is */
  int32_t *live_words;
  int32_t *members;
  int32_t *cells; /* row by row, the support of each */
} pv_compact_table;

static inline size_t pv_compact_table_bytes(pv_table_sizes sizes) {
  return sizeof sizes + (size_t)sizes.words * (2 * sizeof(uint64_t) + sizeof(int32_t)) +
         (size_t)sizes.pool * (sizeof(uint64_t) + sizeof(int32_t)) +
         (size_t)sizes.supports * (sizeof(pv_support) + sizeof(int32_t)) +
         (size_t)sizes.columns * (sizeof(pv_column) + (size_t)sizes.rows * sizeof(int32_t));
}

static inline pv_compact_table pv_open_compact_table(const pv_propagator *self) {
  pv_compact_table table = {.sizes = self->data};
  table.valid = (uint64_t *)(table.sizes + 1);
  table.mask = table.valid + table.sizes->words;
  table.pool_bits = table.mask + table.sizes->words;
  table.supports = (pv_support *)(table.pool_bits + table.sizes->pool);
  table.columns = (pv_column *)(table.supports + table.sizes->supports);
  table.pool_words = (int32_t *)(table.columns + table.sizes->columns);
  table.live_words = table.pool_words + table.sizes->pool;
  table.members = table.live_words + table.sizes->words;
  table.cells = table.members + table.sizes->supports;
  return table;
}

extern const pv_kind pv_compact_table_kind;

#endif
