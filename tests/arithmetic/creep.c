/* Nothing creeps: over these domains, a bound that moved step by step would never arrive. */
#include "tests/arithmetic/spaces.h"

#include "engine/support/random.h"

TestSuite(creep, .timeout = 60);

static const int64_t wide = INT64_C(1000000000000000);

Test(creep, the_parity_row_of_table_1) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, wide);
  pv_var y = pv_new_int(space, 0, wide);
  pv_var u = pv_new_int(space, 0, 2 * wide);
  pv_var v = pv_new_int(space, 0, 2 * wide);
  pv_equation equations[] = {
      {(pv_term[]){{2, x}, {-1, u}}, 2, 0}, {(pv_term[]){{2, y}, {-1, v}}, 2, 0}, {(pv_term[]){{1, u}, {-1, v}}, 2, 1}};
  for (int i = 0; i < 3; i++)
    pv_post_linear(space, equations[i].terms, 2, PV_EQUAL, equations[i].constant, PV_TRUE, PV_CONSISTENCY_DEFAULT);
  pv_presolve_equations(space, equations, 3);
  cr_assert(!is_stable(space));
  pv_space_free(space);
}

Test(creep, parity_clashes_along_a_long_chain) {
  enum { LINKS = 20000 };
  static pv_term terms[LINKS + 1][3];
  static pv_equation equations[LINKS + 1];
  pv_space *space = pv_space_new(false, 0);
  pv_var first = pv_new_int(space, 0, wide);
  pv_var last = first;
  pv_var step = pv_new_int(space, 0, wide);
  for (int i = 0; i <= LINKS; i++) {
    terms[i][0] = (pv_term){1, last};
    terms[i][1] = (pv_term){2, i < LINKS ? step : pv_new_int(space, -wide, wide)};
    terms[i][2] = (pv_term){-1, last = i < LINKS ? pv_new_int(space, 0, wide) : first};
    equations[i] = (pv_equation){terms[i], 3, i == LINKS / 2};
  }
  pv_presolve_equations(space, equations, LINKS + 1);
  cr_assert(!is_stable(space));
  pv_space_free(space);
}

Test(creep, presolving_keeps_a_planted_solution) {
  enum { SIZE = 7 };
  int narrowed = 0;
  for (uint64_t seed = 0; seed < 3000; seed++) {
    pv_random random = {seed};
    pv_space *space = pv_space_new(false, 0);
    int64_t largest = INT64_C(2) << pv_random_below(&random, seed % 2 ? 3 : 44);
    int64_t solution[SIZE];
    pv_var x[SIZE];
    for (int i = 0; i < SIZE; i++) {
      solution[i] = pv_random_between(&random, -999, 999);
      x[i] = pv_shift(pv_negate(pv_new_int(space, -2000, 2000)), i);
    }
    pv_term terms[SIZE][3];
    pv_equation equations[SIZE];
    for (int i = 0; i < SIZE; i++) {
      equations[i] = (pv_equation){terms[i], 3, 0};
      for (int k = 0; k < 3; k++) {
        int chosen = pv_random_below(&random, SIZE);
        terms[i][k] = (pv_term){pv_random_between(&random, -largest, largest), x[chosen]};
        equations[i].constant += terms[i][k].coefficient * solution[chosen];
      }
    }
    pv_presolve_equations(space, equations, 2 + pv_random_below(&random, SIZE - 1));
    cr_assert(is_stable(space), "seed %lu", seed);
    for (int i = 0; i < SIZE; i++)
      cr_assert(pv_contains(space, x[i], solution[i]), "seed %lu", seed);
    narrowed += pv_min(space, x[0]) > -2000;
    pv_space_free(space);
  }
  cr_assert_gt(narrowed, 300);
}

Test(creep, a_binary_equation_jumps_between_solutions) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, wide / 1000);
  pv_var y = pv_new_int(space, 0, wide / 1000);
  POST_SUM(space, PV_EQUAL, 1, {1000003, x}, {-1000033, y});
  cr_assert(is_stable(space));
  int64_t first = pv_min(space, x);
  cr_assert(first < 1000033 && 1000003 * first == 1000033 * pv_min(space, y) + 1);
  cr_assert(decide(space, pv_at_least(x, first + 1)));
  cr_assert_eq(pv_min(space, x), first + 1000033);
  cr_assert_lt(space->scheduler.runs, 10);
  pv_space_free(space);
}

