/* Servers that are absent, foreign or failing, played by the test. */
#include "tests/cli/mock.h"

Test(servers, unreachable) {
  const char *url = mock_new(false).url;
  const char *const *commands[] = {WORDS("solve", "-"), WORDS("submit", "-"), WORDS("watch", "x"), WORDS("cancel", "x"),
                                   WORDS("jobs", "--json")};
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    program run = {.input = small_problem, .environment = WORDS(test_format("PROVISO_URL=%s", url))};
    run = program_run(run, commands[i]);
    EXPECT_STATUS(run, 1);
    EXPECT_IN(run.err, test_format("cannot reach %s: Connection refused", url));
    cr_expect_str_empty(run.out.at);
  }
  program run = PROVISO(NULL, "jobs", "--server", test_format("http://me:secret@%s", url + strlen("http://")));
  EXPECT_STATUS(run, 1);
  EXPECT_NOT_IN(run.err, "secret");
}

Test(servers, not_a_daemon) {
  mock server = mock_new(true);
  const char *const *commands[] = {WORDS("solve", "-"), WORDS("jobs")};
  for (int i = 0; i < 4; i++) {
    program run = {.input = "{}", .environment = WORDS(test_format("PROVISO_URL=%s", server.url))};
    program_start(&run, commands[i % 2]);
    mock_answer(server, " /v1/", i < 2 ? 200 : 404, "<html>\033[2J\n");
    cr_expect_eq(program_finish(&run), 1);
    EXPECT_IN(run.err, "is it a Proviso daemon?");
    cr_expect_str_empty(run.out.at);
  }
}

Test(servers, a_broken_stream_keeps_the_best_and_is_an_error) {
  mock server = mock_new(true);
  program run = {.input = "{}"};
  program_start(&run, WORDS("solve", "-", "--server", server.url));
  mock_answer(server, "POST /v1/solve?", 200, STARTED SOLUTION "{\"seq\":3,\"ty");
  cr_expect_eq(program_finish(&run), 1);
  EXPECT_IN(run.out,
            "a         0   30\nb         -    -  absent\n\nfeasible: objective 30, bound 20, gap 33.4%, after ");
  EXPECT_IN(run.err, "ended the stream before the solve was done");
  EXPECT_IN(run.err, "`proviso submit`");
  cr_expect_not(mock_has_caller(server, 0));
}

Test(servers, watch_resumes_and_reports_a_failed_job) {
  mock server = mock_new(true);
  program run = {0};
  program_start(&run, WORDS("watch", "x", "--ndjson", "--server", server.url));
  mock_answer(server, "/v1/jobs/x/events?after=0 ", 200, STARTED "  " SOLUTION "{\"seq\":3,");
  mock_answer(server, "/v1/jobs/x/events?after=2 ", 200,
              "{\"seq\":3,\"type\":\"done\",\"result\":{\"status\":\"feasible\",\"error\":\"it broke\"}}\n");
  cr_expect_eq(program_finish(&run), 1);
  EXPECT_IN(run.out, STARTED SOLUTION);
  cr_expect_str_eq(text_at(result_of_events(run.out), "error"), "it broke");
  EXPECT_IN(run.err, "\nproviso: the solve failed: it broke\n");
}

Test(servers, jobs_reads_every_page) {
  mock server = mock_new(true);
  program run = {0};
  program_start(&run, WORDS("jobs", "--state", "done", "--json", "--server", server.url));
  mock_answer(server, "/v1/jobs?state=done ", 200, "{\"jobs\":[{\"id\":\"b\"}],\"next\":\"7\"}");
  mock_answer(server, "/v1/jobs?state=done&cursor=7 ", 200, "{\"jobs\":[{\"id\":\"a\"}],\"next\":null}");
  cr_expect_eq(program_finish(&run), 0);
  cr_expect_str_eq(run.out.at, "{\"jobs\":[{\"id\":\"b\"},{\"id\":\"a\"}],\"next\":null}\n");
}
