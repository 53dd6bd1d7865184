/* `submit`, `watch`, `jobs` and `cancel`, against the real daemon. */
#include "tests/cli/program.h"

static test_daemon served;

/* A test with a daemon of its own, which must exit cleanly at the end. */
#define JOBS_TEST(name)                                                                                                \
  static void name##_body(void);                                                                                       \
  Test(jobs, name) {                                                                                                   \
    daemon_start(&served, NULL);                                                                                       \
    name##_body();                                                                                                     \
    daemon_stop(&served);                                                                                              \
  }                                                                                                                    \
  static void name##_body(void)

#define REMOTE(given, ...) PROVISO(given, "--server", served.url, __VA_ARGS__)

static const char *submit(const char *problem) {
  program run = REMOTE(problem, "submit", "-");
  EXPECT_STATUS(run, 0);
  cr_assert_eq(strcspn(run.out.at, "\n"), run.out.length - 1);
  run.out.at[run.out.length - 1] = 0;
  return run.out.at;
}

JOBS_TEST(submit_watch_and_list) {
  cr_expect_str_eq(REMOTE(NULL, "jobs").out.at, "no jobs\n");
  const char *id = submit(small_problem);
  program run = REMOTE(NULL, "watch", id);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, small_schedule);
  json_t *result = json_of(REMOTE(NULL, "watch", id, "--json").out);
  cr_expect(json_equal(result, result_of_events(REMOTE(NULL, "watch", id, "--ndjson").out)));
  run = REMOTE(NULL, "jobs");
  EXPECT_IN(run.out, test_format("\n%s  done   optimal     7      7  ", id));
  EXPECT_IN(run.out, "  shelf\n");
  cr_expect_str_eq(REMOTE(NULL, "jobs", "--state", "running").out.at, "no jobs\n");
  cr_expect_eq(REMOTE(NULL, "jobs", "--state", "bored").status, 2);
  cr_expect_eq(REMOTE(NULL, "watch", submit(infeasible_problem)).status, 3);
}

JOBS_TEST(options_reach_the_daemon) {
  json_t *job = json_of(REMOTE(small_problem, "submit", "-", "--json", "--seed", "+42").out);
  test_reply problem =
      client_request(&served, "GET", test_format("/v1/jobs/%s/problem", text_at(job, "id")), NULL, NULL);
  cr_expect_eq(json_integer_value(json_object_get(json_object_get(problem.json, "options"), "seed")), 42);
}

JOBS_TEST(leaving_a_watch_leaves_the_job_until_it_is_cancelled) {
  const char *id = submit(hard_problem());
  program run = {0};
  program_start(&run, WORDS("watch", id, "--server", served.url));
  program_await(&run, "%");
  kill(run.process, SIGINT);
  cr_assert_eq(program_finish(&run), 0, "%s", run.err.at);
  EXPECT_IN(run.out, "\nfeasible: objective ");
  EXPECT_IN(run.err, "the job goes on");
  EXPECT_IN(REMOTE(NULL, "jobs", "--state", "running").out, id);
  run = REMOTE(NULL, "cancel", id);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, test_format("job %s: cancelled\nfeasible: objective ", id));
  cr_expect_str_eq(text_at(json_of(REMOTE(NULL, "watch", id, "--json").out), "stopped_by"), "cancel");
}

JOBS_TEST(unknown_job) {
  for (const char *const *command = WORDS("watch", "cancel"); *command; command++) {
    program run = REMOTE(NULL, *command, "a?b");
    EXPECT_STATUS(run, 1);
    EXPECT_IN(run.err, "there is no job \"a?b\"");
  }
}

JOBS_TEST(names_stay_text) {
  submit("{\"name\": \"\\u001b]0;x\\u0007\"}");
  EXPECT_IN(REMOTE(NULL, "jobs").out, "  \\u001b]0;x\\u0007\n");
}

JOBS_TEST(the_environment_names_the_server_and_loopback_needs_no_proxy) {
  const char *id = submit(small_problem);
  program run = {.environment = WORDS(test_format("PROVISO_URL=127.0.0.1:%d/", served.port),
                                      "http_proxy=http://127.0.0.1:0", "no_proxy=", "NO_PROXY=")};
  EXPECT_IN(program_run(run, WORDS("jobs")).out, id);
}
