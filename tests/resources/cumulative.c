/* What a cumulative resource deduces without search, and what it suggests. */
#include "engine/scheduling/cumulative/cumulative.h"
#include "engine/scheduling/cumulative/timetable.h"

#include <criterion/criterion.h>

static pv_space *space;

static void open_space(void) {
  space = pv_space_new(true, 0);
}

static void close_space(void) {
  pv_space_free(space);
}

TestSuite(cumulative, .init = open_space, .fini = close_space, .timeout = 120);

static pv_claim task(int64_t earliest, int64_t latest, int64_t duration, int64_t demand) {
  pv_var start = pv_new_int(space, earliest, latest);
  return (pv_claim){start, pv_shift(start, duration), pv_constant(duration), pv_constant(demand), PV_TRUE};
}

static pv_space_status share(const pv_claim *claims, int32_t count, pv_var capacity) {
  pv_post_cumulative_resource(space, claims, count, capacity);
  return pv_space_propagate(space);
}

Test(cumulative, a_short_task_leaps_over_a_vast_one_in_both_directions) {
  const int64_t far = INT64_C(1000000000000000);
  pv_claim claims[] = {task(0, 0, far, 2), task(0, 2 * far, 1, 2), task(-far, far - 1, 1, 2)};
  cr_assert_eq(share(claims, 3, pv_constant(3)), PV_SPACE_STABLE);
  cr_expect_eq(pv_min(space, claims[1].start), far);
  cr_expect_eq(pv_max(space, claims[2].start), -1);
}

Test(cumulative, too_much_energy_fails_with_no_compulsory_part) {
  pv_claim claims[9];
  for (int32_t i = 0; i < 9; i++)
    claims[i] = task(0, 30, 10, 1);
  cr_expect_eq(share(claims, 9, pv_constant(2)), PV_SPACE_FAILED);
}

Test(cumulative, demands_whose_sum_passes_64_bits_overload_it) {
  pv_claim claims[64];
  for (int32_t i = 0; i < 64; i++)
    claims[i] = task(0, 0, 1, PV_MAX_VALUE);
  cr_expect_eq(share(claims, 64, pv_constant(PV_MAX_VALUE)), PV_SPACE_FAILED);
}

Test(cumulative, an_optional_task_keeps_its_bounds_and_is_absent_if_it_fits_nowhere) {
  pv_claim claims[] = {task(0, 0, 4, 2), task(6, 6, 4, 2), task(0, 9, 3, 1), task(0, 9, 2, 1)};
  claims[2].presence = pv_new_bool(space);
  claims[3].presence = pv_new_bool(space);
  cr_assert_eq(share(claims, 4, pv_constant(2)), PV_SPACE_STABLE);
  cr_expect(pv_is_refuted(space, claims[2].presence));
  cr_expect(!pv_is_refuted(space, claims[3].presence) && pv_size(space, claims[3].start) == 10);
  pv_tell(space, claims[3].presence, PV_UNEXPLAINED);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_expect(pv_is_fixed(space, claims[3].start) && pv_min(space, claims[3].start) == 4);
}

Test(cumulative, the_profile_bounds_the_capacity_and_demands) {
  pv_claim claims[] = {task(0, 1, 5, 3), task(2, 3, 5, 0)};
  claims[1].demand = pv_new_int(space, 1, 100);
  pv_var capacity = pv_new_int(space, -5, 10);
  cr_assert_eq(share(claims, 2, capacity), PV_SPACE_STABLE);
  cr_expect_eq(pv_min(space, capacity), 4);
  cr_expect_eq(pv_max(space, claims[1].demand), 7);
}

Test(cumulative, it_suggests_the_roomiest_order_at_the_first_overload_and_not_again_once_denied) {
  pv_claim claims[] = {task(0, 50, 2, 1), task(5, 20, 4, 2), task(6, 40, 4, 3), task(30, 60, 4, 4), task(30, 60, 4, 4)};
  pv_propagator *self = pv_post_cumulative_resource(space, claims, 5, pv_constant(4));
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  pv_suggestion suggestion = {0};
  cr_assert(pv_timetable_kind.suggest(space, self, &suggestion));
  cr_expect(suggestion.first == 1 && suggestion.second == 2);
  cr_expect(pv_same(space, suggestion.x, claims[1].end) && pv_same(space, suggestion.y, claims[2].start));
  pv_timetable_kind.hear(space, self, &suggestion, 1);
  cr_assert(pv_timetable_kind.suggest(space, self, &suggestion));
  cr_expect(suggestion.first == 2 && suggestion.second == 1);
}

Test(cumulative, a_large_resource_suggests_starting_the_most_urgent_task) {
  pv_claim claims[100];
  for (int32_t i = 0; i < 100; i++)
    claims[i] = task(3, i == 42 ? 500 : 1000, 2, 1);
  pv_propagator *self = pv_post_cumulative_resource(space, claims, 100, pv_constant(4));
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  pv_suggestion suggestion = {0};
  cr_assert(pv_timetable_kind.suggest(space, self, &suggestion));
  cr_expect(suggestion.first == 42 && suggestion.second == -1);
  cr_expect(pv_same(space, suggestion.x, claims[42].start) && pv_same(space, suggestion.y, pv_constant(3)));
}