/* Each posts what cannot hold together with x < y and y >= 10. */
static void sum_with_a_small_term(pv_space *space, pv_var x, pv_var y) {
  POST_SUM(space, PV_AT_MOST, 0, {1, y}, {3, pv_new_int(space, 0, 9)}, {-1, x});
}

static void equation_with_a_wide_term(pv_space *space, pv_var x, pv_var y) {
  POST_SUM(space, PV_EQUAL, 0, {1, y}, {1, pv_new_int(space, 0, wide)}, {-1, x});
}

static void product_by_a_positive(pv_space *space, pv_var x, pv_var y) {
  pv_post_product(space, y, pv_new_int(space, 1, 9), x);
}

static void quotient_by_a_positive(pv_space *space, pv_var x, pv_var y) {
  pv_post_quotient(space, x, pv_new_int(space, 1, 9), y);
}

static void remainder_by_x(pv_space *space, pv_var x, pv_var y) {
  pv_post_remainder(space, pv_new_int(space, -wide, wide), x, y);
}

static void absolute_value(pv_space *space, pv_var x, pv_var y) {
  pv_post_absolute(space, pv_shift(y, -5), pv_shift(x, -5), PV_CONSISTENCY_DEFAULT);
}

static void maximum_with_one_candidate(pv_space *space, pv_var x, pv_var y) {
  pv_post_maximum(space, (pv_var[]){x, pv_new_int(space, 0, 9)}, 2, y);
}

static void conditional_equality(pv_space *space, pv_var x, pv_var y) {
  pv_post_linear(space, (pv_term[]){{1, x}, {-1, y}}, 2, PV_EQUAL, 0, pv_at_least(y, 3), PV_CONSISTENCY_DEFAULT);
}

static void chosen_element(pv_space *space, pv_var x, pv_var y) {
  pv_post_element(space, (pv_var[]){pv_constant(0), x}, 2, pv_new_int(space, 0, 1), y, PV_CONSISTENCY_DEFAULT);
}

Test(creep, cycles_through_other_constraints_are_seen) {
  void (*const posts[])(pv_space *, pv_var, pv_var) = {
      sum_with_a_small_term, equation_with_a_wide_term,  product_by_a_positive, quotient_by_a_positive, remainder_by_x,
      absolute_value,        maximum_with_one_candidate, conditional_equality,  chosen_element};
  for (size_t i = 0; i < 2 * sizeof posts / sizeof *posts; i++) {
    pv_space *space = pv_space_new(i % 2, 0);
    pv_var x = pv_new_int(space, 0, wide);
    pv_var y = pv_new_int(space, 0, wide);
    pv_literal before = pv_new_bool(space);
    posts[i / 2](space, x, y);
    pv_post_difference(space, pv_shift(x, 1), y, before);
    pv_post_clause(space, (pv_literal[]){pv_not(before), pv_at_least(y, 10)}, 2);
    assert_refuted_quickly(space, before);
  }
}

/* Each posts a cycle that cannot hold once `closed` does. */
static void unequal_coefficients(pv_space *space, pv_var x, pv_var y, pv_literal closed) {
  POST_SUM(space, PV_AT_MOST, -1, {2, x}, {-3, y});
  pv_post_linear(space, (pv_term[]){{3, y}, {-2, x}}, 2, PV_AT_MOST, -1, closed, PV_CONSISTENCY_DEFAULT);
}

static void a_shared_wide_term(pv_space *space, pv_var x, pv_var y, pv_literal closed) {
  pv_var z = pv_new_int(space, 1, wide);
  POST_SUM(space, PV_AT_MOST, 0, {1, x}, {1, z}, {-1, y});
  pv_post_linear(space, (pv_term[]){{1, y}, {1, z}, {-1, x}}, 3, PV_AT_MOST, 0, closed, PV_CONSISTENCY_DEFAULT);
}

static void sums_and_differences(pv_space *space, pv_var x, pv_var y, pv_literal closed) {
  pv_var u = pv_new_int(space, 0, wide);
  pv_var v = pv_new_int(space, 0, wide);
  POST_SUM(space, PV_AT_MOST, 0, {5, x}, {-7, y});
  pv_post_difference(space, pv_shift(y, 1), u, closed);
  POST_SUM(space, PV_EQUAL, 0, {7, u}, {1, pv_new_int(space, 0, 3)}, {-5, v});
  pv_post_difference(space, v, x, PV_TRUE);
}

