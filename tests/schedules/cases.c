/* Schedules with known answers, from the shared material. */
#include "protocol/problem.h"
#include "tests/schedules/sample.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <unistd.h>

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

Test(cases, schedules, .timeout = 900) {
  const char *path = PV_SOURCE_DIR "/../shared/cases/schedules.json";
  if (access(path, R_OK) != 0) {
    cr_log_warn("skipped: %s is missing", path);
    cr_skip_test("%s is missing", path);
  }
  pv_protocol_start();
  json_t *cases = json_load_file(path, 0, NULL);
  cr_assert_gt(json_array_size(cases), 0);
  for (size_t i = 0; i < json_array_size(cases); i++) {
    run_case(json_array_get(cases, i), PV_LEARNING_ON);
    run_case(json_array_get(cases, i), PV_LEARNING_OFF);
  }
  json_decref(cases);
}
