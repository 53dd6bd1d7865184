/* The JSON problem document: what is read, and how the rest is refused. */
#include "tests/protocol/support.h"

#include <string.h>

PROTOCOL_SUITE(document);

#define TASK(keys) "{'resources':[{'id':'saw'}],'tasks':[{'id':'cut'," keys "}]}"
#define TIMED(keys) TASK("'duration':1," keys)
#define GOAL(objective) "{'tasks':[{'id':'a','duration':1}],'objective':" objective "}"

static const char workshop[] =
    "{'tasks':[{'id':'fit','duration':4,'after':['cut','dry'],'deadline':20,'group':'door','uses':{'crew':1,'saw':0}},"
    "{'id':'cut','duration':3.0,'uses':{'saw':2},'release':2e0},{'id':'dry','duration':0}],"
    "'resources':[{'id':'saw'},{'id':'crew','capacity':1}],'name':'Doors','description':'d','$schema':'s'}";

Test(document, reads_every_key_in_any_order) {
  const pv_model *model = accept_json(workshop);
  cr_expect_str_eq(model->name, "Doors");
  cr_expect_str_eq(describe(model), "saw/1 crew/1 fit:4@crew*1@saw*0<=20(door) cut:3@saw*2>=2 dry:0 cut<fit dry<fit");
}

Test(document, null_values_ask_for_nothing) {
  const char *const documents[] = {
      TIMED("'uses':null,'after':null,'release':null,'deadline':null,'group':null,'due':null,'modes':null"),
      TIMED("'uses':{},'after':[],'optional':false,'pausable':false,'weight':1.0"),
      "{'resources':[{'id':'saw','capacity':null,'renewable':true,'unavailable':[],'setup':{}}],'name':null,"
      "'tasks':[{'id':'cut','duration':1}],'variables':{},'constraints':[],'precedences':[],'objective':null,"
      "'search':{'strategy':'auto'},'options':{'threads':1,'seed':null,'gap':null}}",
  };
  for (size_t i = 0; i < COUNT(documents); i++)
    cr_expect_str_eq(describe(accept_json(documents[i])), "saw/1 cut:1");
  cr_expect_str_eq(describe(accept_json("{}")), "");
}

Test(document, reads_the_makespan_as_text_or_tree) {
  cr_expect_str_eq(describe(accept_json(GOAL("{'minimize':'makespan()'}"))), "a:1");
  cr_expect_str_eq(describe(accept_json(GOAL("{'minimize':' makespan ( ) '}"))), "a:1");
  cr_expect_str_eq(describe(accept_json(GOAL("{'minimize':{'makespan':[]}}"))), "a:1");
}

Test(document, holds_the_largest_integer_exactly) {
  cr_expect_str_eq(describe(accept_json(TASK("'duration':9007199254740991"))), "saw/1 cut:9007199254740991");
}

