/* Where tasks end up: as early as does no harm, as near to a hint as can be, and as a phase asks. */
#include "engine/model/lists/shifting.h"
#include "engine/model/solving/board.h"
#include "tests/schedules/sample.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <inttypes.h>

TestSuite(placing, .timeout = 900);

/* Runs to the end, and gives the last solution in `memory`. */
static pv_result solve(pv_model *model, pv_solution *last, pv_memory *memory) {
  run job;
  run_start(&job, model, 0);
  *last = pv_new_solution(model, memory);
  for (const pv_solution *found = NULL; (found = run_next_solution(&job));)
    pv_copy_solution(model, last, found);
  return run_finish(&job);
}

static bool is_no_worse(const pv_model *model, const pv_score *score, const pv_score *best) {
  for (int32_t i = 0; i < best->count; i++)
    if (score->at[i] != best->at[i])
      return (score->at[i] > best->at[i]) == model->objectives.at[i].maximize;
  return true;
}

/* A task that could start earlier by itself, or -1. */
static int32_t find_late_task(const pv_model *model, pv_solution *solution, const pv_score *best, pv_memory *memory) {
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_placement placed = solution->tasks[t];
    for (int64_t start = 0; placed.present && start < placed.start; start++) {
      pv_verdict verdict;
      solution->tasks[t].start = start;
      solution->tasks[t].end = start + placed.end - placed.start;
      if (pv_check_solution(model, solution, memory, &verdict) && is_no_worse(model, &verdict.objective, best))
        return t;
    }
    solution->tasks[t] = placed;
  }
  return -1;
}

static bool has_setups_or_lags(const sample *problem) {
  bool has = false;
  for (int r = 0; r < problem->resource_count; r++)
    has |= problem->resources[r].has_setups;
  for (int i = 0; i < problem->link_count; i++)
    has |= problem->links[i].max_lag != NONE || problem->links[i].min_lag < 0;
  return has;
}

Test(placing, no_task_of_an_optimal_schedule_could_start_earlier) {
  int tried = 0;
  for (uint64_t seed = 0; seed < 500; seed++) {
    sample problem = make_sample(OPEN, seed);
    if (has_setups_or_lags(&problem) || problem.objectives[0].terms[0].what > TARDY_TASKS)
      continue;
    pv_memory memory = {0};
    pv_text document = {.memory = &memory};
    for (int t = 0; t < problem.task_count; t++)
      problem.tasks[t].hinted_start = NONE;
    write_sample(&problem, &document);
    pv_model *model = read_document(document.at);
    pv_solution last;
    pv_result result = solve(model, &last, &memory);
    tried += result.status == PV_STATUS_OPTIMAL;
    if (result.status == PV_STATUS_OPTIMAL)
      cr_expect_eq(find_late_task(model, &last, &result.objective, &memory), -1, "%s", document.at);
    pv_model_free(model);
    pv_memory_clear(&memory);
  }
  cr_expect_gt(tried, 60);
}

Test(placing, a_task_stops_at_a_break_a_setup_or_its_due_date) {
  pv_model *model = read_document(
      "{'resources':[{'id':'crew','capacity':2,'unavailable':[[3,10]]},{'id':'booth','setup':{'a':{'b':4}}}],'tasks':["
      "{'id':'long','duration':4,'uses':{'crew':2}},{'id':'short','duration':3,'uses':{'crew':1}},"
      "{'id':'paused','duration':5,'pausable':true,'uses':{'crew':1}},"
      "{'id':'white','duration':2,'family':'a','uses':{'booth':1}},"
      "{'id':'black','duration':2,'family':'b','uses':{'booth':1}},{'id':'fresh','duration':2,'due':30},"
      "{'id':'pinned','duration':1}],'objective':{'minimize':'total_earliness()'}}");
  pv_placement tasks[] = {{20, 24, 0, true}, {30, 33, 0, true}, {40, 45, 0, true}, {10, 12, 0, true},
                          {20, 22, 0, true}, {50, 52, 0, true}, {9, 10, 0, true}};
  const int64_t starts[] = {10, 0, 14, 0, 6, 28, 9};
  pv_memory memory = {0};
  pv_workload load;
  cr_assert(pv_open_workload(&load, model, &memory));
  cr_expect(pv_shift_left(&load, (bool[7]){[6] = true}, &(pv_solution){.tasks = tasks, NULL}, &memory));
  for (int t = 0; t < model->tasks.count; t++)
    cr_expect_eq(tasks[t].start, starts[t], "task %d starts at %" PRId64, t, tasks[t].start);
  pv_model_free(model);
  pv_memory_clear(&memory);
}

