/* Length, from sections 3 and 4 of the 1994 paper; its relatives; and the shared cases. */
#include "tests/terms/support.h"

TERM_SUITE(paper);

#define LENGTH_CLAUSES                                                                                                 \
  "{`choice`: {`clauses`: ["                                                                                           \
  "{`when`: [`xs == tree('nil')`, `n == 0`]}, {`variables`: {`x`: " TERM ", `xr`: " TERM ", `m`: " TERM "},"           \
  " `when`: [`xs == tree('cons', x, xr)`, `n == tree('s', m)`], `then`: [`length(xr, m)`]}]}}"
#define LENGTH_AS_CHOICE "`length`: {`parameters`: [`xs`, `n`], `constraints`: [" LENGTH_CLAUSES "]}"
#define LENGTH_AS_COND                                                                                                 \
  "`length`: {`parameters`: [`xs`, `n`], `constraints`: [{`cond`: {`clauses`: ["                                       \
  "{`when`: [`xs == tree('nil')`], `then`: [`n == 0`]}, {`variables`: {`x`: " TERM ", `xr`: " TERM ", `m`: " TERM "}," \
  " `when`: [`xs == tree('cons', x, xr)`], `then`: [`n == tree('s', m)`, `length(xr, m)`]}], `else`: [false]}}]}"
#define APPEND                                                                                                         \
  "`append`: {`parameters`: [`xs`, `ys`, `zs`], `constraints`: [{`choice`: {`clauses`: ["                              \
  "{`when`: [`xs == tree('nil')`, `ys == zs`]}, {`variables`: {`x`: " TERM ", `xr`: " TERM ", `zr`: " TERM "},"        \
  " `when`: [`xs == tree('cons', x, xr)`, `zs == tree('cons', x, zr)`], `then`: [`append(xr, ys, zr)`]}]}}]}"
#define REVERSE                                                                                                        \
  "`reverse`: {`parameters`: [`xs`, `ys`], `constraints`: [{`cond`: {`clauses`: ["                                     \
  "{`variables`: {`x`: " TERM ", `xr`: " TERM ", `yr`: " TERM "}, `when`: [`xs == tree('cons', x, xr)`],"              \
  " `then`: [`reverse(xr, yr)`, `append(yr, tree('cons', x, tree('nil')), ys)`]}], `else`: [`ys == tree('nil')`]}}]}"
#define COUNTDOWN                                                                                                      \
  "`countdown`: {`parameters`: [`n`, `xs`], `constraints`: [{`cond`: {`clauses`: [{`variables`: {`xr`: " TERM "},"     \
  " `when`: [`n > 0`], `then`: [`xs == tree('cons', n, xr)`, `countdown(n - 1, xr)`]}],"                               \
  " `else`: [`xs == tree('nil')`]}}]}"

static const char *problem(const char *definitions, const char *constraints) {
  return test_format("{`variables`: {`xs`: " TERM ", `n`: " TERM "}, `definitions`: {%s}, `constraints`: [%s]}",
                     definitions, constraints);
}

static void expect_board(json_t *space, const char *xs, const char *n, int64_t actors) {
  expect_term(space, "domains.xs", xs);
  expect_term(space, "domains.n", n);
  cr_expect_eq(integer_at(space, "propagators"), actors, "%s: %d", xs, (int)integer_at(space, "propagators"));
}

DAEMON_TEST(paper, length_as_a_choice_reduces_step_by_step) {
  start(NULL);
  const char *space = open_space(problem(LENGTH_AS_CHOICE, "`length(xs, n)`"));
  expect_board(get(space).json, "_0", "_1", 1);
  json_t *board = tell(space, "`any`: " TERM, "n == tree('s', tree('s', any))");
  expect_board(board, "cons(_0,cons(_1,_2))", "s(s(_3))", 1);
  cr_expect_str_eq(text_at(board, "status"), "distributable");
  board = tell(space, "", "xs == tree('cons', 1, tree('cons', 2, tree('nil')))");
  expect_board(board, "cons(1,cons(2,nil))", "s(s(0))", 0);
  cr_expect_str_eq(text_at(board, "status"), "solved");
}

DAEMON_TEST(paper, length_as_a_cond_waits_for_its_list) {
  start(NULL);
  const char *space = open_space(problem(LENGTH_AS_COND, "`n == tree('s', tree('s', 0))`, `length(xs, n)`"));
  expect_board(get(space).json, "_0", "s(s(0))", 1);
  cr_expect_str_eq(text_at(tell(space, "", "xs == tree('nil')"), "status"), "failed");

  space = open_space(problem(LENGTH_AS_COND, ""));
  tell(space, "`a`: " TERM ", `b`: " TERM, "xs == tree('cons', a, tree('cons', b, tree('nil')))");
  expect_board(tell(space, "", "length(xs, n)"), "cons(_0,cons(_1,nil))", "s(s(0))", 0);

  json_t *result = result_of(solve("", problem(LENGTH_AS_COND, "`length(xs, n)`")));
  cr_expect_str_eq(text_at(result, "status"), "unknown");
  cr_expect(json_is_false(at(result, "complete")));
}

