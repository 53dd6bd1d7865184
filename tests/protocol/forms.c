/* Guards, definitions and `improve`: how they are read, and what the checker makes of them. */
#include "engine/model/solving/thorough.h"
#include "protocol/expression.h"
#include "tests/protocol/support.h"

#include <string.h>

PROTOCOL_SUITE(forms);

#define X "'variables':{'x':{'min':0,'max':9}}"
#define REQUIRE(constraints) "{" X ",'constraints':[" constraints "]}"
#define DEFINE(definitions, constraints) "{" X ",'definitions':{" definitions "},'constraints':[" constraints "]}"
#define OF(name, parameters, body) "'" name "':{'parameters':[" parameters "],'constraints':[" body "]}"
#define LOCAL(name, low, high) "'variables':{'" name "':{'min':" #low ",'max':" #high "}}"
#define EXISTS(variables, when) "{'exists':{" variables ",'when':[" when "]}}"
#define UNLESS(when, otherwise) "{'cond':{'clauses':[{'when':[" when "]}],'else':[" otherwise "]}}"
#define TASKS "'tasks':[{'id':'cut','duration':3},{'id':'fit it','duration':2}]"
#define ENDLESS OF("f", "'n'", UNLESS("'n == 0'", "'f(n + 1)'"))
#define PIGEONS "'variables':{'h':{'min':1,'max':40,'size':35}}"

/* A letter for each value of the one variable: it holds (y), does not (.), or is in doubt (?). */
static const char *verdicts(const pv_model *model) {
  pv_text all = {.memory = &test_memory};
  for (int64_t x = 0; x <= 9; x++) {
    pv_verdict verdict;
    bool valid = pv_check_solution(model, &(pv_solution){.values = &x}, &test_memory, &verdict);
    pv_text_add(&all, valid ? "y" : verdict.undecided ? "?" : ".");
  }
  return all.at;
}

