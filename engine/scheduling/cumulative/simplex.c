/* The revised simplex method, with a dense inverse. */
#include "engine/scheduling/cumulative/simplex.h"

#include <string.h>

static const double least_pivot = 1e-7;

pv_simplex pv_new_simplex(int32_t rows, pv_memory *memory) {
  size_t size = (size_t)rows;
  double *cells = pv_allocate(memory, size * (size + 4), sizeof *cells);
  return (pv_simplex){rows, cells + 4 * size, cells, cells + size, cells + 2 * size, cells + 3 * size};
}

static double *inverse_column(const pv_simplex *simplex, int32_t row) {
  return simplex->inverse + (size_t)row * (size_t)simplex->rows;
}

void pv_simplex_set_row(pv_simplex *simplex, int32_t row, double bound, double cost) {
  double sign = bound > 0 ? 1 : -1;
  inverse_column(simplex, row)[row] = sign;
  simplex->values[row] = sign * bound;
  simplex->prices[row] = bound > 0 ? cost : 0;
}

static void add_multiple(double *restrict sum, const double *restrict term, double factor, int32_t count) {
  for (int32_t i = 0; factor != 0 && i < count; i++)
    sum[i] += factor * term[i];
}

static int32_t leaving_row(const pv_simplex *simplex) {
  const double *change = simplex->change;
  int32_t best = -1;
  for (int32_t i = 0; i < simplex->rows; i++)
    if (change[i] > least_pivot && (best < 0 || simplex->values[i] * change[best] < simplex->values[best] * change[i]))
      best = i;
  return best;
}

/* Restates a vector in the new basis. Returns its part in the entering column. */
static double eliminate(const pv_simplex *simplex, double *vector, int32_t leaving) {
  double part = vector[leaving] / simplex->change[leaving];
  add_multiple(vector, simplex->change, part * part > 1e-24 ? -part : 0, simplex->rows);
  return vector[leaving] = part;
}

bool pv_simplex_enter(pv_simplex *simplex, double gain) {
  memset(simplex->change, 0, (size_t)simplex->rows * sizeof *simplex->change);
  for (int32_t row = 0; row < simplex->rows; row++) {
    add_multiple(simplex->change, inverse_column(simplex, row), simplex->column[row], simplex->rows);
    simplex->column[row] = 0;
  }
  int32_t leaving = leaving_row(simplex);
  if (leaving < 0)
    return false;
  eliminate(simplex, simplex->values, leaving);
  for (int32_t row = 0; row < simplex->rows; row++)
    simplex->prices[row] -= gain * eliminate(simplex, inverse_column(simplex, row), leaving);
  return true;
}
