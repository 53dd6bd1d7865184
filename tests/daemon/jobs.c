/* The job routes. */
#include "tests/daemon/fixtures.h"

static json_t *finish(const char *job) {
  return get(test_format("%s?wait=%d", job, TEST_PATIENCE)).json;
}

static const char *id_of(const char *job) {
  return job + strlen("/v1/jobs/");
}

static test_reply events(const char *job, const char *query, const char *const *headers) {
  return client_request(&served, "GET", test_format("%s/events%s", job, query), NULL, headers);
}

DAEMON_TEST(jobs, are_accepted_solved_and_read) {
  start(NULL);
  test_reply accepted = post("/v1/jobs", small_shop);
  cr_assert_eq(accepted.status, 202);
  const char *job = reply_header(accepted, "Location");
  cr_assert_str_eq(job, test_format("/v1/jobs/%s", text_at(accepted.json, "id")));
  cr_assert_str_eq(text_at(accepted.json, "state"), "queued");
  cr_assert_str_eq(text_at(accepted.json, "result.status"), "unknown");
  json_t *ended = finish(job);
  cr_assert_str_eq(text_at(ended, "state"), "done");
  cr_assert_str_eq(text_at(ended, "name"), "a \"small\" shop");
  cr_assert_eq(integer_at(ended, "result.objective"), SMALL_OPTIMUM);
  struct tm created = {0};
  const char *rest = strptime(text_at(ended, "created_at"), "%Y-%m-%dT%H:%M:%S.", &created);
  cr_assert(rest && strlen(rest) == 4 && rest[3] == 'Z');
  cr_assert_float_eq(difftime(time(NULL), timegm(&created)), 0, 2 * TEST_PATIENCE);
  cr_assert(json_equal(post(test_format("%s/cancel", job), "").json, ended), "cancelling an ended job changed it");
}

DAEMON_TEST(jobs, take_a_name_from_the_query_if_they_have_none) {
  start(NULL);
  const char *job = submit("?format=jobshop&name=week%201%20%22%C3%A9%22.txt&seed=7", small_shop_text);
  cr_assert_eq(integer_at(finish(job), "result.objective"), SMALL_OPTIMUM);
  cr_assert_str_eq(text_at(get(submit("?name=bare", "{}")).json, "name"), "bare");
  cr_assert_str_eq(text_at(get(submit("?name=other", small_shop)).json, "name"), "a \"small\" shop");
  cr_assert_str_eq(text_at(get(submit("?name=a%FFb", "{}")).json, "name"), "a?b");
  expect_error(post(test_format("/v1/jobs?name=%04097d", 0), "{}"), 422, "at most 4096 bytes");
  expect_error(post("/v1/solve?name=bare", "{}"), 422, "name");
  stop();
  daemon_restart(&served, NULL);
  cr_assert_str_eq(text_at(get(job).json, "name"), "week 1 \"\xc3\xa9\".txt");
}

DAEMON_TEST(jobs, give_back_a_document_that_solves_alike) {
  start(NULL);
  test_reply document = get(test_format("%s/problem", submit("?format=jobshop&seed=7", small_shop_text)));
  cr_assert_eq(json_array_size(at(document.json, "tasks")), 4);
  cr_assert_eq(integer_at(document.json, "options.seed"), 7);
  cr_assert_eq(integer_at(post("/v1/solve", document.body).json, "objective"), SMALL_OPTIMUM);
}

DAEMON_TEST(jobs, replay_their_events_from_any_point) {
  start(NULL);
  const char *job = submit("", small_shop);
  json_t *all = events_of(events(job, "", NULL), 1);
  size_t count = json_array_size(all);
  cr_assert_geq(count, 3);
  cr_assert(json_equal(at(last_of(all), "result"), at(get(job).json, "result")));
  cr_assert(json_equal(events_of(events(job, "", WORDS(NDJSON)), 1), all));
  for (size_t seen = 1; seen <= count + 1; seen++) {
    json_t *by_query = events_of(events(job, test_format("?after=%zu", seen), WORDS(NDJSON)), (int64_t)seen + 1);
    json_t *by_header =
        events_of(events(job, "?after=0", WORDS(test_format("Last-Event-ID: %zu", seen))), (int64_t)seen + 1);
    cr_assert_eq(json_array_size(by_query), seen < count ? count - seen : 0);
    cr_assert(json_equal(by_query, by_header));
  }
}

