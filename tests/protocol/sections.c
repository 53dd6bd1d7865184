/* Variables, constraints, objectives, output, hints and search. */
#include "tests/protocol/support.h"

#include <jansson.h>
#include <string.h>

PROTOCOL_SUITE(sections);

#define VARIABLE(keys) "{'variables':{'x':{" keys "}}}"
#define VARIABLES "'variables':{'x':{'min':0,'max':9},'q':{'type':'bool','size':3}}"
#define WITH(keys) "{" VARIABLES "," keys "}"
#define TIMED(keys) WITH("'tasks':[{'id':'cut','duration':1},{'id':'fit','duration':1},{'id':'x','duration':1}]," keys)

Test(sections, variables_have_domains_and_places) {
  const pv_model *model = accept_json("{'variables':{'x':{'type':'int','min':-9007199254740991,'max':3.0},"
                                      "'b':{'type':'bool','size':2,'min':null},'none':{'min':0,'max':0,'size':0},"
                                      "'odd':{'values':[9,5,1,5,3,-1],'min':0,'max':8},'run':{'values':[3,2,4]}}}");
  const pv_declaration *at = model->declarations.at;
  cr_assert(model->declarations.count == 5 && model->value_count == 5);
  cr_expect(at[0].size == -1 && at[0].min == -PV_JSON_MAX && at[0].max == 3 && !at[0].is_bool && at[0].reported);
  cr_expect(at[1].size == 2 && at[1].min == 0 && at[1].max == 1 && at[1].is_bool && at[1].first == 1);
  cr_expect(at[2].size == 0 && at[3].first == 3 && at[3].min == 1 && at[3].max == 5 && at[3].value_count == 3);
  cr_expect_arr_eq(at[3].values, ((int64_t[]){1, 3, 5}), 3 * sizeof(int64_t));
  cr_expect(at[4].min == 2 && at[4].max == 4 && !at[4].values);
}

