/* Tokens, owners and TLS. */
#include "tests/daemon/credentials.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>

static test_reply get_with(const char *header, const char *path) {
  return client_request(&served, "GET", path, NULL, WORDS(header));
}

static void expect_refusal(const char *const *flags, const char *words) {
  test_daemon other;
  daemon_spawn(&other, flags);
  cr_assert_eq(daemon_wait(&other), 2, "%s", other.log);
  cr_assert(strstr(other.log, words), "no '%s' in: %s", words, other.log);
  cr_assert_null(strstr(other.log, "secret"), "%s", other.log);
}

static void expect_bad_tokens(const char *text, const char *words) {
  expect_refusal(WORDS("--tokens", file_of(text)), words);
}

static void reload(const char *path, const char *text, const char *outcome) {
  rewrite_file(path, text, strlen(text));
  cr_assert_eq(kill(served.process, SIGHUP), 0);
  EVENTUALLY(has_logged(outcome));
}

DAEMON_TEST(access, needs_a_whole_token_before_anything_else) {
  start(WORDS("--tokens", file_of(TWO_OWNERS)));
  const char *const *wrong =
      WORDS("Accept: */*", "Authorization: Bearer", "Authorization: Bearer ann", "Authorization: Basic " ANN_TOKEN,
            ANN "x", "Authorization: Bearer first-secret-01234567", "Authorization: Bearer FIRST-secret-0123456789");
  for (; *wrong; wrong++) {
    test_reply reply = get_with(*wrong, "/v1/jobs");
    expect_error(reply, 401, "token");
    cr_assert(strstr(reply_header(reply, "WWW-Authenticate"), "Bearer"));
    cr_assert_null(strstr(reply.body, "secret"));
  }
  for (const char *const *path = WORDS("/metrics", "/v1/operators", "/nowhere", "/v1/solve"); *path; path++)
    expect_error(get(*path), 401, "Authorization: Bearer");
  test_connection uploader = client_connect(&served);
  client_send(&uploader, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999\r\n\r\n");
  cr_assert_eq(status_of(&uploader), 401);
  expect_error(post("/v1/jobs", test_format("%*s", 8 << 20, "")), 401, "token");
  cr_assert_eq(get_with("Host: shop.example", "/healthz").status, 200);
  cr_assert(json_is_true(at(get("/healthz").json, "needs_token")));
  cr_assert_eq(get("/").status, 200);
  cr_assert_eq(get("/web/main.js").status, 200);
  expect_error(get("/web/v1/jobs"), 404, "no file");
  cr_assert_eq(get_with("authorization: bearer  " BOB_TOKEN " ", "/v1/jobs").status, 200);
  cr_assert_eq(client_request(&served, "POST", "/v1/solve", small_shop, WORDS(ANN, "Host: shop.example")).status, 200);
  cr_assert(!has_logged("secret"));
}

DAEMON_TEST(access, reads_tokens_however_they_were_saved) {
  static const char text[] = "# staff\r\n\r\n  ann\t" ANN_TOKEN " # desk\rann short\nbob " BOB_TOKEN;
  pv_text wide = test_text();
  pv_text_add(&wide, "\xff\xfe");
  for (const char *next = text; *next; next++)
    pv_text_append(&wide, (char[]){*next, 0}, 2);
  const char *files[] = {file_of(test_format("\xef\xbb\xbf%s", text)), file_of("")};
  rewrite_file(files[1], wide.at, wide.length);
  for (int f = 0; f < 2; f++) {
    start(WORDS("--tokens", files[f]));
    const char *space = reply_header(client_request(&served, "POST", "/v1/spaces", small_shop, WORDS(ANN)), "Location");
    cr_assert_eq(get_with("Authorization: Bearer short", space).status, 200);
    cr_assert_eq(get_with(BOB, space).status, 404);
    EVENTUALLY(has_logged("found 1, the first on line 4"));
    stop();
  }
}

DAEMON_TEST(access, refuses_a_bad_file_of_tokens_by_its_line) {
  expect_bad_tokens("# nobody yet\n", "no tokens");
  expect_bad_tokens("ann secret1\n\nsecret2\n", "line 3: expected a name, a space and a token");
  expect_bad_tokens("ann lee secret\n", "line 1: expected");
  expect_bad_tokens("ann secret\nbob other\ncat secret\n", "line 3: the token is the same as on line 1");
  expect_bad_tokens("ann secret\xc2\xa0\n", "printable ASCII");
  expect_bad_tokens("ann \"secret\"\n", "quotes");
  expect_bad_tokens("Zo\xeb secret\n", "UTF-8");
  expect_bad_tokens(test_format("secret%059d ann\n", 0), "longer than 64");
  expect_refusal(WORDS("--tokens", "/nowhere/tokens"), "--tokens /nowhere/tokens: cannot read it");
  expect_refusal(WORDS("--tokens", "/dev/zero"), "larger than");
}

DAEMON_TEST(access, reads_the_tokens_again_on_sighup) {
  const char *path = file_of(TWO_OWNERS);
  start(WORDS("--tokens", path));
  const char *job = reply_header(client_request(&served, "POST", "/v1/jobs", unprovable(), WORDS(BOB)), "Location");
  test_connection waiter = open_request("GET", test_format("%s?wait=1000", job), BOB, "");
  test_connection watcher = open_request("GET", test_format("%s/events", job), BOB, "");
  test_connection spared = open_request("POST", "/v1/solve", ANN "\r\n" SSE, unprovable());
  client_await(&watcher, "event: started");
  client_await(&spared, "event: started");
  reload(path, "ann " ANN_TOKEN "\nbob\n", "keeping the old tokens");
  cr_assert_eq(get_with(BOB, job).status, 200);
  reload(path, "ann " ANN_TOKEN "\nbob third-secret-0123456789\n", "read the tokens again");
  cr_assert_eq(status_of(&waiter), 401);
  cr_assert_null(strstr(client_await(&watcher, NULL), "event: done"));
  cr_assert_eq(get_with(BOB, job).status, 401);
  cr_assert_str_neq(text_at(get_with("Authorization: Bearer third-secret-0123456789", job).json, "state"), "cancelled");
  cr_assert(!has_logged("secret"));
  stop();
  client_await(&spared, "event: done");
}

DAEMON_TEST(access, has_no_use_for_sighup_without_tokens) {
  start(NULL);
  cr_assert_eq(kill(served.process, SIGHUP), 0);
  EVENTUALLY(has_logged("SIGHUP changes nothing"));
  cr_assert_eq(get("/v1/jobs").status, 200);
}

DAEMON_TEST(access, refuses_bad_tls_files_by_name) {
  test_identity own = new_identity();
  test_identity other = new_identity();
  const char *damaged = file_of("-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n");
  expect_refusal(WORDS("--tls-cert", own.certificate), "--tls-cert needs --tls-key");
  expect_refusal(WORDS("--tls-key", own.key), "--tls-key needs --tls-cert");
  expect_refusal(WORDS("--tls-cert", own.certificate, "--tls-key", "/nowhere"), "--tls-key /nowhere: cannot read it");
  expect_refusal(WORDS("--tls-cert", own.key, "--tls-key", own.key), "no CERTIFICATE");
  expect_refusal(WORDS("--tls-cert", own.certificate, "--tls-key", own.certificate), "no PRIVATE KEY");
  expect_refusal(WORDS("--tls-cert", own.certificate, "--tls-key", other.key), "do not match");
  setenv("LSAN_OPTIONS", "detect_leaks=0", 1); /* GnuTLS 3.7 leaks a certificate that it cannot parse */
  expect_refusal(WORDS("--tls-cert", damaged, "--tls-key", own.key), test_format("cannot use --tls-cert %s", damaged));
}

DAEMON_TEST(access, keeps_its_rules_under_tls) {
  test_identity own = new_identity();
  start(WORDS("--tls-cert", own.certificate, "--tls-key", own.key, "--max-body-mb", "1"));
  cr_assert(has_logged("listening on https://127.0.0.1:"));
  json_t *events = events_of(client_request(&served, "POST", "/v1/solve", small_shop, WORDS(SSE)), 1);
  cr_assert_eq(integer_at(last_of(events), "result.objective"), SMALL_OPTIMUM);
  cr_assert_eq(get_with(test_format("Origin: %s", served.url), "/v1/jobs").status, 200);
  expect_error(get_with(test_format("Origin: http://127.0.0.1:%d", served.port), "/v1/jobs"), 403, "Origin");
  expect_error(get_with("Host: shop.example", "/v1/jobs"), 403, "Host");
  const char *large = test_format("%*s", 8 << 20, "");
  expect_error(client_request(&served, "POST", "/v1/jobs", large, WORDS("Transfer-Encoding: chunked")), 413, "1 MB");
  test_connection uploader = client_connect_securely(&served);
  client_send(&uploader,
              test_format("POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", 8 << 20, large));
  client_await(&uploader, "--max-body-mb");
}

DAEMON_TEST(access, tells_a_slow_client_why_under_tls) {
  test_identity own = new_identity();
  start(WORDS("--tls-cert", own.certificate, "--tls-key", own.key, "--idle-timeout", "2"));
  test_connection slow = client_connect_securely(&served);
  client_send(&slow, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n{");
  cr_assert(strstr(client_await(&slow, "--min-upload-rate"), "HTTP/1.1 408"));
}

DAEMON_TEST(access, rests_when_a_tls_client_leaves_or_stalls) {
  test_identity own = new_identity();
  start(WORDS("--tls-cert", own.certificate, "--tls-key", own.key));
  test_connection halfway = client_connect(&served);
  client_send(&halfway, "\x16\x03\x01");
  test_connection late = client_connect_securely(&served);
  test_connection solver = client_connect_securely(&served);
  client_send(&solver,
              test_format("POST /v1/solve HTTP/1.1\r\nHost: localhost\r\n" SSE "\r\nContent-Length: %zu\r\n\r\n%s",
                          strlen(unprovable()), unprovable()));
  client_await(&solver, "event: solution");
  shutdown(solver.socket, SHUT_RDWR);
  EVENTUALLY(daemon_is_at_rest());
  client_send(&late, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
  client_await(&late, "200 OK");
}

DAEMON_TEST(access, is_announced_to_systemd) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  socklen_t length = sizeof address;
  int supervisor = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  cr_assert_eq(bind(supervisor, (struct sockaddr *)&address, sizeof address.sun_family), 0); /* to a free name */
  cr_assert_eq(getsockname(supervisor, (struct sockaddr *)&address, &length), 0);
  setenv("NOTIFY_SOCKET", test_format("@%s", address.sun_path + 1), 1);
  start(NULL);
  stop();
  for (const char *const *state = WORDS("READY=1", "STOPPING=1"); *state; state++) {
    char said[32] = "";
    cr_assert_gt(recv(supervisor, said, sizeof said - 1, MSG_DONTWAIT), 0);
    cr_assert_str_eq(said, *state);
  }
}
