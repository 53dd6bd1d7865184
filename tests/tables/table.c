#include "engine/propagators/globals.h"
#include "tests/tables/trial.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(table, .timeout = 120);

static bool has_row(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t r = 0; r < arguments[1].rows; r++) {
    int32_t c = 0;
    while (c < arguments[0].count && arguments[0].values[c] == arguments[1].values[r * arguments[0].count + c])
      c++;
    if (c == arguments[0].count)
      return true;
  }
  return false;
}

static const pv_relation table = {.name = "table",
                                  .parameters = {{"array", PV_ARRAY, false}, {"rows", PV_MATRIX, true}},
                                  .holds = has_row,
                                  .post = pv_post_table};

static void add_rows(trial *made, int32_t rows, int32_t columns, int64_t most, int64_t scale) {
  begin_argument(made, rows, columns);
  for (int32_t i = 0; i < rows * columns; i++)
    add_constant(made, draw(made, -1, most) * scale);
}

static void any_small_table(trial *made) {
  int32_t columns = (int32_t)draw(made, 0, 4);
  int64_t scale = made->seed % 5 ? 1 : INT64_C(1000000000000000);
  begin_argument(made, 0, 0);
  for (int32_t c = 0; c < columns; c++)
    add_any(made, -1, 2, scale);
  add_rows(made, (int32_t)draw(made, 0, 12 * columns + 1), columns, 2, scale);
}

Test(table, agrees_with_enumeration) {
  try_family((family){&table, any_small_table, 300, 300, false});
}

/* The first column rises with the row, so its values keep only some words. */
static void table_of_many_words(trial *made) {
  int32_t rows = (int32_t)draw(made, 500, 900);
  begin_argument(made, 0, 0);
  add_unknown(made, 0, 39, 1);
  for (int32_t c = 1; c < 4; c++)
    add_unknown(made, 0, 3, 1);
  begin_argument(made, rows, 4);
  for (int32_t i = 0; i < rows * 4; i++)
    add_constant(made, i % 4 ? draw(made, 0, 3) : i * 10 / rows);
}

Test(table, is_domain_consistent_over_many_words) {
  try_family((family){&table, table_of_many_words, 3, 2560, true});
}

Test(table, keeps_memory_linear_when_every_value_is_rare) {
  enum { ROWS = 100000 };
  pv_var *cells = malloc(2 * ROWS * sizeof *cells);
  for (int64_t r = 0; r < ROWS; r++) {
    cells[2 * r] = pv_constant(r);
    cells[2 * r + 1] = pv_constant(ROWS - r);
  }
  pv_space *space = pv_space_new(false, 64 << 20);
  pv_var pair[] = {pv_new_int(space, -PV_MAX_VALUE, PV_MAX_VALUE), pv_new_int(space, 0, PV_MAX_VALUE)};
  pv_argument arguments[] = {{.variables = pair, .count = 2},
                             {.variables = cells, .count = 2 * ROWS, .rows = ROWS, .columns = 2}};
  cr_assert_null(pv_impose(space, &table, arguments, 2, PV_CONSISTENCY_DEFAULT));
  pv_fix(space, pair[0], 70000, PV_UNEXPLAINED);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_expect(pv_is_fixed(space, pair[1]) && pv_min(space, pair[1]) == 30000);
  cr_expect_eq(pv_space_propagators(space), 0);
  pv_space_free(space);
  free(cells);
}
