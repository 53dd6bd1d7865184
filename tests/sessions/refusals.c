/* A refused request says why, and leaves the session as it was. */
#include "engine/support/clock.h"
#include "tests/sessions/support.h"

SESSION_SUITE(refusals);

Test(refusals, a_bad_tell_is_taken_back_whole) {
  static const struct {
    const char *body;
    int status;
    const char *pointer, *cause;
  } cases[] = {
      {"", 400, NULL, "empty"},
      {"[]", 422, NULL, "object"},
      {"{'constraint': []}", 422, "/constraint", "did you mean 'constraints'"},
      {"{'variables': {'x': {'min': 0, 'max': 1}}}", 422, "/variables/x", "already has a variable"},
      {"{'variables': {'w': {'min': 0, 'max': 1}}, 'constraints': ['x > 3', 'x < q']}", 422, "/constraints/1", "q"},
      {"{'constraints': ['w == 1']}", 422, "/constraints/0", "unknown"},
      {"{'constraints': ['x + 1']}", 422, "/constraints/0", "Boolean"},
  };
  pv_session *space = open_session(three_numbers);
  const char *before = described(space);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    expect_refused(pv_session_tell(space, body(cases[i].body), &last_error), cases[i].status, cases[i].pointer,
                   cases[i].cause);
  cr_expect_str_eq(described(space), before);
}

Test(refusals, a_commit_names_a_current_alternative) {
  pv_session *space = open_session(three_numbers);
  expect_refused(pv_session_commit(space, body("{'alternative': 2}"), &last_error), 422, "/alternative",
                 "no alternative 2");
  expect_refused(pv_session_commit(space, body("{'alternative': -1}"), &last_error), 422, "/alternative", "has 2");
  expect_refused(pv_session_commit(space, body("{}"), &last_error), 422, NULL, "missing");
  const pv_session_request *first = body("{'suggestion': 1, 'alternative': 1}");
  cr_expect(pv_session_commit(space, first, &last_error));
  expect_refused(pv_session_commit(space, first, &last_error), 409, NULL, "stale");
  require(space, "x == 8");
  expect_refused(pv_session_commit(space, body("{'alternative': 0}"), &last_error), 409, NULL, "solved");
}

Test(refusals, a_failed_space_is_only_described) {
  pv_session *space = open_session(three_numbers);
  pv_session *alive = copy_of(space);
  require(space, "x > z");
  pv_text out = {.memory = &test_memory};
  expect_refused(pv_session_tell(space, body("{}"), &last_error), 409, NULL, "failed");
  expect_refused(pv_session_ask(space, body("{'constraint': true}"), &out, &last_error), 409, NULL, "failed");
  expect_refused(pv_session_commit(space, body("{'alternative': 0}"), &last_error), 409, NULL, "failed");
  expect_refused(pv_session_clone(space, &last_error), 409, NULL, "failed");
  expect_refused(pv_session_merge(space, alive, body(""), &last_error), 409, NULL, "failed");
  expect_refused(pv_session_merge(alive, space, body(""), &last_error), 409, NULL, "merge from has failed");
  expect_refused(pv_session_document(space, body(""), &out, &last_error), 409, NULL, "failed");
  cr_expect_eq(out.length, 0);
}

Test(refusals, a_merge_needs_relatives_whose_names_differ) {
  pv_session *left = open_session(three_numbers);
  pv_session *right = copy_of(left);
  expect_refused(pv_session_merge(left, open_session(three_numbers), body(""), &last_error), 409, NULL, "unrelated");
  require(right, "x > 2");
  tell(left, "{'variables': {'w': {'type': 'bool'}}}");
  tell(right, "{'variables': {'w': {'type': 'bool'}}}");
  const char *before = described(left);
  expect_refused(pv_session_merge(left, right, body(""), &last_error), 409, NULL, "named 'w'");
  cr_expect_str_eq(described(left), before);
}

Test(refusals, limits_of_time_change_nothing) {
  pv_session *space = open_session(three_numbers);
  const char *before = described(space);
  pv_session_request request = *body("{'constraints': ['x > 2']}");
  request.deadline = pv_now();
  expect_refused(pv_session_tell(space, &request, &last_error), 503, NULL, "time limit");
  request = *body("{'alternative': 0}");
  atomic_bool cancelled = true;
  request.cancel = &cancelled;
  expect_refused(pv_session_commit(space, &request, &last_error), 503, NULL, "cancelled");
  cr_expect_str_eq(described(space), before);
  commit(space, 0);
}

static bool tell_more(pv_session *space, const pv_session *other) {
  (void)other;
  return pv_session_tell(space,
                         body("{'variables': {'w': {'min': 0, 'max': 9, 'size': 3}}, "
                              "'constraints': ['all_different(w)', 'sum(w) == start(a)']}"),
                         &last_error);
}

static bool commit_second(pv_session *space, const pv_session *other) {
  (void)other;
  return pv_session_commit(space, body("{'alternative': 1}"), &last_error);
}

static bool merge_other(pv_session *space, const pv_session *other) {
  return pv_session_merge(space, other, body(""), &last_error);
}

Test(refusals, memory_may_run_out_anywhere) {
  bool (*const requests[])(pv_session *, const pv_session *) = {tell_more, commit_second, merge_other};
  pv_session *space = open_session(small_shop);
  pv_session *other = copy_of(space);
  require(other, "end(b) <= 50");
  for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
    const char *before = described(space);
    size_t used = atomic_load(&test_budget.used);
    for (test_budget.limit = used; !requests[i](space, other); test_budget.limit += 64) {
      cr_assert_eq(last_error.status, 413, "%s", last_error.detail);
      cr_assert_eq(atomic_load(&test_budget.used), used);
      cr_assert_str_eq(described(space), before);
    }
    cr_expect_gt(test_budget.limit, used);
    test_budget.limit = 0;
    cr_expect_str_neq(described(space), before);
  }
}

Test(refusals, overflow_is_still_refused_after_memory_ran_out_in_a_definition) {
  pv_session *space =
      open_session("{'variables': {'n': {'min': 0, 'max': 9000000000}}, 'definitions': {'down': {'parameters': ['k'], "
                   "'constraints': [{'cond': {'clauses': [{'when': ['k > 0'], 'then': ['down(k - 1)']}]}}]}}}");
  size_t used = atomic_load(&test_budget.used);
  for (size_t limit = used;; limit += 256) {
    test_budget.limit = limit;
    bool told = pv_session_tell(space, body("{'constraints': ['down(n)']}"), &last_error);
    cr_assert(told || last_error.status == 413, "%s", last_error.detail);
    test_budget.limit = 0;
    expect_refused(pv_session_tell(space, body("{'constraints': ['n*n*n > 5']}"), &last_error), 422, "/constraints/0",
                   "");
    if (told)
      break;
  }
}
