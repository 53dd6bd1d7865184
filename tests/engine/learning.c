/* Searches long enough to restart and forget clauses, on problems whose counts of solutions are known. */
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

TestSuite(learning, .timeout = 120);

static void post_apart(pv_space *space, pv_var x, pv_var y) {
  PV_EACH_VALUE (space, x, value)
    pv_post_clause(space, (pv_literal[]){pv_not(pv_equals(space, x, value)), pv_not(pv_equals(space, y, value))}, 2);
}

static void visit_nothing(const pv_space *space, void *context) {
  (void)space;
  (void)context;
}

Test(learning, forgetting_clauses_loses_and_repeats_no_placing_of_queens) {
  static const int64_t placings[] = {0, 1, 0, 0, 2, 10, 4, 40, 92, 352};
  for (int32_t size = 1; size <= 9; size++) {
    pv_space *space = pv_space_new(true, 0);
    pv_var queens[9];
    for (int32_t i = 0; i < size; i++) {
      queens[i] = pv_new_int(space, 1, size);
      for (int32_t j = 0; j < i; j++)
        for (int slope = -1; slope <= 1; slope++)
          post_apart(space, queens[i], pv_shift(queens[j], slope * (i - j)));
    }
    census all = {.variables = queens, .count = size, .visit = visit_nothing};
    take_census(space, &all, UINT64_MAX);
    cr_assert_eq(all.solutions, placings[size], "%d queens", size);
    cr_assert(size < 9 || space->clauses.forgettable < all.failures / 4, "no clauses were forgotten");
    pv_space_free(space);
  }
}
