/* The shared cases, under every strategy. */
#include "tests/support/cases.h"
#include "tests/guards/solving.h"

static void run_case(const json_t *entry) {
  static const char *const statuses[] = {"unknown", "feasible", "optimal", "infeasible"};
  const char *about = json_string_value(json_object_get(entry, "about"));
  const char *status = NULL;
  json_int_t count = 0;
  cr_assert_eq(json_unpack(json_object_get(entry, "expect"), "{s:s,s:I!}", "status", &status, "solution_count", &count),
               0, "%s: this test cannot check what it expects", about);
  char text[4096] = {0};
  cr_assert_lt(json_dumpb(json_object_get(entry, "problem"), text, sizeof text - 1, 0), sizeof text);
  for (int w = 0; w < WAYS; w++) {
    pv_result result = solve(text, ways[w]).result;
    cr_expect_str_eq(statuses[result.status], status, "%s, way %d", about, w);
    cr_expect_eq(result.solution_count, count, "%s, way %d: %ld solutions", about, w, result.solution_count);
    cr_expect(result.complete, "%s, way %d", about, w);
  }
}

Test(cases, guards, .timeout = 900) {
  for_each_case("guards", run_case);
}
