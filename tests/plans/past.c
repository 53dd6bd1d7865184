/* What has begun, what is pinned, and the schedule that a revision starts from. */
#include "engine/model/planning/standard.h"
#include "engine/model/solver.h"
#include "tests/plans/support.h"

#include <math.h>

PLAN_SUITE(past);

#define NONE PV_NOT_GIVEN
#define MODES "'modes':[{'duration':6,'uses':{'saw':1}},{'duration':4,'uses':{'laser':1}}]"
#define PROBLEM                                                                                                        \
  "{'resources':[{'id':'saw'},{'id':'laser'}],'tasks':[{'id':'a','duration':10,'uses':{'saw':1},'pausable':true},"     \
  "{'id':'b'," MODES "},{'id':'c','duration':1,'optional':true}]}"

static void put_scheduled(void) {
  put(PROBLEM);
  schedule("'a':{'start':2,'end':12,'mode':0},'b':{'start':20,'end':24,'mode':1},'c':null");
}

Test(past, a_task_begins_once_now_passes_its_start) {
  put_scheduled();
  change("{'now':2}");
  expect_standing("a", PV_TASK_FREE, NONE, NONE, -1);
  change("{'now':3}");
  expect_standing("a", PV_TASK_BEGUN, 2, NONE, 0);
  change("{'now':30}");
  expect_standing("a", PV_TASK_BEGUN, 2, 12, 0);
  expect_standing("b", PV_TASK_BEGUN, 20, 24, 1);
  expect_standing("c", PV_TASK_FREE, NONE, NONE, -1);
  expect_shown("actuals", "{}");
}

Test(past, an_end_that_has_passed_stays_until_the_duration_changes) {
  put_scheduled();
  change("{'now':5,'changes':[{'update_resource':{'id':'saw','unavailable':[[4,7]]}}]}");
  change("{'now':14}");
  expect_standing("a", PV_TASK_BEGUN, 2, NONE, 0);
  change("{'now':15,'changes':[{'update_resource':{'id':'saw','unavailable':[[3,9]]}}]}");
  expect_standing("a", PV_TASK_BEGUN, 2, 15, 0);
  apply("{'update_resource':{'id':'saw','unavailable':null}},{'started':{'id':'a','at':2}}");
  expect_standing("a", PV_TASK_BEGUN, 2, 15, 0);
  apply("{'update_task':{'id':'a','duration':11}}");
  expect_standing("a", PV_TASK_BEGUN, 2, 13, 0);
}

Test(past, reports_overrule_what_was_presumed) {
  put_scheduled();
  change("{'now':22,'changes':[{'started':{'id':'a','at':4}},{'finished':{'id':'b','at':9}},{'finished':{'id':'c','at':"
         "0}}]}");
  expect_standing("a", PV_TASK_BEGUN, 4, 14, 0);
  expect_standing("b", PV_TASK_BEGUN, 5, 9, 1);
  expect_standing("c", PV_TASK_BEGUN, 0, 0, 0);
  refuse("{'finished':{'id':'a','at':3}}", "/changes/0/finished/at", "started at 4");
  refuse("{'started':{'id':'b'}}", "/changes/0/started", "finished at 9");
  refuse("{'pin':{'id':'a','start':30}}", "/changes/0/pin", "reported started");
  apply("{'finished':{'id':'a'}},{'started':{'id':'b','at':1,'mode':0}},{'update_task':{'id':'a','release':8,'duration'"
        ":1}}");
  expect_standing("a", PV_TASK_BEGUN, 4, 22, 0);
  expect_standing("b", PV_TASK_BEGUN, 1, 9, 0);
  expect_shown("actuals", "{'a':{'started':4,'finished':22},'b':{'started':1,'finished':9},"
                          "'c':{'started':null,'finished':0}}");
}

Test(past, a_mode_is_never_guessed) {
  put(PROBLEM);
  refuse("{'started':{'id':'b'}}", "/changes/0/started", "with a 'mode'");
  apply("{'pin':{'id':'b','mode':1}},{'started':{'id':'b'}}");
  expect_standing("b", PV_TASK_BEGUN, 0, NONE, 1);
  expect_shown("pins", "{}");
}