/* Machines whose first task has grown by `unit` + 1, so that the rest must give way; the first can start earlier. */
static pv_model *overrun_plan(int machines, int64_t unit) {
  pv_memory memory = {0};
  pv_text resources = {.memory = &memory};
  pv_text tasks = {.memory = &memory};
  pv_text hint = {.memory = &memory};
  for (int t = 0; t < 3 * machines; t++) {
    const char *comma = t > 0 ? "," : "";
    if (t % 3 == 0)
      pv_text_format(&resources, "%s{'id':'m%d'}", comma, t / 3);
    pv_text_format(&tasks, "%s{'id':'t%d','duration':%" PRId64 ",'uses':{'m%d':1}}", comma, t,
                   t % 3 == 0 ? 6 * unit + 1 : 5 * unit, t / 3);
    pv_text_format(&hint, "%s't%d':{'start':%" PRId64 "}", comma, t, (10 + 6 * (t % 3) - (t % 3 > 0)) * unit);
  }
  pv_model *model = model_of("{'resources':[%s],'tasks':[%s],'hint':{'tasks':{%s}},'objective':{'minimize':"
                             "'total_shift()'},'options':{'failure_limit':500}}",
                             resources.at, tasks.at, hint.at);
  pv_memory_clear(&memory);
  return model;
}

Test(placing, the_least_total_shift_is_proved_on_any_unit_of_time) {
  enum { MACHINES = 6 };
  for (int64_t unit = 10; unit < 100000000000; unit *= 1000) {
    pv_memory memory = {0};
    pv_model *model = overrun_plan(MACHINES, unit);
    pv_solution last;
    pv_result result = solve(model, &last, &memory);
    cr_expect_eq(result.status, PV_STATUS_OPTIMAL, "unit %" PRId64, unit);
    cr_expect_eq(result.objective.at[0], MACHINES * (unit + 1));
    cr_expect_lt(result.statistics.propagations, 100000);
    pv_model_free(model);
    pv_memory_clear(&memory);
  }
}

Test(placing, a_phase_may_name_an_optional_task_and_leaves_it_optional) {
  static const char *const objectives[] = {"makespan()", "-present(extra)"};
  for (int wanted = 0; wanted < 2; wanted++) {
    pv_memory memory = {0};
    pv_model *model =
        model_of("{'tasks':[{'id':'main','duration':2},{'id':'extra','duration':3,'deadline':9,'optional':true}],"
                 "'objective':{'minimize':'%s'},'search':{'strategy':'depth_first','branch':[{'variables':"
                 "['start(extra)','mode(extra)'],'value':'max'}]}}",
                 objectives[wanted]);
    pv_solution last;
    cr_expect_eq(solve(model, &last, &memory).status, PV_STATUS_OPTIMAL);
    cr_expect_eq(last.tasks[1].present, wanted);
    cr_expect(!wanted || last.tasks[1].start == 2, "%" PRId64, last.tasks[1].start);
    pv_model_free(model);
    pv_memory_clear(&memory);
  }
}

/* No two of the three clash, but the lags make all three overlap by a unit. */
Test(placing, a_time_table_does_not_chase_a_lag_through_fine_units) {
  static const char *const objectives[] = {"total_completion()", "2 * total_shift() + makespan()"};
  for (int i = 0; i < 2; i++) {
    pv_memory memory = {0};
    pv_model *model = model_of(
        "{'resources':[{'id':'r','capacity':4}],'tasks':[{'id':'a','duration':2000007,'uses':{'r':2}},"
        "{'id':'b','duration':8000025,'release':3000009,'uses':{'r':1}},{'id':'c','duration':2000007,'uses':{'r':2}}],"
        "'precedences':[{'before':'a','after':'b','type':'start_to_start','max_lag':0},"
        "{'before':'a','after':'c','type':'start_to_start','min_lag':2000006,'max_lag':2000006}],"
        "'hint':{'tasks':{'a':{'start':5000000}}},'objective':{'minimize':'%s'},"
        "'options':{'failure_limit':2000,'memory_limit_mb':64}}",
        objectives[i]);
    pv_solution last;
    pv_result result = solve(model, &last, &memory);
    cr_expect_eq(result.status, PV_STATUS_INFEASIBLE, "%s", objectives[i]);
    cr_expect_lt(result.statistics.propagations, 500000, "%" PRId64, result.statistics.propagations);
    pv_model_free(model);
    pv_memory_clear(&memory);
  }
}
