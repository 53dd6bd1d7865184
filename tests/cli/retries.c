/* Streams that break and replies that are lost, played by the test. */
#include "tests/cli/mock.h"

#include <sys/socket.h>

#define DONE "{\"seq\":3,\"type\":\"done\",\"result\":{\"status\":\"feasible\"}}\n"

Test(retries, watch_outlasts_every_kind_of_break_and_prints_each_event_once) {
  mock server = mock_new(false);
  program run = {0};
  program_start(&run, WORDS("watch", "x", "--ndjson", "--retry-for", "100", "--server", server.url));
  program_await(&run, "Connection refused");
  cr_assert_eq(listen(server.socket, 4), 0);
  mock_answer(server, "after=0 ", 200, STARTED "{\"seq\":2,\"ty");
  mock_answer(server, "after=1 ", 503, "{\"detail\":\"stopping\"}");
  mock_answer(server, "after=1 ", 502, "<html>");
  mock_answer(server, "after=1 ", 200, STARTED SOLUTION);
  close(mock_accept(server, "after=2 ").socket);
  mock_answer(server, "after=2 ", 200, "");
  mock_answer(server, "after=2 ", 200, SOLUTION DONE);
  cr_expect_eq(program_finish(&run), 0, "%s", run.err.at);
  cr_expect_str_eq(run.out.at, STARTED SOLUTION DONE);
  EXPECT_IN(run.err, "; trying again for up to 100 s\nproviso: resumed after event 2\n");
}

Test(retries, silence_is_a_break_and_heartbeats_are_not_silence) {
  mock server = mock_new(true);
  program run = {0};
  program_start(&run, WORDS("watch", "x", "--ndjson", "--idle-timeout", "1", "--server", server.url));
  test_connection stream = mock_accept(server, "after=0 ");
  client_send(&stream, "HTTP/1.0 200 OK\r\n\r\n" STARTED);
  for (int beat = 0; beat < 30; beat++) {
    cr_assert_not(mock_has_caller(server, 50));
    client_send(&stream, " ");
  }
  mock_answer(server, "after=1 ", 200, SOLUTION DONE);
  cr_expect_eq(program_finish(&run), 0);
  cr_expect_str_eq(run.out.at, STARTED SOLUTION DONE);
  EXPECT_IN(run.err, "was silent for 1 s (--idle-timeout)");
}

/* Leaves a watch that has seen a solution, and whose daemon refuses connections. */
static void lose_daemon(program *run, const char *patience) {
  mock server = mock_new(true);
  program_start(run, WORDS("watch", "x", "--json", "--retry-for", patience, "--server", server.url));
  test_connection stream = mock_accept(server, "after=0 ");
  close(server.socket);
  client_send(&stream, "HTTP/1.0 200 OK\r\n\r\n" STARTED SOLUTION);
  close(stream.socket);
}

Test(retries, watch_gives_up_with_the_best_so_far) {
  program run = {0}, impatient = {0};
  lose_daemon(&run, "0.2");
  cr_expect_eq(program_finish(&run), 1);
  EXPECT_IN(run.err, "Connection refused; gave up after 0.2 s (--retry-for)\n");
  cr_expect_eq(json_integer_value(json_object_get(json_of(run.out), "objective")), 30);
  lose_daemon(&impatient, "0");
  cr_expect_eq(program_finish(&impatient), 1);
  EXPECT_NOT_IN(impatient.err, "trying again");
}

Test(retries, an_interrupt_ends_the_wait) {
  program run = {0};
  lose_daemon(&run, "1000");
  program_await(&run, "trying again");
  kill(run.process, SIGINT);
  cr_expect_eq(program_finish(&run), 0);
  cr_expect_str_eq(text_at(json_of(run.out), "status"), "feasible");
}

Test(retries, a_job_that_is_gone_is_not_waited_for) {
  mock server = mock_new(true);
  program run = {0};
  program_start(&run, WORDS("watch", "x", "--server", server.url));
  mock_answer(server, "after=0 ", 200, STARTED);
  mock_answer(server, "after=1 ", 404, "{\"detail\":\"there is no job\"}");
  cr_expect_eq(program_finish(&run), 1);
  EXPECT_IN(run.err, "proviso: there is no job\n");
}

static const char *key_of(pv_text request) {
  const char *header = strstr(request.at, "Idempotency-Key: ");
  cr_assert_not_null(header);
  const char *key = header + strlen("Idempotency-Key: ");
  return test_format("%.*s", (int)strcspn(key, "\r"), key);
}

Test(retries, submit_repeats_a_lost_request_under_the_same_key) {
  mock server = mock_new(true);
  program run = {.input = "{}"}, next = run;
  program_start(&run, WORDS("submit", "-", "--server", server.url));
  test_connection lost = mock_accept(server, "POST /v1/jobs?");
  const char *key = key_of(lost.received);
  close(lost.socket);
  cr_expect_str_eq(key_of(mock_answer(server, "POST /v1/jobs?", 503, "")), key);
  cr_expect_str_eq(key_of(mock_answer(server, "POST /v1/jobs?", 202, "{\"id\":\"a\"}")), key);
  cr_expect_eq(program_finish(&run), 0);
  cr_expect_str_eq(run.out.at, "a\n");

  program_start(&next, WORDS("submit", "-", "--retry-for", "0", "--server", server.url));
  lost = mock_accept(server, "POST /v1/jobs?");
  close(lost.socket);
  cr_expect_eq(program_finish(&next), 1);
  cr_expect_str_neq(key_of(lost.received), key);
  EXPECT_IN(next.err,
            test_format("may have been stored; submitting it with --idempotency-key %s ", key_of(lost.received)));
}

Test(retries, submit_takes_a_refusal_as_final) {
  mock server = mock_new(true);
  program run = {.input = "{}"};
  program_start(&run, WORDS("submit", "-", "--idempotency-key", "order-7", "--server", server.url));
  mock_answer(server, "Idempotency-Key: order-7\r\n", 429, "{\"detail\":\"the queue is full\"}");
  cr_expect_eq(program_finish(&run), 1);
  cr_expect_str_eq(run.err.at, "proviso: the queue is full\n");
}
