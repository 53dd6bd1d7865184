/* The order in which the strategies find solutions, and solutions on demand. */
#include "tests/engine/shop.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <math.h>
#include <unistd.h>

TestSuite(walks, .timeout = 600);

/* One branch makes x 1 and fixes all else; x == 0 leaves three more variables open. */
static int64_t first_x(const char *strategy) {
  pv_model *model = model_of("{'variables':{'x':{'type':'bool'},'y':{'type':'bool','size':3}},"
                             "'constraints':['x -> sum(y) == 0'],'options':{'solutions':'all'},"
                             "'search':{'strategy':'%s','branch':[{'variables':['x','y']}]}}",
                             strategy);
  run job;
  run_start(&job, model, 0);
  int64_t x = run_next_solution(&job)->values[0];
  cr_expect_eq(run_finish(&job).solution_count, 9);
  pv_model_free(model);
  return x;
}

Test(walks, the_shallowest_solution_comes_first) {
  cr_expect_eq(first_x("depth_first"), 0);
  cr_expect_eq(first_x("breadth_first"), 1);
  cr_expect_eq(first_x("iterative_deepening"), 1);
}

static void expect_walks_prove(pv_model *model, int64_t optimum) {
  for (int deepens = 0; deepens < 2; deepens++) {
    model->strategy = deepens ? PV_STRATEGY_ITERATIVE_DEEPENING : PV_STRATEGY_BREADTH_FIRST;
    model->options.memory_limit_mb = 200;
    run job;
    run_start(&job, model, 0);
    pv_result result = run_finish(&job);
    cr_expect(result.status == PV_STATUS_OPTIMAL && result.objective.at[0] == optimum);
    cr_expect_lt(result.statistics.nodes, 20000);
  }
  pv_model_free(model);
}

Test(walks, times_and_wide_domains_take_no_levels) {
  pv_model *shop = random_job_shop(4, 4, 4, 1000);
  expect_walks_prove(shop, solve(shop, NULL, 1).result.objective.at[0]);
  expect_walks_prove(model_of("{'variables':{'b':{'type':'bool'},'x':{'min':0,'max':1000000000,'size':3}},"
                              "'constraints':['x[0] + x[1] + b <= x[2]'],'objective':{'maximize':'x[0] + b'}}"),
                     1000000000);
}

Test(walks, depth_first_does_not_creep_through_a_wide_objective) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':100000},'y':{'min':0,'max':100000}},"
                             "'constraints':['x + y <= 100000'],'objective':{'maximize':'2*x + y'},"
                             "'search':{'strategy':'depth_first'}}");
  run job;
  run_start(&job, model, 0);
  pv_result result = run_finish(&job);
  cr_expect(result.status == PV_STATUS_OPTIMAL && result.objective.at[0] == 200000);
  cr_expect_lt(result.solution_count, 200);
  pv_model_free(model);
}

Test(walks, on_demand_has_no_limit_unless_one_is_given) {
  for (int limited = 0; limited < 2; limited++) {
    pv_model *model = model_of("{'variables':{'x':{'min':1,'max':5}},'options':{'on_demand':true,'solutions':%s}}",
                               limited ? "1" : "null");
    run job;
    run_start(&job, model, 0);
    cr_expect_eq(run_finish(&job).solution_count, limited ? 1 : 5);
    pv_model_free(model);
  }
}

Test(walks, breadth_first_stops_at_its_memory_limit) {
  pv_model *model = queens(20, "breadth_first", ",'memory_limit_mb':4");
  run job;
  run_start(&job, model, 0);
  pv_result result = run_finish(&job);
  cr_expect(!result.complete && result.status == PV_STATUS_UNKNOWN);
  cr_expect_str_eq(result.stopped_by, "memory_limit_mb");
  pv_model_free(model);
}

Test(walks, on_demand_gives_as_many_as_are_asked_for) {
  pv_model *model = queens(8, "auto", ",'on_demand':true,'threads':2");
  run job;
  run_start(&job, model, 1);
  const pv_report *report = run_until(&job, PV_REPORT_WAITING);
  cr_expect_str_eq(report->waiting_for, "next");
  cr_expect_eq(report->result->solution_count, 1);
  cr_expect(pv_solver_is_waiting(job.solver) && !pv_solver_step(job.solver, INFINITY));
  cr_expect_eq(pv_solver_assist(job.solver, INFINITY), PV_ASSIST_LATER);
  pv_solver_allow(job.solver, 2);
  pv_solver_allow(job.solver, 3);
  cr_expect_eq(run_until(&job, PV_REPORT_WAITING)->result->solution_count, 6);
  pv_solver_allow(job.solver, INT64_MAX);
  pv_solver_allow(job.solver, INT64_MAX);
  cr_expect_eq(run_finish(&job).solution_count, 92);
  pv_model_free(model);
}

Test(walks, an_optimisation_waits_and_can_be_cancelled) {
  pv_model *model =
      model_of("{'variables':{'x':{'min':0,'max':9}},'objective':{'maximize':'x'},'options':{'on_demand':true},"
               "'search':{'strategy':'depth_first','branch':[{'variables':'x'}]}}");
  run job;
  run_start(&job, model, 0);
  cr_expect_eq(run_until(&job, PV_REPORT_WAITING)->result->objective.at[0], 0);
  pv_solver_allow(job.solver, 1);
  cr_expect_eq(run_until(&job, PV_REPORT_WAITING)->result->objective.at[0], 1);
  pv_solver_cancel(job.solver);
  cr_expect(!pv_solver_is_waiting(job.solver));
  pv_result result = run_finish(&job);
  cr_expect(result.status == PV_STATUS_FEASIBLE && result.objective.at[0] == 1);
  cr_expect_str_eq(result.stopped_by, "cancel");
  pv_model_free(model);
}

Test(walks, no_limit_counts_the_time_spent_waiting) {
  pv_model *model = queens(4, "auto", ",'on_demand':true,'time_limit':2,'stall_limit':2");
  run job;
  run_start(&job, model, 0);
  run_until(&job, PV_REPORT_WAITING);
  usleep(2100000);
  pv_solver_allow(job.solver, 1);
  pv_result result = run_finish(&job);
  cr_expect(result.complete && result.solution_count == 2 && result.statistics.seconds < 2);
  pv_model_free(model);
}
