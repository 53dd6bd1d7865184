/* The shared cases, refusals, and problems at the limits of size. */
#include "tests/support/cases.h"
#include "tests/sets/solving.h"

static void expect_solutions(const char *text, int64_t count) {
  for (int w = 0; w < WAYS; w++) {
    pv_result result = solve(text, ways[w], NULL, NULL);
    cr_expect(result.complete && result.solution_count == count, "way %d: %ld solutions in %s", w,
              result.solution_count, text);
  }
}

static void run_case(const json_t *entry) {
  const char *status = NULL;
  json_int_t count = 0;
  cr_assert_eq(json_unpack(json_object_get(entry, "expect"), "{s:s,s:I!}", "status", &status, "solution_count", &count),
               0, "this test cannot check what a case expects");
  cr_assert_str_eq(status, count ? "feasible" : "infeasible");
  char text[4096] = {0};
  cr_assert_lt(json_dumpb(json_object_get(entry, "problem"), text, sizeof text - 1, 0), sizeof text);
  expect_solutions(text, count);
}

Test(cases, shared, .timeout = 900) {
  for_each_case("sets", run_case);
}

Test(cases, refusals, .timeout = 900) {
  static const char *const refusals[][4] = {
      {"'min':2,'max':1", "true", "/variables/s/min", "above max"},
      {"'values':[]", "true", "/variables/s/values", "at least one"},
      {"'min':1", "true", "/variables/s", "needs"},
      {"'min':1,'max':2,'values':[1]", "true", "/variables/s/values", "either"},
      {"'min':1.5,'max':2", "true", "/variables/s/min", "integer"},
      {"'values':[1,'2']", "true", "/variables/s/values/1", "integer"},
      {"'values':3", "true", "/variables/s/values", "array"},
      {"'values':[1,3],'required':[3,2]", "true", "/variables/s/required/1", "not among"},
      {"'min':0,'max':100000", "true", "/variables/s/max", "at most 100000"},
      {"'min':-9007199254740991,'max':9007199254740991", "true", "/variables/s/max", "at most 100000"},
      {"'min':1,'max':100000,'size':51", "true", "/variables/s/size", "at most 5000000"},
      {"'min':1,'max':2", "'s + 1 == 2'", "/constraints/0", "does not take a set"},
      {"'min':1,'max':2", "{'eq':['s',1]}", "/constraints/0/eq/1", "needs a set"},
      {"'min':1,'max':2", "{'subset':['s',[[1]]]}", "/constraints/0/subset/1", "needs a set"},
      {"'min':1,'max':2", "{'in':['s','s']}", "/constraints/0/in/0", "needs an integer"}};
  for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
    char text[256];
    (void)snprintf(text, sizeof text, "{'variables':{'s':{'type':'set',%s}},'constraints':[%s]}", refusals[i][0],
                   refusals[i][1]);
    pv_error error;
    cr_assert_null(read_model(text, ways[0], &error), "%s", text);
    cr_expect_str_eq(error.pointer, refusals[i][2], "%s in %s", error.pointer, text);
    cr_expect(strstr(error.detail, refusals[i][3]), "%s in %s", error.detail, text);
  }
}

#define ALL "'options':{'solutions':'all'}}"
#define WIDE "{'min':-9007199254740991,'max':9007199254740991"

Test(cases, wide_integers_in_an_array, .timeout = 900) {
  expect_solutions("{'variables':{'s':{'type':'set','min':1,'max':3},'x':" WIDE ",'size':3}},"
                   "'constraints':['s == x', 'card(s) == 2']," ALL,
                   18);
  expect_solutions("{'variables':{'x':" WIDE "},'y':" WIDE "}},"
                   "'constraints':['card([x, y, 7]) == 1']," ALL,
                   1);
}

Test(cases, an_item_that_has_just_been_narrowed_to_two_values, .timeout = 900) {
  expect_solutions("{'variables':{'s':{'type':'set','min':-1,'max':0},'x':{'min':-1,'max':2}},"
                   "'constraints':['x <= 0', 's == [x]']," ALL,
                   2);
}

/* One solution for each member and one for none, with the universe decided from either end. */
Test(cases, a_universe_that_keeps_track_of_its_undecided_members, .timeout = 900) {
  for (int greatest = 0; greatest < 2; greatest++) {
    char text[256];
    (void)snprintf(text, sizeof text,
                   "{'variables':{'s':{'type':'set','min':1,'max':70}},'constraints':['card(s) <= 1'],"
                   "'search':{'strategy':'depth_first','branch':[{'variables':['s'],'value':'%s'}]}," ALL,
                   greatest ? "max" : "min");
    expect_solutions(text, 71);
  }
}

Test(cases, a_large_universe, .timeout = 900) {
  pv_result result = solve("{'variables':{'s':{'type':'set','min':1,'max':5000}},"
                           "'constraints':['in(4999, s)', 'card(intersect(s, [5, 6, 4999])) == 2']}",
                           ways[1], NULL, NULL);
  cr_expect_eq(result.status, PV_STATUS_FEASIBLE);
}

Test(cases, a_set_too_wide_to_pass_to_a_definition_proves_nothing, .timeout = 900) {
  pv_result result = solve("{'variables':{'x':" WIDE "}},'definitions':{'one':{'parameters':['s'],'variables':"
                           "{'y':{'min':1,'max':2}},'constraints':['card(s) == y']}},"
                           "'constraints':['one(union([x], []))']}",
                           ways[0], NULL, NULL);
  cr_expect(result.status == PV_STATUS_UNKNOWN && !result.complete, "status %d", result.status);
}
