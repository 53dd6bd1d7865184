/* Where a token comes from, and where it may go. */
#include "tests/cli/mock.h"

#include <sys/mman.h>

Test(credentials, every_command_sends_the_token_and_explains_a_refusal) {
  mock server = mock_new(true);
  const char *const *commands[] = {WORDS("solve", "-"), WORDS("submit", "-"), WORDS("watch", "x"), WORDS("cancel", "x"),
                                   WORDS("jobs")};
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    program run = {.input = "{}",
                   .environment = WORDS(test_format("PROVISO_URL=%s", server.url), "PROVISO_TOKEN=secret")};
    program_start(&run, commands[i]);
    mock_answer(server, "\r\nAuthorization: Bearer secret\r\n", 401, "{\"detail\":\"secret is wrong\"}");
    cr_expect_eq(program_finish(&run), 1);
    cr_expect_str_eq(run.err.at, test_format("proviso: %s does not accept the token from PROVISO_TOKEN\n", server.url));
  }
}

Test(credentials, a_flag_overrides_the_variable) {
  mock server = mock_new(true);
  static const char utf16[] = "\xff\xfem\0i\0n\0e\0\r\0\n"; /* with its final zero */
  int wide = memfd_create("token", 0);
  cr_assert_eq(write(wide, utf16, sizeof utf16), (ssize_t)sizeof utf16);
  const char *flags[] = {"--token=mine", test_format("--token-file=/dev/fd/%d", wide),
                         test_format("--token-file=%s", file_of("\xef\xbb\xbf mine\r\n\n")), "--token-file=-"};
  for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
    program run = {.input = "mine\n", .environment = WORDS("PROVISO_TOKEN=other")};
    program_start(&run, WORDS("jobs", flags[i], "--server", server.url));
    mock_answer(server, "Bearer mine\r\n", 200, "{\"jobs\":[]}");
    cr_expect_eq(program_finish(&run), 0);
  }
  program run = {.environment = WORDS("PROVISO_TOKEN=other")};
  program_start(&run, WORDS("jobs", "--token=", "--server", server.url));
  pv_text request = mock_answer(server, "GET", 401, "");
  EXPECT_NOT_IN(request, "Authorization");
  cr_expect_eq(program_finish(&run), 1);
  EXPECT_IN(run.err, "needs a token: give --token-file");
}

Test(credentials, mistakes_are_refused_before_anything_is_sent) {
  mock server = mock_new(true);
  const struct {
    const char *const *words;
    const char *message;
  } cases[] = {
      {WORDS("jobs", "--token", "secret\r\nX: y"), "--token: character 7 is"},
      {WORDS("jobs", "--token", "secret\xc3\xa9"), "--token: character 7 is"},
      {WORDS("jobs", "--token", test_format("secret%05000d", 0)), "a token has 1 to 4096 characters"},
      {WORDS("jobs", "--token-file", file_of("ann secret\n")), "give the token alone"},
      {WORDS("jobs", "--token-file", file_of("\n")), "characters, not 0"},
      {WORDS("jobs", "--token-file", "/"), "cannot read /"},
      {WORDS("jobs", "--token", "secret", "--token-file", "/"), "exclude each other"},
      {WORDS("jobs", "--tokn=secret"), "did you mean \"--token\"?"},
      {WORDS("jobs", "--token", "secret", "--ca-file", "ca.pem"), "--ca-file needs an https:// server"},
      {WORDS("submit", "-", "--token-file", "-"), "only one of"},
      {WORDS("submit", "-", "--idempotency-key", "a\nb"), "--idempotency-key: character 2 is"},
      {WORDS("submit", "-", "--idempotency-key="), "a key has 1 to 255 characters"},
      {WORDS("watch", "x", "--retry-for", "nan"), "--retry-for takes seconds"},
      {WORDS("watch", "x", "--idle-timeout", "0"), "--idle-timeout takes seconds"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    program run = {.input = "{}", .environment = WORDS(test_format("PROVISO_URL=%s", server.url))};
    run = program_run(run, cases[i].words);
    EXPECT_STATUS(run, 2);
    EXPECT_IN(run.err, cases[i].message);
    EXPECT_NOT_IN(run.err, "secret");
  }
  cr_expect_not(mock_has_caller(server, 0));
}

Test(credentials, a_redirect_is_not_followed) {
  mock server = mock_new(true), elsewhere = mock_new(true);
  program run = {0};
  program_start(&run, WORDS("watch", "x", "--token", "secret", "--server", server.url));
  test_connection asked = mock_accept(server, "Bearer secret");
  client_send(&asked, test_format("HTTP/1.0 307 X\r\nLocation: %s\r\nContent-Length: 0\r\n\r\n", elsewhere.url));
  cr_expect_eq(program_finish(&run), 1);
  EXPECT_IN(run.err, "a redirect (HTTP status 307), which is not followed");
  cr_expect_not(mock_has_caller(elsewhere, 0));
}
