/* Changes to the problem, and where their refusals point. */
#include "tests/plans/support.h"

PLAN_SUITE(edits);

static void put_workshop(void) {
  put("{'resources':[{'id':'saw'},{'id':'crew','capacity':2}],"
      "'tasks':[{'id':'cut','duration':3,'uses':{'saw':1,'crew':1}},{'id':'glue','duration':2,'after':['cut']},"
      "{'id':'paint','duration':1,'after':['cut','glue'],'due':9}],"
      "'precedences':[{'before':'cut','after':'paint','type':'start_to_start'},{'before':'glue','after':'paint'}]}");
}

Test(edits, a_plan_may_begin_empty) {
  put("{}");
  expect_shown("", "{'solution':null,'now':0,'problem':{},'pins':{},'actuals':{}}");
  apply("{'add_task':{'id':'b','duration':1,'after':['a'],'uses':{'r':1}}},{'add_task':{'id':'a','duration':2}},"
        "{'add_resource':{'id':'r'}}");
  expect_shown("problem", "{'resources':[{'id':'r'}],'tasks':[{'id':'b','duration':1,'after':['a'],'uses':{'r':1}},"
                          "{'id':'a','duration':2}]}");
  cr_expect_eq(model()->precedences.count, 1);
}

Test(edits, an_update_is_a_merge_patch) {
  put_workshop();
  apply("{'update_task':{'id':'cut','uses':{'saw':null,'crew':2},'due':4,'deadline':null}},"
        "{'update_task':{'id':'paint','due':null,'after':['glue']}},{'update_resource':{'id':'saw','capacity':3}}");
  expect_shown("problem/tasks/0", "{'id':'cut','duration':3,'uses':{'crew':2},'due':4}");
  expect_shown("problem/tasks/2", "{'id':'paint','duration':1,'after':['glue']}");
  expect_shown("problem/resources/0", "{'id':'saw','capacity':3}");
}

Test(edits, a_removal_takes_only_the_precedences_that_were_there) {
  put_workshop();
  apply("{'pin':{'id':'cut','start':4}},{'remove_task':'cut'},{'add_task':{'id':'cut','duration':7}},"
        "{'add_precedence':{'before':'paint','after':'cut'}}");
  expect_shown("problem/tasks", "[{'id':'glue','duration':2,'after':[]},"
                                "{'id':'paint','duration':1,'after':['glue'],'due':9},{'id':'cut','duration':7}]");
  expect_shown("problem/precedences", "[{'before':'glue','after':'paint'},{'before':'paint','after':'cut'}]");
  expect_shown("pins", "{}");
}

Test(edits, a_precedence_is_removed_by_type_or_altogether) {
  put_workshop();
  apply("{'remove_precedence':{'before':'cut','after':'paint','type':'start_to_start'}}");
  expect_shown("problem/tasks/2/after", "['cut','glue']");
  refuse("{'remove_precedence':{'before':'cut','after':'paint','type':'start_to_start'}}",
         "/changes/0/remove_precedence", "no precedence of that type");
  apply("{'remove_precedence':{'before':'glue','after':'paint'}}");
  expect_shown("problem/tasks/2/after", "['cut']");
  expect_shown("problem/precedences", "[]");
  refuse("{'update_task':{'id':'paint','after':[]}},{'remove_precedence':{'before':'cut','after':'paint'}}",
         "/changes/1/remove_precedence", "no precedence");
}