static void maximum_above_all_items(pv_space *space, pv_var x, pv_var y, pv_literal closed) {
  pv_var w = pv_new_int(space, 0, wide);
  pv_post_maximum(space, (pv_var[]){x, w}, 2, y);
  pv_post_difference(space, pv_shift(x, 1), y, PV_TRUE);
  pv_post_difference(space, pv_shift(w, 1), y, closed);
}

Test(creep, the_constraints_of_a_cycle_are_combined) {
  void (*const posts[])(pv_space *, pv_var, pv_var, pv_literal) = {unequal_coefficients, a_shared_wide_term,
                                                                   sums_and_differences, maximum_above_all_items};
  for (size_t i = 0; i < 2 * sizeof posts / sizeof *posts; i++) {
    pv_space *space = pv_space_new(i % 2, 0);
    pv_literal closed = pv_new_bool(space);
    pv_var x = pv_new_int(space, 0, wide);
    posts[i / 2](space, x, pv_new_int(space, 0, wide), closed);
    assert_refuted_quickly(space, closed);
    space = pv_space_new(i % 2, 0);
    x = pv_new_int(space, 0, wide);
    posts[i / 2](space, x, pv_new_int(space, 0, wide), PV_TRUE);
    cr_assert(!is_stable(space), "case %zu", i);
    pv_space_free(space);
  }
}

Test(creep, a_cycle_that_converges_slowly_jumps_to_its_end) {
  const int64_t large = 1000000000;
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, large);
  pv_var y = pv_new_int(space, 0, large);
  POST_SUM(space, PV_AT_MOST, 77, {large, x}, {1 - large, y});
  pv_post_difference(space, y, x, PV_TRUE);
  cr_assert(is_stable(space));
  ASSERT_BOUNDS(space, x, 0, 77);
  cr_assert_lt(space->scheduler.runs, 20000);
  pv_space_free(space);
}

Test(creep, a_common_factor_left_by_a_decision_is_seen) {
  pv_space *space = pv_space_new(true, 0);
  pv_var z = pv_new_int(space, 0, 5);
  POST_SUM(space, PV_EQUAL, 1, {2, pv_new_int(space, 0, wide)}, {-2, pv_new_int(space, 0, wide)}, {1, z});
  assert_refuted_quickly(space, pv_at_most(z, 0));
}

Test(creep, a_remainder_is_never_its_divisor) {
  pv_space *space = pv_space_new(true, 0);
  pv_var b = pv_new_int(space, -wide, wide);
  pv_var remainder = pv_new_int(space, -wide, wide);
  pv_post_remainder(space, pv_new_int(space, -wide, wide), b, remainder);
  cr_assert(is_stable(space));
  POST_SUM(space, PV_EQUAL, 0, {1, remainder}, {-1, b});
  cr_assert(!is_stable(space));
  pv_space_free(space);
}

Test(creep, one_variable_in_both_factors_is_solved_for) {
  const int64_t root = 1000000007;
  for (int64_t gap = 0; gap < 3; gap++) {
    pv_space *space = pv_space_new(true, 0);
    pv_var x = pv_new_int(space, -PV_MAX_VALUE, PV_MAX_VALUE);
    pv_post_product(space, x, pv_shift(x, gap), pv_constant(root * (root + gap)));
    cr_assert(is_stable(space));
    ASSERT_BOUNDS(space, x, -root - gap, root);
    cr_assert(decide(space, pv_at_least(x, -root - gap + 1)));
    ASSERT_BOUNDS(space, x, root, root);
    pv_space_free(space);
  }
}

Test(creep, a_product_that_is_zero_has_a_zero_factor) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, -PV_MAX_VALUE, PV_MAX_VALUE);
  pv_var y = pv_new_int(space, -PV_MAX_VALUE, PV_MAX_VALUE);
  pv_post_product(space, x, y, pv_constant(0));
  cr_assert(is_stable(space) && decide(space, pv_at_most(x, -1)));
  ASSERT_BOUNDS(space, y, 0, 0);
  pv_space_free(space);
}