Test(sections, bad_variables_are_refused) {
  const refusal cases[] = {
      {"{'variables':{'':{}}}", 422, "/variables/", "cannot be empty"},
      {"{'variables':{'x':[0,9]}}", 422, "/variables/x", "{'min': 0, 'max': 9}"},
      {VARIABLE("'min':0"), 422, "/variables/x", "'max' is missing"},
      {VARIABLE("'min':2,'max':1"), 422, "/variables/x", "'min' (2) is above 'max' (1)"},
      {VARIABLE("'min':0,'max':9007199254740992"), 422, "/variables/x/max", "at most"},
      {VARIABLE("'values':[]"), 422, "/variables/x/values", "cannot be empty"},
      {VARIABLE("'values':3"), 422, "/variables/x/values", "expected an array"},
      {VARIABLE("'values':[1,2.5]"), 422, "/variables/x/values/1", "whole number"},
      {VARIABLE("'values':[1],'min':2"), 422, "/variables/x", "none of 'values'"},
      {VARIABLE("'type':'bool','max':1"), 422, "/variables/x/max", "a Boolean takes no 'max'"},
      {VARIABLE("'type':'bol'"), 422, "/variables/x/type", "did you mean 'bool'?"},
      {VARIABLE("'min':0.5,'type':'reel'"), 422, "/variables/x/type", "did you mean 'real'?"},
      {VARIABLE("'type':'bool','size':-1"), 422, "/variables/x/size", "negative"},
      {VARIABLE("'type':'bool','size':1e12"), 422, "/variables/x/size", "at most 10000000"},
      {"{'variables':{'x':{'type':'bool'},'y':{'type':'bool','size':1e7}}}", 422, "/variables/y", "at most 10000000"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(sections, constraints_may_have_names_and_a_consistency) {
  const pv_model *model = accept_json(WITH("'constraints':['x < 3',{'require':{'or':'q'},'name':'any','consistency':"
                                           "'domain'},{'require':false,'consistency':'bounds'},{'ne':['x',1]}]"));
  const pv_constraint *at = model->constraints.at;
  cr_assert_eq(model->constraints.count, 4);
  cr_expect(!at[0].name && at[0].consistency == PV_CONSISTENCY_DEFAULT);
  cr_expect(at[1].consistency == PV_CONSISTENCY_DOMAIN && at[2].consistency == PV_CONSISTENCY_BOUNDS);
  cr_expect_str_eq(at[1].name, "any");
  cr_expect_str_eq(spell(model, at[1].require), "or(q0,q1,q2)");
  cr_expect_str_eq(spell(model, at[3].require), "ne(x,1)");
}

/* They are parsed an item at a time, which must never differ from parsing the whole. */
Test(sections, constraints_are_valid_json_exactly_when_the_document_is) {
  const char *whole =
      requote("{'name':'\\'constraints\\':[1]','hint':{}, 'constraints' : [ true,{'require':{'or':['p',false]},"
              "'name':'],\\'}'} ,'[p,p][1]' ],'variables':{'p':{'type':'bool'}}}");
  const char *document = NULL;
  accept_source((pv_problem_source){whole, strlen(whole), .settings = &(pv_setting){"seed", "1"}, .setting_count = 1},
                &document);
  cr_expect_eq(
      accept_source((pv_problem_source){.bytes = document, .length = strlen(document)}, NULL)->constraints.count, 3);
  for (size_t at = 0; whole[at]; at++) {
    for (const char *change = " ,]}[{\"\\1"; *change; change++) {
      char *text = pv_keep_text(&test_memory, whole, strlen(whole));
      text[at] = *change;
      pv_error error = {0};
      pv_model_free(pv_read_problem(&(pv_problem_source){.bytes = text, .length = strlen(text)}, NULL, &error));
      json_t *parsed = json_loads(text, 0, NULL);
      cr_assert((error.status == 400) == !parsed && strcmp(error.detail, "invalid JSON") != 0, "%s", text);
      json_decref(parsed);
    }
  }
  const refusal cases[] = {
      {"{'constraints':['x',\n1,]}", 400, "2:3", "invalid JSON"},
      {"{'constraints':[true,{'or':[],'or':[]}]}", 422, "/constraints/1/or", "duplicate key"},
      {"{'constraints':[true],'constraints':[]}", 422, "/constraints", "duplicate key"},
      {"{'\\u0063onstraints':[true,1]}", 422, "/constraints/1", "must be Boolean"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
  cr_expect_eq(accept_json("{'constraints':[ ]}")->constraints.count, 0);
}

Test(sections, objectives_come_alone_or_in_a_list) {
  const pv_model *model = accept_json(WITH("'objective':[{'maximize':'sum(q)'},{'minimize':'x','maximize':null}]"));
  cr_assert(model->objectives.count == 2 && model->objective_is_list);
  cr_expect(model->objectives.at[0].maximize && !model->objectives.at[1].maximize);
  cr_expect_str_eq(spell(model, model->objectives.at[1].expression), "x");
  cr_expect_not(accept_json(WITH("'objective':{'maximize':'q[0]'}"))->objective_is_list);
  cr_expect_eq(accept_json(WITH("'objective':[]"))->objectives.count, 0);
}

Test(sections, every_format_gives_tasks_the_makespan) {
  const pv_model *models[] = {accept_json(TIMED("'objective':[]")),
                              accept_source(source_of("jobshop", "1 1\n0 3\n"), NULL)};
  for (size_t i = 0; i < COUNT(models); i++) {
    cr_assert(models[i]->objectives.count == 1 && !models[i]->objective_is_list && models[i]->horizon == 3);
    cr_expect_str_eq(spell(models[i], models[i]->objectives.at[0].expression), "makespan()");
  }
}

Test(sections, output_names_variables_and_tasks) {
  const pv_model *model = accept_json(TIMED("'output':['x','cut','x']"));
  cr_expect(model->declarations.at[0].reported && !model->declarations.at[1].reported);
  cr_expect_arr_eq(model->hidden_tasks, ((bool[]){false, true, false}), 3);
  cr_expect_null(accept_json(TIMED("'output':['x','cut','fit']"))->hidden_tasks);
  cr_expect_not(accept_json(WITH("'output':[]"))->declarations.at[0].reported);
}

Test(sections, a_hint_may_be_partial_and_wrong) {
  pv_solution hint =
      accept_json(TIMED("'hint':{'values':{'q':[null,true,7,1]},'tasks':{'cut':{'start':-5},'x':null}}"))->hint;
  cr_expect_arr_eq(hint.values, ((int64_t[]){PV_NOT_GIVEN, PV_NOT_GIVEN, 1, 7}), 4 * sizeof(int64_t));
  cr_expect(hint.tasks[0].start == -5 && hint.tasks[0].end == PV_NOT_GIVEN && hint.tasks[0].mode == -1);
  cr_expect(hint.tasks[0].present && hint.tasks[1].present && !hint.tasks[2].present);
  cr_expect_eq(hint.tasks[1].start, PV_NOT_GIVEN);
  hint = accept_json(WITH("'hint':{'values':{'x':99,'q':null}}"))->hint;
  cr_expect(hint.values[0] == 99 && hint.values[1] == PV_NOT_GIVEN && !hint.tasks);
}

Test(sections, phases_flatten_their_variables) {
  const pv_model *model =
      accept_json(WITH("'search':{'strategy':'depth_first','branch':[{'variables':[['q[2]'],'x','q'],"
                       "'select':'first_fail','value':'split'},{'variables':'x'}]}"));
  const pv_phase *at = model->phases.at;
  cr_assert(model->strategy == PV_STRATEGY_DEPTH_FIRST && model->phases.count == 2);
  cr_expect_str_eq(spell(model, at[0].variables), "[q2,x,q0,q1,q2]");
  cr_expect_str_eq(spell(model, at[1].variables), "[x]");
  cr_expect(at[0].select == PV_SELECT_FIRST_FAIL && at[0].value == PV_VALUE_SPLIT);
  cr_expect(at[1].select == PV_SELECT_INPUT_ORDER && at[1].value == PV_VALUE_MIN);
}

Test(sections, bad_ones_are_refused) {
  const refusal cases[] = {
      {WITH("'constraints':['x + 1']"), 422, "/constraints/0", "must be Boolean, but this is an integer"},
      {WITH("'constraints':[{'require':'q'}]"), 422, "/constraints/0/require", "this is an array"},
      {WITH("'constraints':[{'requires':true}]"), 422, "/constraints/0/requires", "did you mean 'require'?"},
      {WITH("'constraints':[{'name':'n'}]"), 422, "/constraints/0", "'require' is missing"},
      {WITH("'constraints':[{'or':'q','name':'n'}]"), 422, "/constraints/0/or", "the keys here are require"},
      {WITH("'constraints':[{'require':true,'consistency':'arc'}]"), 422, "/constraints/0/consistency",
       "bounds, domain"},
      {WITH("'objective':{'minimize':'q'}"), 422, "/objective/minimize", "not an array"},
      {WITH("'objective':{'minimize':'x','maximize':'x'}"), 422, "/objective/maximize", "not both"},
      {WITH("'objective':['x']"), 422, "/objective/0", "expected an object"},
      {repeated("{'objective':[", "{'minimize':1},", 16, "{}]}").at, 422, "/objective/16", "at most 16"},
      {WITH("'objective':{'minimize':'x'},'options':{'solutions':2}"), 422, "/options/solutions", "no objective"},
      {TIMED("'options':{'solutions':'all'}"), 422, "/options/solutions", "makespan"},
      {TIMED("'output':['q','fitt']"), 422, "/output/1", "did you mean 'fit'?"},
      {WITH("'hint':{'x':1}"), 422, "/hint/x", "the keys here are values, tasks"},
      {WITH("'hint':{'values':{'qq':1}}"), 422, "/hint/values/qq", "did you mean 'q'?"},
      {WITH("'hint':{'values':{'q':true}}"), 422, "/hint/values/q", "expected an array"},
      {WITH("'hint':{'values':{'x':[1]}}"), 422, "/hint/values/x", "whole number"},
      {TIMED("'hint':{'tasks':{'cutt':{}}}"), 422, "/hint/tasks/cutt", "did you mean 'cut'?"},
      {WITH("'search':{'branch':[{}]}"), 422, "/search/branch/0", "'variables' is missing"},
      {WITH("'search':{'branch':[{'variables':['div(9, x)']}]}"), 422, "/search/branch/0/variables", "undefined"},
      {WITH("'search':{'branch':[{'variables':'q','select':'firstfail'}]}"), 422, "/search/branch/0/select",
       "'first_fail'?"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}
