/* What a resumed solve has left of its limits, and how it waits. */
#include "engine/support/clock.h"
#include "tests/resumption/lives.h"

#include <criterion/criterion.h>
#include <math.h>
#include <unistd.h>

TestSuite(limits, .timeout = 600);

#define CLIMB                                                                                                          \
  "'variables':{'x':{'min':0,'max':9},'y':{'min':0,'max':9}},'constraints':['x != y'],'hint':{'values':{'x':1,'y':0}}"

static void start_climb(stored_job *job, const char *options) {
  start_job(job, model_of("{" CLIMB ",'objective':{'maximize':'x + y'},'options':{%s}}", options));
  run_to(job, PV_REPORT_SOLUTION);
}

/* Resumes as if so much time had been used. */
static void crash_late(stored_job *job, double seconds, double stalled) {
  pv_checkpoint state = pv_solver_checkpoint(job->life.solver);
  state.statistics.seconds = seconds;
  state.stalled = stalled;
  pv_solver *late = pv_solver_new(job->model, &job->budget);
  cr_assert(pv_solver_resume(late, &state, pv_solver_result(job->life.solver)->solution));
  pv_solver_free(job->life.solver);
  job->life.solver = late;
  crash(job);
}

static void expect_old_result(stored_job *job, const char *stopped_by) {
  const char *solution = solution_of(job);
  int32_t count = job->solution_events.count;
  const pv_result *result = run_to(job, PV_REPORT_DONE);
  cr_expect(result->status == PV_STATUS_FEASIBLE && !result->complete && result->solution_count == count);
  cr_assert(result->stopped_by);
  cr_expect_str_eq(result->stopped_by, stopped_by);
  cr_expect_str_eq(solution_of(job), solution);
  end_job(job);
}

Test(limits, a_cancel_keeps_the_old_result) {
  stored_job job;
  start_climb(&job, "");
  crash(&job);
  pv_solver_cancel(job.life.solver);
  expect_old_result(&job, "cancel");
}

Test(limits, time_that_was_used_counts) {
  stored_job job;
  start_climb(&job, "'time_limit':500");
  crash_late(&job, 500, 0);
  expect_old_result(&job, "time_limit");
  start_climb(&job, "'time_limit':1000");
  crash_late(&job, 500, 0);
  const pv_result *result = run_to(&job, PV_REPORT_DONE);
  cr_expect(result->status == PV_STATUS_OPTIMAL && result->objective.at[0] == 17 && result->statistics.seconds > 500);
  end_job(&job);
}

Test(limits, a_stall_goes_on) {
  stored_job job;
  start_climb(&job, "'stall_limit':300");
  usleep(2000);
  run_to(&job, PV_REPORT_BOUND);
  cr_expect_geq(pv_solver_checkpoint(job.life.solver).stalled, 0.002);
  crash_late(&job, 400, 300);
  expect_old_result(&job, "stall_limit");
}

Test(limits, failures_add_up) {
  stored_job job;
  start_job(&job, queens(9, "depth_first", ",'failure_limit':60"));
  run_to(&job, PV_REPORT_DONE);
  crash(&job);
  cr_expect_eq(run_to(&job, PV_REPORT_PROGRESS)->statistics.failures, 60);
  expect_old_result(&job, "failure_limit");
}

Test(limits, no_memory_at_all_keeps_the_old_result) {
  for (int enumerates = 0; enumerates < 2; enumerates++) {
    stored_job job;
    start_job(&job,
              model_of("{" CLIMB ",%s}", enumerates ? "'options':{'solutions':9}" : "'objective':{'maximize':'x'}"));
    run_to(&job, PV_REPORT_SOLUTION);
    job.budget.limit = 1;
    crash(&job);
    expect_old_result(&job, "memory_limit_mb");
  }
}

