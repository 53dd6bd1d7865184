/* all_different, all_different_except_0 and inverse. */
#include "tests/globals/sampling.h"

#include <criterion/criterion.h>

static const int64_t wide = INT64_C(1000000000000000);

static void choose_distinct(pv_random *random, sample_array *arrays) {
  int32_t count = pv_random_below(random, 7);
  arrays[0] = (sample_array){count, -1, count - 1 + pv_random_below(random, 2), false};
}

static bool differ(const pv_argument *array, bool except_0) {
  for (int32_t i = 0; i < array->count; i++)
    for (int32_t k = 0; k < i; k++)
      if (array->values[i] == array->values[k] && !(except_0 && array->values[i] == 0))
        return false;
  return true;
}

static bool all_differ(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return differ(arguments, false);
}

static bool all_but_0_differ(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return differ(arguments, true);
}

Test(all_different, agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_all_different, 1, choose_distinct, all_differ, true, true}, 400);
}

Test(all_different, agrees_with_enumeration_except_0) {
  compare_samples(&(sampled_relation){pv_post_all_different_except_0, 1, choose_distinct, all_but_0_differ, true, true},
                  300);
}

Test(all_different, each_algorithm_narrows_what_the_weaker_cannot) {
  assert_narrows(pv_post_all_different, PV_CONSISTENCY_DEFAULT, "2 123 23", "2 1 3");
  assert_narrows(pv_post_all_different, PV_CONSISTENCY_DEFAULT, "159 159 159 159", "failed");
  assert_narrows(pv_post_all_different, PV_CONSISTENCY_BOUNDS, "34 34 3456 1234 12345", "34 34 56 12 12345");
  assert_narrows(pv_post_all_different, PV_CONSISTENCY_BOUNDS, "13 13 123 1345", "13 13 123 45");
  assert_narrows(pv_post_all_different, PV_CONSISTENCY_DOMAIN, "13 13 123 012345", "13 13 2 045");
  assert_narrows(pv_post_all_different_except_0, PV_CONSISTENCY_DEFAULT, "0 1 012", "0 1 02");
  assert_narrows(pv_post_all_different_except_0, PV_CONSISTENCY_DOMAIN, "13 13 013 013", "13 13 0 0");
}

Test(all_different, fails_as_soon_as_two_variables_are_unified) {
  for (int except_0 = 0; except_0 < 2; except_0++) {
    pv_space *space = pv_space_new(false, 0);
    pv_var x[4];
    digit_variables(space, "012345 012345 012345 012345", x);
    post_on_arrays(space, except_0 ? pv_post_all_different_except_0 : pv_post_all_different, x, 3,
                   PV_CONSISTENCY_DEFAULT);
    pv_unify(space, x[0], x[3], PV_UNEXPLAINED);
    cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
    pv_unify(space, x[3], x[2], PV_UNEXPLAINED);
    cr_assert_eq(pv_space_propagate(space), except_0 ? PV_SPACE_STABLE : PV_SPACE_FAILED);
    cr_assert(!except_0 || pv_max(space, x[0]) == 0);
    pv_space_free(space);
  }
}

Test(all_different, finds_hall_intervals_in_wide_domains_unasked) {
  pv_space *space = pv_space_new(false, 0);
  pv_var x[3] = {pv_new_int(space, -wide, wide), pv_new_int(space, -wide, wide), pv_new_int(space, -wide, wide)};
  post_on_arrays(space, pv_post_all_different, x, 3, PV_CONSISTENCY_DEFAULT);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  pv_set_min(space, x[0], wide - 1, PV_UNEXPLAINED);
  pv_set_min(space, x[1], wide - 1, PV_UNEXPLAINED);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_assert_eq(pv_max(space, x[2]), wide - 2);
  pv_space_free(space);
}

Test(all_different, counts_pigeons_when_a_value_is_taken) {
  pv_space *space = pv_space_new(false, 0);
  pv_var x[4];
  post_on_arrays(space, pv_post_all_different, x, digit_variables(space, "123 123 1234 256", x),
                 PV_CONSISTENCY_DEFAULT);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  pv_set_max(space, x[2], 3, PV_UNEXPLAINED);
  pv_fix(space, x[3], 2, PV_UNEXPLAINED);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_FAILED);
  pv_space_free(space);
}

