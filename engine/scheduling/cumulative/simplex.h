/* A small linear programme, minimise c x where A x >= b and x >= 0, whose columns are supplied as they are needed. It
 * works in floating point, so its answers are advice and never proof. */
#ifndef PV_SCHEDULING_CUMULATIVE_SIMPLEX_H
#define PV_SCHEDULING_CUMULATIVE_SIMPLEX_H

#include "engine/support/memory.h"

#include <stdint.h>

typedef struct pv_simplex {
  int32_t rows;
  double *inverse; /* of the basis, by columns */
  double *values;  /* of the basic columns */
  double *prices;  /* of the rows */
  double *column;  /* the next to enter, which the caller fills in */
  double *change;
} pv_simplex;

/* Every row must then be set. Releasing `values` frees it all. */
pv_simplex pv_new_simplex(int32_t rows, pv_memory *memory);
/* A positive bound is met at first by a column of this cost that has a 1 in this row alone. Others need no cost. */
void pv_simplex_set_row(pv_simplex *simplex, int32_t row, double bound, double cost);
/* Brings `column` into the basis, and clears it. `gain` is by how much its price passes its cost. Returns false if
 * nothing limits it. */
bool pv_simplex_enter(pv_simplex *simplex, double gain);

#endif
