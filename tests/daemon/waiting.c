/* Jobs that wait for their client: `on_demand` and `guided`. */
#include "tests/daemon/fixtures.h"

#include <signal.h>
#include <stdlib.h>

#define GUIDED "\"strategy\": \"guided\""

static const char digit[] = "{\"variables\": {\"x\": {\"min\": 0, \"max\": 9}},"
                            " \"options\": {\"solutions\": \"all\", \"on_demand\": true}}";

/* A client that follows a job's events. */
typedef struct guide {
  const char *job;
  int64_t seq;
  json_t *suggestion, *result;
} guide;

/* Reads on to the next `waiting`, or returns false at the end. */
static bool follow(guide *self) {
  test_connection stream = client_connect(&served);
  client_send(&stream, test_format("GET %s/events?after=%lld HTTP/1.0\r\nHost: localhost\r\n" NDJSON "\r\n\r\n",
                                   self->job, (long long)self->seq));
  client_await(&stream, "\r\n\r\n");
  size_t read = (size_t)(strstr(stream.received.at, "\r\n\r\n") + 4 - stream.received.at);
  for (bool is_waiting = false; !is_waiting && !self->result;) {
    const char *rest = test_format("%s", stream.received.at + read);
    stream.received = test_text();
    pv_text_add(&stream.received, rest);
    read = strcspn(client_await(&stream, "\n"), "\n") + 1;
    json_t *event = test_json(stream.received.at, read);
    cr_assert_eq(integer_at(event, "seq"), ++self->seq);
    self->suggestion = at(event, "suggestion") ? at(event, "suggestion") : self->suggestion;
    self->result = at(event, "result");
    is_waiting = strcmp(text_at(event, "type"), "waiting") == 0;
  }
  close(stream.socket);
  return !self->result;
}

static guide waiting_job(const char *query, const char *problem) {
  guide self = {.job = submit(query, problem)};
  cr_assert(follow(&self));
  return self;
}

static const char *decision(const guide *self, const char *choice) {
  return test_format("{\"suggestion\": %lld, %s}", (long long)integer_at(self->suggestion, "id"), choice);
}

static test_reply decide(const guide *self, const char *choice) {
  return post_to(self->job, "decisions", decision(self, choice));
}

static void expect_taken(test_reply reply) {
  cr_assert_eq(reply.status, 200, "%s", reply.body);
}

static void expect_refused(test_reply reply, long status, const char *words, const char *pointer) {
  expect_error(reply, status, words);
  cr_assert_str_eq(text_at(reply.json, "pointer"), pointer);
}

static int64_t solutions_when_waiting(const char *job) {
  EVENTUALLY(is_in_state(job, "waiting"));
  return integer_at(get(job).json, "result.solution_count");
}

DAEMON_TEST(waiting, on_demand_gives_as_many_as_are_asked_for) {
  start(WORDS("--workers", "2"));
  for (int threads = 1; threads <= 2; threads++) {
    const char *job = submit(test_format("?threads=%d", threads), digit);
    cr_assert_eq(solutions_when_waiting(job), 1);
    expect_taken(post_to(job, "next", ""));
    cr_assert_eq(solutions_when_waiting(job), 2);
    expect_taken(post_to(job, "next", "{\"count\": 3}"));
    cr_assert_eq(solutions_when_waiting(job), 5);
    expect_refused(post_to(job, "next", "{\"count\": 0}"), 422, "1", "/count");
    expect_refused(post_to(job, "next", "{\"cuont\": 1}"), 422, "count", "/cuont");
    expect_error(post_to(job, "next", "{"), 400, "JSON");
    expect_error(post_to(job, "decisions", "{\"auto\": true}"), 409, "not guided");
    cr_assert_eq(solutions_when_waiting(job), 5);
    expect_taken(post_to(job, "next", "{\"count\": 9007199254740991}"));
    json_t *events = all_events(job);
    cr_assert_eq(count_solutions(events), 10);
    cr_assert(json_is_true(at(last_of(events), "result.complete")));
    expect_error(post_to(job, "next", ""), 409, "ended");
  }
  expect_error(post_to(submit("", unprovable()), "next", ""), 409, "not on_demand");
}

