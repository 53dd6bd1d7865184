/* Particular conflicts: their members, their words, and what is left of them when the search is cut short. */
#include "engine/model/conflicts/explainer.h"
#include "engine/model/planning/situation.h"
#include "protocol/report.h"
#include "tests/conflicts/support.h"
#include "tests/schedules/sample.h"

#include <math.h>

CONFLICT_SUITE(cases);

/* Each member as "pointer=name", and then "?" unless it is minimal. The sentence may be NULL; in it, ' stands for ". */
static void expect_conflict(const pv_explanation *conflict, const char *members, const char *sentence) {
  cr_assert(conflict, "no conflict, where %s is expected", members);
  pv_memory memory = {0};
  pv_text listed = {.memory = &memory};
  for (int32_t i = 0; i < conflict->count; i++)
    pv_text_format(&listed, "%s%s=%s", i ? " " : "", conflict->members[i].pointer,
                   conflict->members[i].name ? conflict->members[i].name : "");
  pv_text_add(&listed, conflict->is_minimal ? "" : "?");
  cr_expect_str_eq(listed.at, members);
  char *said = pv_keep_text(&memory, conflict->sentence, strlen(conflict->sentence));
  for (char *quote = said; (quote = strchr(quote, '"'));)
    *quote = '\'';
  cr_expect(!sentence || strstr(said, sentence), "%s", said);
  pv_memory_clear(&memory);
}

static void expect(const char *document, const char *members, const char *sentence) {
  pv_model *model = read_document(document);
  pv_solver *solver = solve_in_slices(model);
  expect_conflict(pv_solver_result(solver)->conflict, members, sentence);
  pv_solver_free(solver);
  pv_model_free(model);
}

#define SAW                                                                                                            \
  "'resources':[{'id':'drill'},{'id':'saw'}],'tasks':[{'id':'x','duration':1,'uses':{'drill':1},'deadline':9},"        \
  "{'id':'a','duration':3,'uses':{'saw':1},'deadline':4},{'id':'b','duration':2,'uses':{'saw':1},'deadline':4}]"

Test(cases, two_deadlines_and_a_machine) {
  expect("{" SAW "}", "/tasks/1/deadline=a /tasks/2/deadline=b /resources/1=saw",
         "These cannot all hold: 'a' (which takes 3) must end by 4; 'b' (which takes 2) must end by 4; and 'saw' does "
         "one task at a time. Without any one of them, the others can be met.");
}

Test(cases, a_task_that_needs_too_much_is_named) {
  expect("{'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':1,'uses':{'m':2}},{'id':'b','duration':0,'uses':{'m':"
         "5}},{'id':'c','duration':1,'optional':true,'uses':{'m':3}}]}",
         "/resources/0=m", "This cannot hold: 'm' does one task at a time, but 'a' needs 2.");
  expect("{'resources':[{'id':'m','capacity':0}],'tasks':[{'id':'a','duration':1,'uses':{'m':1}}]}", "/resources/0=m",
         "'m' has a capacity of 0, but 'a' needs 1.");
  expect("{'resources':[{'id':'m'},{'id':'n'}],'tasks':[{'id':'a','modes':[{'duration':1,'uses':{'m':2}},"
         "{'duration':1,'uses':{'n':3}}]},{'id':'b','modes':[{'duration':1,'uses':{'m':9}},{'duration':1}]}]}",
         "/resources/0=m /resources/1=n",
         "but 'a' needs 2 in mode 0; and 'n' does one task at a time, but 'a' needs 3 in mode 1.");
  expect("{'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':1,'optional':true,'uses':{'m':2}}],"
         "'constraints':['present(a)']}",
         "/constraints/0= /resources/0=m", "but 'a' needs 2 if present.");
}

