/* A machine's stream: suggestions out, decisions back in. */
#include "tests/engine/machine.h"

#include <criterion/criterion.h>

/* Tasks 1 and 2 have the least room, and more of it with 1 first. Next come 1 and 3. */
static const job jobs[] = {{0, 2, 90}, {0, 5, 20}, {3, 5, 24}, {0, 2, 22}, {50, 2, 200}};
static const job clashing[] = {{0, 5, 20}, {3, 5, 24}};

static pv_offer offer_of(const machine *shop) {
  pv_offer offer;
  cr_assert_eq(pv_space_propagate(shop->space), PV_SPACE_STABLE);
  cr_assert(pv_best_offer(shop->space, &offer));
  return offer;
}

static void expect_order(const machine *shop, int32_t first, int32_t second) {
  pv_suggestion made = offer_of(shop).suggestion;
  cr_assert(made.first == first && made.second == second, "%d before %d", made.first, made.second);
  cr_assert(pv_same(shop->space, made.x, shop->ends[first]) && pv_same(shop->space, made.y, shop->starts[second]));
  cr_assert(made.reversible && pv_same(shop->space, made.other_x, shop->ends[second]) &&
            pv_same(shop->space, made.other_y, shop->starts[first]));
}

Test(stream, the_two_alternatives_are_the_two_orders) {
  for (pv_vector_path path = PV_PATH_PORTABLE; path <= LARGE_MACHINE; path++) {
    machine *shop = new_machine(clashing, 2, path, true);
    expect_order(shop, 0, 1);
    pv_offer offer = offer_of(shop);
    pv_literal literal = pv_suggested_literal(shop->space, &offer.suggestion, false);
    cr_assert(decide(shop->space, literal));
    cr_assert_eq(pv_min(shop->space, shop->starts[1]), 5);
    cr_assert_not(pv_best_offer(shop->space, &offer));
    pv_backtrack(shop->space, 0);
    cr_assert(decide(shop->space, pv_not(literal)));
    cr_assert_eq(pv_min(shop->space, shop->starts[0]), 8);
    free_machine(shop);
  }
}

static void take_second(const machine *shop, int heard) {
  pv_offer offer = offer_of(shop);
  pv_push_level(shop->space);
  pv_tell(shop->space, pv_not(offer.suggestion.literal), PV_UNEXPLAINED);
  pv_answer_offer(shop->space, &offer, heard);
}

Test(stream, hearing_the_second_alternative_shapes_the_next_suggestion) {
  EACH_PATH (path) {
    machine *shop = new_machine(jobs, 5, path, true);
    expect_order(shop, 1, 2);
    take_second(shop, 1);
    expect_order(shop, 2, 3);
    pv_backtrack(shop->space, 0);
    expect_order(shop, 1, 2);
    take_second(shop, -1);
    cr_assert_neq(offer_of(shop).suggestion.first, 2);
    free_machine(shop);
  }
}
