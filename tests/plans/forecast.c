/* Time passes over a revision that has no schedule of its own. */
#include "engine/model/solver.h"
#include "tests/plans/support.h"

#include <math.h>

PLAN_SUITE(forecast);

#define NONE PV_NOT_GIVEN
#define BREAKDOWN "{'update_resource':{'id':'m','unavailable':[[10,50]]}}"

static void put_chain(int last_start) {
  put("{'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':10,'uses':{'m':1}},"
      "{'id':'b','duration':4,'uses':{'m':1},'after':['a']},{'id':'c','duration':3,'uses':{'m':1},'after':['b']}]}");
  schedule(text_of("'a':{'start':0,'end':10,'mode':0},'b':{'start':10,'end':14,'mode':0},"
                   "'c':{'start':%d,'end':%d,'mode':0}",
                   last_start, last_start + 3));
}

static void expect_only_the_first_begun(int64_t end) {
  expect_standing("a", PV_TASK_BEGUN, 0, end, 0);
  expect_standing("b", PV_TASK_FREE, NONE, NONE, -1);
  expect_standing("c", PV_TASK_FREE, NONE, NONE, -1);
}

Test(forecast, nothing_runs_in_a_breakdown_that_no_solve_has_seen) {
  put_chain(14);
  apply(BREAKDOWN);
  change("{'now':20}");
  expect_only_the_first_begun(10);
  solve();
  expect_shown("solution/tasks/b/start", "50");
}

Test(forecast, nothing_overtakes_a_task_that_takes_longer) {
  put_chain(14);
  apply("{'update_task':{'id':'a','duration':30}}");
  change("{'now':20}");
  expect_only_the_first_begun(NONE);
}

Test(forecast, a_task_that_kept_its_place_waits_for_one_that_did_not) {
  put_chain(30);
  apply("{'update_task':{'id':'a','duration':11}}");
  change("{'now':40}");
  expect_only_the_first_begun(11);
}

Test(forecast, a_change_that_disturbs_nothing_holds_nothing_back) {
  put_chain(16);
  apply("{'add_task':{'id':'d','duration':1}}");
  change("{'now':20}");
  expect_standing("c", PV_TASK_BEGUN, 16, 19, 0);
  expect_standing("d", PV_TASK_FREE, NONE, NONE, -1);
}

Test(forecast, time_moves_before_the_changes_of_its_own_batch) {
  put_chain(14);
  change("{'now':20,'changes':[" BREAKDOWN "]}");
  expect_standing("c", PV_TASK_BEGUN, 14, 17, 0);
}

Test(forecast, a_pin_that_can_be_met_becomes_fact) {
  put_chain(14);
  apply("{'pin':{'id':'c','start':16}}");
  change("{'now':20}");
  expect_standing("c", PV_TASK_BEGUN, 16, 19, 0);
}

Test(forecast, a_pin_that_no_schedule_has_met_stays_in_conflict) {
  put_chain(14);
  apply("{'pin':{'id':'b'}},{'pin':{'id':'c','start':5}}");
  change("{'now':12}");
  reload();
  change("{'now':20}");
  expect_standing("b", PV_TASK_BEGUN, 10, 14, 0);
  expect_standing("c", PV_TASK_PINNED, 5, NONE, -1);
  pv_solver *solver = pv_solver_new(model(), NULL);
  const pv_report *report = NULL;
  while (!report || report->type != PV_REPORT_DONE)
    report = pv_solver_step(solver, INFINITY);
  cr_assert(report->result->conflict && report->result->conflict->count == 1);
  cr_expect_str_eq(report->result->conflict->members[0].pointer, "/pins/c");
  pv_solver_free(solver);
  apply("{'unpin':'c'}");
  solve();
  expect_shown("solution/tasks/c/start", "20");
}

Test(forecast, a_lack_of_memory_makes_no_fact) {
  put_chain(14);
  apply(BREAKDOWN);
  size_t used = budget.used;
  for (budget.limit = used + 1; !try_text(pv_plan_change, "{'now':20}"); budget.limit += 2000)
    cr_assert(error.status == 413 && budget.used == used);
  budget.limit = 0;
  expect_only_the_first_begun(10);
}