DAEMON_TEST(paper, lengths_come_on_demand) {
  start(NULL);
  const char *job = submit("?on_demand=true", quoted(problem(LENGTH_AS_CHOICE, "`length(xs, n)`")));
  const char *const lists[] = {"nil", "cons(_0,nil)", "cons(_0,cons(_1,nil))"};
  const char *const lengths[] = {"0", "s(0)", "s(s(0))"};
  for (int i = 0; i < 3; i++) {
    EVENTUALLY(is_in_state(job, "waiting") && integer_at(get(job).json, "result.solution_count") == i + 1);
    expect_term(get(job).json, "result.solution.values.xs", lists[i]);
    expect_term(get(job).json, "result.solution.values.n", lengths[i]);
    cr_assert_lt(post_to(job, "next", "{\"count\": 1}").status, 300);
  }
}

DAEMON_TEST(paper, clones_take_each_alternative) {
  start(NULL);
  const char *space = open_space(problem(LENGTH_AS_CHOICE, "`length(xs, n)`"));
  cr_expect(json_is_null(json_object_get(get(space).json, "suggestion")));
  expect_error(post_to(space, "commit", "{\"alternative\": 0}"), 409, "no alternative");
  space = open_space(problem(LENGTH_AS_CHOICE, LENGTH_CLAUSES));
  const char *left = clone_space(space);
  const char *right = clone_space(space);
  expect_board(post_to(left, "commit", "{\"alternative\": 0}").json, "nil", "0", 0);
  expect_board(post_to(right, "commit", "{\"alternative\": 1}").json, "cons(_0,_1)", "s(_2)", 1);
  expect_board(get(space).json, "_0", "_1", 1);
  expect_board(tell(space, "", "n == tree('s', 0)"), "cons(_0,nil)", "s(0)", 0);
}

/* The integers from `first` to `last`, in steps of 1 or -1. */
static void expect_list(json_t *list, int first, int last) {
  int step = last > first ? 1 : -1;
  for (int item = first; item != last + step; item += step) {
    cr_assert_eq(json_integer_value(json_array_get(at(list, "children"), 0)), item);
    list = json_array_get(at(list, "children"), 1);
  }
  cr_expect_str_eq(spelled(list), "nil");
}

DAEMON_TEST(paper, lists_are_appended_split_and_reversed) {
  start(NULL);
  json_t *result = result_of(solve("", problem(APPEND "," COUNTDOWN, "`countdown(300, xs)`, `append(xs, tree('cons', 0,"
                                                                     " tree('nil')), n)`")));
  expect_list(at(result, "solution.values.n"), 300, 0);
  result = result_of(solve("", problem(APPEND "," REVERSE "," COUNTDOWN, "`countdown(100, xs)`, `reverse(xs, n)`")));
  expect_list(at(result, "solution.values.n"), 1, 100);
  const char *splits = problem(APPEND "," COUNTDOWN, "{`exists`: {`variables`: {`zs`: " TERM
                                                     "}, `when`: [`countdown(20, zs)`, `append(xs, n, zs)`]}}");
  for (const char *const *way = WORDS("learning=false", "learning=true", "threads=2"); *way; way++)
    cr_expect_eq(count_solutions(solve(test_format("?solutions=all&%s", *way), splits)), 21, "%s", *way);
}

DAEMON_TEST(paper, shared_cases_come_out_right) {
  const char *path = PV_SOURCE_DIR "/../shared/cases/terms.json";
  if (access(path, R_OK) != 0)
    cr_skip_test("%s is missing", path);
  start(NULL);
  json_t *cases = json_load_file(path, 0, NULL);
  cr_assert_gt(json_array_size(cases), 0);
  for (size_t i = 0; i < 2 * json_array_size(cases); i++) {
    json_t *entry = json_array_get(cases, i / 2);
    char text[4096] = "";
    cr_assert_lt(json_dumpb(at(entry, "problem"), text, sizeof text - 1, 0), sizeof text);
    json_t *result = result_of(solve(i % 2 ? "?learning=true" : "?learning=false", text));
    const char *key = NULL;
    json_t *expected = NULL;
    json_object_foreach (at(entry, "expect"), key, expected) {
      cr_expect(json_equal(at(result, key), expected), "%s: %s", text_at(entry, "about"), key);
    }
  }
  json_decref(cases);
}
