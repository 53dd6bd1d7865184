/* What linear constraints deduce: replacement, domain consistency, long sums and lifted reasons. */
#include "tests/arithmetic/spaces.h"

#include "engine/support/random.h"

TestSuite(linear, .timeout = 60);

Test(linear, a_sum_of_unified_variables_becomes_a_multiple) {
  for (int learning = 0; learning < 2; learning++) {
    pv_space *space = pv_space_new(learning, 0);
    pv_var x = pv_new_int(space, 0, 100);
    pv_var y = pv_new_int(space, 0, 100);
    pv_var z = pv_new_int(space, 7, 21);
    POST_SUM(space, PV_EQUAL, 0, {1, x}, {1, y}, {-1, z});
    cr_assert(is_stable(space));
    pv_push_level(space);
    cr_assert(pv_unify(space, x, y, PV_UNEXPLAINED) && is_stable(space));
    ASSERT_BOUNDS(space, x, 4, 10);
    ASSERT_BOUNDS(space, z, 8, 20);
    pv_backtrack(space, 0);
    cr_assert(decide(space, pv_at_most(z, 7)) && decide(space, pv_at_least(x, 6)));
    ASSERT_BOUNDS(space, y, 0, 1);
    pv_space_free(space);
  }
}

/* With c = e and d = 2, 2a + 3b - 4c - 5d + 4e + 8 <= 0 is 2a + 3b - 2 <= 0. */
Test(linear, the_case_study_simplifies) {
  pv_space *space = pv_space_new(false, 0);
  pv_var a = pv_new_int(space, -5, 50);
  pv_var b = pv_new_int(space, -5, 50);
  pv_var c = pv_new_int(space, 0, 1000);
  pv_var d = pv_new_int(space, 0, 9);
  pv_var e = pv_new_int(space, 0, 1000);
  POST_SUM(space, PV_AT_MOST, -8, {2, a}, {3, b}, {-4, c}, {-5, d}, {4, e});
  cr_assert(pv_fix(space, d, 2, PV_UNEXPLAINED) && is_stable(space));
  ASSERT_BOUNDS(space, a, -5, 50);
  cr_assert(pv_unify(space, c, e, PV_UNEXPLAINED) && is_stable(space));
  ASSERT_BOUNDS(space, a, -5, 8);
  ASSERT_BOUNDS(space, b, -5, 4);
  cr_assert(decide(space, pv_at_most(a, 1)) && decide(space, pv_at_most(b, 0)));
  cr_assert(decide(space, pv_at_least(b, -4)) && decide(space, pv_at_least(a, 1)));
  cr_assert_eq(pv_space_propagators(space), 1, "only c = e is left");
  pv_space_free(space);
}

Test(linear, domain_consistency_leaves_only_supported_values) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, 2);
  pv_var y = pv_new_int(space, 0, 1);
  pv_var z = pv_new_int(space, 0, 100000);
  pv_post_linear(space, (pv_term[]){{10, x}, {7, y}, {-1, z}}, 3, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_DOMAIN);
  cr_assert(is_stable(space));
  cr_assert_eq(pv_size(space, z), 6);
  cr_assert(pv_remove_range(space, z, 10, 17, PV_UNEXPLAINED) && is_stable(space));
  cr_assert(!pv_contains(space, x, 1));
  pv_space_free(space);
}

Test(linear, holes_refute_the_condition_of_an_equality) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, 4);
  pv_var y = pv_new_int(space, 0, 4);
  pv_literal equal = pv_new_bool(space);
  pv_post_linear(space, (pv_term[]){{1, x}, {-1, y}}, 2, PV_EQUAL, 0, equal, PV_CONSISTENCY_DEFAULT);
  cr_assert(pv_restrict(space, x, (int64_t[]){0, 2, 4}, 3, PV_UNEXPLAINED) && is_stable(space));
  cr_assert(pv_restrict(space, y, (int64_t[]){1, 3}, 2, PV_UNEXPLAINED) && is_stable(space));
  cr_assert(pv_is_refuted(space, equal));
  pv_space_free(space);
}

