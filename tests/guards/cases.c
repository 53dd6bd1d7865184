/* The shared cases, under every strategy. */
#include "tests/guards/solving.h"

#include <jansson.h>
#include <unistd.h>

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
  const char *path = PV_SOURCE_DIR "/../shared/cases/guards.json";
  if (access(path, R_OK) != 0) {
    cr_log_warn("skipped: %s is missing", path);
    cr_skip_test("%s is missing", path);
  }
  pv_protocol_start();
  json_t *cases = json_load_file(path, 0, NULL);
  cr_assert_gt(json_array_size(cases), 0);
  for (size_t i = 0; i < json_array_size(cases); i++)
    run_case(json_array_get(cases, i));
  json_decref(cases);
}