DAEMON_TEST(waiting, does_not_count_against_the_time_limit) {
  start(NULL);
  guide client = waiting_job("?time_limit=1", digit);
  usleep(1100000);
  expect_taken(post_to(client.job, "next", ""));
  cr_assert(follow(&client));
}

DAEMON_TEST(waiting, a_shop_guided_to_every_second_alternative_has_the_same_optimum) {
  static const char shop[] = "4 3\n0 3 1 2 2 2\n0 2 2 1 1 4\n1 4 2 3 0 1\n2 5 0 4 1 2\n";
  start(NULL);
  const char *plain = submit("?format=jobshop", shop);
  json_t *problem = get(test_format("%s/problem", plain)).json;
  json_object_set_new(problem, "search", json_pack("{ss}", "strategy", "guided"));
  char *text = json_dumps(problem, 0);
  guide client = waiting_job("", text);
  free(text);
  do
    expect_taken(decide(&client, "\"alternative\": 1"));
  while (follow(&client));
  cr_assert_str_eq(text_at(client.result, "status"), "optimal");
  cr_assert_eq(integer_at(client.result, "objective"), integer_at(last_of(all_events(plain)), "result.objective"));
}

DAEMON_TEST(waiting, a_branch_of_the_clients_own_comes_first_and_loses_nothing) {
  start(WORDS("--workers", "2"));
  guide client = waiting_job("?solutions=all&threads=2", queens(6, GUIDED));
  expect_taken(decide(&client, "\"constraint\": \"q[0] >= 4\""));
  cr_assert(follow(&client));
  expect_taken(decide(&client, "\"constraint\": {\"ne\": [\"q[0]\", 4]}"));
  cr_assert(follow(&client));
  expect_taken(post_to(client.job, "decisions", "{\"auto\": true}"));
  json_t *events = all_events(client.job);
  cr_assert_eq(count_solutions(events), 4);
  expect_error(decide(&client, "\"alternative\": 0"), 409, "ended");
  client = waiting_job("", queens(6, GUIDED));
  expect_taken(decide(&client, "\"constraint\": \"q[0] == 5\""));
  while (follow(&client))
    expect_taken(decide(&client, "\"alternative\": 0"));
  cr_assert_eq(integer_at(client.result, "solution.values.q.0"), 5);
}

DAEMON_TEST(waiting, an_alternative_can_be_given_as_a_constraint) {
  start(NULL);
  guide client = waiting_job("", "{\"resources\": [{\"id\": \"m\"}], \"search\": {" GUIDED "}, \"tasks\": ["
                                 "{\"id\": \"a\", \"duration\": 2, \"uses\": {\"m\": 1}},"
                                 "{\"id\": \"b\", \"duration\": 3, \"uses\": {\"m\": 1}}]}");
  char *second = json_dumps(at(client.suggestion, "alternatives.1"), JSON_ENCODE_ANY);
  expect_taken(decide(&client, test_format("\"constraint\": %s", second)));
  free(second);
  cr_assert(!follow(&client));
  cr_assert_eq(integer_at(client.result, "objective"), 5);
}

DAEMON_TEST(waiting, a_refused_decision_leaves_the_job_waiting) {
  start(NULL);
  guide client = waiting_job("", queens(8, GUIDED));
  const char *job = client.job;
  expect_refused(decide(&client, "\"alternative\": 99"), 422, "no alternative 99", "/alternative");
  expect_refused(decide(&client, "\"alternative\": -1"), 422, "no alternative -1", "/alternative");
  expect_refused(decide(&client, "\"constraint\": \"q[0] < y\""), 422, "y", "/constraint");
  expect_refused(decide(&client, "\"constraint\": {\"lt\": [1, \"y\"]}"), 422, "y", "/constraint/lt/1");
  expect_refused(decide(&client, "\"constraint\": \"q[0] + 1\""), 422, "true or false", "/constraint");
  expect_refused(decide(&client, "\"alternative\": 0, \"auto\": true"), 422, "exactly one", "");
  expect_refused(post_to(job, "decisions", "{\"alternative\": 0}"), 422, "\"suggestion\"", "");
  expect_refused(post_to(job, "decisions", "{\"suggestion\": 77, \"auto\": true}"), 409, "stale", "/suggestion");
  expect_error(post_to(job, "decisions", "{\"auto\": false}"), 422, "exactly one");
  expect_error(post_to(job, "decisions", test_format("%*s", 300000, "{}")), 413, "bytes");
  expect_error(post_to(job, "next", ""), 409, "waiting for a decision");
  cr_assert(is_in_state(job, "waiting"));
  expect_taken(decide(&client, "\"alternative\": 0"));
  expect_error(decide(&client, "\"alternative\": 0"), 409, "");
  cr_assert(follow(&client));
}

