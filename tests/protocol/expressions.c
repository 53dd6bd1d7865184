/* Both forms of expression: the trees that they make, and how the rest is refused. */
#include "protocol/expression.h"
#include "tests/protocol/support.h"

#include <inttypes.h>
#include <string.h>

PROTOCOL_SUITE(expressions);

#define INT "{'min':0,'max':9}"
#define NAMES                                                                                                          \
  "'variables':{'x':" INT ",'y':" INT ",'z':" INT ",'p':{'type':'bool'},'q':{'type':'bool'},'r':{'type':'bool'},"      \
  "'a':{'min':0,'max':9,'size':2},'unit cost':" INT ",'t`k':" INT ",'größe':" INT ",'end':" INT ",'mod':" INT          \
  ",'not':" INT ",'x-y':" INT "},'tasks':[{'id':'cut','duration':1},{'id':'fit-1 b','duration':1},"                    \
  "{'id':'\\')\\n','duration':1}]"
#define REQUIRE(json) "{" NAMES ",'constraints':[" json "]}"

static pv_model *names(void) {
  static pv_model *model;
  return model ? model : (model = (pv_model *)accept_json("{" NAMES "}"));
}

static const pv_expression *parsed(const char *text, bool is_text, pv_error *error) {
  return pv_parse_expression(names(), &(pv_expression_source){text, strlen(text), is_text, NULL}, error);
}

static const pv_expression *accepted(const char *text, bool is_text) {
  pv_error error = {0};
  const pv_expression *expression = parsed(text, is_text, &error);
  cr_assert(expression, "%.80s: column %" PRId64 ": %s", text, error.column, error.detail);
  return expression;
}

static void expect_trees(const char *const (*cases)[2], size_t count, bool is_text) {
  for (size_t i = 0; i < count; i++) {
    const char *tree = spell(names(), accepted(is_text ? cases[i][0] : requote(cases[i][0]), is_text));
    cr_expect(strcmp(tree, cases[i][1]) == 0, "%s gave %s", cases[i][0], tree);
  }
}

Test(expressions, text_follows_precedence) {
  static const char *const cases[][2] = {
      {"p <-> q -> r or p xor q and not x < y + z * -a[x]",
       "iff(p,implies(q,or(r,xor(p,and(q,not(lt(x,add(y,mul(z,neg(element([a0,a1],x)))))))))))"},
      {"not -a[x] * z + y < x and q xor p or r -> q <-> p",
       "iff(implies(or(xor(and(not(lt(add(mul(neg(element([a0,a1],x)),z),y),x)),q),p),r),q),p)"},
      {"p -> q implies r", "implies(p,implies(q,r))"},
      {"p iff q <-> r", "iff(iff(p,q),r)"},
      {"x - y", "sub(x,y)"},
      {"x - y + z - 3 - x * y", "add(x,neg(y),z,-3,neg(mul(x,y)))"},
      {"x - (y - z)", "sub(x,sub(y,z))"},
      {"x * y div z * 2 mod 3", "mod(mul(div(mul(x,y),z),2),3)"},
      {"p and q and r or p or q", "or(and(p,q,r),p,q)"},
      {"x<-1", "lt(x,-1)"},
      {"x--1", "sub(x,-1)"},
      {"(x < y) == (y >= z)", "eq(lt(x,y),ge(y,z))"},
      {"x + 1 in [1, y]", "in(add(x,1),[1,y])"},
      {"not(p) + q", "add(not(p),q)"},
      {"not (p) + q > 1", "not(gt(add(p,q),1))"},
      {"not not p", "not(not(p))"},
  };
  expect_trees(cases, COUNT(cases), true);
}