Test(edits, refusals_point_into_the_batch) {
  static const char *const cases[][3] = {
      {"3", "/changes/0", "expected a change"},
      {"{}", "/changes/0", "empty"},
      {"{'add_tsak':{}}", "/changes/0/add_tsak", "did you mean 'add_task'"},
      {"{'unpin':'cut','remove_task':'cut'}", "/changes/0", "one key"},
      {"{'add_task':[]}", "/changes/0/add_task", "an object"},
      {"{'add_task':{'duration':1}}", "/changes/0/add_task", "'id' is missing"},
      {"{'add_task':{'id':'','duration':1}}", "/changes/0/add_task/id", "empty"},
      {"{'add_task':{'id':'cut','duration':1}}", "/changes/0/add_task/id", "already"},
      {"{'add_task':{'id':'x'}}", "/changes/0/add_task", "'duration' is missing"},
      {"{'remove_task':'cut'},{'add_task':{'id':'x','duration':1,'uses':{'sav':1}}},{'update_task':{'id':'x','due':1}}",
       "/changes/1/add_task/uses/sav", "did you mean 'saw'"},
      {"{'add_task':{'id':'x','duration':1,'after':['cut','glu']}},{'remove_task':'cut'}",
       "/changes/0/add_task/after/1", "did you mean 'glue'"},
      {"{'remove_task':'cut'},{'update_task':{'id':'glue','after':['cut']}}", "/changes/1/update_task/after/0",
       "unknown task"},
      {"{'update_task':{'id':'glue','after':[4]}}", "/changes/0/update_task/after/0", "expected text"},
      {"{'update_task':{'id':'cat'}}", "/changes/0/update_task/id", "did you mean 'cut'"},
      {"{'update_task':{'id':'cut','dealine':null}}", "/changes/0/update_task/dealine", "did you mean 'deadline'"},
      {"{'update_task':{'id':'cut','duration':-1}},{'update_task':{'id':'cut','due':1}}",
       "/changes/0/update_task/duration", "negative"},
      {"{'update_task':{'id':'cut','modes':[{'duration':1}]}}", "/changes/0/update_task", "in each mode"},
      {"{'update_task':{'id':'cut','duration':9007199254740991}}", "/changes", "horizon"},
      {"{'remove_task':'paint'},{'remove_task':'paint'}", "/changes/1/remove_task", "unknown task"},
      {"{'add_resource':{'id':'saw'}}", "/changes/0/add_resource/id", "already"},
      {"{'update_resource':{'id':'crew','unavailable':[[1,2],[5,4]]}}", "/changes/0/update_resource/unavailable/1",
       "must end after"},
      {"{'remove_resource':'crow'}", "/changes/0/remove_resource", "did you mean 'crew'"},
      {"{'remove_task':'glue'},{'remove_resource':'saw'}", "/changes/1/remove_resource", "the task 'cut'"},
      {"{'add_precedence':7}", "/changes/0/add_precedence", "an object"},
      {"{'add_precedence':{'befor':'cut','after':'glue'}}", "/changes/0/add_precedence/befor", "'before'"},
      {"{'remove_task':'glue'},{'add_precedence':{'before':'cut','after':'pain'}}", "/changes/1/add_precedence/after",
       "did you mean 'paint'"},
      {"{'remove_precedence':{'before':'paint','after':'cut'}}", "/changes/0/remove_precedence", "no precedence"},
      {"{'pin':{'id':'cut'}}", "/changes/0/pin", "no schedule"},
      {"{'pin':{'id':'cut','mode':1}}", "/changes/0/pin/mode", "no mode 1"},
      {"{'pin':{'id':'cut','start':9007199254740991}}", "/changes/0/pin", "horizon"},
      {"{'unpin':'cot'}", "/changes/0/unpin", "did you mean 'cut'"},
      {"{'started':{'id':'cut','at':1}}", "/changes/0/started/at", "still to come"},
      {"{'finished':{'id':'cut','mode':0}}", "/changes/0/finished/mode", "unknown key"},
  };
  put_workshop();
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    refuse(cases[i][0], cases[i][1], cases[i][2]);
  refuse_with(pv_plan_change, "[]", "", "an object");
  refuse_with(pv_plan_change, "{'change':[]}", "/change", "did you mean 'changes'");
  refuse_with(pv_plan_change, "{'now':9007199254740991}", "/now", "horizon");
  change("{'now':5}");
  refuse_with(pv_plan_change, "{'now':4}", "/now", "cannot go back");
  cr_expect(!try_text(pv_plan_change, "{'now':") && error.status == 400 && error.line == 1);
  cr_expect(!try_bytes(pv_plan_change, (pv_slice){0}) && error.status == 400);
}

