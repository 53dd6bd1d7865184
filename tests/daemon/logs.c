/* What the daemon logs, and that it serves on whatever becomes of its log. */
#include "tests/daemon/fixtures.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>

/* The lines of one event. Asserts that every whole line is JSON with the fields that all have. */
static json_t *lines_of(const char *log, const char *event) {
  json_t *chosen = test_json("[]", 2);
  for (const char *end = strchr(log, '\n'); end; log = end + 1, end = strchr(log, '\n')) {
    json_t *line = test_json(log, (size_t)(end - log));
    cr_assert(at(line, "time") && at(line, "level") && at(line, "event") && at(line, "message"), "%.300s", log);
    if (strcmp(text_at(line, "event"), event) == 0)
      json_array_append(chosen, line);
  }
  return chosen;
}

DAEMON_TEST(logs, tell_of_requests_but_not_what_is_in_them) {
  start(WORDS("--log-level", "debug"));
  client_request(&served, "POST", "/v1/jobs/secret/next?secret=1", "secret", WORDS("X-Note: secret"));
  client_request(&served, "SECRET", "/secret", NULL, NULL);
  stop();
  cr_assert_null(strcasestr(served.log, "secret"), "%s", served.log);
  json_t *requests = lines_of(served.log, "request");
  cr_assert_eq(json_array_size(requests), 2);
  cr_assert_str_eq(text_at(requests, "0.level"), "debug");
  cr_assert_str_eq(text_at(requests, "0.method"), "POST");
  cr_assert_str_eq(text_at(requests, "0.route"), "/v1/jobs/{id}/next");
  cr_assert_str_eq(text_at(requests, "0.status"), "400");
  cr_assert_gt(strtod(text_at(requests, "0.milliseconds"), NULL), 0);
  cr_assert_str_eq(text_at(requests, "1.route"), "none");
  cr_assert_eq(json_array_size(lines_of(served.log, "stopping")), 1);
}

DAEMON_TEST(logs, warn_of_a_status_of_500_or_more) {
  start(WORDS("--log-format", "text", "--total-memory-mb", "1"));
  get("/healthz");
  cr_assert_eq(post("/v1/solve", test_format("%*s", 2 << 20, "")).status, 503);
  stop();
  cr_assert(strstr(served.log, "Z level=warning event=request method=POST route=/v1/solve status=503 "), "%s",
            served.log);
  cr_assert_null(strstr(served.log, "healthz"));
}

DAEMON_TEST(logs, say_where_it_listens_at_any_level) {
  start(WORDS("--log-level", "error"));
  stop();
  cr_assert_str_eq(text_at(lines_of(served.log, "listening"), "0.message"), test_format("listening on %s", served.url));
  cr_assert_str_eq(strchr(served.log, '\n'), "\n", "%s", served.log);
}

/* Starts the daemon again with `log` as its standard error; or, with -1, with no standard descriptors at all. */
static void restart_logging_to(int log) {
  char program[4096] = "";
  start(NULL);
  cr_assert_gt(readlink(test_format("/proc/%d/exe", (int)served.process), program, sizeof program - 1), 0);
  stop();
  served.output = -1;
  served.process = fork();
  if (served.process == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int standard = 0; log < 0 && standard <= STDERR_FILENO; standard++)
      close(standard);
    if (log >= 0)
      dup2(log, STDERR_FILENO);
    execl(program, "provisod", "--listen", "127.0.0.1:0", "--data", served.data, "--log-level", "debug", (char *)NULL);
    _exit(127);
  }
  cr_assert_gt(served.process, 0);
}

/* Returns the first line of that event. */
static json_t *read_until(FILE *log, const char *event, int64_t *requests) {
  char line[8192];
  while (fgets(line, sizeof line, log)) {
    *requests += strstr(line, "\"event\":\"request\"") != NULL;
    if (strstr(line, test_format("\"event\":\"%s\"", event)))
      return test_json(line, strlen(line));
  }
  cr_assert_fail("the log has no %s", event);
  return NULL;
}

static FILE *start_on_a_pipe(int write_flags) {
  int ends[2];
  cr_assert_eq(pipe2(ends, O_CLOEXEC), 0);
  cr_assert_eq(fcntl(ends[1], F_SETFL, write_flags), 0);
  restart_logging_to(ends[1]);
  close(ends[1]);
  FILE *log = fdopen(ends[0], "r");
  cr_assert(log);
  const char *url = text_at(read_until(log, "listening", &(int64_t){0}), "url");
  snprintf(served.url, sizeof served.url, "%s", url);
  served.port = (int)strtol(strrchr(url, ':') + 1, NULL, 10);
  return log;
}

static bool has_dropped_lines(void) {
  return !strstr(get("/metrics").body, "\nproviso_log_dropped_lines_total 0\n");
}

/* Returns how many requests it took. */
static int64_t overfill_the_log(void) {
  enum { BATCH = 250, MOST = 20000 };
  pv_text batch = test_text();
  for (int r = 1; r <= BATCH; r++)
    pv_text_format(&batch, "HEAD /healthz HTTP/1.1\r\nHost: localhost\r\n%s\r\n",
                   r < BATCH ? "" : "Connection: close\r\n");
  int64_t count = 0;
  do {
    cr_assert_lt(count, MOST, "no line was dropped");
    test_connection connection = client_connect(&served);
    client_send(&connection, batch.at);
    client_await(&connection, NULL);
    close(connection.socket);
    count += BATCH + 1;
  } while (!has_dropped_lines());
  return count;
}

DAEMON_TEST(logs, count_what_a_slow_reader_misses) {
  FILE *log = start_on_a_pipe(O_NONBLOCK);
  int64_t made = overfill_the_log();
  int64_t written = 0;
  int64_t dropped = strtol(text_at(read_until(log, "log_dropped", &written), "lines"), NULL, 10);
  cr_assert_eq(kill(served.process, SIGTERM), 0);
  read_until(log, "stopping", &written);
  cr_assert_eq(daemon_wait(&served), 0);
  cr_assert_gt(dropped, 0);
  cr_assert_eq(written + dropped, made);
  fclose(log);
}

DAEMON_TEST(logs, that_nobody_reads_hold_up_neither_requests_nor_the_end) {
  FILE *log = start_on_a_pipe(0);
  overfill_the_log();
  cr_assert_eq(post("/v1/solve", small_shop).status, 200);
  stop();
  fclose(log);
}

DAEMON_TEST(logs, may_lose_their_reader) {
  fclose(start_on_a_pipe(0));
  EVENTUALLY(has_dropped_lines());
  cr_assert_eq(post("/v1/solve", small_shop).status, 200);
}

static bool catches_sigterm(void) {
  char status[4096] = "";
  int file = open(test_format("/proc/%d/status", (int)served.process), O_RDONLY | O_CLOEXEC);
  cr_assert_gt(read(file, status, sizeof status - 1), 0);
  close(file);
  const char *caught = strstr(status, "SigCgt:");
  return caught && strtoull(caught + strlen("SigCgt:"), NULL, 16) >> (SIGTERM - 1) & 1;
}

DAEMON_TEST(logs, never_go_to_a_file_that_took_the_place_of_a_closed_one) {
  restart_logging_to(-1);
  EVENTUALLY(catches_sigterm());
  char target[64] = "";
  cr_assert_gt(readlink(test_format("/proc/%d/fd/2", (int)served.process), target, sizeof target - 1), 0);
  cr_assert_str_eq(target, "/dev/null");
}
