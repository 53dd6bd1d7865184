/* Encapsulated propagation. */
#include "tests/interface/relations.h"

static pv_space *space;
static pv_var v[2];

static void set_up(void) {
  space = pv_space_new(true, 0);
  v[0] = pv_new_int(space, 0, 9);
  v[1] = pv_new_int(space, 0, 9);
}

static void tear_down(void) {
  pv_space_free(space);
}

TestSuite(local, .init = set_up, .fini = tear_down, .timeout = 120);

static pv_answer ask_of_values(const pv_relation *relation, int64_t x, int64_t y, bool search) {
  return ask_of(space, relation, (pv_var[]){pv_constant(x), pv_constant(y)}, search);
}

Test(local, it_is_entailed_once_its_propagators_cease_without_narrowing) {
  cr_expect_eq(ask_of(space, LESS_EQUAL, v, false), PV_ASKED_UNKNOWN);
  cr_expect_eq(ask_of(space, LESS_EQUAL, (pv_var[]){v[0], pv_constant(8)}, false), PV_ASKED_UNKNOWN);
  cr_expect_eq(ask_of(space, LESS_EQUAL, (pv_var[]){v[0], pv_constant(9)}, false), PV_ASKED_ENTAILED);
  cr_expect_eq(ask_of(space, LESS_EQUAL, (pv_var[]){v[0], pv_constant(-1)}, false), PV_ASKED_DISENTAILED);
  SETTLE(space);
}

static void post_hole(pv_space *local, const void *x) {
  pv_remove(local, x ? *(const pv_var *)x : pv_new_int(local, 0, 9), 5, PV_UNEXPLAINED);
}

Test(local, a_hole_narrows_an_older_variable_only) {
  pv_expect_holes(space, v[1]);
  for (int i = 0; i < 2; i++) {
    cr_expect_eq(pv_ask(space, post_hole, &v[i], false), PV_ASKED_UNKNOWN);
    cr_expect(pv_contains(space, v[i], 5));
  }
  cr_expect_eq(pv_ask(space, post_hole, NULL, false), PV_ASKED_ENTAILED);
}

Test(local, unifying_a_local_variable_is_free_but_joining_older_ones_is_not) {
  cr_expect_eq(ask_of(space, &alike, (pv_var[]){v[0], v[0]}, false), PV_ASKED_ENTAILED);
  cr_expect_eq(ask_of(space, &alike, (pv_var[]){v[0], pv_shift(v[0], 1)}, false), PV_ASKED_DISENTAILED);
  cr_expect_eq(ask_of(space, &alike, v, false), PV_ASKED_UNKNOWN);
  cr_expect_not(pv_same(space, v[0], v[1]));
  pv_unify(space, v[0], v[1], PV_UNEXPLAINED);
  SETTLE(space);
  cr_expect_eq(ask_of(space, &alike, v, false), PV_ASKED_ENTAILED);
}

Test(local, search_among_local_variables_decides_what_propagation_cannot) {
  cr_expect_eq(ask_of_values(&even_sum, 7, 9, false), PV_ASKED_UNKNOWN);
  for (int64_t x = -2; x <= 9; x++)
    for (int64_t y = 8; y <= 9; y++)
      cr_expect_eq(ask_of_values(&even_sum, x, y, true), (x + y) % 2 ? PV_ASKED_DISENTAILED : PV_ASKED_ENTAILED);
  cr_expect(pv_at_root(space));
}

Test(local, a_local_space_may_ask_in_turn) {
  cr_expect_eq(ask_of_values(&nested, 4, 2, false), PV_ASKED_DISENTAILED);
  cr_expect_eq(ask_of_values(&nested, 4, 3, false), PV_ASKED_ENTAILED);
  cr_expect_eq(ask_of(space, &nested, (pv_var[]){v[0], pv_constant(9)}, false), PV_ASKED_UNKNOWN);
  cr_expect_eq(ask_of_values(&nested, 2, 4, false), PV_ASKED_ENTAILED);
}

