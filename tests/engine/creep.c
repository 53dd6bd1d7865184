/* A cycle of differences fails at once, however wide its variables. Creeping would pass the memory or the time-out. */
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

TestSuite(creep, .timeout = 120);

typedef struct pair {
  pv_space *space;
  pv_var x, y;
} pair;

static pair wide_pair(bool learning) {
  pair made = {.space = pv_space_new(learning, 16 << 20)};
  made.x = pv_new_int(made.space, 0, INT64_C(1000000000000000));
  made.y = pv_new_int(made.space, 0, INT64_C(1000000000000000));
  return made;
}

static void post_cycle(pair both, pv_literal condition) {
  pv_post_difference(both.space, pv_shift(both.x, 1), both.y, condition);
  pv_post_difference(both.space, pv_shift(both.y, 1), both.x, PV_TRUE);
}

Test(creep, a_cycle_fails_at_the_root) {
  for (int variant = 0; variant < 4; variant++) {
    pair both = wide_pair(variant % 2);
    if (variant < 2) {
      post_cycle(both, PV_TRUE);
    } else {
      pv_post_difference(both.space, pv_shift(both.x, 1), both.y, PV_TRUE);
      pv_unify(both.space, both.x, both.y, PV_UNEXPLAINED);
    }
    cr_assert_eq(pv_space_propagate(both.space), PV_SPACE_FAILED, "variant %d", variant);
    pv_space_free(both.space);
  }
}

Test(creep, a_cycle_under_a_condition_refutes_it) {
  for (int variant = 0; variant < 8; variant++) {
    bool learning = variant & 1;
    pair both = wide_pair(learning);
    pv_literal condition = variant & 2 ? pv_new_bool(both.space) : pv_at_most(pv_new_int(both.space, 0, 9), 4);
    if (variant & 4)
      pv_push_level(both.space);
    post_cycle(both, condition);
    cr_assert_eq(pv_space_propagate(both.space), PV_SPACE_STABLE);
    pv_push_level(both.space);
    pv_tell(both.space, condition, PV_UNEXPLAINED);
    cr_assert_eq(pv_space_propagate(both.space), PV_SPACE_FAILED, "variant %d", variant);
    if (learning)
      cr_assert(pv_learn(both.space) && pv_space_propagate(both.space) == PV_SPACE_STABLE &&
                pv_is_refuted(both.space, condition));
    pv_space_free(both.space);
  }
}

Test(creep, a_cycle_is_found_beside_a_long_chain_that_it_drags) {
  pair both = wide_pair(true);
  pv_var last = both.x;
  for (int i = 0; i < 3000; i++) {
    pv_var next = pv_new_int(both.space, 0, INT64_C(1000000000000000));
    pv_post_difference(both.space, last, next, PV_TRUE);
    pv_post_difference(both.space, next, last, PV_TRUE);
    last = next;
  }
  pv_literal condition = pv_new_bool(both.space);
  post_cycle(both, condition);
  cr_assert_eq(pv_space_propagate(both.space), PV_SPACE_STABLE);
  pv_push_level(both.space);
  pv_tell(both.space, condition, PV_UNEXPLAINED);
  cr_assert_eq(pv_space_propagate(both.space), PV_SPACE_FAILED);
  pv_space_free(both.space);
}