Test(expressions, text_has_literals_calls_and_names) {
  static const char *const cases[][2] = {
      {"[true, false, 3.0, 3e2, -9007199254740991, []]", "[true,false,3,300,-9007199254740991,[]]"},
      {"[[1, 2], [x, y]][1][z]", "element([x,y],z)"},
      {"a[1]", "a1"},
      {"\tand(p, or (q))\n", "and(p,or(q))"},
      {"x\xc2\xa0+ sum(a, [y], 1)", "add(x,add(a0,a1,y,1))"},
      {"all_different(x, a)", "all_different([x,a0,a1])"},
      {"`unit cost` + `t``k` + größe + `not`", "add(unit cost,t`k,größe,not)"},
      {"unit cost", "unit cost"},
      {"x-y", "x-y"},
      {"end + end(cut) + mod mod mod", "add(end,end(cut),mod(mod,mod))"},
      {"end(\"cut\") <= start( fit-1 b )", "le(end(cut),start(fit-1 b))"},
      {"duration('cut') + mode(\"\\\")\\u000a\")", "add(duration(cut),mode(\")\n))"},
      {"makespan ( )", "makespan()"},
  };
  expect_trees(cases, COUNT(cases), true);
}

Test(expressions, trees_mix_with_text) {
  static const char *const cases[][2] = {
      {"{'le':[{'add':['x','2*y',-3.0]},'unit cost']}", "le(add(x,mul(2,y),-3),unit cost)"},
      {"{'not':{'and':[true,'p']}}", "not(and(true,p))"},
      {"{'all_different':'a'}", "all_different([a0,a1])"},
      {"{'table':['a',[[1,2]]]}", "table([a0,a1],[[1,2]])"},
      {"[{'end':['fit-1 b']},{'start':'cut'},{'makespan':[]}]", "[end(fit-1 b),start(cut),makespan()]"},
  };
  expect_trees(cases, COUNT(cases), false);
}