static void post_two_without_two(pv_space *local, const void *x) {
  pv_fix(local, *(const pv_var *)x, 2, PV_UNEXPLAINED);
  pv_tell(local, pv_not(pv_equals(local, *(const pv_var *)x, 2)), PV_UNEXPLAINED);
}

/* The reason for an answer is its parameters' domains, so it must not rest on what is known of other variables. */
Test(local, it_does_not_rely_on_an_older_boolean_for_a_value) {
  pv_var wide = pv_new_int(space, -100000, 100000);
  pv_literal is_two = pv_equals(space, wide, 2);
  SETTLE(space);
  cr_expect_eq(pv_ask(space, post_two_without_two, &wide, false), PV_ASKED_DISENTAILED);
  cr_assert(decide(space, pv_not(is_two)));
  cr_assert(pv_contains(space, wide, 2));
  cr_expect_eq(ask_of(space, &has_two, (pv_var[]){wide, pv_constant(0)}, false), PV_ASKED_UNKNOWN);
}

static pv_outcome count_run(pv_space *outer, pv_propagator *self) {
  (void)outer;
  ++*(int *)self->data;
  return PV_SLEEP;
}

static void post_everything(pv_space *local, const void *fails) {
  pv_var own = pv_new_int(local, 0, 9);
  pv_remove(local, own, 4, PV_UNEXPLAINED);
  pv_remove(local, v[0], 3, PV_UNEXPLAINED);
  pv_set_max(local, v[0], 7, PV_UNEXPLAINED);
  pv_unify(local, v[0], v[1], PV_UNEXPLAINED);
  pv_post_difference(local, own, v[1], PV_TRUE);
  impose_on(local, &nested, (pv_var[]){own, v[1]}, pv_new_bool(local));
  if (*(const bool *)fails)
    pv_post_difference(local, pv_shift(v[1], 1), own, PV_TRUE);
}

Test(local, nothing_leaks_out_and_the_outer_work_goes_on) {
  static const pv_kind counter = {.propagate = count_run, .events = PV_ON_DOMAIN | PV_ON_UNIFIED};
  const int *runs = pv_post(space, &counter, v, 2, sizeof *runs, 0)->data;
  pv_var follower = pv_new_int(space, 0, 9);
  pv_post_difference(space, follower, v[0], PV_TRUE);
  SETTLE(space);
  pv_set_max(space, v[0], 8, PV_UNEXPLAINED);
  int32_t variables = pv_variable_count(space);
  size_t memory = 0;
  for (int round = 0; round < 1000; round++) {
    bool fails = round % 2;
    cr_assert_eq(pv_ask(space, post_everything, &fails, false), fails ? PV_ASKED_DISENTAILED : PV_ASKED_UNKNOWN);
    memory = round < 2 ? space->memory.used : memory;
  }
  cr_expect_lt(space->memory.used, memory + 4000, "it grew from %zu to %zu bytes", memory, space->memory.used);
  cr_expect_eq(pv_variable_count(space), variables);
  cr_expect_eq(*runs, 1);
  SETTLE(space);
  cr_expect_eq(*runs, 2);
  EXPECT_RANGE(space, follower, 0, 8);
  cr_expect(pv_size(space, v[0]) == 9 && pv_size(space, v[1]) == 10 && !pv_same(space, v[0], v[1]));
  cr_expect_eq(pv_space_propagators(space), 2);
}

Test(local, a_cancelled_job_stops_it_without_an_answer) {
  atomic_bool cancelled = true;
  space->scheduler.limits.cancelled = &cancelled;
  pv_literal truth = pv_new_bool(space);
  cr_expect_eq(ask_of_values(&even_sum, 1, 2, true), PV_ASKED_STOPPED);
  impose_on(space, &even_sum, (pv_var[]){pv_constant(1), pv_constant(2)}, truth);
  space->scheduler.next_poll = space->scheduler.work + 8;
  cr_expect_eq(pv_space_propagate(space), PV_SPACE_INTERRUPTED);
  EXPECT_RANGE(space, pv_witness(truth), 0, 1);
  cancelled = false;
  SETTLE(space);
  cr_expect(pv_is_refuted(space, truth));
}
