/* Tokens, TLS and restarts, against the real daemon. */
#include "tests/cli/program.h"

#include <stdlib.h>

#define ANN "ann-0123456789abcdef0123456789abcdef"
#define BOB "bob-0123456789abcdef0123456789abcdef"

static test_daemon served;

/* Makes a certificate for 127.0.0.1 alone, and returns its file. */
static const char *new_certificate(const char *key) {
  const char *certificate = file_of("");
  const char *command =
      test_format("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1"
                  " -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -out %s -keyout %s 2>/dev/null",
                  certificate, key);
  cr_assert_eq(system(command), 0, "%s", command); // NOLINT(cert-env33-c): the command is the test's own
  return certificate;
}

static void expect_error(program run, const char *message) {
  EXPECT_STATUS(run, 1);
  EXPECT_IN(run.err, message);
  EXPECT_NOT_IN(run.err, "0123456789abcdef");
  EXPECT_NOT_IN(run.err, "trying again");
}

Test(service, tokens_and_tls) {
  const char *key = file_of(""), *certificate = new_certificate(key), *other = new_certificate(file_of(""));
  daemon_start(&served,
               WORDS("--tokens", file_of("ann " ANN "\nbob " BOB "\n"), "--tls-cert", certificate, "--tls-key", key));
  program ann = {.input = small_problem,
                 .environment =
                     WORDS(test_format("PROVISO_URL=%s", served.url), test_format("PROVISO_CA_FILE=%s", certificate),
                           test_format("PROVISO_TOKEN=%s", ANN))};
  program run = program_run(ann, WORDS("solve", "-"));
  EXPECT_IN(run.out, small_schedule);
  const char *id = text_at(json_of(program_run(ann, WORDS("submit", "-", "--json")).out), "id");
  run = program_run(ann, WORDS("watch", id));
  EXPECT_IN(run.out, small_schedule);
  expect_error(program_run(ann, WORDS("cancel", id, "--token", BOB)), "there is no job");
  expect_error(program_run(ann, WORDS("jobs", "--token=")), "needs a token");
  expect_error(program_run(ann, WORDS("submit", "-", "--token", test_format("%sx", ANN))),
               "does not accept the token from --token");

  expect_error(program_run(ann, WORDS("submit", "-", "--ca-file=")), "If its certificate is private, give --ca-file");
  expect_error(program_run(ann, WORDS("watch", id, "--ca-file", other)), "with the CA file");
  expect_error(program_run(ann, WORDS("jobs", "--ca-file", key)), "cannot read a PEM certificate from the CA file");
  expect_error(program_run(ann, WORDS("jobs", "--server", test_format("https://localhost:%d", served.port))),
               "'localhost'");
  expect_error(program_run(ann, WORDS("jobs", "--server", test_format("http://127.0.0.1:%d", served.port))),
               "a daemon is at https://");
  daemon_stop(&served);
}

Test(service, a_solve_that_its_daemon_cuts_short_is_an_error) {
  void (*const endings[])(test_daemon *) = {daemon_stop, daemon_kill};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    daemon_start(&served, NULL);
    program run = {.input = hard_problem()};
    program_start(&run, WORDS("solve", "-", "--server", served.url));
    program_await(&run, "%");
    endings[i](&served);
    cr_expect_eq(program_finish(&run), 1, "%s", run.err.at);
    EXPECT_IN(run.out, "\nfeasible: objective ");
    EXPECT_IN(run.err, "a job from `proviso submit` goes on after a restart");
  }
}

Test(service, a_watch_and_a_key_outlast_restarts) {
  daemon_start(&served, NULL);
  const char *url = test_format("%s", served.url), *address = url + strlen("http://");
  const char *const *submit = WORDS("submit", "-", "--json", "--idempotency-key", "order-7", "--server", url);
  program submitter = {.input = hard_problem()}, run = {0};
  const char *id = text_at(json_of(program_run(submitter, submit).out), "id");
  program_start(&run, WORDS("watch", id, "--ndjson", "--server", url));
  program_await(&run, "\"solution\"");
  void (*const endings[])(test_daemon *) = {daemon_stop, daemon_kill};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    run.err = test_text();
    endings[i](&served);
    program_await(&run, "trying again");
    daemon_restart(&served, WORDS("--listen", address));
    program_await(&run, "resumed after event");
  }
  cr_expect_str_eq(text_at(json_of(program_run(submitter, submit).out), "id"), id);
  cr_expect_eq(PROVISO(NULL, "cancel", id, "--server", url).status, 0);
  cr_expect_eq(program_finish(&run), 0, "%s", run.err.at);
  cr_expect_str_eq(text_at(result_of_events(run.out), "stopped_by"), "cancel");
  daemon_stop(&served);
}
