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
  const char *space = open_space(problem(LENGTH_AS_CHOICE, LENGTH_CLAUSES));
  const char *left = clone_space(space);
  const char *right = clone_space(space);
  expect_board(post_to(left, "commit", "{\"alternative\": 0}").json, "nil", "0", 0);
  expect_board(post_to(right, "commit", "{\"alternative\": 1}").json, "cons(_0,_1)", "s(_2)", 1);
  expect_board(get(space).json, "_0", "_1", 1);
  expect_board(tell(space, "", "n == tree('s', 0)"), "cons(_0,nil)", "s(0)", 0);
}

static json_t *commit(const char *space, int alternative) {
  test_reply reply = post_to(space, "commit", test_format("{\"alternative\": %d}", alternative));
  cr_assert_eq(reply.status, 200, "%s", reply.body);
  return reply.json;
}

static json_t *merge(const char *space, const char *from) {
  test_reply reply = post_to(space, "merge", test_format("{\"from\": \"%s\"}", strrchr(from, '/') + 1));
  cr_assert_eq(reply.status, 200, "%s", reply.body);
  return reply.json;
}

static void expect_solved(json_t *space, const char *xs, const char *n) {
  cr_assert_str_eq(text_at(space, "status"), "solved");
  expect_term(space, "solution.values.xs", xs);
  expect_term(space, "solution.values.n", n);
}

static void expect_waiting(const char *space) {
  cr_expect(json_is_null(json_object_get(get(space).json, "suggestion")), "%s", get(space).body);
  expect_error(post_to(space, "commit", "{\"alternative\": 0}"), 409, "no alternative");
}

DAEMON_TEST(paper, length_is_walked_by_clone_and_commit) {
  start(NULL);
  const char *root = open_space(problem(LENGTH_AS_CHOICE, "`length(xs, n)`"));
  const char *words = quoted("[`xs == tree(\\`nil\\`) and n == 0`, {`exists`: {`variables`: {`_0`: " TERM
                             ", `_1`: " TERM ", `_2`: " TERM "},"
                             " `when`: [`xs == tree(\\`cons\\`, _0, _1)`, `n == tree(\\`s\\`, _2)`]}}]");
  cr_expect(json_equal(at(get(root).json, "suggestion.alternatives"), test_json(words, strlen(words))), "%s",
            get(root).body);
  const char *const lists[] = {"nil", "cons(_0,nil)", "cons(_0,cons(_1,nil))", "cons(_0,cons(_1,cons(_2,nil)))"};
  const char *const lengths[] = {"0", "s(0)", "s(s(0))", "s(s(s(0)))"};
  const char *space = clone_space(root);
  for (int depth = 0; depth <= 3; depth++) {
    const char *leaf = clone_space(space);
    expect_solved(commit(leaf, 0), lists[depth], lengths[depth]);
    expect_solved(merge(clone_space(root), leaf), lists[depth], lengths[depth]);
    json_t *first = result_of(all_events(reply_header(post_to(space, "solve", ""), "Location")));
    expect_term(first, "solution.values.xs", lists[depth]);
    expect_term(first, "solution.values.n", lengths[depth]);
    commit(space, 1);
  }
  expect_board(merge(root, space), "cons(_0,cons(_1,cons(_2,cons(_3,_4))))", "s(s(s(s(_5))))", 1);
  expect_term(commit(root, 0), "solution.values.n", "s(s(s(s(0))))");
}

DAEMON_TEST(paper, a_list_is_split_by_commits) {
  start(NULL);
  const char *space = open_space(problem(APPEND, "`append(xs, n, tree('cons', 1, tree('cons', 2, tree('nil'))))`"));
  expect_solved(commit(clone_space(space), 0), "nil", "cons(1,cons(2,nil))");
  commit(space, 1);
  expect_solved(commit(clone_space(space), 0), "cons(1,nil)", "cons(2,nil)");
  expect_solved(commit(space, 1), "cons(1,cons(2,nil))", "nil");
}

static const char *choice_of(const char *first, const char *second) {
  return open_space(problem(test_format("`pick`: {`parameters`: [`a`, `b`], `variables`: {`i`: {`min`: 0, `max`: 5}},"
                                        " `constraints`: [{`choice`: {`clauses`: [{`then`: [%s]}, {`then`: [%s]}]}}]}",
                                        first, second),
                            "`pick(xs, n)`"));
}

DAEMON_TEST(paper, effects_keep_sharing_and_weaken_what_has_no_words) {
  start(NULL);
  const char *space = choice_of("`a == b`", "`a == tree('f', a, i, -3)`");
  expect_board(commit(clone_space(space), 0), "_0", "_0", 1);
  expect_board(commit(space, 1), "f(_0,_1,-3)", "_2", 1);
  space = choice_of("`a == 1`, `a == 2`", "`a == 3`");
  cr_expect_str_eq(json_string_value(json_array_get(at(get(space).json, "suggestion.alternatives"), 0)), "false");
  cr_expect_str_eq(text_at(commit(space, 0), "status"), "failed");
  expect_waiting(choice_of("`a == 1`", "`a == i`"));
  expect_waiting(choice_of("`i == 1`", "`a == 1`"));
}

DAEMON_TEST(paper, effects_hide_no_name_and_keep_to_the_nesting_limit) {
  start(NULL);
  const char *space = open_space(problem(LENGTH_AS_CHOICE, ""));
  tell(space, "`_1`: " TERM ", `_3`: {`type`: `term`, `size`: 1}", "length(_1, _3[0])");
  commit(space, 1);
  expect_term(commit(space, 0), "solution.values._1", "cons(_2,nil)");
  space = open_space(problem(APPEND "," COUNTDOWN, ""));
  tell(space, "`long`: " TERM, "countdown(250, long)");
  tell(space, "", "append(xs, n, long)");
  json_t *board = commit(space, 0);
  cr_expect_str_eq(text_at(board, "status"), "solved");
  cr_expect(json_equal(at(board, "domains.n"), at(board, "domains.long")));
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
