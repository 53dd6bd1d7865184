/* The population, and which models it takes on. */
#include "engine/model/solver.h"
#include "engine/scheduling/project/population.h"
#include "tests/project/sample.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(searching, .timeout = 120);

enum { TASKS = 40, WORK = 300000 };

Test(searching, a_seed_repeats_wherever_it_pauses) {
  for (int32_t seed = 0; seed < 4; seed++) {
    sample made;
    open_sample(&made, (sample_shape){TASKS, seed < 2 ? 1 : 1000, seed % 2}, (uint64_t)seed);
    pv_population whole;
    pv_population paused;
    pv_open_population(&whole, &made.view.project, 7, &made.memory);
    pv_open_population(&paused, &made.view.project, 7, &made.memory);
    pv_run_population(&whole, WORK);
    while (paused.epoch_length < whole.epoch_length || paused.born < whole.born ||
           pv_decoder_work(&paused.decoder) < pv_decoder_work(&whole.decoder))
      pv_run_population(&paused, pv_decoder_work(&paused.decoder) + 1);
    cr_assert_eq(whole.born, paused.born);
    cr_assert_eq(whole.count, paused.count);
    cr_assert_arr_eq(whole.best.starts, paused.best.starts, TASKS * sizeof(int64_t));
    check_plan(&made, &whole.best);
    close_sample(&made);
  }
}

Test(searching, it_takes_up_a_better_schedule) {
  sample made;
  open_sample(&made, (sample_shape){TASKS, 1, false}, 3);
  pv_population ahead;
  pv_population behind;
  pv_open_population(&ahead, &made.view.project, 1, &made.memory);
  pv_open_population(&behind, &made.view.project, 2, &made.memory);
  pv_run_population(&ahead, WORK);
  pv_run_population(&behind, 1);
  cr_assert(check_plan(&made, &ahead.best));
  pv_project_plan incoming = pv_new_project_plan(&made.view.project, &made.memory);
  pv_project_plan_from_solution(&made.view, &made.solution, &incoming);
  pv_population_adopt(&behind, &incoming);
  while (behind.best.cost.makespan == INT64_MAX)
    pv_run_population(&behind, pv_decoder_work(&behind.decoder) + 1);
  cr_assert_leq(behind.best.cost.makespan, ahead.best.cost.makespan);
  cr_assert(check_plan(&made, &behind.best));
  close_sample(&made);
}

Test(searching, a_large_project_pauses_within_a_pass) {
  enum { MANY = 5000, SLICE = 2000 };
  sample made;
  open_sample(&made, (sample_shape){MANY, 60, false}, 5);
  pv_population population;
  pv_open_population(&population, &made.view.project, 1, &made.memory);
  int pauses = 0;
  for (int64_t limit = SLICE; population.best.cost.makespan == INT64_MAX; limit += SLICE) {
    pv_run_population(&population, limit);
    pauses += population.decoder.placed > 0 && population.decoder.placed < MANY;
  }
  cr_assert_gt(pauses, 10);
  cr_assert(check_plan(&made, &population.best));
  close_sample(&made);
}

Test(searching, it_reaches_the_optima_that_the_solver_proves) {
  int feasible = 0;
  for (int32_t seed = 0; seed < 30; seed++) {
    sample made;
    open_sample(&made, (sample_shape){7, 1, seed % 2}, (uint64_t)seed);
    pv_population population;
    pv_open_population(&population, &made.view.project, 1, &made.memory);
    pv_run_population(&population, WORK / 10);
    pv_solver *solver = pv_solver_new(made.model, NULL);
    for (const pv_report *report = NULL; !report || report->type != PV_REPORT_DONE;)
      report = pv_solver_step(solver, INFINITY);
    const pv_result *result = pv_solver_result(solver);
    bool passes = check_plan(&made, &population.best);
    cr_assert_null(result->error, "%s", result->error);
    cr_assert_eq(result->status, passes ? PV_STATUS_OPTIMAL : PV_STATUS_INFEASIBLE, "seed %d", seed);
    cr_assert(!passes || result->objective.at[0] == population.best.cost.makespan, "seed %d", seed);
    feasible += passes;
    pv_solver_free(solver);
    close_sample(&made);
  }
  cr_assert_gt(feasible, 20);
}

Test(searching, it_declines_what_it_cannot_schedule) {
#define TWO_TASKS "'tasks':[{'id':'a','duration':1},{'id':'b','duration':1}]"
  static const char *const others[] = {
      "{'tasks':[{'id':'a','duration':1,'optional':true}]}",
      "{'resources':[{'id':'r','unavailable':[[1,2]]}]," TWO_TASKS "}",
      "{" TWO_TASKS ",'precedences':[{'before':'a','after':'b','min_lag':-1}]}",
      "{" TWO_TASKS ",'precedences':[{'before':'a','after':'b','max_lag':1}]}",
      "{" TWO_TASKS ",'precedences':[{'before':'a','after':'b','type':'start_to_start'}]}",
      "{" TWO_TASKS ",'precedences':[{'before':'a','after':'b'},{'before':'b','after':'a'}]}",
      "{'resources':[{'id':'r','capacity':2}],'tasks':[{'id':'a','duration':1,'uses':{'r':3}}]}"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
    pv_model *model = read_model(others[i]);
    pv_project_model view;
    cr_assert_not(pv_is_project(model) && pv_model_project(&view, model, &model->memory), "%s", others[i]);
    pv_model_free(model);
  }
}