Test(past, a_pin_or_a_release_makes_a_task_wait_again) {
  put_scheduled();
  change("{'now':21,'changes':[{'pin':{'id':'a','start':2}},{'pin':{'id':'b'}}]}");
  expect_shown("pins", "{}");
  refuse("{'pin':{'id':'a','start':3}}", "/changes/0/pin/start", "taken to have begun at 2");
  refuse("{'pin':{'id':'c','start':20}}", "/changes/0/pin/start", "since 'now' is 21");
  apply("{'pin':{'id':'a','start':25}},{'update_task':{'id':'b','release':21}}");
  change("{'now':25}");
  expect_standing("a", PV_TASK_PINNED, 25, NONE, -1);
  expect_standing("b", PV_TASK_FREE, NONE, NONE, -1);
  expect_shown("pins", "{'a':{'start':25,'mode':null}}");
  change("{'now':26}");
  expect_standing("a", PV_TASK_BEGUN, 25, NONE, 0);
  expect_shown("pins", "{}");
}

Test(past, changes_that_no_solve_has_seen_overrule_the_last_schedule) {
  put_scheduled();
  apply("{'pin':{'id':'b'}},{'update_task':{'id':'a','release':3}}");
  expect_shown("pins", "{'b':{'start':20,'mode':1}}");
  apply("{'pin':{'id':'b','start':40}}");
  change("{'now':30}");
  expect_standing("a", PV_TASK_FREE, NONE, NONE, -1);
  apply("{'unpin':'b'}");
  expect_standing("b", PV_TASK_FREE, NONE, NONE, -1);
}

Test(past, a_mode_is_followed_to_its_new_place) {
  put_scheduled();
  apply("{'pin':{'id':'b'}},{'update_task':{'id':'b','modes':[{'duration':5,'uses':{'laser':1}},{'duration':9}]}}");
  cr_expect_eq(model()->hint.tasks[1].mode, 0);
  expect_shown("pins/b/mode", "0");
  refuse("{'update_task':{'id':'b','modes':[{'duration':9}]}}", "/changes/0/update_task/modes", "unpin it first");
  change("{'now':21,'changes':[{'update_task':{'id':'b'," MODES "}}]}");
  expect_standing("b", PV_TASK_BEGUN, 20, NONE, 1);
  refuse("{'update_task':{'id':'b','modes':null,'duration':1}}", "/changes/0/update_task/modes", "taken to have begun");
  apply("{'update_task':{'id':'b','release':21,'modes':null,'duration':1}}");
  pv_placement hinted = model()->hint.tasks[1];
  cr_expect(hinted.start == 20 && hinted.mode == -1 && hinted.end == NONE);
}

Test(past, the_hint_is_the_last_schedule) {
  put("{'variables':{'x':{'min':1,'max':9},'on':{'type':'bool','size':2}},'tasks':[{'id':'a','duration':2}],"
      "'constraints':['start(a) >= x + 2','on[1]'],'hint':{'tasks':{'a':{'start':50}}}}");
  solve();
  apply("{'add_task':{'id':'new','duration':1}}");
  const pv_model *read = model();
  cr_expect(read->hint.tasks[0].start == 3 && read->hint.values[0] == 1 && read->hint.values[2] == 1);
  cr_expect(read->hint.tasks[1].start == NONE && read->hint.tasks[1].present && read->hint.tasks[1].mode == -1);
  expect_shown("solution/tasks", "{'a':{'start':3,'end':5,'mode':0}}");
  put("{'variables':{'y':{'min':1,'max':9},'x':{'min':1,'max':9}}}");
  read = model();
  cr_expect(read->hint.values[0] == NONE && read->hint.values[1] == 1);
}

