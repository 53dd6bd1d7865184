/* Cycles, entailment, integer leaves, and the limits of what is written and read. */
#include "protocol/problem.h"
#include "protocol/solution.h"
#include "tests/terms/support.h"

TERM_SUITE(trees);

static const char *problem(const char *constraints) {
  return test_format("{`variables`: {`x`: " TERM ", `y`: " TERM ", `z`: " TERM ", `i`: {`min`: 0, `max`: 3},"
                     " `j`: {`min`: 0, `max`: 3}}, `constraints`: [%s]}",
                     constraints);
}

static void expect_answer(const char *space, const char *constraint, const char *answer) {
  cr_expect_str_eq(ask(space, constraint), answer, "%s is %s", constraint, ask(space, constraint));
}

DAEMON_TEST(trees, equal_cycles_are_entailed_and_written_alike) {
  start(NULL);
  const char *space = open_space(problem("`x == tree('f', tree('f', x))`, `y == tree('f', tree('f', tree('f', y)))`"));
  expect_answer(space, "x == y", "entailed");
  expect_answer(space, "x != y", "disentailed");
  expect_answer(space, "x == tree('f', tree('g', x))", "disentailed");
  expect_answer(space, "x == tree('f', z)", "unknown");
  json_t *board = tell(space, "", "z == tree('g', tree('h', z, x), tree('h', z, y))");
  expect_term(board, "domains.x", "f(^1)");
  expect_term(board, "domains.y", "f(^1)");
  expect_term(board, "domains.z", "g(h(^2,f(^1)),h(^2,f(^1)))");
}

DAEMON_TEST(trees, guards_bind_only_their_own_variables) {
  start(NULL);
  const char *space = open_space(problem("`x == tree('f', y, i)`"));
  const char *const guards[][2] = {
      {"`x == tree('f', a, k)`", "entailed"}, {"`tree('f', a, k) == x`, `a == y`", "entailed"},
      {"`a == y`, `a == z`", "unknown"},      {"`x == tree('f', a, a)`", "unknown"},
      {"`x == tree('f', a, j)`", "unknown"},  {"`x == tree('f', a, 4)`", "disentailed"},
      {"`x == tree('f', a)`", "disentailed"}, {"`x == tree('f', a, tree('f'))`", "disentailed"},
      {"`a == tree('g', a, x)`", "entailed"}};
  for (size_t g = 0; g < sizeof guards / sizeof *guards; g++)
    expect_answer(space,
                  test_format("{`exists`: {`variables`: {`a`: " TERM ", `k`: {`min`: -9, `max`: 9}}, `when`: [%s]}}",
                              guards[g][0]),
                  guards[g][1]);
  expect_term(get(space).json, "domains.x", "f(_0,[[0,3]])");
  tell(space, "", "i == j");
  expect_answer(space, "x == tree('f', y, j)", "entailed");
}

DAEMON_TEST(trees, a_disequality_waits_for_what_lies_below) {
  start(NULL);
  const char *space = open_space(problem("`x != y`, `x == tree('f', z, i, i)`"));
  tell(space, "`w`: " TERM, "y == tree('f', w, 2, j)");
  expect_term(tell(space, "", "w == z"), "domains.x", "f(_0,[[0,3]],[[0,3]])");
  cr_expect_str_eq(text_at(tell(clone_space(space), "", "i == 2 and j == 2"), "status"), "failed");
  json_t *board = tell(space, "", "j == 2");
  expect_term(board, "domains.i", "[[0,1],[3,3]]");
  cr_expect_eq(integer_at(board, "propagators"), 0);
}

DAEMON_TEST(trees, an_index_loses_the_items_that_clash) {
  start(NULL);
  const char *space = open_space(problem("`x == element([tree('a'), tree('f', 1), y], i)`"));
  expect_term(get(space).json, "domains.i", "[[0,2]]");
  expect_term(tell(space, "", "x == tree('f', z)"), "domains.i", "[[1,2]]");
  expect_term(tell(space, "", "y == 7"), "domains.z", "1");
}

/* `t` begins a chain of trees, each with so many children, which are all the next. The last is `end`. */
static const char *chain(const char *label, int count, int arity, const char *end) {
  pv_text text = test_text();
  pv_text_format(&text,
                 "{`variables`: {`open`: {`type`: `bool`}, `t`: " TERM
                 "}, `constraints`: [{`exists`: {`variables`: {`v`: "
                 "{`type`: `term`, `size`: %d}}, `when`: [`t == v[0]`",
                 count + 1);
  for (int i = 0; i < count; i++) {
    pv_text_format(&text, ", `v[%d] == tree('%s'", i, label);
    for (int k = 0; k < arity; k++)
      pv_text_format(&text, ", v[%d]", i + 1);
    pv_text_add(&text, ")`");
  }
  pv_text_format(&text, ", `v[%d] == %s`]}}]}", count, end);
  return text.at;
}