Test(edits, a_task_that_an_expression_names_stays) {
  put("{'tasks':[{'id':'a','duration':1},{'id':'b','duration':1},{'id':'c','duration':1}],"
      "'definitions':{'late':{'constraints':['end(b) > 3']}},'constraints':['start(a) > 1'],"
      "'hint':{'tasks':{'a':{'start':5},'c':{'start':2}}}}");
  refuse("{'remove_task':'a'}", "/changes/0/remove_task", "an expression names it");
  refuse("{'remove_task':'b'}", "/changes/0/remove_task", "an expression names it");
  apply("{'remove_task':'c'},{'remove_task':'b'},{'add_task':{'id':'b','duration':2}}");
  expect_shown("problem/hint", "{'tasks':{'a':{'start':5}}}");
  cr_expect_eq(model()->hint.tasks[0].start, 5);
}

Test(edits, a_batch_may_be_in_any_encoding) {
  put("{}");
  change("\xef\xbb\xbf{'now':\r\n1.0}");
  static const char wide[] = "\xff\xfe{\0\"\0n\0o\0w\0\"\0:\0"
                             "2\0}\0";
  cr_assert(try_bytes(pv_plan_change, (pv_slice){wide, sizeof wide - 1}));
  cr_expect_eq(pv_plan_now(plan), 2);
}

Test(edits, reals_are_as_short_as_keeps_their_values) {
  static const char *const reals[] = {"0.1", "0.30000000000000004"};
  for (size_t i = 0; i < sizeof reals / sizeof *reals; i++) {
    put(text_of("{'options':{'time_limit':%s}}", reals[i]));
    apply("");
    pv_text text = {.memory = &memory};
    pv_plan_write_members(&text, plan);
    cr_expect(strstr(text.at, text_of("'time_limit':%s}", reals[i])), "%s", text.at);
  }
}

Test(edits, a_plan_refuses_what_needs_a_client) {
  refuse_with(pv_plan_put, "{'output':[]}", "/output", "cannot have");
  refuse_with(pv_plan_put, "{'options':{'on_demand':true}}", "/options/on_demand", "on demand");
  refuse_with(pv_plan_put, "{'search':{'strategy':'guided'}}", "/search/strategy", "guided");
  refuse_with(pv_plan_put, "{'variables':{'x':{'min':0,'max':3}},'objective':{'improve':'x < previous(x)'}}",
              "/objective/improve", "cannot use");
  refuse_with(pv_plan_put, "{'variables':{'s':{'type':'set','min':0,'max':3}}}", "/variables/s/type", "only integers");
  refuse_with(pv_plan_put, "{'objective':{'minimize':'0.5 * makespan()'}}", "/objective/minimize", "only integers");
  refuse_with(pv_plan_put, "{'constraints':[true,'makespan() < 2.5']}", "/constraints/1", "only integers");
  refuse_with(pv_plan_put, "{'tasks':[{'id':'a'}]}", "/tasks/0", "'duration' is missing");
}

Test(edits, settings_join_the_problem_or_override_it) {
  pv_setting seed = {"seed", "7"};
  const char *shop = "1 1\n0 5\n";
  pv_problem_source source = {shop, strlen(shop), "jobshop", .settings = &seed, .setting_count = 1, .budget = &budget};
  plan = pv_plan_put((pv_plan_basis){0}, &source, &error);
  cr_assert(plan, "%s", error.detail);
  expect_shown("problem/options", "{'seed':7}");
  seed.value = "8";
  pv_model *other = pv_plan_model(plan, &source, &error);
  cr_expect(other->options.seed == 8 && other->tasks.count == 1);
  pv_model_free(other);
}

Test(edits, a_change_without_memory_loses_nothing) {
  put_workshop();
  schedule(
      "'cut':{'start':0,'end':3,'mode':0},'glue':{'start':3,'end':5,'mode':0},'paint':{'start':5,'end':6,'mode':0}");
  size_t used = budget.used;
  int refusals = 0;
  for (budget.limit = used + 1; !try_text(pv_plan_change, "{'now':4,'changes':[{'remove_task':'glue'}]}"); refusals++) {
    cr_assert(error.status == 413 && budget.used == used);
    budget.limit += 200;
  }
  cr_expect_gt(refusals, 10);
  expect_shown("problem/tasks/1/after", "['cut']");
}