Test(past, a_new_problem_keeps_the_past_of_tasks_that_remain) {
  put_scheduled();
  change("{'now':21,'changes':[{'started':{'id':'b'}},{'pin':{'id':'c','start':30}}]}");
  refuse_with(pv_plan_put, "{'tasks':[{'id':'b','duration':1}]}", "/tasks/0", "has begun");
  refuse_with(pv_plan_put, "{'clock':{'origin':'2027-01-04T08:00:00Z','unit':'hour'}}", "/clock", "cannot change");
  put("{'resources':[{'id':'laser'}],'tasks':[{'id':'c','duration':1},{'id':'b','duration':1,'uses':{'laser':1}}]}");
  expect_standing("b", PV_TASK_BEGUN, 21, NONE, 0);
  expect_shown("pins", "{'c':{'start':30,'mode':null}}");
  put(PROBLEM);
  expect_standing("a", PV_TASK_FREE, NONE, NONE, -1);
  expect_standing("b", PV_TASK_BEGUN, 21, NONE, 1);
}

Test(past, times_may_be_dates) {
  put("{'clock':{'origin':'2027-01-04T08:00:00+01:00','unit':'hour'},'tasks':[{'id':'a','duration':2}]}");
  solve();
  change("{'now':'2027-01-04T10:00:00Z','changes':[{'update_task':{'id':'a','release':'2027-01-04T09:00:00+01:00'}}]}");
  expect_standing("a", PV_TASK_FREE, NONE, NONE, -1);
  apply("{'started':{'id':'a','at':'2027-01-04T09:00:00Z'}}");
  expect_standing("a", PV_TASK_BEGUN, 2, NONE, 0);
  expect_shown("solution/tasks/a/end_at", "'2027-01-04T10:00:00+01:00'");
}

static void expect_best(int64_t objective) {
  pv_solver *solver = pv_solver_new(model(), NULL);
  const pv_report *report = NULL;
  while (!report || report->type != PV_REPORT_DONE)
    report = pv_solver_step(solver, INFINITY);
  cr_expect(report->result->status == PV_STATUS_OPTIMAL && report->result->objective.at[0] == objective,
            "status %d, objective %lld", report->result->status, (long long)report->result->objective.at[0]);
  pv_solver_free(solver);
}

Test(past, a_plan_with_nothing_ahead_keeps_its_objective) {
  static const char *const objectives[] = {"", "'objective':{'minimize':'total_completion()'},"};
  for (int o = 0; o < 2; o++) {
    pv_plan_drop(plan);
    plan = NULL;
    put(text_of("{%s'resources':[{'id':'m'}]}", objectives[o]));
    expect_best(0);
    for (int t = 0; t < 64; t++)
      apply(text_of("{'add_task':{'id':'t%d','duration':1,'release':%d,'uses':{'m':1}}}", t, t));
    solve();
    change("{'now':100}");
    solve();
    change("{'now':200}");
    expect_best(o ? 64 * 65 / 2 : 64);
    solution = (pv_slice){0};
  }
}

Test(past, a_task_that_went_ahead_breaks_its_precedence_for_good) {
  put("{'tasks':[{'id':'a','duration':10},{'id':'gate','duration':0,'after':['a']},"
      "{'id':'b','duration':2,'after':['gate']}]}");
  solve();
  change("{'now':5,'changes':[{'started':{'id':'b','at':5}}]}");
  expect_best(10);
}

Test(past, a_precedence_to_the_end_of_a_running_task_still_binds) {
  put("{'tasks':[{'id':'a','duration':1,'release':4,'due':50},{'id':'b','duration':10,'deadline':10}],"
      "'precedences':[{'before':'a','after':'b','type':'end_to_end'}],'objective':{'minimize':'total_earliness()'}}");
  solve();
  change("{'now':2}");
  expect_best(40);
}

Test(past, the_tolerance_counts_from_now) {
  put("{'tasks':[{'id':'a','duration':2000}]}");
  change("{'now':500000}");
  pv_score origin = pv_origin_of(pv_remainder_of(model(), &memory), 500000, &memory);
  cr_expect_eq(pv_tolerated(502000, origin.at[0], 0.005), 502010);
}
