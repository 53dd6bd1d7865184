/* Objectives that look at other solutions: the one before, or the hint. */
#include "tests/resumption/lives.h"

#include <criterion/criterion.h>

TestSuite(orders, .timeout = 600);

/* Crashes after each solution, and again a step later. The first variable of each goes into `chain`, as a digit. */
static pv_status follow(pv_model *model, char *chain, size_t room) {
  stored_job job;
  start_job(&job, model);
  const pv_report *report = NULL;
  size_t length = 0;
  for (bool again = false; (report = next_event(&job))->type != PV_REPORT_DONE;) {
    bool is_solution = report->type == PV_REPORT_SOLUTION;
    cr_assert_lt(length + 1, room, "it does not end");
    if (is_solution)
      chain[length++] = (char)('0' + report->result->solution->values[0]);
    if (is_solution || (again && report->type != PV_REPORT_PROGRESS)) {
      again = is_solution;
      crash(&job);
    }
  }
  chain[length] = 0;
  pv_status status = report->result->status;
  end_job(&job);
  return status;
}

Test(orders, improve_goes_on_from_the_last_solution) {
  for (int variant = 0; variant < 4 * PV_STRATEGY_GUIDED; variant++) {
    pv_model *model = model_of("{'variables':{'x':{'min':0,'max':9},'y':{'min':0,'max':0}},'output':['%s'],"
                               "'hint':{'values':{'x':2,'y':0}},'objective':{'improve':'x == previous(x) + 2'}}",
                               variant & 2 ? "x" : "y");
    model->strategy = (pv_strategy)(variant / 4);
    model->options.learning = variant & 1 ? PV_LEARNING_ON : PV_LEARNING_OFF;
    char chain[16];
    cr_expect_eq(follow(model, chain, sizeof chain), PV_STATUS_OPTIMAL);
    cr_expect_str_eq(chain, "2468");
  }
}

Test(orders, a_circle_still_ends_without_a_proof) {
  char chain[32];
  cr_expect_eq(follow(model_of("{'variables':{'x':{'min':0,'max':2}},'hint':{'values':{'x':1}},"
                               "'objective':{'improve':'x == mod(previous(x) + 1, 3)'}}"),
                      chain, sizeof chain),
               PV_STATUS_FEASIBLE);
  cr_expect_str_eq(chain, "1201201");
}

Test(orders, shifts_are_still_measured_from_the_hint) {
  stored_job job;
  start_job(&job, model_of("{'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':3,'uses':{'m':1}},"
                           "{'id':'b','duration':2,'uses':{'m':1}}],'hint':{'tasks':{'a':{'start':5},'b':{'start':6}}},"
                           "'objective':{'minimize':'total_shift()'}}"));
  run_to(&job, PV_REPORT_SOLUTION);
  crash(&job);
  const pv_result *result = run_to(&job, PV_REPORT_DONE);
  cr_expect(result->status == PV_STATUS_OPTIMAL && result->objective.at[0] == 2);
  end_job(&job);
}
