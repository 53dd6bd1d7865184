/* The interval Newton step of Hansen and Sengupta, for any number of equations in any number of variables. */
#include "engine/systems/reals/box.h"

/* A pivot this much smaller than its row was is only rounding error. */
static const double least_pivot = 1e-13;

static void eliminate(double *matrix, int32_t count, int32_t width, int32_t row, int32_t column) {
  const double *pivot = &matrix[(ptrdiff_t)row * width];
  for (int32_t r = 0; r < count; r++) {
    double *other = &matrix[(ptrdiff_t)r * width];
    double factor = other[column] / pivot[column];
    if (r == row || factor == 0)
      continue;
    for (int32_t c = 0; c < width; c++)
      other[c] -= factor * pivot[c];
    other[column] = 0;
  }
}

/* Gauss-Jordan elimination on the middles of the slopes, which are scaled by their variables' widths. Each row of the
 * result ends with the multiples of the equations that leave it one variable, or as few as may be. Any multiples are
 * sound, so rounding does not matter. */
static const double *precondition(const pv_box *box, const pv_linear_tests *system) {
  int32_t leaves = box->program.leaf_count;
  int32_t width = leaves + system->count;
  double *matrix = pv_scratch(box->space, (size_t)system->count * (size_t)width, sizeof *matrix);
  for (int32_t r = 0; r < system->count; r++) {
    double *row = &matrix[(ptrdiff_t)r * width];
    double largest = DBL_MIN;
    for (int32_t c = 0; c < leaves; c++) {
      row[c] = pv_along(pv_row_of(system, r)[c], 0.5) * pv_width(box->leaves[c]);
      largest = pv_greater(largest, fabs(row[c]));
    }
    for (int32_t c = 0; c < width; c++)
      row[c] = (c < leaves ? row[c] : c - leaves == r) / largest;
  }
  for (int32_t r = 0; r < system->count; r++) {
    const double *row = &matrix[(ptrdiff_t)r * width];
    int32_t best = 0;
    for (int32_t c = 1; c < leaves; c++)
      best = fabs(row[c]) > fabs(row[best]) ? c : best;
    if (fabs(row[best]) > least_pivot)
      eliminate(matrix, system->count, width, r, best);
  }
  return matrix;
}

bool pv_newton_step(pv_box *box) {
  pv_linear_tests system = pv_linearise_tests(box);
  int32_t leaves = box->program.leaf_count;
  const double *matrix = precondition(box, &system);
  for (int32_t r = 0; r < system.count; r++)
    if (!pv_narrow_by_sum(box, &system, &matrix[r * (leaves + system.count) + leaves]))
      return false;
  return true;
}
