/* A propagator that spawns others and adds parameters while it runs: the example `route`. */
#include "tests/interface/relations.h"

TestSuite(growing, .timeout = 120);

enum { STOPS = 3, FIRST = 0, NEXT = 1, TIMES = NEXT + STOPS, TRUTH = TIMES + STOPS, COUNT };

/* Stops range up to one that does not exist. */
static const int64_t highest[COUNT] = {2, 3, 2, 2, 2, 2, 1, 1};

static pv_space *post_route(pv_var *v, bool learning, bool reified) {
  pv_space *space = pv_space_new(learning, 0);
  for (int i = 0; i < COUNT; i++)
    v[i] = pv_new_int(space, i == TRUTH && !reified, highest[i]);
  pv_argument arguments[] = {
      {.variables = v, .count = 1}, {.variables = v + NEXT, .count = STOPS}, {.variables = v + TIMES, .count = STOPS}};
  cr_assert_null(pv_impose_reified(space, ROUTE, arguments, 3, PV_CONSISTENCY_DEFAULT, pv_is_true(v[TRUTH])));
  return space;
}

Test(growing, it_follows_the_route_and_forgets_it_on_backtracking) {
  pv_var v[COUNT];
  pv_space *original = post_route(v, true, false);
  SETTLE(original);
  int64_t runs = original->scheduler.runs;
  cr_assert(decide(original, pv_at_most(v[NEXT + 1], 0)));
  cr_expect_eq(original->scheduler.runs, runs, "a successor off the route woke it");
  cr_assert(decide(original, pv_at_least(v[FIRST], 2)));
  pv_space *space = pv_space_clone(original);
  pv_space_free(original);
  const pv_propagator *self = &space->scheduler.slots.at[0].record->self;
  cr_expect_eq(self->count, 2);
  cr_assert(decide(space, pv_at_least(v[NEXT + 2], 1)) && decide(space, pv_at_most(v[NEXT + 2], 1)));
  cr_expect_eq(self->count, 4);
  cr_expect_eq(space->scheduler.slots.count, 3);
  for (int stop = 0; stop < STOPS; stop++)
    EXPECT_RANGE(space, v[TIMES + stop], 2 - stop, 2 - stop);
  cr_expect_not(decide(space, pv_at_least(v[NEXT], 2)), "a circle passed");
  pv_backtrack(space, 1);
  cr_expect(self->count == 1 && pv_space_propagators(space) == 1);
  cr_assert(decide(space, pv_at_most(v[TIMES], 0)));
  EXPECT_RANGE(space, v[TIMES + 1], 0, 2);
  pv_space_free(space);
}

static bool agrees(const int64_t *values) {
  pv_argument arguments[] = {{.values = values, .count = 1},
                             {.values = values + NEXT, .count = STOPS},
                             {.values = values + TIMES, .count = STOPS}};
  return ROUTE->holds(arguments, (int64_t[2 * COUNT]){0}) == values[TRUTH];
}

static void check_solution(const pv_space *space, void *context) {
  int64_t values[COUNT];
  for (int i = 0; i < COUNT; i++)
    values[i] = pv_min(space, ((const pv_var *)context)[i]);
  if (!agrees(values))
    cr_assert_fail("a wrong solution");
}

Test(growing, search_finds_the_solutions_of_the_predicate) {
  int64_t expected[2] = {0}; /* imposed, and reified */
  for (int64_t values[COUNT] = {0}, carry = 0; carry < COUNT;) {
    expected[0] += values[TRUTH] && agrees(values);
    expected[1] += agrees(values);
    for (carry = 0; carry < COUNT && ++values[carry] > highest[carry]; carry++)
      values[carry] = 0;
  }
  cr_assert(expected[0] > 100 && expected[0] < expected[1] - 100);
  for (uint64_t seed = 0; seed < 12; seed++) {
    pv_var v[COUNT];
    bool reified = seed >> 1 & 1;
    pv_space *space = post_route(v, seed & 1, reified);
    census all = {.variables = v, .count = COUNT, .visit = check_solution, .context = v};
    take_census(space, &all, seed * 53);
    cr_expect_eq(all.solutions, expected[reified], "seed %lu: %ld, not %ld", seed, all.solutions, expected[reified]);
    pv_space_free(space);
  }
}