DAEMON_TEST(waiting, refused_constraints_cost_only_so_much) {
  start(NULL);
  guide client = waiting_job("", queens(8, GUIDED));
  pv_text wasteful = test_text();
  for (int term = 0; term < 10000; term++)
    pv_text_format(&wasteful, "q[0] * %d, ", term);
  const char *choice = test_format("\"constraint\": \"sum(%s y) > 0\"", wasteful.at);
  for (int round = 0; decide(&client, choice).status == 422; round++)
    cr_assert_lt(round, 100);
  expect_error(decide(&client, choice), 413, "refused constraints");
  expect_taken(decide(&client, "\"alternative\": 0"));
}

DAEMON_TEST(waiting, exactly_one_of_several_decisions_at_once_wins) {
  enum { RIVALS = 4 };
  start(NULL);
  guide client = waiting_job("?solutions=all", queens(8, GUIDED));
  for (int round = 0; round < 10; round++) {
    test_connection rivals[RIVALS];
    for (int r = 0; r < RIVALS; r++)
      rivals[r] = open_request("POST", test_format("%s/decisions", client.job), "Accept: */*",
                               decision(&client, test_format("\"alternative\": %d", r % 2)));
    int wins = 0;
    for (int r = 0; r < RIVALS; r++) {
      long status = status_of(&rivals[r]);
      cr_assert(status == 200 || status == 409, "%ld", status);
      wins += status == 200;
    }
    cr_assert_eq(wins, 1);
    cr_assert(follow(&client));
  }
}

DAEMON_TEST(waiting, ends_on_cancel_and_delete_and_is_suspended_on_sigterm) {
  start(NULL);
  json_t *cancelled = post_to(waiting_job("", digit).job, "cancel", "").json;
  cr_assert_str_eq(text_at(cancelled, "state"), "cancelled");
  cr_assert(json_is_object(at(cancelled, "result.solution")));
  guide deleted = waiting_job("", queens(8, GUIDED));
  cr_assert_eq(client_request(&served, "DELETE", deleted.job, NULL, NULL).status, 204);
  expect_error(decide(&deleted, "\"alternative\": 0"), 404, "no job");
  const char *job = waiting_job("?threads=2", queens(8, GUIDED)).job;
  test_connection watcher = open_request("GET", test_format("%s/events", job), SSE, "");
  client_await(&watcher, "\"for\":\"decision\"");
  cr_assert_eq(kill(served.process, SIGTERM), 0);
  client_await(&watcher, "\"for\":\"decision\"}\n\n\r\n0\r\n\r\n");
  cr_assert_eq(daemon_wait(&served), 0, "%s", served.log);
}

DAEMON_TEST(waiting, a_thousand_take_no_processor_and_no_place_in_the_queue) {
  start(WORDS("--max-queue", "1", "--max-waiting", "1000"));
  const char *job = NULL;
  for (int j = 0; j < 1000; j++) {
    job = submit("", digit);
    EVENTUALLY(is_in_state(job, "waiting"));
  }
  EVENTUALLY(daemon_is_at_rest());
  cr_assert_str_eq(text_at(post("/v1/solve", small_shop).json, "status"), "optimal");
  expect_error(post("/v1/jobs", digit), 429, "--max-waiting");
  post_to(job, "cancel", "");
  waiting_job("", digit);
}

DAEMON_TEST(waiting, is_refused_where_nobody_can_answer) {
  start(NULL);
  expect_refused(post("/v1/solve", digit), 422, "/v1/jobs", "/options/on_demand");
  expect_refused(post("/v1/solve", queens(8, GUIDED)), 422, "/v1/jobs", "/search/strategy");
}
