/* Recursion that does not end, or that outgrows the integers, never gives a wrong answer or claims a proof. */
#include "tests/guards/solving.h"

TestSuite(recursion, .timeout = 900);

#define WITH_F(body, constraints, rest)                                                                                \
  "{'variables':{'x':{'min':0,'max':2}},'definitions':{'f':{'parameters':['n'],'constraints':[" body "]}},"            \
  "'constraints':[" constraints "]," rest "}"
#define ALL "'options':{'solutions':'all'}"
#define UNLESS(guard, otherwise) "{'cond':{'clauses':[{'when':['" guard "']}],'else':[" otherwise "]}}"

static void expect_cut(const char *text, int64_t count) {
  for (int w = 0; w < WAYS; w++) {
    outcome found = solve(text, ways[w]);
    cr_expect(!found.failed && !found.result.complete && !found.result.stopped_by, "way %d: %s", w, text);
    cr_expect_eq(found.result.status, count ? PV_STATUS_FEASIBLE : PV_STATUS_UNKNOWN, "way %d: %s", w, text);
    cr_expect_eq(found.result.solution_count, count, "way %d: %ld in %s", w, found.result.solution_count, text);
  }
}

Test(recursion, endless_recursion_meets_the_depth) {
  expect_cut(WITH_F(UNLESS("n < 0", "'f(n + 1)'"), "'f(x)'", ALL), 0);
  expect_cut(WITH_F(UNLESS("n == 1", "'f(n - 1)'"), "'f(x)'", ALL), 2);
}

Test(recursion, endless_recursion_that_branches_meets_it_too) {
  outcome found = solve(WITH_F(UNLESS("n < 0", "'f(n + 1)','f(n + 2)'"), "'f(x)'", ALL), ways[1]);
  cr_expect(found.result.status == PV_STATUS_UNKNOWN && !found.result.stopped_by && !found.failed);
}

Test(recursion, a_cut_in_a_guard_decides_nothing) {
  expect_cut(WITH_F(UNLESS("n < 0", "'f(n + 1)'"), "'not f(x)'", ALL), 0);
  expect_cut(WITH_F(UNLESS("n == 1", "'f(n - 1)'"), UNLESS("f(x)", "'x == 0'"), ALL), 2);
}

Test(recursion, guards_in_guards_meet_their_depth) {
  expect_cut(WITH_F(UNLESS("n < 0", "'not f(n + 1)'"), "'f(0)'", ALL), 0);
  expect_cut(WITH_F(UNLESS("n < 0", "'f(n + 1) or f(n + 2)'"), "'f(x)'", ALL), 0);
}

Test(recursion, the_stated_depth_is_reached) {
  outcome found = solve(WITH_F(UNLESS("n == 0", "'f(n - 1)'"), "'f(x + 997)'", ALL), ways[1]);
  cr_expect(found.result.solution_count == 3 && found.result.complete);
  found = solve(WITH_F(UNLESS("n == 0", "'f(n - 1)'"), "'f(x + 998)'", ALL), ways[1]);
  cr_expect(found.result.solution_count == 2 && !found.result.complete && !found.failed);
}

Test(recursion, only_what_is_chosen_unfolds) {
  for (int w = 0; w < WAYS; w++) {
    outcome found = solve(WITH_F("{'choice':{'clauses':[{'when':['n == 5']},{'when':['n < 5'],'then':['f(n + 1)']}]}}",
                                 "'f(x)','not f(x + 6)'", ALL),
                          ways[w]);
    cr_expect(found.result.solution_count == 3 && found.result.complete, "way %d", w);
  }
}

Test(recursion, a_cut_leaves_the_bound_true) {
  for (int w = 0; w < WAYS; w++) {
    pv_result result =
        solve(WITH_F(UNLESS("n == 1", "'f(n - 1)'"), "'f(x)'", "'objective':{'minimize':'x'}"), ways[w]).result;
    cr_expect(result.status == PV_STATUS_FEASIBLE && !result.complete && result.objective.at[0] == 1, "way %d", w);
    cr_expect(result.bound.count == 0 || result.bound.at[0] == 0, "way %d", w);
  }
}

Test(recursion, overflow_fails_the_solve) {
  static const char *const texts[] = {WITH_F(UNLESS("n < 0", "'f(3 * n + 1)'"), "'f(x)'", ALL),
                                      WITH_F(UNLESS("n < 0", "'f(n * n + 2)'"), "'not f(x)'", ALL)};
  for (int i = 0; i < 2 * WAYS; i++) {
    outcome found = solve(texts[i % 2], ways[i / 2]);
    cr_expect(found.failed && found.result.status == PV_STATUS_UNKNOWN, "way %d: %s", i / 2, texts[i % 2]);
  }
}
