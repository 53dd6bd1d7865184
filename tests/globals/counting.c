/* global_cardinality and bin_packing. */
#include "tests/globals/sampling.h"

#include <criterion/criterion.h>

static void choose_counts(pv_random *random, sample_array *arrays) {
  int32_t listed = pv_random_below(random, 5);
  arrays[0] = (sample_array){pv_random_below(random, 6), 0, 1 + pv_random_below(random, 3), false};
  arrays[1] = (sample_array){listed, -pv_random_below(random, 2), 3, true};
  arrays[2] = (sample_array){listed, listed < 2 ? -1 : 0, 3, false};
}

static bool counts_match(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t k = 0; k < arguments[1].count; k++) {
    int64_t count = 0;
    for (int32_t i = 0; i < arguments[0].count; i++)
      count += arguments[0].values[i] == arguments[1].values[k];
    if (count != arguments[2].values[k])
      return false;
  }
  return true;
}

static void choose_packing(pv_random *random, sample_array *arrays) {
  int32_t bins = pv_random_below(random, 4);
  int32_t items = pv_random_below(random, 5);
  bool constant = pv_random_below(random, 2);
  arrays[0] = (sample_array){bins, 0, 5, false};
  arrays[1] = (sample_array){items, 0, bins - (bins > 1), false};
  arrays[2] = (sample_array){items, constant ? 0 : -1, 3, constant};
}

static bool loads_match(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  int64_t loads[SAMPLE_LENGTH] = {0};
  for (int32_t i = 0; i < arguments[1].count; i++) {
    int64_t bin = arguments[1].values[i];
    if (bin < 0 || bin >= arguments[0].count || arguments[2].values[i] < 0)
      return false;
    loads[bin] += arguments[2].values[i];
  }
  for (int32_t bin = 0; bin < arguments[0].count; bin++)
    if (loads[bin] != arguments[0].values[bin])
      return false;
  return true;
}

Test(counting, global_cardinality_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_global_cardinality, 3, choose_counts, counts_match, false, false}, 400);
}

Test(counting, bin_packing_agrees_with_enumeration) {
  compare_samples(&(sampled_relation){pv_post_bin_packing, 3, choose_packing, loads_match, false, false}, 500);
}

Test(counting, a_count_closes_and_claims_values) {
  assert_narrows(pv_post_global_cardinality, PV_CONSISTENCY_DEFAULT, "1 125 238 38 | 1 2 | 01 2345",
                 "1 2 2 38 | 1 2 | 1 2");
}

Test(counting, the_totals_decide_what_single_counts_cannot) {
  assert_narrows(pv_post_global_cardinality, PV_CONSISTENCY_DEFAULT, "12 12 12 | 1 2 | 01 01", "failed");
  assert_narrows(pv_post_bin_packing, PV_CONSISTENCY_DEFAULT, "0123 01234 | 01 01 01 01 | 1 2 2 3", "failed");
}

Test(counting, too_few_bins_fail_without_search) {
  assert_narrows(pv_post_bin_packing, PV_CONSISTENCY_DEFAULT, "012345678 012345678 | 01 01 01 01 01 | 3 3 3 3 3",
                 "failed");
  assert_narrows(pv_post_bin_packing, PV_CONSISTENCY_DEFAULT,
                 "0123456789 0123456789 0123456789 | 012 012 012 012 012 012 | 7 7 3 3 3 3", "failed");
}

Test(counting, a_load_narrows_places_and_sizes) {
  assert_narrows(pv_post_bin_packing, PV_CONSISTENCY_DEFAULT, "5 0123456789 | 0 01 | 123456789 6", "5 6 | 0 1 | 5 6");
}

Test(counting, sizes_may_add_up_past_64_bits) {
  enum { COUNT = 12 };
  pv_space *space = pv_space_new(false, 0);
  pv_var x[3][COUNT];
  for (int i = 0; i < COUNT; i++) {
    x[0][i] = pv_new_int(space, 0, PV_MAX_VALUE);
    x[1][i] = pv_new_int(space, 0, i);
    x[2][i] = pv_constant(PV_MAX_VALUE - i);
  }
  pv_post_bin_packing(space,
                      (pv_argument[]){{x[0], NULL, COUNT, 0, 0}, {x[1], NULL, COUNT, 0, 0}, {x[2], NULL, COUNT, 0, 0}},
                      PV_CONSISTENCY_DEFAULT);
  cr_assert_eq(count_all_solutions(space, x[1], COUNT), 1);
  pv_space_free(space);
}

/* Each x[i] is how often i occurs in x. */
Test(counting, finds_the_one_magic_sequence) {
  enum { COUNT = 12 };
  for (int learning = 0; learning < 2; learning++) {
    pv_space *space = pv_space_new(learning, 0);
    pv_var x[COUNT];
    int64_t values[COUNT];
    for (int i = 0; i < COUNT; i++) {
      x[i] = pv_new_int(space, 0, COUNT - 1);
      values[i] = i;
    }
    pv_argument all = {x, values, COUNT, 0, 0};
    pv_post_global_cardinality(space, (pv_argument[]){all, all, all}, PV_CONSISTENCY_DEFAULT);
    cr_assert_eq(count_all_solutions(space, x, COUNT), 1);
    pv_space_free(space);
  }
}
