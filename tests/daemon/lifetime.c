/* Flags, connections, starting and stopping. */
#include "tests/daemon/fixtures.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void expect_exit(const char *const *flags, int status, const char *words) {
  test_daemon other;
  daemon_spawn(&other, flags);
  cr_assert_eq(daemon_wait(&other), status, "%s", other.log);
  cr_assert(strstr(other.log, words), "no '%s' in: %s", words, other.log);
}

DAEMON_TEST(lifetime, reports_its_health) {
  start(NULL);
  json_t *health = get("/healthz").json;
  cr_assert_str_eq(text_at(health, "status"), "ok");
  cr_assert(json_is_false(at(health, "needs_token")));
  cr_assert(json_equal(get("/healthz").json, health));
  stop();
  daemon_restart(&served, NULL);
  cr_assert_str_gt(text_at(get("/healthz").json, "started_at"), text_at(health, "started_at"));
  cr_assert_eq(client_request(&served, "HEAD", "/healthz", NULL, NULL).status, 200);
  expect_exit(WORDS("--listen", test_format("127.0.0.1:%d", served.port)), 1, "cannot listen");
}

DAEMON_TEST(lifetime, serves_the_page_under_a_strict_policy) {
  static const char *const files[][2] = {{"/", "text/html"},
                                         {"/web/chart/chart.js", "text/javascript"},
                                         {"/web/styles/base.css", "text/css"},
                                         {"/web/examples/workshop.csv", "text/plain"}};
  start(NULL);
  for (size_t f = 0; f < sizeof files / sizeof *files; f++) {
    test_reply reply = get(files[f][0]);
    cr_assert_eq(reply.status, 200, "%s", files[f][0]);
    cr_assert(strstr(reply_header(reply, "Content-Type"), files[f][1]), "%s", files[f][0]);
    const char *policy = reply_header(reply, "Content-Security-Policy");
    cr_assert(strstr(policy, "default-src 'none'") && !strstr(policy, "unsafe"), "%s", policy);
  }
}

DAEMON_TEST(lifetime, answers_or_refuses_flags_by_name) {
  expect_exit(WORDS("--version"), 0, "provisod " PV_VERSION "\n");
  expect_exit(WORDS("--help"), 0, "--max-body-mb MB");
  expect_exit(WORDS("--worker", "2"), 2, "--worker");
  expect_exit(WORDS("--workers=0"), 2, "--workers takes");
  expect_exit(WORDS("--workers"), 2, "--workers needs a value");
  expect_exit(WORDS("--max-time-limit", "soon"), 2, "soon");
  expect_exit(WORDS("--log-level", "warn"), 2, "debug|info|warning|error");
  expect_exit(WORDS("--listen", "7411"), 2, "HOST:PORT");
  expect_exit(WORDS("--listen", "shop.example:0"), 2, "loopback only");
  expect_exit(WORDS("--copy-store"), 2, "--copy-store needs --store");
  expect_exit(WORDS("--copy-store=yes"), 2, "--copy-store takes no value");
  expect_exit(WORDS("--data", "postgresql://u:secret@h/d"), 2, "--data takes no database; that goes in --store\n");
  expect_exit(WORDS("postgresql://u:secret@h/d"), 2, "unknown flag 'postgresql';");
  setenv("PROVISO_STORE", "file", 1);
  expect_exit(NULL, 2, "PROVISO_STORE takes a URL");
}

DAEMON_TEST(lifetime, has_each_flag_in_the_manual) {
  static char manual[1 << 16];
  FILE *file = fopen(PV_SOURCE_DIR "/docs/operations.md", "r");
  cr_assert(file && fread(manual, 1, sizeof manual - 1, file) > 0);
  fclose(file);
  test_daemon help;
  daemon_spawn(&help, WORDS("--help"));
  cr_assert_eq(daemon_wait(&help), 0);
  int count = 0;
  for (const char *line = help.log; (line = strstr(line + 1, "\n  --")); count++) {
    const char *name = test_format("`%.*s", (int)strcspn(line + 3, " "), line + 3);
    cr_expect(strstr(manual, test_format("%s ", name)) || strstr(manual, test_format("| %s` |", name)) ||
                  strstr(name, "--help"),
              "%s", name);
  }
  cr_assert_gt(count, 30);
}

DAEMON_TEST(lifetime, stores_in_the_state_folder_and_alone) {
  start(NULL);
  expect_exit(WORDS("--data", served.data), 1, "nother");
  const char *folder = test_format("%s/state", served.data);
  setenv("XDG_STATE_HOME", folder, 1);
  test_daemon homely = {0}; /* with no folder, so it gets no --data */
  daemon_restart(&homely, NULL);
  cr_assert(strstr(homely.log, test_format("%s/proviso", folder)), "%s", homely.log);
  cr_assert_eq(access(test_format("%s/proviso/workers", folder), F_OK), 0);
  daemon_stop(&homely);
}

DAEMON_TEST(lifetime, takes_variables_unless_a_flag_is_given) {
  setenv("PROVISO_MAX_TIME_LIMIT", "3", 1);
  setenv("PROVISO_WORKERS", "no number", 1);
  start(WORDS("--workers=1"));
  expect_error(post("/v1/solve?time_limit=4", small_shop), 422, "at most 3");
}

static void stop_with_streams_open(int number) {
  start(WORDS("--workers", "1"));
  const char *job = submit("", unprovable());
  test_connection waiter = open_request("GET", test_format("%s?wait=1000", job), "Accept: */*", "");
  test_connection watcher = open_request("GET", test_format("%s/events", job), SSE, "");
  test_connection solver = open_request("POST", "/v1/solve", NDJSON, unprovable());
  client_connect(&served);
  client_await(&watcher, "event: started");
  client_await(&solver, "\"started\"");
  cr_assert_eq(kill(served.process, number), 0);
  cr_assert(!strstr(client_await(&watcher, "\r\n0\r\n\r\n"), "event: done"));
  cr_assert(strstr(client_await(&solver, "\r\n0\r\n\r\n"), "\"stopped_by\":\"cancel\""));
  client_await(&waiter, "\"state\":\"running\"");
  cr_assert_eq(daemon_wait(&served), 0, "%s", served.log);
}

DAEMON_TEST(lifetime, ends_streams_on_sigterm) {
  stop_with_streams_open(SIGTERM);
}

DAEMON_TEST(lifetime, ends_streams_on_sigint) {
  stop_with_streams_open(SIGINT);
}

DAEMON_TEST(lifetime, stops_in_spite_of_clients_that_are_stuck) {
  start(NULL);
  test_connection uploader = client_connect(&served);
  client_send(&uploader, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{");
  test_connection reader = open_request("POST", "/v1/solve", SSE, endless(5000));
  client_await(&reader, "event: solution");
  EVENTUALLY(daemon_is_at_rest());
  cr_assert_eq(kill(served.process, SIGTERM), 0);
  EVENTUALLY(get("/healthz").status == 503);
  cr_assert_eq(daemon_wait(&served), 0, "%s", served.log);
}