static size_t occurrences(const char *text, char wanted) {
  size_t count = 0;
  for (; *text; text++)
    count += *text == wanted;
  return count;
}

static const char *written(const char *document) {
  return spelled(at(get(open_space(document)).json, "domains.t"));
}

DAEMON_TEST(trees, are_cut_where_they_are_too_deep_or_too_large) {
  start(NULL);
  const char *whole = written(chain("f", 1000, 1, "tree('a')"));
  cr_expect(occurrences(whole, 'f') == 1000 && strstr(whole, "(a)"));
  const char *deep = written(chain("f", 1200, 1, "tree('a')"));
  cr_expect(occurrences(deep, 'f') == 1000 && strstr(deep, "(...)"));
  cr_expect_str_eq(written(chain("f", 1200, 1, "t")), "f(^1)");
  const char *wide = written(chain("f", 80, 2, "tree('a')"));
  cr_expect_eq(occurrences(wide, 'f') + occurrences(wide, 'a'), 100000);
  cr_expect(strstr(wide, ",...)"));
  cr_expect_str_eq(text_at(result_of(solve("", chain("f", 1001, 1, "0"))), "status"), "feasible");
}

DAEMON_TEST(trees, labels_stay_text) {
  start(NULL);
  const char *space = open_space(problem("{`eq`: [`x`, {`tree`: [`%s\\`\\n<é>`, {`tree`: [``]}]}]}"));
  expect_term(get(space).json, "domains.x", "%s\"\n<é>()");
  expect_answer(space, "tree('12345678') == tree('123456789')", "disentailed");
  expect_answer(space, "tree('1') == 1", "disentailed");
}

static pv_error refusal;

/* Whether the values are read, and surely satisfy the constraints. */
static bool passes(const char *constraints, const char *x, const char *y) {
  const char *text = quoted(problem(constraints));
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = text, .length = strlen(text)}, NULL, &refusal);
  cr_assert(model, "%s", refusal.detail);
  text = quoted(test_format("{`values`: {`x`: %s, `y`: %s, `z`: 0, `i`: 0, `j`: 0}}", x, y));
  pv_solution solution;
  pv_verdict verdict;
  bool valid = pv_read_solution(model, text, strlen(text), &model->memory, &solution, &refusal) &&
               pv_check_solution(model, &solution, &model->memory, &verdict);
  pv_model_free(model);
  return valid;
}

Test(trees, are_read_back_and_checked) {
  pv_protocol_start();
  const char *loop = "{`label`: `f`, `children`: [{`up`: 1}]}";
  const char *longer = "{`label`: `f`, `children`: [{`label`: `f`, `children`: [{`up`: 2}]}]}";
  cr_expect(passes("`x == y`, `x == tree('f', x)`", loop, longer));
  cr_expect_not(passes("`x != y`", loop, longer));
  cr_expect_not(passes("`x != y`", "{`free`: 4}", "{`free`: 4}"));
  cr_expect(passes("`tree('f', x, x) != tree('f', 1, y)`", "{`free`: 0}", "2"));
  cr_expect_not(passes("`tree('f', x, x) == tree('f', 1, y)`", "{`free`: 0}", "2"));
  const char *even = "{`exists`: {`variables`: {`k`: {`min`: 0, `max`: 1000000000000}},"
                     " `when`: [`x == tree('f', k)`, `mod(k, 2) == 0`]}}";
  cr_expect(passes(even, "{`label`: `f`, `children`: [987654321098]}", "0"));
  cr_expect_not(passes(even, "{`label`: `f`, `children`: [987654321099]}", "0"));
  const char *const faults[][2] = {{"{`up`: 1}", "levels up"},
                                   {"{`label`: `f`, `children`: [{`up`: 0}]}", "levels up"},
                                   {"{`free`: -1}", "not negative"},
                                   {"{`label`: 1}", "a string"},
                                   {"{`label`: `f`, `children`: 1}", "an array"},
                                   {"{`label`: `f`, `free`: 1}", "expected a term"},
                                   {"[1]", "expected a term"},
                                   {"1.5", "expected a term"},
                                   {"{`more`: true}", "too large"}};
  for (size_t f = 0; f < sizeof faults / sizeof *faults; f++)
    cr_expect(!passes("", faults[f][0], "0") && strstr(refusal.detail, faults[f][1]), "%s", faults[f][0]);
}