DAEMON_TEST(jobs, are_followed_as_they_are_replayed) {
  start(WORDS("--heartbeat", "0.01"));
  const char *job = submit("?time_limit=0.5", unprovable());
  json_t *followed = events_of(events(job, "", NULL), 1);
  cr_assert_str_eq(text_at(last_of(followed), "result.stopped_by"), "time_limit");
  cr_assert_str_eq(text_at(get(job).json, "state"), "done");
  cr_assert(json_equal(events_of(events(job, "", WORDS(NDJSON)), 1), followed));
  cr_assert(json_equal(last_of(events_of(events(job, "?after=2", NULL), 3)), last_of(followed)));
}

DAEMON_TEST(jobs, keep_their_best_result_when_cancelled) {
  start(WORDS("--workers", "1"));
  submit("", unprovable());
  const char *job = submit("", unprovable());
  test_connection watcher = open_request("GET", test_format("%s/events", job), SSE, "");
  test_connection waiter = open_request("GET", test_format("%s?wait=1000", job), "Accept: */*", "");
  client_await(&watcher, "event: solution");
  json_t *so_far = get(test_format("%s?wait=0.02", job)).json;
  cr_assert_str_eq(text_at(so_far, "state"), "running");
  cr_assert_str_eq(text_at(so_far, "result.status"), "feasible");
  json_t *cancelled = post(test_format("%s/cancel", job), "").json;
  cr_assert_str_eq(text_at(cancelled, "state"), "cancelled");
  cr_assert_str_eq(text_at(cancelled, "result.stopped_by"), "cancel");
  cr_assert_str_eq(text_at(cancelled, "result.status"), "feasible");
  cr_assert_leq(integer_at(cancelled, "result.objective"), integer_at(so_far, "result.objective"));
  cr_assert(json_is_object(at(cancelled, "result.solution")));
  client_await(&watcher, "event: done");
  client_await(&waiter, "\"state\":\"cancelled\"");
}

DAEMON_TEST(jobs, are_stopped_and_removed_by_delete) {
  start(WORDS("--max-queue", "1"));
  const char *job = submit("", unprovable());
  test_connection watcher = open_request("GET", test_format("%s/events", job), SSE, "");
  client_await(&watcher, "event: started");
  cr_assert_eq(client_request(&served, "DELETE", job, NULL, NULL).status, 204);
  client_await(&watcher, "event: done");
  expect_error(get(job), 404, id_of(job));
  expect_error(get(test_format("%s?wait=100", job)), 404, id_of(job));
  expect_error(get(test_format("%s/problem", job)), 404, id_of(job));
  expect_error(events(job, "", NULL), 404, id_of(job));
  expect_error(post(test_format("%s/cancel", job), ""), 404, id_of(job));
  expect_error(client_request(&served, "DELETE", job, NULL, NULL), 404, id_of(job));
  job = submit("", small_shop);
  finish(job);
  cr_assert_eq(client_request(&served, "DELETE", job, NULL, NULL).status, 204);
  cr_assert_str_eq(get("/v1/jobs").body, "{\"jobs\":[],\"next\":null}\n");
}

DAEMON_TEST(jobs, are_listed_newest_first_in_pages) {
  start(NULL);
  const char *running = submit("", unprovable());
  const char *done[4];
  for (int j = 0; j < 4; j++)
    finish(done[j] = submit("", small_shop));
  json_t *first = get("/v1/jobs?state=done&limit=2").json;
  client_request(&served, "DELETE", done[2], NULL, NULL); /* a cursor outlives its job */
  json_t *second = get(test_format("/v1/jobs?state=done&limit=2&cursor=%s", text_at(first, "next"))).json;
  cr_assert_str_eq(text_at(first, "jobs.0.id"), id_of(done[3]));
  cr_assert_str_eq(text_at(first, "jobs.1.id"), id_of(done[2]));
  cr_assert_str_eq(text_at(second, "jobs.0.id"), id_of(done[1]));
  cr_assert_str_eq(text_at(second, "jobs.1.id"), id_of(done[0]));
  cr_assert(json_is_null(at(second, "next")));
  cr_assert_eq(integer_at(first, "jobs.0.result.objective"), SMALL_OPTIMUM);
  cr_assert(json_is_null(at(first, "jobs.0.result.solution")));
  cr_assert_str_eq(text_at(get("/v1/jobs").json, "jobs.3.id"), id_of(running));
}