Test(forms, mean_what_the_manual_says) {
  static const char *const cases[][2] = {
      {REQUIRE(EXISTS(LOCAL("r", 0, 5), "'r*r == x'")), "yy..y....y"},
      {REQUIRE(EXISTS(LOCAL("r", 0, 1000000000), "'r*r == 1000000000000 * x'")), "yy..y....y"},
      {REQUIRE(EXISTS("'variables':{'r':{'values':[2,3,7]}}", "'r + 1 == x'")), "...yy...y."},
      {REQUIRE(EXISTS("'variables':{'r':{'values':[2,3,7]}}", "'r == x'")), "..yy...y.."},
      {REQUIRE(EXISTS(LOCAL("r", 0, 1), "'6 div (r * x) >= 0'")), ".yyyyyyyyy"},
      {REQUIRE(EXISTS(LOCAL("r", 1, 2), "'r == x'," EXISTS(LOCAL("x", 4, 4), "'2*r == x'"))), "..y......."},
      {REQUIRE("{'exists':{}},{'cond':{'clauses':[]}},{'not':{'choice':{'clauses':[]}}}"), "yyyyyyyyyy"},
      {REQUIRE("{'cond':{'clauses':[{'when':['x<3'],'then':['x==1']},{'when':['x<5']}],'else':['x==9']}}"),
       ".y.yy....y"},
      {REQUIRE("{'cond':{'clauses':[{" LOCAL("r", 0, 9) ",'when':['r<x'],'then':['r==4']}],'else':[true]}}"),
       "y....yyyyy"},
      {REQUIRE("{'choice':{'clauses':[{'when':['x<3'],'then':['x==1']},{'when':['x<5'],'then':['x!=3']}]}}"),
       "yyy.y....."},
      {REQUIRE("{'eq':[{'add':[" EXISTS(LOCAL("r", 0, 9), "'2*r==x'") ",'x']},5]}"), "....yy...."},
      {DEFINE(OF("f", "'a','p'", "'p -> sum(a) > a[0] + 2'"), "'f([1, x], x < 2)',{'f':[[0,'x','9-2*x'],true]}"),
       "..yyyyy..."},
      {DEFINE(OF("f", "'a'", "true"), "'f(1 div x)'"), ".yyyyyyyyy"},
      {DEFINE(OF("name", "'a'", "'a < x'"), "{'name':[7]}," EXISTS(LOCAL("x", 0, 0), "'name(8)'")), ".........y"},
      {DEFINE(OF("even", "'n'", UNLESS("'n == 0'", "'odd(n - 1)'")) "," OF("odd", "'n'", "'n > 0', 'even(n - 1)'"),
              "'even(x)'"),
       "y.y.y.y.y."},
      {DEFINE(OF("f", "'n'", UNLESS("'n == x'", "'n < 9', 'g(n + 3)'")) "," OF("g", "'x'", "'f(x)'"), "'f(0)'"),
       "y..y..y..y"},
      {DEFINE(OF("f", "'n'", UNLESS("'n == 0'", "'f(n - 1)'")), "'f(111 * x)'"), "yyyyyyyyyy"},
      {DEFINE(ENDLESS, "'f(x)'"), "y?????????"},
      {DEFINE(ENDLESS, "'f(x) or x == 3', 'x != 5'"), "y??y?.????"},
      {DEFINE(ENDLESS, "{'choice':{'clauses':[{'then':['f(x)']},{'when':['x > 7']}]}}"), "y???????yy"},
      {DEFINE(OF("f", "'n'", UNLESS("'n <= 1'", "'f(n * n)'")), "'f(x)'"), "yy????????"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    const char *found = verdicts(accept_json(cases[i][0]));
    cr_expect_str_eq(found, cases[i][1], "%s\n gave %s", cases[i][0], found);
  }
}

Test(forms, a_refusal_has_its_place) {
  static const refusal refusals[] = {
      {REQUIRE("{'exists':{'wen':[]}}"), 422, "/constraints/0/exists/wen", "did you mean 'when'"},
      {REQUIRE("{'exists':{'then':[]}}"), 422, "/constraints/0/exists/then", "unknown key"},
      {REQUIRE(EXISTS(LOCAL("root", 0, 1), "'rot > 0'")), 422, "/constraints/0/exists/when/0", "did you mean 'root'"},
      {REQUIRE(EXISTS(LOCAL("r", 0, 1), "true") ",'r > 0'"), 422, "/constraints/1", "unknown variable"},
      {REQUIRE(EXISTS(LOCAL("r", 2, 1), "true")), 422, "/constraints/0/exists/variables/r", "is above"},
      {REQUIRE(UNLESS("true", "'x'")), 422, "/constraints/0/cond/else/0", "must be Boolean"},
      {REQUIRE("'choice(x)'"), 422, "/constraints/0", "no text form"},
      {REQUIRE("'x < previous(x)'"), 422, "/constraints/0", "only in the objective"},
      {"{" X ",'objective':{'improve':'previous(x)'}}", 422, "/objective/improve", "must be Boolean"},
      {"{" X ",'objective':[{'improve':true}]}", 422, "/objective/0/improve", "stands alone"},
      {"{" X ",'objective':{'improve':'previous(previous(x)) > 0'}}", 422, "/objective/improve", "another previous"},
      {DEFINE("'sum':{}", ""), 422, "/definitions/sum", "already an operator"},
      {DEFINE("'a b':{}", ""), 422, "/definitions/a b", "only letters"},
      {DEFINE(OF("f", "'a','a'", ""), ""), 422, "/definitions/f/parameters/1", "duplicate"},
      {DEFINE(OF("f", "'size'", "'sise > 0'"), ""), 422, "/definitions/f/constraints/0", "did you mean 'size'"},
      {DEFINE(OF("f", "'a'", "'abs(a, a) > 0'"), ""), 422, "/definitions/f/constraints/0", "takes 1 argument"},
      {DEFINE(OF("apart", "'a'", ""), "'aprat(x)'"), 422, "/constraints/0", "did you mean 'apart'"},
      {DEFINE(OF("f", "'a'", ""), "'f(x, x)'"), 422, "/constraints/0", "f takes 1 argument, not 2"},
      {DEFINE(OF("f", "'a'", "'a[0] > 0'"), "'f(x)'"), 422, "/constraints/0", "/definitions/f/constraints/0"},
      {DEFINE(OF("f", "'a'", "'a*a > 0'"), "'f(x)','f(x * 1000000000)'"), 422, "/constraints/1", "may overflow"},
      {DEFINE(OF("f", "'a'", UNLESS("'f(a)'", "")), ""), 422, "/definitions/f/constraints/0/cond/clauses/0/when/0",
       "only inside"},
      {DEFINE(OF("f", "", "'g()'") "," OF("g", "", UNLESS("true", "'f()'") ",'f()'"), ""), 422,
       "/definitions/g/constraints/1", "only inside"},
      {DEFINE(OF("f", "'a'", UNLESS("true", "'f([a])'")), "'f(x)'"), 422, "/constraints/0", "nested more than"},
  };
  expect_refusals(NULL, refusals, COUNT(refusals));
}

static const char *nested_guards(int depth) {
  pv_text opening = repeated("{" X ",'constraints':[", "{'exists':{'when':[", depth, "'x == 2'");
  return repeated(opening.at, "]}}", depth, "]}").at;
}

Test(forms, guards_nest_up_to_the_limit) {
  cr_expect_str_eq(verdicts(accept_json(nested_guards(PV_DEEPEST_GUARD))), "..y.......");
  pv_error error = refuse_source(source_of(NULL, nested_guards(PV_DEEPEST_GUARD + 1)));
  cr_expect(strstr(error.detail, "more than 50 deep"), "%s", error.detail);
}

Test(forms, calls_with_ever_new_ranges_share_their_bodies) {
  pv_text text = {.memory = &test_memory};
  pv_text_add(&text, "{" X ",'constraints':['f20(x)'],'definitions':{" OF("f0", "'a'", "'a >= 0'"));
  for (int i = 1; i <= 20; i++)
    pv_text_format(&text, "," OF("f%d", "'a'", "'f%d(2*a)','f%d(2*a + 1)'"), i, i - 1, i - 1);
  pv_text_add(&text, "}}");
  cr_expect_lt(accept_json(text.at)->memory.used, 16 << 20);
}

Test(forms, a_call_is_not_refused_for_the_ranges_of_others) {
  const char *text = DEFINE(OF("f", "'a','b'", "'a * b >= x'"),
                            "'f(9,9)','f(8,8)','f(7,7)','f(1,1000000000000)','f(1000000000000,1)','f(2,3)'");
  cr_expect_str_eq(verdicts(accept_json(text)), "yyyyyyy...");
}

Test(forms, deep_bodies_do_not_overflow_the_stack) {
  pv_text opening = repeated("{" X ",'constraints':['f(999)'],'definitions':{'f':{'parameters':['n'],'constraints':["
                             "{'cond':{'clauses':[{'when':['n == 0']}],'else':['",
                             "not(", 180, "f(n - 1)");
  const pv_model *model = accept_json(repeated(opening.at, ")", 180, "']}}]}}}").at);
  pv_verdict verdict;
  cr_expect(pv_check_solution(model, &(pv_solution){.values = &(int64_t){0}}, &test_memory, &verdict) ||
            verdict.undecided);
}

Test(forms, tasks_are_arguments_and_the_horizon_allows_for_guards) {
  const pv_model *model = accept_json(
      "{" TASKS ",'definitions':{" OF("gap", "'a','b','d'", "'1000 * (start(b) - end(a)) >= 1000 * d'") "," OF(
          "late", "'t'", "'1000000 * t > 0'") "},'constraints':['gap(cut, \\'fit it\\', 1)',"
                                              "{'gap':['cut','fit it',20]},'late(end(cut))']}");
  cr_expect(model->horizon >= 25 && model->latest <= PV_MAX_VALUE / 1000000);
  for (int64_t start = 22; start <= 23; start++) {
    pv_placement tasks[] = {{0, 3, 0, true}, {start, start + 2, 0, true}};
    pv_verdict verdict;
    cr_expect_eq(pv_check_solution(model, &(pv_solution){.tasks = tasks}, &test_memory, &verdict), start == 23);
  }
}

Test(forms, later_expressions_can_call_definitions) {
  pv_model *model = (pv_model *)accept_json(DEFINE(OF("above", "'a'", "'x > a'"), "true"));
  pv_error error;
  pv_expression_source source = {.bytes = "above(6)", .length = strlen("above(6)"), .is_text = true};
  model->constraints.at[0].require = pv_parse_expression(model, &source, &error);
  cr_assert(model->constraints.at[0].require, "%s", error.detail);
  cr_expect_str_eq(verdicts(model), ".......yyy");
}

Test(forms, a_solution_must_improve_on_the_one_before) {
  const pv_model *model = accept_json("{" X ",'objective':{'improve':{'and':['lex_lt(previous([x]), [x])'," EXISTS(
      LOCAL("k", 0, 9), "'x == k * previous(x + 1)'") "]}}}");
  for (int64_t x = 0; x <= 9; x++) {
    pv_verdict verdict;
    pv_solution before = {.values = &(int64_t){2}};
    bool valid = pv_check_thoroughly(model, &(pv_solution){.values = &x}, &before, &test_memory, &verdict);
    cr_expect_eq(valid, x > 0 && x % 3 == 0);
    cr_expect(valid || strcmp(verdict.pointer, "/objective/improve") == 0);
  }
}

Test(forms, the_engine_settles_what_plain_search_cannot) {
  const pv_model *model = accept_json(REQUIRE(EXISTS(PIGEONS, "'all_different(h)', 'max(h) <= 30 + x'")));
  for (int64_t x = 4; x <= 5; x++) {
    pv_verdict verdict;
    cr_expect_eq(pv_check_thoroughly(model, &(pv_solution){.values = &x}, NULL, &test_memory, &verdict), x == 5);
    cr_expect_not(verdict.undecided);
  }
}

static pv_oracle_reply propose_ones(void *context, const pv_clause_question *question, int64_t *frame) {
  ++*(int *)context;
  for (int32_t slot = 0; slot < question->form->frame_size; slot++)
    frame[slot] = 1;
  return PV_ORACLE_VALUES;
}

Test(forms, a_wrong_proposal_is_not_believed) {
  const pv_model *model = accept_json(REQUIRE(EXISTS(PIGEONS, "'all_different(h)', 'max(h) <= 30 + x'")));
  int questions = 0;
  pv_check_aids aids = {.oracle = &(pv_oracle){propose_ones, &questions}};
  pv_verdict verdict;
  cr_expect_not(pv_check_solution_with(model, &(pv_solution){.values = &(int64_t){0}}, aids, &test_memory, &verdict));
  cr_expect(verdict.undecided && questions == 1 && strstr(verdict.detail, "too long a search"));
}
