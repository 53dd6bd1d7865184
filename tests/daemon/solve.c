/* POST /v1/solve, and how solves share the workers. */
#include "tests/daemon/fixtures.h"

#include <stdlib.h>

static void expect_small_optimum(json_t *result) {
  cr_assert_str_eq(text_at(result, "status"), "optimal");
  cr_assert_eq(integer_at(result, "objective"), SMALL_OPTIMUM);
  cr_assert_eq(json_object_size(at(result, "solution.tasks")), 4);
}

DAEMON_TEST(solve, answers_with_the_result_and_stores_nothing) {
  start(NULL);
  test_reply reply = post("/v1/solve", small_shop);
  cr_assert_eq(reply.status, 200);
  cr_assert_str_eq(reply_header(reply, "Content-Type"), "application/json");
  expect_small_optimum(reply.json);
  expect_small_optimum(post("/v1/solve?format=jobshop&learning=false&seed=3", small_shop_text).json);
  cr_assert_str_eq(get("/v1/jobs").body, "{\"jobs\":[],\"next\":null}\n");
}

DAEMON_TEST(solve, lists_its_operators) {
  start(NULL);
  test_reply reply = get("/v1/operators");
  cr_assert_eq(reply.status, 200);
  json_t *first = json_array_get(at(reply.json, "operators"), 0);
  cr_assert_str_eq(text_at(first, "name"), "add");
  cr_assert_str_eq(text_at(first, "infix"), "+");
}

DAEMON_TEST(solve, streams_in_the_framing_that_is_preferred) {
  static const char *const cases[][2] = {
      {SSE, "text/event-stream"},
      {NDJSON, "application/x-ndjson"},
      {"Accept: text/event-stream;q=0.2, application/json;q=0.5, application/x-ndjson", "application/x-ndjson"},
  };
  start(NULL);
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    test_reply reply = client_request(&served, "POST", "/v1/solve", small_shop, WORDS(cases[c][0]));
    cr_assert_str_eq(reply_header(reply, "Content-Type"), cases[c][1]);
    json_t *events = events_of(reply, 1);
    cr_assert_str_eq(text_at(events, "0.type"), "started");
    cr_assert(strstr(reply.body, "\"type\":\"solution\""));
    expect_small_optimum(at(last_of(events), "result"));
  }
  expect_small_optimum(
      client_request(&served, "POST", "/v1/solve", small_shop, WORDS("Accept: text/event-stream;q=0, */*")).json);
}

DAEMON_TEST(solve, continues_when_asked_and_keeps_the_connection) {
  start(NULL);
  test_connection connection = client_connect(&served);
  for (int round = 0; round < 2; round++) {
    connection.received = test_text();
    client_send(&connection, test_format("POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n"
                                         "Content-Length: %zu\r\n\r\n",
                                         strlen(small_shop)));
    client_await(&connection, "100 Continue");
    client_send(&connection, small_shop);
    cr_assert(strstr(client_await(&connection, "}\n"), "\"status\":\"optimal\""));
  }
}

DAEMON_TEST(solve, ends_at_the_time_limit_or_the_daemons_default) {
  start(WORDS("--default-time-limit", "0.05", "--max-time-limit", "5"));
  const char *const paths[] = {"/v1/solve", "/v1/solve?time_limit=0.1"};
  for (int p = 0; p < 2; p++) {
    json_t *result = post(paths[p], unprovable()).json;
    cr_assert_str_eq(text_at(result, "stopped_by"), "time_limit");
    cr_assert(json_is_false(at(result, "complete")));
    cr_assert_geq(json_number_value(at(result, "statistics.seconds")), 0.05 * (p + 1));
  }
  test_reply refusal = post("/v1/solve?time_limit=6", small_shop);
  expect_error(refusal, 422, "--max-time-limit");
  cr_assert_str_eq(text_at(refusal.json, "pointer"), "/options/time_limit");
}

DAEMON_TEST(solve, a_small_problem_passes_long_ones_which_all_get_turns) {
  start(WORDS("--workers", "1"));
  const char *jobs[3];
  for (int j = 0; j < 3; j++)
    jobs[j] = submit("", unprovable());
  expect_small_optimum(post("/v1/solve", small_shop).json);
  for (int j = 0; j < 3; j++)
    EVENTUALLY(strcmp(text_at(get(jobs[j]).json, "state"), "running") == 0);
}

