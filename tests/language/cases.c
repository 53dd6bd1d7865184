/* The shared cases, through the real reader and the solver. */
#include "tests/support/cases.h"
#include "engine/model/solver.h"
#include "protocol/problem.h"

#include <math.h>
#include <string.h>

static void expect_objective(const char *about, const json_t *expected, const pv_score *found) {
  bool listed = json_is_array(expected);
  cr_expect_eq((size_t)found->count, listed ? json_array_size(expected) : 1, "%s", about);
  for (int32_t i = 0; i < found->count; i++)
    cr_expect_eq(found->at[i], json_integer_value(listed ? json_array_get(expected, (size_t)i) : expected),
                 "%s: objective %d is %ld", about, i, found->at[i]);
}

static void expect_result(const char *about, json_t *expected, const pv_result *result) {
  static const char *const statuses[] = {"unknown", "feasible", "optimal", "infeasible"};
  cr_expect_null(result->error, "%s: %s", about, result->error);
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach (expected, key, value) {
    if (strcmp(key, "status") == 0)
      cr_expect_str_eq(statuses[result->status], json_string_value(value), "%s: %s", about, statuses[result->status]);
    else if (strcmp(key, "solution_count") == 0)
      cr_expect_eq(result->solution_count, json_integer_value(value), "%s: %ld solutions", about,
                   result->solution_count);
    else if (strcmp(key, "objective") == 0)
      expect_objective(about, value, &result->objective);
    else
      cr_expect_fail("%s: this test cannot check \"%s\"", about, key);
  }
}

static void run_case(const json_t *entry, const char *learning) {
  const char *about = json_string_value(json_object_get(entry, "about"));
  pv_memory memory = {0};
  size_t length = json_dumpb(json_object_get(entry, "problem"), NULL, 0, 0);
  char *text = pv_allocate(&memory, length, 1);
  json_dumpb(json_object_get(entry, "problem"), text, length, 0);
  pv_setting settings[] = {{"learning", learning}, {"time_limit", "60"}};
  pv_error error;
  pv_model *model = pv_read_problem(
      &(pv_problem_source){.bytes = text, .length = length, .settings = settings, .setting_count = 2}, NULL, &error);
  cr_assert_not_null(model, "%s: %s", about, error.detail);
  pv_solver *solver = pv_solver_new(model, NULL);
  while (pv_solver_step(solver, INFINITY)->type != PV_REPORT_DONE) {
  }
  expect_result(about, json_object_get(entry, "expect"), pv_solver_result(solver));
  pv_solver_free(solver);
  pv_model_free(model);
  pv_memory_clear(&memory);
}

static void run_both_ways(const json_t *entry) {
  run_case(entry, "true");
  run_case(entry, "false");
}

Test(cases, integers, .timeout = 900) {
  for_each_case("integers", run_both_ways);
}

Test(cases, guards, .timeout = 900) {
  for_each_case("guards", run_both_ways);
}
