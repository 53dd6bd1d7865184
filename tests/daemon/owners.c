/* Jobs of several owners. */
#include "tests/daemon/credentials.h"

static test_reply ask_as(const char *owner, const char *method, const char *path, const char *body) {
  return client_request(&served, method, path, body, WORDS(owner, "Idempotency-Key: the same"));
}

static test_reply submit_as(const char *owner, const char *query, const char *problem) {
  return client_request(&served, "POST", test_format("/v1/jobs%s", query), problem, WORDS(owner));
}

static void expect_hidden(const char *job, const char *stranger) {
  static const char *const routes[][2] = {
      {"GET", ""},         {"GET", "?wait=20"}, {"GET", "/problem"},    {"GET", "/events"},
      {"POST", "/cancel"}, {"POST", "/next"},   {"POST", "/decisions"}, {"DELETE", ""}};
  for (size_t r = 0; r < sizeof routes / sizeof *routes; r++)
    expect_error(ask_as(stranger, routes[r][0], test_format("%s%s", job, routes[r][1]), NULL), 404, "there is no job");
  cr_assert_null(strstr(ask_as(stranger, "GET", "/v1/jobs", NULL).body, strrchr(job, '/') + 1));
}

DAEMON_TEST(owners, see_only_their_own_jobs_and_keys_before_and_after_a_restart) {
  const char *const *flags = WORDS("--tokens", file_of(TWO_OWNERS));
  start(flags);
  const char *live = reply_header(ask_as(ANN, "POST", "/v1/jobs?on_demand=true", queens(6, "")), "Location");
  const char *ended = reply_header(ask_as(BOB, "POST", "/v1/jobs", small_shop), "Location");
  for (int life = 0; life < 2; life++) {
    cr_assert_str_eq(text_at(ask_as(BOB, "GET", test_format("%s?wait=20", ended), NULL).json, "state"), "done");
    expect_hidden(live, BOB);
    expect_hidden(ended, ANN);
    EVENTUALLY(strcmp(text_at(ask_as(ANN, "GET", live, NULL).json, "state"), "waiting") == 0);
    cr_assert_eq(integer_at(ask_as(ANN, "GET", "/v1/jobs", NULL).json, "jobs.0.result.solution_count"), 1);
    cr_assert_str_eq(reply_header(ask_as(BOB, "POST", "/v1/jobs", small_shop), "Location"), ended);
    daemon_kill(&served);
    daemon_restart(&served, flags);
  }
  cr_assert_eq(ask_as(ANN, "DELETE", live, NULL).status, 204);
}

DAEMON_TEST(owners, cannot_take_the_whole_queue) {
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--max-queue", "4", "--max-waiting", "2", "--owner-share", "50"));
  const char *waiting = reply_header(submit_as(ANN, "?on_demand=true", queens(6, "")), "Location");
  EVENTUALLY(strcmp(text_at(ask_as(ANN, "GET", waiting, NULL).json, "state"), "waiting") == 0);
  expect_error(submit_as(ANN, "?on_demand=true", queens(6, "")), 429, "--max-waiting), and one owner");
  for (int j = 0; j < 2; j++)
    cr_assert_eq(submit_as(ANN, "?priority=9", unprovable()).status, 202);
  expect_error(submit_as(ANN, "", small_shop), 429, "--max-queue), and one owner");
  cr_assert_eq(integer_at(ask_as(BOB, "POST", "/v1/solve", small_shop).json, "objective"), SMALL_OPTIMUM);
  cr_assert_eq(submit_as(BOB, "?on_demand=true", queens(6, "")).status, 202);
}