/* The pauses stand for a slow search. */
Test(limits, the_clock_stands_while_old_solutions_are_found_again) {
  stored_job job;
  start_job(&job, queens(6, "depth_first", ""));
  run_to(&job, PV_REPORT_SOLUTION);
  crash_late(&job, 500, 0);
  double began = pv_now();
  run_to(&job, PV_REPORT_PROGRESS);
  usleep(20000);
  double counted = run_to(&job, PV_REPORT_SOLUTION)->statistics.seconds - 500;
  cr_expect(counted >= 0 && counted <= pv_now() - began - 0.02, "%f seconds were counted", counted);
  end_job(&job);
}

Test(limits, it_stands_no_longer_than_it_had_run) {
  stored_job job;
  start_job(&job, queens(6, "depth_first", ",'time_limit':0.01"));
  job.model->options.time_limit = INFINITY;
  run_to(&job, PV_REPORT_SOLUTION);
  job.model->options.time_limit = 0.01;
  job.seconds = 0;
  crash_late(&job, 0.005, 0);
  run_to(&job, PV_REPORT_PROGRESS);
  usleep(20000);
  expect_old_result(&job, "time_limit");
}

Test(limits, it_runs_again_after_the_last_old_solution) {
  stored_job job;
  start_job(&job, queens(6, "depth_first", ""));
  run_to(&job, PV_REPORT_SOLUTION);
  crash_late(&job, 500, 0);
  run_to(&job, PV_REPORT_SOLUTION);
  usleep(2000);
  cr_expect_geq(run_to(&job, PV_REPORT_DONE)->statistics.seconds, 500.002);
  end_job(&job);
}

Test(limits, a_waiting_job_waits_again) {
  stored_job job;
  start_job(&job, queens(6, "auto", ",'on_demand':true"));
  run_to(&job, PV_REPORT_WAITING);
  for (int life = 0; life < 2; life++) {
    crash(&job);
    cr_expect_eq(run_to(&job, PV_REPORT_WAITING)->solution_count, 1);
  }
  pv_solver_allow(job.life.solver, 2);
  crash(&job);
  cr_expect_eq(run_to(&job, PV_REPORT_WAITING)->solution_count, 3);
  end_job(&job);
}

Test(limits, a_dialogue_begins_again_and_old_answers_are_stale) {
  stored_job job;
  start_job(&job, queens(6, "guided", ""));
  run_to(&job, PV_REPORT_WAITING);
  crash(&job);
  pv_decision decision = {.kind = PV_DECIDE_ALTERNATIVE, .suggestion = 1};
  cr_expect_eq(pv_solver_decide(job.life.solver, decision), PV_DECISION_STALE);
  run_to(&job, PV_REPORT_WAITING);
  cr_expect_eq(pv_solver_decide(job.life.solver, decision), PV_DECISION_STALE);
  cr_expect_eq(pv_solver_decide(job.life.solver, (pv_decision){.kind = PV_DECIDE_AUTO}), PV_DECISION_TAKEN);
  crash(&job);
  cr_expect_eq(run_to(&job, PV_REPORT_DONE)->solution_count, 4);
  end_job(&job);
}

Test(limits, the_deadline_allows_for_finding_old_solutions_again) {
  stored_job job;
  start_job(&job, queens(6, "depth_first", ",'time_limit':600"));
  run_to(&job, PV_REPORT_SOLUTION);
  crash_late(&job, 500, 0);
  cr_assert(isinf(pv_solver_deadline(job.life.solver)));
  run_to(&job, PV_REPORT_PROGRESS);
  cr_assert_gt(pv_solver_deadline(job.life.solver), pv_now() + 500);
  end_job(&job);
}

Test(limits, old_solutions_do_not_count_against_memory_limit_mb) {
  stored_job job;
  start_job(&job, queens(6, "depth_first", ",'memory_limit_mb':1"));
  run_to(&job, PV_REPORT_SOLUTION);
  crash(&job);
  for (int64_t other = 100; other < 100000; other++)
    pv_solver_exclude(job.life.solver, &(pv_solution){.values = (int64_t[6]){other}});
  cr_assert_eq(run_to(&job, PV_REPORT_DONE)->solution_count, 4);
  end_job(&job);
}
