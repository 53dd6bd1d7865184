/* The analysis of one failure does a bounded amount of work, and what it learns instead is sound. */
#include "engine/search/search.h"

#include <criterion/criterion.h>

TestSuite(analysis, .timeout = 120);

/* A chain of this many links, each explained as if by a scan of so many parameters. */
enum { LINKS = 2000, WIDTH = 20000 };

typedef struct chain {
  int64_t *explanations;
} chain;

/* The first parameter raises the next, and so on. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  for (int32_t i = 1; i < LINKS && pv_min(space, self->parameters[0]) == 1; i++)
    if (!pv_set_min(space, self->parameters[i], 1, pv_later(i)))
      return PV_FAILED;
  return PV_SLEEP;
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  ++*((const chain *)self->data)->explanations;
  pv_because(space, pv_at_least(self->parameters[0], 1));
  pv_because(space, pv_at_least(self->parameters[note - 1], 1));
}

static const pv_kind chain_kind = {.name = "chain", .propagate = propagate, .explain = explain, .events = PV_ON_BOUNDS};

static void decide(pv_space *space, pv_literal literal, pv_space_status expected) {
  pv_push_level(space);
  pv_tell(space, literal, PV_UNEXPLAINED);
  cr_assert_eq(pv_propagate(space), expected);
}

/* Gives the links, negated, with room for two literals more. */
static pv_literal *post_chain(pv_space *space, chain counted) {
  pv_var *parameters = pv_keep(&space->memory, WIDTH, sizeof *parameters);
  pv_literal *denials = pv_keep(&space->memory, LINKS + 2, sizeof *denials);
  for (int32_t i = 0; i < WIDTH; i++)
    parameters[i] = pv_new_int(space, 0, 1);
  for (int32_t i = 0; i < LINKS; i++)
    denials[i] = pv_at_most(parameters[i], 0);
  *(chain *)pv_post(space, &chain_kind, parameters, WIDTH, sizeof(chain), 0)->data = counted;
  return denials;
}

static void learn_within_bounds(pv_space *space, int64_t *explanations) {
  int64_t work = space->scheduler.work;
  *explanations = 0;
  cr_assert(pv_learn(space));
  cr_expect_lt(*explanations, LINKS / 5);
  cr_expect_geq(space->scheduler.work - work, (*explanations - 1) * (WIDTH / 4), "explanations count as work");
  cr_assert_eq(pv_propagate(space), PV_SPACE_STABLE);
}

Test(analysis, a_costly_failure_is_blamed_on_the_decisions) {
  for (int short_lived = 0; short_lived < 2; short_lived++) {
    int64_t explanations = 0;
    pv_space *space = pv_space_new(true, 0);
    const pv_literal *denials = post_chain(space, (chain){&explanations});
    pv_literal culprit = pv_new_bool(space);
    pv_literal bystander = pv_new_bool(space);
    pv_post_clause(space, (pv_literal[]){pv_not(culprit), denials[0], denials[LINKS - 1]}, 3);
    cr_assert_eq(pv_propagate(space), PV_SPACE_STABLE);
    decide(space, culprit, PV_SPACE_STABLE);
    decide(space, short_lived ? pv_new_bool(space) : bystander, PV_SPACE_STABLE);
    decide(space, pv_not(denials[0]), PV_SPACE_FAILED);
    learn_within_bounds(space, &explanations);
    cr_expect_eq(space->analysis.clause.count, 3);
    cr_expect(pv_level_of(space) == 2 && pv_holds(space, denials[0]));
    pv_backtrack(space, 0);
    decide(space, bystander, PV_SPACE_STABLE);
    decide(space, pv_not(denials[0]), PV_SPACE_STABLE);
    cr_expect(pv_is_refuted(space, culprit));
    pv_space_free(space);
  }
}

Test(analysis, a_clause_that_is_costly_to_shorten_stays_long) {
  int64_t explanations = 0;
  pv_space *space = pv_space_new(true, 0);
  pv_literal *denials = post_chain(space, (chain){&explanations});
  pv_literal cause = pv_new_bool(space);
  pv_literal effect = pv_new_bool(space);
  pv_literal start = pv_not(denials[0]);
  denials[LINKS] = pv_not(cause);
  denials[LINKS + 1] = pv_not(effect);
  pv_post_clause(space, (pv_literal[]){pv_not(cause), effect}, 2);
  pv_post_clause(space, denials, LINKS + 2);
  cr_assert_eq(pv_propagate(space), PV_SPACE_STABLE);
  decide(space, start, PV_SPACE_STABLE);
  decide(space, cause, PV_SPACE_FAILED);
  learn_within_bounds(space, &explanations);
  cr_expect(pv_level_of(space) == 1 && pv_is_refuted(space, cause));
  pv_space_free(space);
}
