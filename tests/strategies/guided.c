/* A client that steers search. */
#include "tests/engine/shop.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(guided, .timeout = 600);

static pv_decision take(const pv_advice *suggestion, int64_t alternative) {
  return (pv_decision){.kind = PV_DECIDE_ALTERNATIVE, .suggestion = suggestion->id, .alternative = alternative};
}

static pv_decision take_second(run *job, const pv_advice *suggestion) {
  (void)job;
  return take(suggestion, 1);
}

static const pv_advice *next_question(run *job) {
  run_until(job, PV_REPORT_SUGGESTION);
  const pv_report *report = pv_solver_step(job->solver, INFINITY);
  cr_assert(report->type == PV_REPORT_WAITING && strcmp(report->waiting_for, "decision") == 0);
  return &report->suggestion;
}

static void give(run *job, const char *constraint) {
  pv_decision decision = {.kind = PV_DECIDE_CONSTRAINT,
                          .suggestion = next_question(job)->id,
                          .constraint = expression_of(job->model, constraint)};
  cr_assert_eq(pv_solver_decide(job->solver, decision), PV_DECISION_TAKEN);
}

Test(guided, always_the_second_alternative_proves_the_same_optimum) {
  for (uint64_t seed = 0; seed < 6; seed++) {
    pv_model *model = random_job_shop(seed, 4, 4, 1);
    int64_t optimum = solve(model, NULL, 1).result.objective.at[0];
    model->strategy = PV_STRATEGY_GUIDED;
    run job;
    run_start(&job, model, 0);
    job.decide = take_second;
    pv_result result = run_finish(&job);
    cr_expect(result.status == PV_STATUS_OPTIMAL && result.objective.at[0] == optimum && job.decisions > 0);
    pv_model_free(model);
  }
}

static int64_t decisions_to_prove(pv_model *model, int64_t optimum) {
  model->strategy = PV_STRATEGY_GUIDED;
  run job;
  run_start(&job, model, 0);
  job.decide = take_second;
  pv_result result = run_finish(&job);
  cr_expect_eq(result.status, PV_STATUS_OPTIMAL);
  cr_expect_eq(result.objective.at[0], optimum);
  pv_model_free(model);
  return job.decisions;
}

Test(guided, long_durations_take_few_decisions) {
  for (int32_t size = 4; size <= 6; size++) {
    pv_model *model = random_job_shop((uint64_t)size, size, size, 1000);
    int64_t decisions = decisions_to_prove(model, solve(model, NULL, 1).result.objective.at[0]);
    cr_expect(decisions > 0 && decisions < 3000, "%d", (int)decisions);
  }
}

Test(guided, a_shared_resource_takes_few_decisions) {
  pv_model *model = random_job_shop(6, 4, 3, 3);
  model->resources.at[0].capacity = 2;
  cr_expect_lt(decisions_to_prove(model, solve(model, NULL, 1).result.objective.at[0]), 400);
}

Test(guided, a_wide_domain_is_halved) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':1000000000},'y':{'min':0,'max':1000000000}},"
                             "'constraints':['x + y >= 1000'],'objective':{'minimize':'2*x + 3*y'}}");
  cr_expect_lt(decisions_to_prove(model, 2000), 1000);
}

