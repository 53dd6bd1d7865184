/* circuit and subcircuit. */
#include "tests/globals/sampling.h"

#include <criterion/criterion.h>

static void choose(pv_random *random, sample_array *arrays) {
  int32_t count = pv_random_below(random, 3) ? 5 + pv_random_below(random, 3) : pv_random_below(random, 5);
  arrays[0] = (sample_array){count, 0, count - 1 + (count < 4), false};
}

/* Whether the successors are one cycle through `length` nodes, from `first`. */
static bool cycles(const pv_argument *successors, int32_t first, int32_t length) {
  int64_t node = first;
  for (int32_t steps = 1; steps <= length; steps++) {
    node = successors->values[node];
    if (node < 0 || node >= successors->count || (node == first) != (steps == length))
      return false;
  }
  return true;
}

static bool is_circuit(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return cycles(arguments, 0, arguments[0].count);
}

static bool is_subcircuit(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  int32_t first = 0;
  int32_t length = 0;
  for (int32_t node = 0; node < arguments[0].count; node++) {
    first = arguments[0].values[node] != node ? node : first;
    length += arguments[0].values[node] != node;
  }
  return cycles(arguments, first, length);
}

Test(circuit, agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_circuit, 1, choose, is_circuit, false, false}, 500);
}

Test(circuit, subcircuit_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_subcircuit, 1, choose, is_subcircuit, false, false}, 400);
}

Test(circuit, a_path_does_not_close_early) {
  assert_narrows(pv_post_circuit, PV_CONSISTENCY_DEFAULT, "1 0234 0234 0234 0234", "1 234 034 024 023");
  assert_narrows(pv_post_subcircuit, PV_CONSISTENCY_DEFAULT, "1 023 023 023", "1 023 023 023");
  assert_narrows(pv_post_subcircuit, PV_CONSISTENCY_DEFAULT, "1 0 23 23", "1 0 2 3");
}

Test(circuit, components_decide_what_paths_cannot) {
  assert_narrows(pv_post_circuit, PV_CONSISTENCY_DEFAULT, "12 02 013 45 35 34", "failed");
  assert_narrows(pv_post_subcircuit, PV_CONSISTENCY_DEFAULT, "12 012 0123 345 345 345", "12 012 012 3 4 5");
}

/* The Petersen graph has a path through all nodes, but no such cycle. Its 57 cycles run in two directions. */
Test(circuit, counts_the_cycles_of_the_petersen_graph) {
  for (int round = 0; round < 4; round++) {
    pv_space *space = pv_space_new(round % 2, 0);
    pv_var x[10];
    digit_variables(space, "0145 0126 1237 2348 0349 0578 1689 2579 3568 4679", x);
    post_on_arrays(space, round < 2 ? pv_post_circuit : pv_post_subcircuit, x, 10, PV_CONSISTENCY_DEFAULT);
    cr_assert_eq(count_all_solutions(space, x, 10), round < 2 ? 0 : 1 + 15 + 2 * 57);
    pv_space_free(space);
  }
}