DAEMON_TEST(solve, a_client_that_leaves_stops_its_solve_and_leaks_nothing) {
  start(WORDS("--max-queue", "1"));
  int baseline = daemon_descriptors(&served);
  const char *const accepts[] = {SSE, NDJSON, "Accept: */*"};
  for (int a = 0; a < 3; a++) {
    test_connection leaver = open_request("POST", "/v1/solve", accepts[a], unprovable());
    if (a < 2)
      client_await(&leaver, "\"started\"");
    else
      EVENTUALLY(!daemon_is_at_rest());
    expect_error(post("/v1/solve", small_shop), 429, "--max-queue");
    close(leaver.socket);
    EVENTUALLY(post("/v1/solve", small_shop).status == 200);
  }
  close(open_request("POST", "/v1/solve", SSE, unprovable()).socket);
  test_connection uploader = client_connect(&served);
  client_send(&uploader, "POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{\"tas");
  close(uploader.socket);
  EVENTUALLY(post("/v1/solve", small_shop).status == 200);
  EVENTUALLY(daemon_descriptors(&served) == baseline);
}

DAEMON_TEST(solve, a_slow_reader_pauses_its_own_solve_only_and_stops_its_clock) {
  start(WORDS("--workers", "2"));
  double began = pv_now();
  test_connection slow = open_request("POST", "/v1/solve?threads=2", NDJSON, endless(5000));
  client_await(&slow, "\"solution\"");
  EVENTUALLY(daemon_is_at_rest());
  double paused_at = pv_now();
  expect_small_optimum(post("/v1/solve", small_shop).json);
  cr_assert(daemon_is_at_rest());
  double pause = pv_now() - paused_at;
  /* Reading on brings more than the buffers could have held, so the search has resumed. */
  for (size_t total = 0; total < 12 << 20; total += slow.received.length) {
    slow.received.length = 0;
    pv_text_add(&slow.received, "");
    client_await(&slow, ",\"objective\"");
  }
  slow.received = test_text();
  const char *seconds = strstr(client_await(&slow, "\"seconds\":"), "\"seconds\":") + strlen("\"seconds\":");
  cr_assert_leq(strtod(seconds, NULL), pv_now() - began - pause);
}

DAEMON_TEST(solve, threads_give_each_solution_once_and_are_capped_by_the_pool) {
  start(WORDS("--workers", "3"));
  for (int threads = 2; threads <= 8; threads += 6) {
    const char *path = test_format("/v1/solve?solutions=all&threads=%d", threads);
    json_t *events = events_of(client_request(&served, "POST", path, queens(9, ""), WORDS(NDJSON)), 1);
    cr_assert_eq(count_solutions(events), 352);
    cr_assert(json_is_true(at(last_of(events), "result.complete")));
  }
  const char *job = submit("?threads=3", unprovable());
  EVENTUALLY(integer_at(get(job).json, "result.solution_count") > 0);
  expect_small_optimum(post("/v1/solve?threads=2", small_shop).json);
  cr_assert_str_eq(text_at(post_to(job, "cancel", "").json, "result.status"), "feasible");
  EVENTUALLY(daemon_is_at_rest());
  submit("?threads=3", unprovable()); /* for the signal to stop */
}

DAEMON_TEST(solve, a_failed_solver_is_reported_everywhere) {
  setenv("PROVISO_TEST_DAEMON", PV_FAULTY_DAEMON, 1);
  start(NULL);
  expect_error(post("/v1/solve", small_shop), 500, "a planted fault");
  json_t *events = events_of(client_request(&served, "POST", "/v1/solve", small_shop, WORDS(SSE)), 1);
  cr_assert(strstr(text_at(last_of(events), "result.error"), "a planted fault"));
  json_t *job = get(test_format("%s?wait=30", submit("", small_shop))).json;
  cr_assert_str_eq(text_at(job, "state"), "failed");
  cr_assert(strstr(text_at(job, "result.error"), "a planted fault"));
  stop();
  cr_assert(strstr(served.log, text_at(job, "id")) && strstr(served.log, "the job failed: a planted fault"));
}