Test(cases, a_budget_says_what_draws_on_it) {
  expect("{'resources':[{'id':'cash','capacity':9,'renewable':false}],'tasks':["
         "{'id':'a','duration':1,'uses':{'cash':1}},{'id':'b','duration':0,'uses':{'cash':5}},"
         "{'id':'c','duration':1,'uses':{'cash':2}},{'id':'d','duration':1,'optional':true,'uses':{'cash':8}},"
         "{'id':'e','modes':[{'duration':1,'uses':{'cash':7}},{'duration':2,'uses':{'cash':3}}]}]}",
         "/resources/0=cash",
         "'cash' has a budget of 9, but the tasks need at least 11 ('b' needs 5, 'e' needs at least 3, 'c' needs 2, "
         "among 4 tasks).");
  expect("{'resources':[{'id':'cash','capacity':5,'renewable':false}],'tasks':[{'id':'a','deadline':1,"
         "'modes':[{'duration':1,'uses':{'cash':7}},{'duration':2,'uses':{'cash':3}}]}]}",
         "/tasks/0/deadline=a /resources/0=cash", "of which the tasks need at least 3 ('a' needs 7 in mode 0).");
}

Test(cases, a_clock_gives_dates) {
  expect(
      "{'clock':{'unit':'hour','origin':'2026-03-02T08:00:00+01:00'},'resources':[{'id':'m','unavailable':[[2,24]]}],"
      "'tasks':[{'id':'a','duration':2,'release':1,'deadline':25,'uses':{'m':1}}]}",
      "/tasks/0/deadline=a /resources/0=m",
      "'a' (which takes 2 hours and cannot start before 2026-03-02 09:00) must end by 2026-03-03 09:00; and 'm' does "
      "one task at a time and is unavailable from 2026-03-02 10:00 to 2026-03-03 08:00.");
}

Test(cases, precedences_are_found_where_they_were_written) {
  expect(
      "{'tasks':[{'id':'x','duration':1},{'id':'a','duration':2},{'id':'b','duration':1,'after':['x','a']}],"
      "'precedences':[{'before':'x','after':'a'},{'before':'b','after':'a','type':'start_to_start','min_lag':-1}]}",
      "/tasks/2/after/1=a before b /precedences/1=b before a",
      "'b' must start after 'a' (which takes 2) ends; and 'a' must start at most 1 before 'b' (which takes 1) starts");
}

Test(cases, constraints_are_named_or_paraphrased) {
  expect(
      "{'variables':{'a':{'min':0,'max':2,'size':3},'y z':{'min':0,'max':9}},'constraints':['a[0] < 2',"
      "{'name':'apart','require':'all_different(a)'},'(a[0] + a[1] + a[2]) * 2 - (`y z` - 1) > 7 or not `y z` >= 0']}",
      "/constraints/1=apart /constraints/2=",
      "'apart' requires all_different(a); and (a[0] + a[1] + a[2]) * 2 - (`y z` - 1) > 7 or not (`y z` >= 0).");
  expect("{'variables':{'a':{'min':0,'max':1,'size':5000}},'constraints':['sum(a) < 0']}",
         "/constraints/0=", "This cannot hold: sum(a) < 0.");
  expect("{'variables':{'a':{'min':0,'max':1,'size':5000}},'constraints':['sum(a, a) < 0']}",
         "/constraints/0=", "a[20] + a[21] + ... < 0.");
}

Test(cases, reals_sets_and_terms_are_paraphrased) {
  expect("{'variables':{'r':{'type':'real','min':1,'max':2}},'constraints':['(r + 1) / (2 * r) - sqrt(r) < -7.5']}",
         "/constraints/0=", "This cannot hold: (r + 1) / (2 * r) - sqrt(r) < -7.5.");
  expect("{'variables':{'s':{'type':'set','min':1,'max':2}},'constraints':['3 in union(s, [4])']}",
         "/constraints/0=", "This cannot hold: 3 in union(s, [4]).");
  expect("{'variables':{'t':{'type':'term'}},'constraints':[{'eq':[{'tree':['f','t']},1]}]}",
         "/constraints/0=", "This cannot hold: tree('f', t) == 1.");
}

