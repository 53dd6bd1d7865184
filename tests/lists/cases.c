/* Schedules whose constraints leave the horizon vast, so that search must not try one time after another. */
#include "engine/model/solver.h"
#include "tests/lists/problems.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(cases, .timeout = 120);

Test(cases, a_disjunction_of_cycles_through_a_pausable_task_is_refuted_in_a_few_failures) {
  for (pv_learning_option learning = PV_LEARNING_ON; learning <= PV_LEARNING_OFF; learning++) {
    pv_model *model =
        model_from("{'resources':[{'id':'m','unavailable':[[4,7]]}],'tasks':[{'id':'a','duration':6,'uses':{'m':1},"
                   "'pausable':true},{'id':'b','duration':1,'after':['a']}],"
                   "'constraints':['end(b) <= start(a) or end(b) + 1 <= start(a)'],'options':{'failure_limit':100}}");
    model->options.learning = learning;
    pv_solver *solver = pv_solver_new(model, NULL);
    while (pv_solver_step(solver, INFINITY)->type != PV_REPORT_DONE)
      continue;
    cr_expect_eq(pv_solver_result(solver)->status, PV_STATUS_INFEASIBLE, "learning %d", (int)learning);
    pv_solver_free(solver);
    pv_model_free(model);
  }
}

/* From its last break on, the task takes exactly its duration, and bounds would creep down from the horizon. */
Test(cases, a_task_that_has_to_pause_starts_before_the_last_break) {
  for (pv_learning_option learning = PV_LEARNING_ON; learning <= PV_LEARNING_OFF; learning++) {
    pv_model *model = model_from(
        "{'resources':[{'id':'m','unavailable':[[20,23]]}],'tasks':[{'id':'a','duration':6,'uses':{'m':1},"
        "'pausable':true},{'id':'b','duration':7}],'objective':{'maximize':'start(a)'},'constraints':["
        "'start(a) <= start(b) or start(a) + 1 <= start(b)','end(b) <= end(a)'],'options':{'time_limit':60}}");
    model->options.learning = learning;
    pv_solver *solver = pv_solver_new(model, NULL);
    while (pv_solver_step(solver, INFINITY)->type != PV_REPORT_DONE)
      continue;
    cr_expect_eq(pv_solver_result(solver)->status, PV_STATUS_OPTIMAL, "learning %d", (int)learning);
    cr_expect_eq(pv_solver_result(solver)->objective.at[0], 19);
    pv_solver_free(solver);
    pv_model_free(model);
  }
}
