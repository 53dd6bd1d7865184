/* The limit on connections, and clients that are idle or slow. */
#include "tests/daemon/credentials.h"

#include <poll.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>

DAEMON_TEST(connections, drops_an_idle_client_but_not_one_that_waits) {
  start(WORDS("--idle-timeout", "1"));
  test_connection waiter = open_request("POST", "/v1/solve", "Accept: */*", unprovable());
  test_connection idle = client_connect(&served);
  test_connection kept = open_request("GET", "/healthz", "Accept: */*", "");
  cr_assert_str_eq(client_await(&idle, NULL), "");
  cr_assert_null(strstr(client_await(&kept, NULL), "HTTP/1.1 408"));
  cr_assert_eq(kill(served.process, SIGTERM), 0);
  client_await(&waiter, "\"stopped_by\":\"cancel\"");
  cr_assert_eq(daemon_wait(&served), 0, "%s", served.log);
}

static test_connection open_stream(const char *header) {
  test_connection stream = open_request("POST", "/v1/solve", test_format("%s\r\n" SSE, header), unprovable());
  client_await(&stream, "event: started");
  return stream;
}

static test_connection open_with(const char *text) {
  test_connection connection = client_connect(&served);
  client_send(&connection, text);
  return connection;
}

static bool has_news(const test_connection *connection) {
  return poll(&(struct pollfd){.fd = connection->socket, .events = POLLIN}, 1, 50) == 1;
}

DAEMON_TEST(connections, past_the_limit_get_503_until_one_ends) {
  start(WORDS("--max-connections", "2"));
  test_connection stream = open_stream("User-Agent: first");
  open_stream("User-Agent: second");
  test_reply reply = get("/healthz");
  expect_error(reply, 503, "--max-connections");
  cr_assert_str_eq(reply_header(reply, "Retry-After"), "1");
  test_connection silent = client_connect(&served);
  cr_assert(strstr(client_await(&silent, "--max-connections"), "HTTP/1.1 503"));
  close(stream.socket);
  EVENTUALLY(get("/healthz").status == 200);
}

DAEMON_TEST(connections, are_shared_between_owners) {
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--max-connections", "4", "--owner-share", "50"));
  test_connection stream = open_stream(ANN);
  open_stream(ANN);
  expect_error(client_request(&served, "GET", "/v1/jobs", NULL, WORDS(ANN)), 429, "--max-connections, --owner-share");
  cr_assert_eq(client_request(&served, "GET", "/v1/jobs", NULL, WORDS(BOB)).status, 200);
  close(stream.socket);
  EVENTUALLY(client_request(&served, "GET", "/v1/jobs", NULL, WORDS(ANN)).status == 200);
}

DAEMON_TEST(connections, of_strangers_keep_nobody_out) {
  static const char *const openings[] = {"", "GET /v1/jobs HT", "GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n",
                                         "GET /healthz HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n",
                                         "POST /v1/jobs HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n"};
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--max-connections", "4"));
  test_connection stream = open_stream(ANN);
  int before = daemon_descriptors(&served);
  for (int c = 0; c < 400; c++)
    open_with(openings[c % 5]);
  cr_assert_eq(client_request(&served, "GET", "/v1/jobs", NULL, WORDS(BOB)).status, 200);
  EVENTUALLY(daemon_descriptors(&served) <= before + 3 + 64); /* the last may linger */
  stop();
  client_await(&stream, "event: done");
}

DAEMON_TEST(connections, fit_the_limit_on_descriptors) {
  cr_assert_eq(setrlimit(RLIMIT_NOFILE, &(struct rlimit){128, 128}), 0);
  start(NULL);
  EVENTUALLY(has_logged("--max-connections is 64, not 4096"));
  for (int c = 0; c < 100; c++)
    client_connect(&served);
  cr_assert_eq(get("/healthz").status, 200);
}

DAEMON_TEST(connections, that_trickle_or_stall_get_408) {
  enum { TRICKLERS = 3 };
  static const char head[] = "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999\r\n\r\n";
  start(WORDS("--idle-timeout", "1"));
  test_connection clients[] = {open_with("GET /"), open_with("GET /healthz HTTP/1.1\r\nX: "), open_with(head),
                               open_with(test_format("%s%*s", head, 1 << 20, ""))};
  for (int round = 0, left = TRICKLERS; left; round++) {
    cr_assert_lt(round, 400);
    left = 0;
    for (int c = 0; c < TRICKLERS; c++)
      left += !has_news(&clients[c]) && send(clients[c].socket, "x", 1, MSG_NOSIGNAL) == 1;
  }
  for (int c = 0; c <= TRICKLERS; c++) {
    cr_assert(strstr(client_await(&clients[c], "--min-upload-rate"), "--idle-timeout"));
    cr_assert_eq(status_of(&clients[c]), 408);
  }
}

DAEMON_TEST(connections, earn_time_by_what_they_send) {
  enum { PARTS = 30, PART = 1000 };
  start(WORDS("--idle-timeout", "2"));
  test_connection uploader =
      open_with(test_format("POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n",
                            strlen(small_shop) + (size_t)PARTS * PART));
  for (int p = 0; p < PARTS; p++) {
    client_send(&uploader, test_format("%*s", PART, ""));
    usleep(80000);
  }
  client_send(&uploader, small_shop);
  cr_assert_eq(status_of(&uploader), 200);
}