Test(document, broken_json_has_a_line_and_a_column) {
  const refusal cases[] = {
      {"", 400, "1:1", "empty"},
      {"{\n 'tasks': [\n", 400, "3:1", "invalid JSON"},
      {"{\r 'tasks': [1,]\r}", 400, "2:14", "invalid JSON"},
      {"{\r\n'name':'\xc3\xa9' x}", 400, "2:12", "invalid JSON"},
      {"{} {}", 400, "1:4", "end of file expected"},
      {"{'name':'caf\xe9'}", 400, "1:13", "UTF-8"},
      {"1 1\n0 5\n", 400, "1:3", "format=jobshop"},
      {"\x1f\x8b\x08", 400, "1:1", "gzip"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(document, an_invalid_value_has_a_pointer) {
  const refusal cases[] = {
      {"[]", 422, "", "expected an object, but found an array"},
      {"{'tasks':{}}", 422, "/tasks", "expected an array"},
      {"{'tasks':[null]}", 422, "/tasks/0", "found null"},
      {"{'tasks':[{'duration':1}]}", 422, "/tasks/0", "'id' is missing"},
      {"{'tasks':[{'id':'a'}]}", 422, "/tasks/0", "'duration' is missing"},
      {"{'tasks':[{'id':7,'duration':1}]}", 422, "/tasks/0/id", "expected text"},
      {"{'resources':[{'id':''}]}", 422, "/resources/0/id", "empty"},
      {"{'resources':[{'id':'a\\u0000b'}]}", 422, "/resources/0/id", "\\u0000"},
      {"{'resources':[{'id':'a','capacity':-1}]}", 422, "/resources/0/capacity", "negative"},
      {TASK("'duration':null"), 422, "/tasks/0/duration", "found null"},
      {TASK("'duration':'3'"), 422, "/tasks/0/duration", "found the text '3'"},
      {TASK("'duration':-3"), 422, "/tasks/0/duration", "cannot be negative, but is -3"},
      {TASK("'duration':2.5"), 422, "/tasks/0/duration", "whole number"},
      {TASK("'duration':9007199254740992"), 422, "/tasks/0/duration", "at most 9007199254740991"},
      {TASK("'duration':1e300"), 422, "/tasks/0/duration", "at most"},
      {TASK("'duration':1e999"), 422, "/tasks/0/duration", "too large"},
      {TASK("'duration':99999999999999999999"), 422, "/tasks/0/duration", "too large"},
      {"99999999999999999999", 422, "", "too large"},
      {TIMED("'release':-1"), 422, "/tasks/0/release", "negative"},
      {TIMED("'release':9007199254740991"), 422, "/tasks", "horizon"},
      {TIMED("'uses':['saw']"), 422, "/tasks/0/uses", "{'saw': 1}"},
      {TIMED("'uses':{'saw':-1}"), 422, "/tasks/0/uses/saw", "negative"},
      {TIMED("'after':'cut'"), 422, "/tasks/0/after", "array of task ids"},
      {TIMED("'after':[0]"), 422, "/tasks/0/after/0", "expected text"},
      {GOAL("{}"), 422, "/objective", "'maximize' is missing"},
      {"{'objective':{'minimize':'makespan()'}}", 422, "/objective/minimize", "at least one task"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(document, an_unknown_name_gets_the_nearest_spelling) {
  const refusal cases[] = {
      {"{'taks':[]}", 422, "/taks", "did you mean 'tasks'?"},
      {"{'TASKS':[]}", 422, "/TASKS", "did you mean 'tasks'?"},
      {TASK("'duartion':1"), 422, "/tasks/0/duartion", "did you mean 'duration'?"},
      {TIMED("'colour':null"), 422, "/tasks/0/colour", "the keys here are id, modes, duration, uses"},
      {TIMED("'uses':{'sav':1}"), 422, "/tasks/0/uses/sav", "unknown resource 'sav'; did you mean 'saw'?"},
      {TIMED("'uses':{'a/b~c':1}"), 422, "/tasks/0/uses/a~1b~0c", "unknown resource"},
      {TIMED("'after':['cut','cutt']"), 422, "/tasks/0/after/1", "unknown task 'cutt'; did you mean 'cut'?"},
      {"{'resources':[{'id':'lathe-a2'},{'id':'lathe-b1'},{'id':'lathe-c'}],'tasks':[{'id':'t','duration':1,'uses':{'"
       "latheb1':1}}]}",
       422, "/tasks/0/uses/latheb1", "did you mean 'lathe-b1'?"},
      {GOAL("{'minimise':'makespan()'}"), 422, "/objective/minimise", "did you mean 'minimize'?"},
      {GOAL("{'minimize':'makespan'}"), 422, "/objective/minimize", "did you mean 'makespan()'?"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
  cr_expect_str_eq(refuse_source(source_of(NULL, TIMED("'after':['weld']"))).detail, "unknown task \"weld\"");
}

Test(document, duplicates_are_refused) {
  const refusal cases[] = {
      {"{'name':'a','name':'a'}", 422, "/name", "duplicate key 'name'"},
      {"{'name':'[{,\\'','tasks':[{},[1,2],'x',{'uses':{'a/b':1,'a\\u002fb':1}}]}", 422, "/tasks/3/uses/a~1b",
       "duplicate key 'a/b'"},
      {"{'resources':[{'id':'a'},{'id':'b'},{'id':'a'}]}", 422, "/resources/2/id", "duplicate resource id 'a'"},
      {"{'tasks':[{'id':'a','duration':1},{'id':'a','duration':1}]}", 422, "/tasks/1/id", "at index 0"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(document, what_is_unknown_is_refused_by_name) {
  const refusal cases[] = {
      {"{'search':{'strategy':'guidde'}}", 422, "/search/strategy", "did you mean 'guided'?"},
      {GOAL("{'improve':'x'}"), 422, "/objective/improve", "unknown variable"},
      {GOAL("{'minimize':{'sqr':[4]}}"), 422, "/objective/minimize/sqr", "did you mean 'sqrt'?"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(document, deep_nesting_is_refused) {
  cr_expect_eq(refuse_source(source_of(NULL, repeated("", "[", 100000, "").at)).status, 400);
}

Test(document, a_pointer_too_long_stops_at_a_whole_step) {
  pv_error error = refuse_source(source_of(NULL, repeated("{'options':{'", "\xe2\x82\xac", 1000, "':1}}").at));
  cr_expect_str_eq(error.pointer, "/options");
}

Test(document, every_truncation_is_refused) {
  for (size_t length = 0; length < strlen(workshop); length++)
    cr_expect_eq(refuse_source(source_of(NULL, pv_keep_text(&test_memory, workshop, length))).status, 400);
}

Test(document, finds_ids_among_many) {
  enum { TASKS = 20000 };
  pv_text text = repeated("{'tasks':[", "", 0, "");
  for (int t = 0; t < TASKS; t++)
    pv_text_format(&text, "%s{'id':'task-%d','duration':1,'after':['task-%d']}", t ? "," : "", t, (t * 7 + 3) % TASKS);
  pv_text_add(&text, "]}");
  const pv_model *model = accept_json(text.at);
  int right = 0;
  for (int p = 0; p < model->precedences.count; p++)
    right += model->precedences.at[p].after == p && model->precedences.at[p].before == (p * 7 + 3) % TASKS;
  cr_expect_eq(right, TASKS);
}

static void expect_budget_kept(pv_problem_source source) {
  const pv_setting seed = {"seed", "4"};
  source.settings = &seed;
  source.setting_count = 1;
  int refusals = 0;
  for (size_t limit = 1; limit < 1 << 20; limit += 101, refusals++) {
    pv_budget budget = {.limit = limit};
    pv_memory memory = {.budget = &budget};
    pv_text document = {.memory = &memory};
    pv_error error = {0};
    source.budget = &budget;
    pv_model *model = pv_read_problem(&source, &document, &error);
    bool accepted = model != NULL;
    pv_model_free(model);
    pv_memory_clear(&memory);
    cr_assert(budget.used == 0 && budget.peak <= limit);
    if (accepted)
      break;
    cr_assert(error.status == 413 && document.length == 0);
  }
  cr_expect(refusals > 10 && refusals < 1000);
}

Test(document, running_out_of_memory_at_any_point_gives_it_all_back) {
  expect_budget_kept(source_of(NULL, workshop));
  expect_budget_kept(
      source_of(NULL, "{'variables':{'x':{'values':[1,3],'size':99}},'constraints':['x[0] - sum(x) + 1 < 3',"
                      "{'circuit':'x'}],'output':['x'],'hint':{'values':{}},'search':{'branch':[{'variables':'x'}]}}"));
  expect_budget_kept(source_of("jobshop", "2 2\r\n0 1 1 2\r\n1 3 0 4\r\n"));
}

Test(document, the_parser_is_charged_to_the_budget) {
  pv_budget budget = {.limit = 1 << 20};
  pv_problem_source source = source_of(NULL, repeated("{'tasks':[", "{},", 50000, "{}]}").at);
  source.budget = &budget;
  cr_expect_eq(refuse_source(source).status, 413);
}

Test(document, is_kept_as_it_was_written) {
  const char *document = NULL;
  accept_source(source_of("json", workshop), &document);
  cr_expect_str_eq(document, requote(workshop));
}
