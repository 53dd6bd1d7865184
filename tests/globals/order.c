/* all_equal, increasing, lex_le and lex_lt. */
#include "tests/globals/sampling.h"

#include <criterion/criterion.h>

static void choose_one(pv_random *random, sample_array *arrays) {
  arrays[0] = (sample_array){pv_random_below(random, 5), -1, 3, false};
}

static void choose_two(pv_random *random, sample_array *arrays) {
  int32_t count = pv_random_below(random, 6);
  arrays[0] = (sample_array){count, 0, 1 + pv_random_below(random, 2), false};
  arrays[1] = (sample_array){pv_random_below(random, 3) ? count : pv_random_below(random, 5), 0, 1, false};
}

static bool all_equal(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t i = 1; i < arguments[0].count; i++)
    if (arguments[0].values[i] != arguments[0].values[0])
      return false;
  return true;
}

static bool increases(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t i = 1; i < arguments[0].count; i++)
    if (arguments[0].values[i] < arguments[0].values[i - 1])
      return false;
  return true;
}

static int64_t compare(const pv_argument *arguments) {
  for (int32_t i = 0; i < arguments[0].count && i < arguments[1].count; i++)
    if (arguments[0].values[i] != arguments[1].values[i])
      return arguments[0].values[i] - arguments[1].values[i];
  return arguments[0].count - arguments[1].count;
}

static bool is_at_most(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return compare(arguments) <= 0;
}

static bool is_less(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return compare(arguments) < 0;
}

Test(order, all_equal_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_all_equal, 1, choose_one, all_equal, true, true}, 150);
}

Test(order, increasing_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_increasing, 1, choose_one, increases, true, true}, 150);
}

Test(order, lex_le_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_lex_le, 2, choose_two, is_at_most, true, true}, 300);
}

Test(order, lex_lt_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_lex_lt, 2, choose_two, is_less, true, true}, 300);
}

Test(order, lex_looks_past_the_first_open_pair) {
  assert_narrows(pv_post_lex_le, PV_CONSISTENCY_DEFAULT, "1 012 12 3 | 01 012 01 12", "1 01 12 3 | 1 12 01 12");
}

Test(order, a_cycle_of_lex_does_not_creep) {
  pv_space *space = pv_space_new(false, 0);
  pv_var x[6] = {pv_constant(1), pv_new_int(space, 0, PV_MAX_VALUE), pv_constant(1),
                 pv_new_int(space, 0, PV_MAX_VALUE)};
  x[4] = x[0];
  x[5] = x[1];
  post_on_arrays(space, pv_post_lex_lt, x, 2, PV_CONSISTENCY_DEFAULT);
  post_on_arrays(space, pv_post_lex_le, x + 2, 2, PV_CONSISTENCY_DEFAULT);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_FAILED);
  pv_space_free(space);
}