Test(linear, a_reason_spends_its_slack) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, 50);
  pv_var y = pv_new_int(space, 0, 50);
  pv_var z = pv_new_int(space, 0, 50);
  POST_SUM(space, PV_AT_MOST, 60, {1, x}, {1, y}, {1, z});
  cr_assert(is_stable(space) && decide(space, pv_at_least(x, 2)) && decide(space, pv_at_least(y, 40)));
  pv_literal needed = pv_at_most(z, 25);
  int32_t first = space->reasons.facts.count;
  pv_explain_event(space, pv_cause(space, needed), needed);
  pv_literal fact = space->reasons.facts.at[first];
  cr_assert(fact.index == pv_at_least(y, 35).index && fact.bound == pv_at_least(y, 35).bound);
  for (int32_t i = first + 1; i < space->reasons.facts.count; i++)
    cr_assert_lt(space->reasons.facts.at[i].index, 2);
  pv_space_free(space);
}

enum { LONG = 300 };

static void assert_tight(const pv_space *space, const pv_term *terms, int64_t constant, bool equal) {
  int64_t up = constant;
  int64_t down = -constant;
  int64_t widest = 0;
  for (int i = 0; i < LONG; i++) {
    int64_t low = terms[i].coefficient * pv_min(space, terms[i].variable);
    int64_t high = terms[i].coefficient * pv_max(space, terms[i].variable);
    up -= low;
    down += high;
    widest = high - low > widest ? high - low : widest;
  }
  cr_assert(widest <= up && (!equal || widest <= down));
}

Test(linear, a_long_sum_stays_tight_through_decisions_and_backtracking) {
  for (uint64_t seed = 0; seed < 8; seed++) {
    pv_random random = {seed};
    bool equal = seed & 1;
    pv_space *space = pv_space_new(false, 0);
    pv_term terms[LONG];
    int64_t solution[LONG];
    int64_t constant = 0;
    for (int i = 0; i < LONG; i++) {
      terms[i] = (pv_term){pv_random_between(&random, 1, 9), pv_new_int(space, 0, pv_random_between(&random, 1, 99))};
      solution[i] = pv_random_between(&random, 0, pv_max(space, terms[i].variable));
      constant += terms[i].coefficient * solution[i];
    }
    pv_post_linear(space, terms, LONG, equal ? PV_EQUAL : PV_AT_MOST, constant, PV_TRUE, PV_CONSISTENCY_DEFAULT);
    cr_assert(is_stable(space));
    for (int round = 0; round < 4; round++) {
      for (int i = 0, start = pv_random_below(&random, LONG); i < LONG; i++) {
        int k = (start + i) % LONG;
        cr_assert(decide(space, pv_at_least(terms[k].variable, solution[k])));
        cr_assert(seed & 2 || decide(space, pv_at_most(terms[k].variable, solution[k])));
        assert_tight(space, terms, constant, equal);
      }
      cr_assert_eq(pv_space_propagators(space), 0);
      pv_backtrack(space, pv_random_below(&random, LONG));
    }
    pv_space_free(space);
  }
}

Test(linear, repeated_terms_may_add_up_past_64_bits) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, -1, 1);
  pv_var y = pv_new_int(space, -PV_MAX_VALUE, PV_MAX_VALUE);
  int64_t huge = 4 * PV_MAX_VALUE;
  POST_SUM(space, PV_EQUAL, 5, {huge, x}, {huge, x}, {huge, x}, {1, y});
  cr_assert(is_stable(space));
  cr_assert(!decide(space, pv_at_least(x, 1)));
  pv_backtrack(space, 0);
  cr_assert(decide(space, pv_at_least(x, 0)));
  ASSERT_BOUNDS(space, y, 5, 5);
  pv_space_free(space);
}
