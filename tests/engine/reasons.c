/* Reasons: the checking build lets right ones pass, and aborts on wrong ones. */
#include "tests/engine/searching.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>
#include <signal.h>

typedef enum { RIGHT, FACT_LEFT_OUT, FACT_UNTRUE, FACT_TOO_LATE, POSTS_MIDWAY } flaw;

static void state_facts(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  pv_because_min(space, self->parameters[0]);
  if (note == POSTS_MIDWAY)
    pv_equals(space, self->parameters[2], 15);
  if (note != FACT_LEFT_OUT)
    pv_because_min(space, self->parameters[1]);
  if (note == FACT_UNTRUE)
    pv_because(space, pv_at_least(self->parameters[0], 9));
  if (note == FACT_TOO_LATE)
    pv_because(space, needed);
}

typedef struct manner {
  flaw flaw;
  bool lazy;
} manner;

/* x + y <= z */
static pv_outcome propagate_sum(pv_space *space, pv_propagator *self) {
  const manner *how = self->data;
  int64_t least = pv_min(space, self->parameters[0]) + pv_min(space, self->parameters[1]);
  if (!how->lazy && pv_explaining(space))
    state_facts(space, self, how->flaw, PV_TRUE);
  pv_reason reason = how->lazy ? pv_later(how->flaw) : pv_stated(space);
  return pv_set_min(space, self->parameters[2], least, reason) ? pv_sleep_unless_fixed(space, self) : PV_FAILED;
}

static void add_up(flaw which, bool lazy) {
  static const pv_kind kind = {
      .name = "sum", .propagate = propagate_sum, .events = PV_ON_BOUNDS, .explain = state_facts};
  pv_space *space = pv_space_new(true, 0);
  pv_var variables[3];
  for (int i = 0; i < 3; i++)
    variables[i] = pv_new_int(space, 0, 20);
  *(manner *)pv_post(space, &kind, variables, 3, sizeof(manner), 0)->data = (manner){which, lazy};
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_assert(decide(space, pv_at_least(variables[0], 3)) && decide(space, pv_at_least(variables[1], 4)));
  cr_assert_eq(pv_min(space, variables[2]), 7);
  pv_space_free(space);
}

Test(reasons, right_ones_pass) {
  add_up(RIGHT, false);
  add_up(RIGHT, true);
}

Test(reasons, posting_keeps_the_facts_stated_so_far) {
  add_up(POSTS_MIDWAY, false);
}

enum { EVEN_VALUES = 3000 };

/* Once the second parameter is 1, the first is even. */
static pv_outcome propagate_evenness(pv_space *space, pv_propagator *self) {
  if (pv_min(space, self->parameters[1]) == 0)
    return PV_SLEEP;
  int64_t *values = pv_scratch(space, EVEN_VALUES, sizeof *values);
  for (int i = 0; i < EVEN_VALUES; i++)
    values[i] = 2 * i;
  return pv_restrict(space, self->parameters[0], values, EVEN_VALUES, PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
}

Test(reasons, the_holes_of_one_restriction_share_a_reason) {
  static const pv_kind kind = {.name = "even", .propagate = propagate_evenness, .events = PV_ON_BOUNDS};
  pv_space *space = pv_space_new(true, 0);
  pv_var variables[] = {pv_new_int(space, 0, 1000000000), pv_new_int(space, 0, 1)};
  pv_post(space, &kind, variables, 2, 0, 0);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_assert(decide(space, pv_at_least(variables[1], 1)));
  cr_expect_eq(pv_size(space, variables[0]), EVEN_VALUES);
  cr_expect_lt(space->scheduler.work, 10 * EVEN_VALUES, "each hole read those before it");
  pv_space_free(space);
}

#ifdef PV_CHECKING

Test(reasons, a_stated_one_that_leaves_out_a_fact_aborts, .signal = SIGABRT, .init = cr_redirect_stderr) {
  add_up(FACT_LEFT_OUT, false);
}

Test(reasons, a_lazy_one_that_leaves_out_a_fact_aborts, .signal = SIGABRT, .init = cr_redirect_stderr) {
  add_up(FACT_LEFT_OUT, true);
}

Test(reasons, a_fact_that_does_not_hold_aborts, .signal = SIGABRT, .init = cr_redirect_stderr) {
  add_up(FACT_UNTRUE, false);
}

Test(reasons, a_fact_that_held_only_afterwards_aborts, .signal = SIGABRT, .init = cr_redirect_stderr) {
  add_up(FACT_TOO_LATE, true);
}

#else

Test(reasons, wrong_ones_abort) {
  cr_skip_test("only a build with PROVISO_CHECKING verifies reasons");
}

#endif
