/* Solves that are large enough for their assistants to take part. */
#include "tests/engine/shop.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(threads, .timeout = 600);

/* Counts the distinct values of the first `width` variables, which are digits. */
static void expect_each_once(pv_model *model, int assistants, int32_t width, int32_t expected) {
  int64_t *seen = pv_keep(&model->memory, (size_t)expected, sizeof *seen);
  int32_t count = 0;
  run job;
  run_start(&job, model, assistants);
  for (const pv_solution *found = NULL; (found = run_next_solution(&job)); count++) {
    cr_assert_lt(count, expected);
    for (int32_t i = 0; i < width; i++)
      seen[count] = 10 * seen[count] + found->values[i];
    for (int32_t i = 0; i < count; i++)
      if (seen[i] == seen[count])
        cr_assert_fail("%ld came twice", seen[i]);
  }
  cr_expect(run_finish(&job).complete);
  cr_expect_eq(count, expected);
  pv_model_free(model);
}

Test(threads, each_solution_comes_once_however_many_assist) {
  for (int assistants = 0; assistants <= MOST_ASSISTANTS; assistants++)
    expect_each_once(queens(10, "auto", ",'threads':4"), assistants, 10, 724);
}

Test(threads, each_output_comes_once_whatever_is_branched_on_first) {
  for (int hidden_first = 0; hidden_first < 2; hidden_first++)
    expect_each_once(
        model_of("{'variables':{'a':{'min':0,'max':7,'size':3},'b':{'min':0,'max':7,'size':2}},"
                 "'constraints':['all_different(a, b)'],'output':['a'],'options':{'solutions':'all','threads':3},"
                 "'search':{'branch':[{'variables':'%s'}]}}",
                 hidden_first ? "b" : "a"),
        2, 3, 8 * 7 * 6);
}

Test(threads, a_count_that_leaves_solutions_out_is_not_complete) {
  for (int64_t wanted = 30; wanted < 40; wanted++) {
    pv_model *model = queens(7, "auto", ",'threads':4");
    model->options.solutions = wanted;
    run job;
    run_start(&job, model, 3);
    pv_result result = run_finish(&job);
    cr_expect(result.solution_count == wanted && !result.complete);
    pv_model_free(model);
  }
}

Test(threads, parts_and_rivals_prove_the_optimum_of_one_thread) {
  for (uint64_t seed = 0; seed < 8; seed++) {
    pv_model *model = random_job_shop(seed, 7, 6, 1);
    int64_t optimum = solve(model, NULL, 1).result.objective.at[0];
    model->options.threads = 3;
    model->options.learning = seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
    run job;
    run_start(&job, model, 2);
    while (run_next_solution(&job))
      cr_expect_leq(pv_solver_result(job.solver)->bound.at[0], optimum);
    pv_result result = run_finish(&job);
    cr_expect(result.status == PV_STATUS_OPTIMAL && result.objective.at[0] == optimum, "seed %lu", seed);
    pv_model_free(model);
  }
}

Test(threads, every_limit_ends_the_assistants_too) {
  const char *const cases[][2] = {{",'threads':4,'time_limit':0.1", "time_limit"},
                                  {",'threads':4,'failure_limit':3000", "failure_limit"},
                                  {",'threads':4", "cancel"}};
  for (int i = 0; i < 3; i++) {
    pv_model *model = queens(18, "auto", cases[i][0]);
    run job;
    run_start(&job, model, 3);
    for (int found = 0; i == 2 && found < 20; found++)
      run_next_solution(&job);
    if (i == 2)
      pv_solver_cancel(job.solver);
    run_until(&job, PV_REPORT_DONE);
    cr_expect_eq(pv_solver_assist(job.solver, 0), PV_ASSIST_NEVER);
    pv_result result = run_finish(&job);
    cr_expect(!result.complete);
    cr_expect_str_eq(result.stopped_by, cases[i][1]);
    pv_model_free(model);
  }
}