/* The first decision, x[0] = 0, fixes one pigeon and leaves three holes for the four. */
Test(all_different, says_why_pigeons_do_not_fit) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x[5];
  digit_variables(space, "01 01234 01234 01234 01234", x);
  post_on_arrays(space, pv_post_all_different, x + 1, 4, PV_CONSISTENCY_DEFAULT);
  for (int i = 1; i < 5; i++)
    pv_post_clause(space, (pv_literal[]){pv_is_true(x[0]), pv_at_least(x[i], 2)}, 2);
  pv_post_clause(space, (pv_literal[]){pv_is_true(x[0]), pv_at_most(x[1], 2)}, 2);
  cr_assert_eq(count_all_solutions(space, x, 5), 5 * 4 * 3 * 2);
  pv_space_free(space);
}

Test(all_different, a_permutation_takes_each_value_when_learning) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x[4];
  post_on_arrays(space, pv_post_all_different, x, digit_variables(space, "134 134 134 1234", x),
                 PV_CONSISTENCY_DEFAULT);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_assert(pv_is_fixed(space, x[3]));
  pv_space_free(space);
}

Test(all_different, spreads_many_fixed_values_at_once) {
  enum { COUNT = 100 };
  for (int clash = 0; clash < 2; clash++) {
    pv_space *space = pv_space_new(false, 0);
    pv_var x[COUNT] = {pv_new_int(space, 0, COUNT)};
    for (int i = 1; i < COUNT; i++)
      x[i] = pv_constant(i == 50 ? 7 * clash : i);
    post_on_arrays(space, pv_post_all_different_except_0, x, COUNT, PV_CONSISTENCY_DEFAULT);
    cr_assert_eq(pv_space_propagate(space), clash ? PV_SPACE_FAILED : PV_SPACE_STABLE);
    cr_assert(clash || (pv_size(space, x[0]) == 3 && pv_next_value(space, x[0], 0) == 50));
    pv_space_free(space);
  }
}

Test(all_different, counts_the_solutions_of_seven_queens) {
  enum { SIZE = 7 };
  for (int round = 0; round < 6; round++) {
    pv_space *space = pv_space_new(round % 2, 0);
    pv_var lines[3][SIZE];
    for (int i = 0; i < SIZE; i++) {
      lines[0][i] = pv_new_int(space, 1, SIZE);
      lines[1][i] = pv_shift(lines[0][i], i);
      lines[2][i] = pv_shift(lines[0][i], -i);
    }
    for (int k = 0; k < 3; k++)
      post_on_arrays(space, pv_post_all_different, lines[k], SIZE, (pv_consistency)(round / 2));
    cr_assert_eq(count_all_solutions(space, lines[0], SIZE), 40);
    pv_space_free(space);
  }
}

static void choose_inverse(pv_random *random, sample_array *arrays) {
  int32_t count = pv_random_below(random, 5);
  arrays[0] = arrays[1] = (sample_array){count, 0, count - 1 + (count < 3), false};
}

static bool are_inverse(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t i = 0; i < arguments[0].count; i++) {
    int64_t image = arguments[0].values[i];
    if (image < 0 || image >= arguments[0].count || arguments[1].values[image] != i)
      return false;
  }
  return true;
}

Test(inverse, agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_inverse, 2, choose_inverse, are_inverse, false, true}, 600);
}

Test(inverse, mirrors_holes_and_values) {
  assert_narrows(pv_post_inverse, PV_CONSISTENCY_DEFAULT, "02 0129 012 | 012 012 012", "02 012 012 | 012 12 012");
  assert_narrows(pv_post_inverse, PV_CONSISTENCY_DEFAULT, "02 02 012 | 012 012 012", "02 02 1 | 01 2 01");
}

Test(inverse, of_itself_counts_the_involutions) {
  for (int learning = 0; learning < 2; learning++) {
    pv_space *space = pv_space_new(learning, 0);
    pv_var x[12];
    for (int i = 0; i < 6; i++)
      x[i] = x[6 + i] = pv_new_int(space, -wide, wide);
    post_on_arrays(space, pv_post_inverse, x, 6, PV_CONSISTENCY_DEFAULT);
    cr_assert_eq(count_all_solutions(space, x, 6), 76);
    pv_space_free(space);
  }
}