Test(cases, the_objective_must_be_defined) {
  expect("{'variables':{'x':{'min':0,'max':3}},'constraints':['x < 3','x < 1'],'objective':{'minimize':'6 div x'}}",
         "/constraints/1= /objective=objective", "the objective div(6, x) must be defined");
}

Test(cases, a_task_without_its_deadline_may_end_much_later) {
  expect("{'tasks':[{'id':'a','duration':1,'deadline':5}],'constraints':['pow(end(a), 3) > 1000000000']}",
         "/tasks/0/deadline=a /constraints/0=", NULL);
}

Test(cases, a_deadline_that_prevents_overflow_stays) {
  expect("{'tasks':[{'id':'a','duration':1,'deadline':5},{'id':'b','duration':1000000000}],"
         "'constraints':['pow(end(a), 9) < 0']}",
         "/tasks/0/deadline=a /constraints/0=?", "may not be minimal");
}

/* Without the resource either constraint would be infeasible by itself, and would take the blame. */
Test(cases, setups_and_pauses_that_help_are_not_taken_away) {
  expect("{'resources':[{'id':'m','setup':{'f':{'f':2}}}],'tasks':[{'id':'a','duration':1,'family':'f','uses':{'m':1}},"
         "{'id':'b','duration':1,'family':'f','uses':{'m':1},'deadline':0}],'constraints':['total_setup() >= 2']}",
         "/tasks/1/deadline=b", NULL);
  expect("{'resources':[{'id':'m','unavailable':[[1,5]]}],'tasks':[{'id':'a','duration':2,'pausable':true,"
         "'uses':{'m':1}},{'id':'b','duration':1,'deadline':0}],'constraints':['end(a) - start(a) > 2']}",
         "/tasks/1/deadline=b", NULL);
}

/* Only with a third task between them is there time for a and b, so the deadline on that one is needed. */
Test(cases, tasks_that_could_wait_are_not_made_to) {
  pv_memory memory = {0};
  pv_text document = {.memory = &memory};
  pv_text_add(&document, "{'resources':[{'id':'m','setup':{'f':{'f':9}}}],'tasks':["
                         "{'id':'a','duration':1,'family':'f','uses':{'m':1},'deadline':3},"
                         "{'id':'b','duration':1,'family':'f','uses':{'m':1},'deadline':3},"
                         "{'id':'c','duration':1,'uses':{'m':1},'deadline':1}");
  for (int t = 0; t < 20; t++)
    pv_text_format(&document, ",{'id':'t%d','duration':1,'family':'f','uses':{'m':1}}", t);
  pv_text_add(&document, "]}");
  expect(document.at, "/tasks/0/deadline=a /tasks/1/deadline=b /tasks/2/deadline=c /resources/0=m", NULL);
  pv_memory_clear(&memory);
}

Test(cases, recursive_definitions_enumerations_and_threads) {
  expect("{'definitions':{'even':{'parameters':['n'],'constraints':[{'cond':{'clauses':[{'when':['n < 2'],"
         "'then':['n == 0']}],'else':['even(n - 2)']}}]}},'variables':{'x':{'min':0,'max':9}},'constraints':['x > "
         "0','even(x)','x == 7'],"
         "'options':{'solutions':'all','threads':2}}",
         "/constraints/1= /constraints/2=", "even(...); and x == 7");
}

Test(cases, the_result_has_it_only_if_it_is_wanted) {
  for (int wanted = 0; wanted < 2; wanted++) {
    pv_model *model = read_document("{'constraints':[true,false]}");
    model->options.explain = wanted;
    pv_solver *solver = solve_in_slices(model);
    pv_text out = {.memory = &model->memory};
    pv_write_result(&out, model, pv_solver_result(solver));
    cr_expect(strstr(out.at, !wanted ? "\"conflict\":null,\"statistics\""
                                     : "\"conflict\":[{\"pointer\":\"/constraints/1\",\"name\":null,\"description\":"
                                       "\"false\"}],\"conflict_minimal\":true,\"explanation\":\"This cannot hold: "
                                       "false.\",\"statistics\""),
              "%s", out.at);
    pv_solver_free(solver);
    pv_model_free(model);
  }
}

