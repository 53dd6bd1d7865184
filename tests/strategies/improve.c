/* The best solution under any order. */
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(improve, .timeout = 600);

static pv_decision take_first(run *job, const pv_advice *suggestion) {
  (void)job;
  return (pv_decision){.kind = PV_DECIDE_ALTERNATIVE, .suggestion = suggestion->id};
}

/* Solves it under every strategy, with and without learning and assistants. Its first variable must end as `last`. */
static void expect_chain(const char *members, pv_status status, int64_t last) {
  for (int variant = 0; variant < 4 * (PV_STRATEGY_GUIDED + 1); variant++) {
    pv_model *model = model_of("{%s}", members);
    model->strategy = (pv_strategy)(variant / 4);
    model->options.learning = variant & 1 ? PV_LEARNING_ON : PV_LEARNING_OFF;
    model->options.threads = variant & 2 ? 2 : 1;
    run job;
    run_start(&job, model, (int)model->options.threads - 1);
    job.decide = take_first;
    int64_t value = -1;
    for (const pv_solution *found = NULL; (found = run_next_solution(&job));)
      value = found->values[0];
    pv_result result = run_finish(&job);
    cr_expect(result.status == status && value == last, "variant %d ends at %ld, status %d", variant, value,
              result.status);
    cr_expect(result.complete == (status != PV_STATUS_FEASIBLE) && result.objective.count == 0);
    pv_model_free(model);
  }
}

Test(improve, it_ends_where_nothing_is_better) {
  expect_chain("'variables':{'x':{'min':0,'max':20},'y':{'min':0,'max':20}},'constraints':['x + 2*y == 19'],"
               "'objective':{'improve':'x*y > previous(x*y)'}",
               PV_STATUS_OPTIMAL, 9);
}

Test(improve, only_the_solution_before_counts) {
  expect_chain("'variables':{'x':{'min':0,'max':9}},'hint':{'values':{'x':2}},"
               "'objective':{'improve':'x == previous(x) + 2'}",
               PV_STATUS_OPTIMAL, 8);
}

Test(improve, an_undefined_previous_value_allows_no_successor) {
  expect_chain("'variables':{'x':{'min':0,'max':9}},'hint':{'values':{'x':0}},"
               "'objective':{'improve':'x > previous(div(1, x))'}",
               PV_STATUS_OPTIMAL, 0);
}

Test(improve, previous_can_stand_in_a_guard) {
  expect_chain("'variables':{'x':{'min':0,'max':9}},'hint':{'values':{'x':1}},'objective':{'improve':{'exists':"
               "{'variables':{'d':{'values':[2,4]}},'when':['x == previous(x) + d']}}}",
               PV_STATUS_OPTIMAL, 9);
}

Test(improve, a_circular_order_ends_without_a_proof) {
  expect_chain("'variables':{'x':{'min':0,'max':2}},'hint':{'values':{'x':1}},"
               "'objective':{'improve':'x == mod(previous(x) + 1, 3)'}",
               PV_STATUS_FEASIBLE, 1);
}

Test(improve, no_first_solution_is_infeasible) {
  expect_chain("'variables':{'x':{'min':0,'max':2,'size':4}},'constraints':['all_different(x)'],"
               "'objective':{'improve':'x[0] < previous(x[0])'}",
               PV_STATUS_INFEASIBLE, -1);
}
