/* The execution states of a propagator. */
#include "tests/interface/relations.h"

TestSuite(states, .timeout = 120);

typedef struct script {
  pv_outcome answers[8];
  int runs, runs_while_running;
} script;

static pv_execution_state state_of(const pv_space *space) {
  return space->scheduler.slots.at[0].state;
}

static pv_outcome recite(pv_space *space, pv_propagator *self) {
  script *lines = self->data;
  lines->runs_while_running += state_of(space) == PV_IS_RUNNING;
  return lines->answers[lines->runs++];
}

Test(states, a_propagator_passes_through_all_five) {
  static const pv_kind kind = {.propagate = recite, .events = PV_ON_BOUNDS};
  pv_space *space = pv_space_new(false, 0);
  pv_var x = pv_new_int(space, 0, 9);
  script *lines = pv_post(space, &kind, &x, 1, sizeof *lines, 0)->data;
  *lines = (script){.answers = {PV_RUNNABLE, PV_SLEEP, PV_ENTAILED, PV_FAILED, PV_SLEEP}};
  cr_expect_eq(state_of(space), PV_IS_RUNNABLE);
  SETTLE(space);
  cr_expect(state_of(space) == PV_IS_SLEEPING && lines->runs == 2);
  cr_assert(decide(space, pv_at_most(x, 8)) && decide(space, pv_at_most(x, 7)));
  cr_expect(state_of(space) == PV_IS_ENTAILED && lines->runs == 3);
  pv_backtrack(space, 0);
  cr_expect_eq(state_of(space), PV_IS_SLEEPING);
  cr_assert_not(decide(space, pv_at_most(x, 8)));
  cr_expect_eq(state_of(space), PV_IS_FAILED);
  pv_backtrack(space, 0);
  cr_assert(decide(space, pv_at_most(x, 8)));
  cr_expect(state_of(space) == PV_IS_SLEEPING && lines->runs == 5 && lines->runs_while_running == 5);
  pv_space_free(space);
}

Test(states, an_entailed_propagator_is_dropped_until_backtracking) {
  pv_space *space = pv_space_new(false, 0);
  pv_var v[] = {pv_new_int(space, 0, 9), pv_new_int(space, 4, 9)};
  impose_on(space, LESS_EQUAL, v, PV_TRUE);
  SETTLE(space);
  cr_expect_eq(pv_space_propagators(space), 1);
  cr_assert(decide(space, pv_at_most(v[0], 4)));
  cr_expect_eq(pv_space_propagators(space), 0);
  int64_t runs = space->scheduler.runs;
  cr_assert(decide(space, pv_at_most(v[1], 5)));
  cr_expect_eq(space->scheduler.runs, runs);
  pv_backtrack(space, 0);
  cr_expect_eq(pv_space_propagators(space), 1);
  cr_assert(decide(space, pv_at_most(v[1], 5)));
  EXPECT_RANGE(space, v[0], 0, 5);
  pv_space_free(space);
}