Test(cases, a_plan_names_pins_and_tells_of_facts) {
  pv_model *model = read_document("{'tasks':[{'id':'a','duration':9},{'id':'b/~','duration':1,'after':['a']}]}");
  pv_standing standings[] = {{PV_TASK_BEGUN, 0, 2, PV_NOT_GIVEN, 3}, {PV_TASK_PINNED, -1, 6, PV_NOT_GIVEN, 7}};
  pv_situation situation = {.now = 4, .tasks = standings};
  pv_situate(model, &situation);
  pv_explainer *explainer = pv_explainer_new(model, NULL, NULL, 0);
  cr_assert(pv_explainer_step(explainer, INFINITY, INFINITY));
  expect_conflict(pv_explainer_conflict(explainer), "/pins/b~1~0=b/~ /tasks/7/after/0=a before b/~",
                  "Given what has happened by 4, these cannot all hold: 'b/~' (which takes 1) is pinned to start at 6; "
                  "and 'b/~' must start after 'a' (which runs from 2 to 11) ends.");
  pv_explainer_free(explainer);
  pv_model_free(model);
}

Test(cases, a_cancel_leaves_the_proof_and_a_set_that_is_infeasible) {
  pv_model *model = read_document("{" SAW "}");
  bool is_minimal = false;
  for (int patience = 0; !is_minimal; patience++) {
    pv_solver *solver = pv_solver_new(model, NULL);
    const pv_result *result = pv_solver_result(solver);
    for (int steps = patience; result->status != PV_STATUS_INFEASIBLE || steps-- > 0;)
      pv_solver_step(solver, 0);
    pv_solver_cancel(solver);
    cr_assert_eq(pv_solver_step(solver, INFINITY)->type, PV_REPORT_DONE);
    cr_assert(result->status == PV_STATUS_INFEASIBLE && result->complete && !result->stopped_by);
    int culprits = 0;
    for (int32_t i = 0; i < result->conflict->count; i++)
      culprits += strcmp(result->conflict->members[i].name, "x") && strcmp(result->conflict->members[i].name, "drill");
    is_minimal = result->conflict->is_minimal;
    cr_assert(culprits == 3 && (!is_minimal || (patience > 0 && result->conflict->count == 3)));
    cr_assert_eq(!strstr(result->conflict->sentence, "may not be minimal"), is_minimal);
    pv_solver_free(solver);
  }
  pv_model_free(model);
}

Test(cases, without_time_or_memory_the_answer_is_small) {
  pv_memory memory = {0};
  pv_text document = {.memory = &memory};
  pv_text_add(&document, "{'constraints':[false],'tasks':[");
  for (int t = 0; t < 500; t++)
    pv_text_format(&document, "{'id':'t%d','duration':1,'deadline':1}%s", t, t < 499 ? "," : "]}");
  pv_model *model = read_document(document.at);
  pv_budget budget = {0};
  for (int is_starved = 0; is_starved < 2; is_starved++) {
    budget.limit = (size_t)is_starved;
    pv_explainer *explainer = pv_explainer_new(model, &budget, NULL, 0);
    cr_assert(pv_explainer_step(explainer, INFINITY, is_starved ? INFINITY : 0));
    expect_conflict(pv_explainer_conflict(explainer), is_starved ? "=problem?" : "/tasks=deadlines /constraints/0=?",
                    is_starved ? "no memory" : "No solution keeps to these 500 deadlines and 1 constraint together.");
    pv_explainer_free(explainer);
    cr_expect_eq(budget.used, 0);
  }
  pv_model_free(model);
  pv_memory_clear(&memory);
}
