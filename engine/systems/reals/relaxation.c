/* Near an optimum the objective runs along the constraints, so a cluster of small boxes passes each test alone. A sum
 * of the tests refutes them while they are large. The simplex method, in the form of Dutertre and de Moura, finds that
 * sum in plain doubles, and intervals then prove it. */
#include "engine/systems/reals/box.h"

static const double tolerance = 1e-9;
enum { PIVOTS_PER_UNKNOWN = 3 };

/* A leaf, scaled to run from -1 to 1, or a test's row, scaled to move by at most 1. */
typedef struct unknown {
  pv_interval bounds;
  double value, scale;
  int32_t test; /* or -1 */
} unknown;

/* Each row's unknown is the sum of its entries times the columns' unknowns. */
typedef struct tableau {
  double *entries;
  unknown *rows, *columns;
  int32_t height, width;
} tableau;

static double *row_of(const tableau *table, int32_t row) {
  return &table->entries[(ptrdiff_t)row * table->width];
}

static tableau tabulate(const pv_box *box, const pv_linear_tests *system) {
  int32_t width = box->program.leaf_count;
  unknown *unknowns = pv_scratch(box->space, (size_t)system->count + (size_t)width, sizeof *unknowns);
  tableau table = {pv_scratch(box->space, (size_t)system->count * (size_t)width, sizeof(double)), unknowns + width,
                   unknowns, system->count, width};
  for (int32_t c = 0; c < width; c++)
    table.columns[c] = (unknown){.bounds = {-1, 1}, .scale = pv_width(box->leaves[c]) / 2, .test = -1};
  for (int32_t r = 0; r < table.height; r++) {
    const pv_interval *slopes = pv_row_of(system, r);
    double *row = row_of(&table, r);
    double reach = DBL_MIN;
    double doubt = 0;
    for (int32_t c = 0; c < width; c++) {
      row[c] = pv_along(slopes[c], 0.5) * table.columns[c].scale;
      reach += fabs(row[c]);
      doubt += pv_width(slopes[c]) / 2 * table.columns[c].scale;
    }
    for (int32_t c = 0; c < width; c++)
      row[c] /= reach;
    pv_interval bounds = {(slopes[width].low - doubt) / reach, (slopes[width].high + doubt) / reach};
    table.rows[r] = (unknown){.bounds = bounds, .scale = 1 / reach, .test = r};
  }
  return table;
}

/* How far it must rise, or fall, to be within its bounds. */
static double lack(const unknown *x) {
  return x->value < x->bounds.low    ? x->bounds.low - x->value
         : x->value > x->bounds.high ? x->bounds.high - x->value
                                     : 0;
}

static int32_t worst_row(const tableau *table) {
  int32_t worst = -1;
  double most = tolerance;
  for (int32_t r = 0; r < table->height; r++) {
    table->rows[r].value = 0;
    for (int32_t c = 0; c < table->width; c++)
      table->rows[r].value += row_of(table, r)[c] * table->columns[c].value;
    if (fabs(lack(&table->rows[r])) > most)
      most = fabs(lack(&table->rows[worst = r]));
  }
  return worst;
}

/* The column that can do most for the row, or -1 if together they cannot do enough. */
static int32_t best_column(const tableau *table, int32_t row) {
  double wanted = lack(&table->rows[row]);
  int32_t best = -1;
  double most = 0;
  double total = 0;
  for (int32_t c = 0; c < table->width; c++) {
    double entry = row_of(table, row)[c];
    const unknown *x = &table->columns[c];
    double room = (entry > 0) == (wanted > 0) ? x->bounds.high - x->value : x->value - x->bounds.low;
    if (fabs(entry) <= tolerance * tolerance)
      continue;
    total += fabs(entry) * room;
    double worth = fabs(entry) * pv_lesser(room, 2);
    if (worth > most) {
      most = worth;
      best = c;
    }
  }
  return total < fabs(wanted) ? -1 : best;
}

static void pivot(const tableau *table, int32_t row, int32_t column) {
  double *solved = row_of(table, row);
  double entry = solved[column];
  for (int32_t c = 0; c < table->width; c++)
    solved[c] = (c == column ? 1 : -solved[c]) / entry;
  for (int32_t r = 0; r < table->height; r++) {
    double *other = row_of(table, r);
    double factor = other[column];
    for (int32_t c = 0; c < table->width && r != row && factor != 0; c++)
      other[c] = (c == column ? 0 : other[c]) + factor * solved[c];
  }
  unknown leaving = table->rows[row];
  leaving.value = lack(&leaving) > 0 ? leaving.bounds.low : leaving.bounds.high;
  table->rows[row] = table->columns[column];
  table->columns[column] = leaving;
}

static bool narrow_by_row(pv_box *box, const pv_linear_tests *system, const tableau *table, int32_t row) {
  double *multiples = pv_scratch(box->space, (size_t)table->height, sizeof *multiples);
  memset(multiples, 0, (size_t)table->height * sizeof *multiples);
  if (table->rows[row].test >= 0)
    multiples[table->rows[row].test] = table->rows[row].scale;
  for (int32_t c = 0; c < table->width; c++)
    if (table->columns[c].test >= 0 && fabs(row_of(table, row)[c]) > tolerance * tolerance)
      multiples[table->columns[c].test] = -row_of(table, row)[c] * table->columns[c].scale;
  return pv_narrow_by_sum(box, system, multiples);
}

bool pv_relax_box(pv_box *box) {
  pv_linear_tests system = pv_linearise_tests(box);
  tableau table = tabulate(box, &system);
  for (int32_t left = PIVOTS_PER_UNKNOWN * (table.height + table.width); left > 0; left--) {
    int32_t row = worst_row(&table);
    if (row < 0 || pv_should_stop(box->space, table.height * table.width / 8))
      break;
    int32_t column = best_column(&table, row);
    if (column < 0)
      return narrow_by_row(box, &system, &table, row);
    pivot(&table, row, column);
  }
  return true;
}