Test(expressions, bad_text_has_a_column_and_a_cause) {
  static const struct {
    const char *text;
    int column;
    const char *cause;
  } cases[] = {
      {"", 1, "expected a value, but the expression ends"},
      {"x +", 4, "expected a value"},
      {"(x", 3, "expected an operator or \")\""},
      {"x)", 2, "expected an operator"},
      {"2x", 2, "expected an operator"},
      {"[1,]", 4, "expected a value"},
      {"a[0, 1]", 4, "\"]\""},
      {"größe + grösse", 9, "unknown variable"},
      {"größe + größee", 9, "did you mean \"größe\"?"},
      {"unit kost", 1, "did you mean \"unit cost\"?"},
      {"1 + unit cost", 5, "\"unit cost\" needs backquotes"},
      {"p or True", 6, "did you mean \"true\"?"},
      {"cut + 1", 1, "write start(cut)"},
      {"makespan", 1, "did you mean \"makespan()\"?"},
      {"p or alldifferent(a)", 6, "did you mean \"all_different\"?"},
      {"sqrt(a)", 6, "sqrt needs a real here"},
      {"card(x)", 6, "card needs a set here, not an integer"},
      {"tree(x)", 6, "expected a text in quotes"},
      {"tree(\"f\",)", 10, "expected a value"},
      {"tree(\"\\q\")", 6, "backslashes"},
      {"end(cutt)", 5, "did you mean \"cut\"?"},
      {"end()", 5, "expected a task's id"},
      {"end(\"cut)", 5, "never closed"},
      {"end(\"\\q\")", 5, "backslashes"},
      {"end(\"\\u0000\")", 5, "backslashes"},
      {"`x", 1, "never closed"},
      {"x == \"y\"", 6, "only a task's id"},
      {"x < y <= z", 7, "write a < b and b <= c"},
      {"p and x / 2 == 1", 9, "div(a, b)"},
      {"p and x = 1", 9, "write =="},
      {"p && q", 3, "write and"},
      {"p == not q", 6, "write not(...)"},
      {"x mod 1.5", 7, "mod does not take a real"},
      {"x < 9007199254740992", 5, "too large"},
      {"x < 1e999", 5, "too large"},
      {"x * 9007199254740991 * 99", 3, "overflow"},
      {"p and q and (x + 1)", 13, "Boolean"},
      {"x + y + a", 9, "not an array"},
      {"[p] or q", 1, "not an array"},
      {"1 + abs(x, y)", 5, "takes 1 argument"},
      {"x[0]", 1, "array"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_error error = {0};
    cr_assert_null(parsed(cases[i].text, true, &error), "%s", cases[i].text);
    cr_expect(error.status == 422 && !error.line && error.column == cases[i].column &&
                  strstr(error.detail, cases[i].cause),
              "%s gave column %" PRId64 ": %s", cases[i].text, error.column, error.detail);
  }
  pv_error error;
  cr_expect_null(pv_parse_expression(names(), &(pv_expression_source){"x\0y", 3, true, NULL}, &error));
}

Test(expressions, a_bad_tree_has_a_pointer) {
  const refusal cases[] = {
      {REQUIRE("true,{'or':['p',{'lt':['x','w + 1']}]}"), 422, "/constraints/1/or/1/lt/1", "unknown variable 'w'"},
      {REQUIRE("{'implies':['p','x']}"), 422, "/constraints/0/implies/1", "Boolean"},
      {REQUIRE("{'not':'x'}"), 422, "/constraints/0/not", "Boolean"},
      {REQUIRE("{'lt':['x']}"), 422, "/constraints/0/lt", "takes 2 arguments"},
      {REQUIRE("{'<=':['x',1]}"), 422, "/constraints/0/<=", "did you mean 'le'?"},
      {REQUIRE("{'circiut':['a']}"), 422, "/constraints/0/circiut", "did you mean 'circuit'?"},
      {REQUIRE("{'cond':{}}"), 422, "/constraints/0/cond", "'clauses' is missing"},
      {REQUIRE("{'lt':['x',1],'gt':['x',0]}"), 422, "/constraints/0", "one key"},
      {REQUIRE("{}"), 422, "/constraints/0", "one key"},
      {REQUIRE("{'lt':['x',null]}"), 422, "/constraints/0/lt/1", "expected an expression"},
      {REQUIRE("{'div':['x',1e20]}"), 422, "/constraints/0/div/1", "div does not take a real"},
      {REQUIRE("{'lt':['x',-9007199254740992]}"), 422, "/constraints/0/lt/1", "too large"},
      {REQUIRE("{'present':[0]}"), 422, "/constraints/0/present/0", "a task"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
  cr_expect_eq(refuse_source(source_of(NULL, REQUIRE("{'not':['x < w']}"))).column, 5);
}

Test(expressions, a_long_chain_is_one_flat_node) {
  static const char *const links[] = {"x - ", "2*y + ", "p and ", "x < y or "};
  for (size_t i = 0; i < COUNT(links); i++) {
    const pv_expression *chain = accepted(repeated("", links[i], 20000, "q").at, true);
    cr_expect(chain->count == 20001 && chain->depth == 2 + (i != 2), "%s", links[i]);
  }
}

Test(expressions, deep_nesting_is_refused) {
  static const char *const links[] = {"(",  "[",     "-",      "not ",   "abs(",
                                      "a[", "p -> ", "p xor ", "x div ", "p or p and x<1+2*("};
  for (size_t i = 0; i < COUNT(links); i++) {
    pv_error error = {0};
    cr_assert_null(parsed(repeated("", links[i], 200000, "p").at, true, &error));
    cr_expect(strstr(error.detail, "nested more than 200") && error.column, "%s: %s", links[i], error.detail);
  }
  pv_error error = {0};
  cr_assert_null(parsed(repeated(repeated("", "[", 1000, "").at, "]", 1000, "").at, false, &error));
  cr_expect_not_null(strstr(error.detail, "nested more than 200"));
  cr_expect_eq(accepted(repeated(repeated("", "abs(", 199, "x").at, ")", 199, "").at, true)->depth, 200);
}

Test(expressions, every_truncation_is_read_or_refused_in_place) {
  const char *whole = "not(p) -> end(\"\\u0063ut\") - `t``k` * [1, 2e+0][größe mod 2] <= start( cut )";
  for (size_t length = 0; length < strlen(whole); length++) {
    pv_error error = {0};
    if (!parsed(pv_keep_text(&test_memory, whole, length), true, &error))
      cr_expect(error.status == 422 && error.column >= 1 && (size_t)error.column <= length + 1);
  }
  accepted(whole, true);
}
