/* Imposing relations: types, waiting, and reification. */
#include "engine/support/random.h"
#include "tests/interface/relations.h"

#include <string.h>

TestSuite(imposition, .timeout = 120);

Test(imposition, arguments_of_the_wrong_type_are_refused_and_post_nothing) {
  pv_space *space = pv_space_new(false, 0);
  pv_var x[4];
  for (int i = 0; i < 4; i++)
    x[i] = pv_new_int(space, 0, 3);
  pv_argument one = {.variables = x, .count = 1};
  pv_argument two = {.variables = x, .count = 2};
  pv_argument square = {.variables = x, .count = 4, .rows = 2, .columns = 2};
  pv_argument ragged = {.variables = x, .count = 3, .rows = 2, .columns = 2};
  pv_relation of_matrix = *LESS_EQUAL;
  of_matrix.parameters[1].shape = PV_MATRIX;
  const struct {
    const pv_relation *relation;
    int32_t count;
    pv_argument arguments[3];
    const char *cause;
  } cases[] = {{LESS_EQUAL, 1, {one}, "too few"},
               {LESS_EQUAL, 3, {one, one, one}, "too many"},
               {LESS_EQUAL, 2, {one, two}, "an array stands"},
               {LESS_EQUAL, 2, {one, {.count = 1}}, "no variables"},
               {ROUTE, 3, {one, square, square}, "a matrix stands"},
               {ROUTE, 3, {one, two, one}, "one successor and one time"},
               {&of_matrix, 2, {one, ragged}, "rows and columns"},
               {&of_matrix, 2, {one, two}, "rows and columns"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const char *cause = pv_impose(space, cases[i].relation, cases[i].arguments, cases[i].count, PV_CONSISTENCY_DEFAULT);
    cr_expect(cause && strstr(cause, cases[i].cause), "case %zu: %s", i, cause ? cause : "accepted");
  }
  cr_expect_eq(pv_space_propagators(space), 0);
  cr_expect_null(pv_impose(space, &of_matrix, (pv_argument[]){one, square}, 2, PV_CONSISTENCY_DEFAULT));
  cr_expect_eq(pv_space_propagators(space), 1);
  pv_space_free(space);
}

Test(imposition, it_waits_for_fixed_parameters_again_after_backtracking) {
  pv_space *space = pv_space_new(true, 0);
  pv_var v[] = {pv_new_int(space, 0, 9), pv_new_int(space, 0, 9), pv_new_int(space, 3, 5)};
  impose_on(space, &apart, v, PV_TRUE);
  SETTLE(space);
  for (int64_t gap = 3; gap <= 5; gap++) {
    EXPECT_RANGE(space, v[0], 0, 9);
    cr_assert(decide(space, pv_equals(space, v[2], gap)));
    EXPECT_RANGE(space, v[0], 0, 9 - gap);
    EXPECT_RANGE(space, v[1], gap, 9);
    cr_expect_eq(pv_space_propagators(space), 1);
    pv_backtrack(space, 0);
  }
  pv_space_free(space);
}

Test(imposition, reification_narrows_only_the_truth_until_that_holds) {
  pv_space *space = pv_space_new(true, 0);
  pv_var v[] = {pv_new_int(space, 2, 9), pv_new_int(space, 0, 6)};
  pv_literal truth = pv_new_bool(space);
  impose_on(space, LESS_EQUAL, v, truth);
  SETTLE(space);
  EXPECT_RANGE(space, v[0], 2, 9);
  EXPECT_RANGE(space, v[1], 0, 6);
  EXPECT_RANGE(space, pv_witness(truth), 0, 1);
  cr_assert(decide(space, pv_at_least(v[0], 7)));
  cr_expect(pv_is_refuted(space, truth));
  cr_expect_eq(pv_space_propagators(space), 0);
  pv_backtrack(space, 0);
  cr_assert(decide(space, pv_at_most(v[0], 4)) && decide(space, pv_at_least(v[1], 4)));
  cr_expect(pv_holds(space, truth));
  pv_backtrack(space, 0);
  cr_assert(decide(space, truth));
  EXPECT_RANGE(space, v[0], 2, 6);
  pv_backtrack(space, 0);
  cr_assert(decide(space, pv_not(truth)) && decide(space, pv_at_most(v[0], 4)));
  cr_expect_not(decide(space, pv_at_least(v[1], 4)));
  pv_space_free(space);
}

enum { VARIABLES = 4, LOWEST = -1, VALUES = 5, USES = 5 };

/* Each relation is true where its guard, a bound on some variable, holds. */
typedef struct puzzle {
  pv_var variables[VARIABLES];
  struct use {
    const pv_relation *relation;
    int32_t places[3], guard;
    int64_t bound;
  } uses[USES];
  int32_t count;
} puzzle;

static bool is_solution(const puzzle *given, const int64_t *values) {
  for (const struct use *use = given->uses; use < given->uses + given->count; use++) {
    int64_t chosen[] = {values[use->places[0]], values[use->places[1]], values[use->places[2]]};
    if (holds_for(use->relation, chosen) != (values[use->guard] <= use->bound))
      return false;
  }
  return true;
}

static void check_solution(const pv_space *space, void *context) {
  const puzzle *given = context;
  int64_t values[VARIABLES];
  for (int i = 0; i < VARIABLES; i++)
    values[i] = pv_min(space, given->variables[i]);
  if (!is_solution(given, values))
    cr_assert_fail("a wrong solution");
}

static int64_t count_by_enumeration(const puzzle *given) {
  int64_t count = 0;
  for (int code = 0; code < VALUES * VALUES * VALUES * VALUES; code++) {
    int64_t values[VARIABLES];
    for (int i = 0, rest = code; i < VARIABLES; i++, rest /= VALUES)
      values[i] = LOWEST + rest % VALUES;
    count += is_solution(given, values);
  }
  return count;
}

static puzzle post_puzzle(pv_space *space, uint64_t seed) {
  const pv_relation *relations[] = {LESS_EQUAL, &apart, &even_sum, &alike, &nested, &has_two};
  pv_random random = {seed};
  puzzle made = {.count = 1 + pv_random_below(&random, USES)};
  for (int i = 0; i < VARIABLES; i++)
    made.variables[i] = pv_new_int(space, LOWEST, LOWEST + VALUES - 1);
  for (struct use *use = made.uses; use < made.uses + made.count; use++) {
    pv_var chosen[3];
    use->relation = relations[pv_random_below(&random, 6)];
    for (int k = 0; k < 3; k++)
      chosen[k] = made.variables[use->places[k] = pv_random_below(&random, VARIABLES)];
    use->guard = pv_random_below(&random, VARIABLES);
    use->bound = pv_random_between(&random, LOWEST - 1, LOWEST + VALUES - 1);
    impose_on(space, use->relation, chosen, pv_at_most(made.variables[use->guard], use->bound));
  }
  return made;
}

Test(imposition, reified_relations_without_reasons_have_the_solutions_of_their_predicates) {
  int64_t solutions = 0;
  int64_t failures = 0;
  for (uint64_t seed = 0; seed < 400; seed++)
    for (int learning = 0; learning < 2; learning++) {
      pv_space *space = pv_space_new(learning, 0);
      puzzle made = post_puzzle(space, seed);
      census all = {.variables = made.variables, .count = VARIABLES, .visit = check_solution, .context = &made};
      take_census(space, &all, seed);
      cr_assert_eq(all.solutions, count_by_enumeration(&made), "seed %lu, learning %d: %ld, not %ld", seed, learning,
                   all.solutions, count_by_enumeration(&made));
      solutions += all.solutions;
      failures += all.failures;
      pv_space_free(space);
    }
  cr_expect(solutions > 10000 && failures > 1000, "%ld solutions, %ld failures", solutions, failures);
}