DAEMON_TEST(jobs, are_made_once_for_a_key_even_when_the_queue_is_full) {
  start(WORDS("--max-queue", "1"));
  const char *const *key = WORDS("Idempotency-Key: order 17");
  const char *job = reply_header(client_request(&served, "POST", "/v1/jobs", unprovable(), key), "Location");
  test_reply again = client_request(&served, "POST", "/v1/jobs", unprovable(), key);
  cr_assert_eq(again.status, 202);
  cr_assert_str_eq(reply_header(again, "Location"), job);
  expect_error(client_request(&served, "POST", "/v1/jobs", small_shop, key), 422, "Idempotency-Key");
  expect_error(client_request(&served, "POST", "/v1/jobs", small_shop, WORDS("Idempotency-Key: b")), 429, "queue");
  test_reply full = post("/v1/jobs", small_shop);
  expect_error(full, 429, "--max-queue");
  cr_assert_str_eq(reply_header(full, "Retry-After"), "1");
  cr_assert_eq(json_array_size(at(get("/v1/jobs").json, "jobs")), 1);
  client_request(&served, "DELETE", job, NULL, NULL);
  cr_assert_eq(client_request(&served, "POST", "/v1/jobs", small_shop, key).status, 202);
}

DAEMON_TEST(jobs, that_ended_first_are_forgotten_first) {
  start(WORDS("--keep-jobs", "2", "--keep-mb", "1"));
  const char *running = submit("", unprovable());
  const char *done[3];
  for (int j = 0; j < 3; j++)
    finish(done[j] = submit("", small_shop));
  cr_assert_eq(get(done[0]).status, 404);
  cr_assert_eq(get(done[1]).status, 200);
  const char *large = submit("?time_limit=0.01", large_shop(1200));
  cr_assert_str_eq(text_at(finish(large), "state"), "done");
  cr_assert_eq(get(done[2]).status, 404);
  cr_assert_eq(get(running).status, 200);
}

DAEMON_TEST(jobs, stop_at_their_memory_limit_which_counts_their_events) {
  start(WORDS("--job-events-mb", "4"));
  const char *job = submit("", endless(5000));
  json_t *ended = finish(job);
  cr_assert_eq((int64_t)count_solutions(all_events(job)), integer_at(ended, "result.solution_count"));
  cr_assert(json_is_object(at(ended, "result.solution")));
  cr_assert_str_eq(text_at(ended, "state"), "done");
  cr_assert_str_eq(text_at(ended, "result.stopped_by"), "memory_limit_mb");
  cr_assert_str_eq(text_at(ended, "result.status"), "feasible");
}

DAEMON_TEST(jobs, send_heartbeats_and_outlive_their_watchers) {
  start(WORDS("--heartbeat", "0.01"));
  int baseline = daemon_descriptors(&served);
  const char *job = submit("", unprovable());
  const char *silent = test_format("%s/events?after=1000000", job);
  test_connection waiter = open_request("GET", test_format("%s?wait=1000", job), "Accept: */*", "");
  test_connection sse = open_request("GET", silent, SSE, "");
  test_connection lines = open_request("GET", silent, NDJSON, "");
  client_await(&sse, ": heartbeat\n\n");
  client_await(&lines, "1\r\n \r\n"); /* a chunk of one space */
  close(waiter.socket);
  close(sse.socket);
  close(lines.socket);
  EVENTUALLY(daemon_descriptors(&served) == baseline);
  EVENTUALLY(strcmp(text_at(get(job).json, "state"), "running") == 0);
}