Test(guided, only_the_open_suggestion_can_be_answered) {
  pv_model *model = queens(6, "guided", ",'suggestions':false");
  run job;
  run_start(&job, model, 0);
  cr_expect_eq(pv_solver_decide(job.solver, take(&(pv_advice){0}, 0)), PV_DECISION_STALE);
  pv_advice first = *next_question(&job);
  cr_expect_eq(pv_solver_decide(job.solver, take(&(pv_advice){.id = first.id + 1}, 0)), PV_DECISION_STALE);
  cr_expect_eq(pv_solver_decide(job.solver, take(&first, 2)), PV_DECISION_NO_SUCH_ALTERNATIVE);
  cr_expect_eq(pv_solver_decide(job.solver, take(&first, -1)), PV_DECISION_NO_SUCH_ALTERNATIVE);
  pv_solver_allow(job.solver, 1);
  cr_expect(pv_solver_is_waiting(job.solver) && !pv_solver_step(job.solver, INFINITY));
  cr_expect_eq(pv_solver_decide(job.solver, take(&first, 1)), PV_DECISION_TAKEN);
  cr_expect_eq(pv_solver_decide(job.solver, take(&first, 1)), PV_DECISION_STALE);
  next_question(&job);
  cr_expect_eq(pv_solver_decide(job.solver, take(&first, 0)), PV_DECISION_STALE);
  cr_expect_eq(pv_solver_decide(job.solver, (pv_decision){.kind = PV_DECIDE_AUTO}), PV_DECISION_TAKEN);
  cr_expect_eq(run_finish(&job).solution_count, 4);
  pv_model_free(model);
}

Test(guided, an_own_branch_comes_first_and_a_decided_one_loses_nothing) {
  for (int all = 0; all < 2; all++) {
    pv_model *model = queens(8, "guided", "");
    model->options.solutions = all ? PV_UNLIMITED : 1;
    run job;
    run_start(&job, model, 0);
    give(&job, "q[0] < 0");
    give(&job, "q[0] + q[7] == 11");
    give(&job, "q[0] >= 0");
    next_question(&job);
    pv_solver_decide(job.solver, (pv_decision){.kind = PV_DECIDE_AUTO});
    const pv_solution *first = run_next_solution(&job);
    cr_expect_eq(first->values[0] + first->values[7], 11);
    cr_expect_eq(run_finish(&job).solution_count, all ? 92 : 1);
    pv_model_free(model);
  }
}

/* The same order of two tasks, as the second alternative or as a constraint: only the first is heard as a choice. */
static bool next_suggestion_follows_up(bool as_alternative) {
  pv_model *model = model_of("{'resources':[{'id':'m'}],'search':{'strategy':'guided'},'tasks':["
                             "{'id':'a','duration':2,'uses':{'m':1}},{'id':'b','duration':3,'uses':{'m':1}},"
                             "{'id':'c','duration':4,'uses':{'m':1}},{'id':'d','duration':5,'uses':{'m':1}},"
                             "{'id':'e','duration':20}]}");
  run job;
  run_start(&job, model, 0);
  const pv_advice *first = next_question(&job);
  cr_expect_str_eq(first->resource, "m");
  pv_decision decision = take(first, 1);
  if (!as_alternative) {
    decision.kind = PV_DECIDE_CONSTRAINT;
    decision.constraint = expression_of(model, first->alternatives[1]);
  }
  pv_solver_decide(job.solver, decision);
  bool follows_up = strstr(next_question(&job)->reason, "the last decision") != NULL;
  pv_solver_decide(job.solver, (pv_decision){.kind = PV_DECIDE_AUTO});
  cr_expect_eq(run_finish(&job).objective.at[0], 20);
  pv_model_free(model);
  return follows_up;
}

Test(guided, the_decision_shapes_the_propagators_next_suggestion) {
  cr_expect(next_suggestion_follows_up(true));
  cr_expect(!next_suggestion_follows_up(false));
}

Test(guided, handing_back_at_once_is_an_ordinary_solve) {
  pv_model *model = random_job_shop(1, 7, 6, 1);
  pv_result ordinary = solve(model, NULL, INFINITY).result;
  model->strategy = PV_STRATEGY_GUIDED;
  run job;
  run_start(&job, model, 0);
  next_question(&job);
  pv_solver_decide(job.solver, (pv_decision){.kind = PV_DECIDE_AUTO});
  pv_result result = run_finish(&job);
  cr_expect(result.status == PV_STATUS_OPTIMAL && result.objective.at[0] == ordinary.objective.at[0]);
  cr_expect_eq(result.statistics.failures, ordinary.statistics.failures);
  pv_model_free(model);
}
