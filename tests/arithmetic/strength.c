/* The functions narrow as much as they promise. */
#include "tests/arithmetic/spaces.h"

static void assert_values(const pv_space *space, pv_var x, const int64_t *values, int count) {
  cr_assert_eq(pv_size(space, x), count);
  for (int i = 0; i < count; i++)
    cr_assert(pv_contains(space, x, values[i]), "%ld", values[i]);
}

#define ASSERT_VALUES(space, x, ...)                                                                                   \
  assert_values(space, x, (int64_t[]){__VA_ARGS__}, sizeof((int64_t[]){__VA_ARGS__}) / sizeof(int64_t))

Test(strength, an_element_of_constants_is_domain_consistent) {
  pv_space *space = pv_space_new(true, 0);
  pv_var index = pv_new_int(space, -9, 9);
  pv_var element = pv_new_int(space, 0, PV_MAX_VALUE);
  pv_var array[] = {pv_constant(7), pv_constant(-1), pv_constant(3), pv_constant(1000000), pv_constant(7)};
  pv_post_element(space, array, 5, index, element, PV_CONSISTENCY_DEFAULT);
  cr_assert(is_stable(space));
  ASSERT_VALUES(space, index, 0, 2, 3, 4);
  ASSERT_VALUES(space, element, 3, 7, 1000000);
  cr_assert(decide(space, pv_at_least(index, 1)) && decide(space, pv_at_most(index, 3)));
  ASSERT_VALUES(space, element, 3, 1000000);
  pv_space_free(space);
}

Test(strength, an_element_of_variables_is_domain_consistent_on_request) {
  pv_space *space = pv_space_new(true, 0);
  pv_var index = pv_new_int(space, 0, 2);
  pv_var element = pv_new_int(space, 0, 20);
  pv_var array[] = {pv_new_int(space, 1, 2), pv_new_int(space, 5, 6), pv_new_int(space, 9, 10)};
  pv_post_element(space, array, 3, index, element, PV_CONSISTENCY_DOMAIN);
  cr_assert(is_stable(space));
  ASSERT_VALUES(space, element, 1, 2, 5, 6, 9, 10);
  cr_assert(pv_remove_range(space, element, 5, 6, PV_UNEXPLAINED) && is_stable(space));
  ASSERT_VALUES(space, index, 0, 2);
  pv_space_free(space);
}

Test(strength, an_absolute_value_is_domain_consistent_on_request) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, -4, 4);
  pv_var z = pv_new_int(space, -9, 9);
  pv_post_absolute(space, x, z, PV_CONSISTENCY_DOMAIN);
  cr_assert(pv_restrict(space, x, (int64_t[]){-4, -2, 0, 1, 2}, 5, PV_UNEXPLAINED));
  cr_assert(pv_remove(space, z, 2, PV_UNEXPLAINED) && is_stable(space));
  ASSERT_VALUES(space, x, -4, 0, 1);
  ASSERT_VALUES(space, z, 0, 1, 4);
  pv_space_free(space);
}

Test(strength, a_remainder_moves_the_bounds_of_the_dividend) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, -100, 100);
  pv_post_remainder(space, x, pv_constant(-30), pv_new_int(space, 17, 19));
  cr_assert(is_stable(space));
  ASSERT_BOUNDS(space, x, 17, 79);
  pv_space_free(space);
}

Test(strength, a_power_bounds_its_exponent) {
  pv_space *space = pv_space_new(true, 0);
  pv_var exponent = pv_new_int(space, -PV_MAX_VALUE, PV_MAX_VALUE);
  pv_var power = pv_new_int(space, -PV_MAX_VALUE, -3);
  pv_post_power(space, pv_constant(-2), exponent, power);
  cr_assert(is_stable(space));
  ASSERT_BOUNDS(space, exponent, 3, 59);
  ASSERT_BOUNDS(space, power, -PV_MAX_VALUE / 2, -8);
  pv_space_free(space);
}

Test(strength, a_count_of_values_at_its_limit_narrows_the_rest) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 1, 5);
  pv_var distinct = pv_new_int(space, 0, 9);
  pv_post_nvalue(space, (pv_var[]){pv_constant(2), x, pv_constant(4)}, 3, distinct);
  cr_assert(is_stable(space));
  ASSERT_BOUNDS(space, distinct, 2, 3);
  cr_assert(decide(space, pv_at_most(distinct, 2)));
  ASSERT_VALUES(space, x, 2, 4);
  pv_backtrack(space, 0);
  cr_assert(decide(space, pv_at_least(distinct, 3)));
  ASSERT_VALUES(space, x, 1, 3, 5);
  pv_space_free(space);
}
