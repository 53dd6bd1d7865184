/* Schedules with known answers, from the shared material. */
#include "tests/support/cases.h"
#include "protocol/problem.h"
#include "tests/schedules/sample.h"
#include "tests/strategies/run.h"

static void run_case(const json_t *entry, pv_learning_option learning) {
  const char *about = json_string_value(json_object_get(entry, "about"));
  const json_t *objective = json_object_get(json_object_get(entry, "expect"), "objective");
  char document[8192] = {0};
  cr_assert_lt(json_dumpb(json_object_get(entry, "problem"), document, sizeof document - 1, 0), sizeof document);
  pv_model *model = read_document(document);
  model->options.learning = learning;
  run solve;
  run_start(&solve, model, 0);
  pv_result result = run_finish(&solve);
  cr_expect_eq(result.status, objective ? PV_STATUS_OPTIMAL : PV_STATUS_INFEASIBLE, "%s", about);
  cr_expect(!objective || result.objective.at[0] == json_integer_value(objective), "%s", about);
  pv_model_free(model);
}

static void run_both_ways(const json_t *entry) {
  run_case(entry, PV_LEARNING_ON);
  run_case(entry, PV_LEARNING_OFF);
}

Test(cases, schedules, .timeout = 900) {
  for_each_case("schedules", run_both_ways);
}
