/* What outlives the daemon. */
#include "tests/daemon/credentials.h"

#include <stdlib.h>
#include <sys/resource.h>

static json_t *finish(const char *job) {
  return get(test_format("%s?wait=%d", job, TEST_PATIENCE - 1)).json;
}

static double seconds_of(json_t *job) {
  return json_number_value(at(job, "result.statistics.seconds"));
}

static void crash_and_restart(const char *const *flags) {
  daemon_kill(&served);
  daemon_restart(&served, flags);
}

DAEMON_TEST(restarts, keep_an_ended_job_and_its_key) {
  start(NULL);
  const char *const *key = WORDS("Idempotency-Key: it's; \"mine\"");
  const char *job = reply_header(client_request(&served, "POST", "/v1/jobs", small_shop, key), "Location");
  json_t *before = finish(job);
  json_t *events = all_events(job);
  crash_and_restart(NULL);
  cr_assert(json_equal(get(job).json, before));
  cr_assert(json_equal(all_events(job), events));
  cr_assert(json_equal(client_request(&served, "POST", "/v1/jobs", small_shop, key).json, before));
  cr_assert(json_equal(get(test_format("%s/problem", job)).json, test_json(small_shop, strlen(small_shop))));
  expect_error(client_request(&served, "POST", "/v1/jobs", unprovable(), key), 422, "another problem");
}

DAEMON_TEST(restarts, leave_a_job_the_time_that_it_had) {
  start(NULL);
  const char *job = submit("?time_limit=1000", unprovable());
  EVENTUALLY(seconds_of(get(job).json) >= 1);
  stop();
  daemon_restart(&served, WORDS("--max-time-limit", "5")); /* which binds only new jobs */
  double before = seconds_of(get(job).json);
  cr_assert_gt(before, 1);
  EVENTUALLY(seconds_of(get(job).json) > before);
  json_t *ended = post_to(job, "cancel", "").json;
  cr_assert_str_eq(text_at(ended, "state"), "cancelled");
  cr_assert_eq(integer_at(ended, "result.objective"), 1);
  cr_assert_eq(count_solutions(all_events(job)), 1);
}

DAEMON_TEST(restarts, end_a_job_whose_time_has_run_out_with_its_best_result) {
  start(NULL);
  const char *job = submit("", unprovable());
  EVENTUALLY(seconds_of(get(job).json) >= 1);
  json_t *before = get(job).json;
  crash_and_restart(WORDS("--default-time-limit", "1"));
  json_t *ended = finish(job);
  cr_assert_str_eq(text_at(ended, "result.stopped_by"), "time_limit");
  cr_assert_str_eq(text_at(ended, "result.status"), "feasible");
  cr_assert(json_equal(at(ended, "result.solution"), at(before, "result.solution")));
}

DAEMON_TEST(restarts, keep_a_waiting_job_waiting) {
  start(NULL);
  const char *job = submit("?on_demand=true", queens(6, ""));
  for (int solutions = 1; solutions <= 4; solutions++) {
    EVENTUALLY(is_in_state(job, "waiting"));
    cr_assert_eq(integer_at(get(job).json, "result.solution_count"), solutions);
    crash_and_restart(NULL);
    cr_assert_eq(post_to(job, "next", "").status, 200);
  }
  cr_assert(json_is_true(at(finish(job), "result.complete")));
  cr_assert_eq(count_solutions(all_events(job)), 4);
}

DAEMON_TEST(restarts, make_a_guided_jobs_old_suggestion_stale) {
  start(NULL);
  const char *job = submit("?solutions=all", queens(6, "\"strategy\": \"guided\""));
  EVENTUALLY(is_in_state(job, "waiting"));
  crash_and_restart(NULL);
  test_connection watcher = open_request("GET", test_format("%s/events?after=3", job), SSE, "");
  client_await(&watcher, "event: waiting");
  expect_error(post_to(job, "decisions", "{\"suggestion\": 1, \"alternative\": 0}"), 409, "stale");
  cr_assert_eq(post_to(job, "decisions", "{\"auto\": true}").status, 200);
  cr_assert_eq(count_solutions(all_events(job)), 4);
}

DAEMON_TEST(restarts, fail_a_job_that_cannot_be_read_again_and_keep_its_result) {
  start(NULL);
  const char *job = submit("", large_shop(2000));
  EVENTUALLY(integer_at(get(job).json, "result.objective") > 0);
  crash_and_restart(WORDS("--job-memory-mb", "1"));
  json_t *ended = finish(job);
  cr_assert_str_eq(text_at(ended, "state"), "failed");
  cr_assert(strstr(text_at(ended, "result.error"), "--job-memory-mb"));
  cr_assert_eq(json_object_size(at(ended, "result.solution.tasks")), 484);
  cr_assert(json_equal(at(last_of(all_events(job)), "result"), at(ended, "result")));
}

/* The job has the name of its fault, which strikes only in the faulty daemon. Returns how often that died. */
static int deaths_before_failure(const char *name, const char *const *flags) {
  start(NULL);
  const char *innocent = submit("", unprovable());
  const char *culprit = submit("", test_format("{\"name\": \"%s\", %s", name, unprovable() + 1));
  stop();
  setenv("PROVISO_TEST_DAEMON", PV_FAULTY_DAEMON, 1);
  int deaths = 0;
  for (daemon_respawn(&served, flags); !daemon_outlives(&served, "--max-crashes"); daemon_respawn(&served, flags))
    cr_assert_lt(deaths++, 20);
  cr_assert(strstr(text_at(finish(culprit), "result.error"), test_format("crashed %d times", deaths)));
  cr_assert_str_eq(text_at(post_to(culprit, "cancel", "").json, "state"), "failed");
  EVENTUALLY(is_in_state(innocent, "running"));
  return deaths;
}

DAEMON_TEST(restarts, fail_a_job_that_keeps_crashing_the_daemon) {
  cr_assert_eq(deaths_before_failure("crash", NULL), 3);
}

DAEMON_TEST(restarts, fail_a_job_under_which_the_daemon_keeps_being_killed) {
  cr_assert_eq(deaths_before_failure("vanish", WORDS("--max-crashes", "2")), 8);
}

/* As far as the daemon can tell, its disk is full past that many bytes of any file. */
static void limit_files(rlim_t bytes) {
  cr_assert_eq(prlimit(served.process, RLIMIT_FSIZE, &(struct rlimit){bytes, RLIM_INFINITY}, NULL), 0);
}

DAEMON_TEST(restarts, a_full_disk_gives_507_and_loses_nothing) {
  start(NULL);
  const char *ended = submit("", small_shop);
  const char *waiting = submit("?on_demand=true", queens(8, ""));
  const char *running = submit("", unprovable());
  json_t *before = finish(ended);
  EVENTUALLY(is_in_state(waiting, "waiting"));
  limit_files(1);
  expect_error(post("/v1/jobs", small_shop), 507, "disk is full");
  test_connection order = open_request("POST", test_format("%s/next", waiting), "Accept: */*", "{\"count\": 100}");
  expect_error(post_to(running, "cancel", ""), 507, "disk is full");
  cr_assert(json_equal(get(ended).json, before));
  cr_assert_eq(post("/v1/solve", small_shop).status, 200);
  limit_files(RLIM_INFINITY);
  cr_assert_eq(status_of(&order), 200);
  cr_assert_eq(count_solutions(all_events(waiting)), 92);
  EVENTUALLY(post_to(running, "cancel", "").status == 200); /* the first had no effect if the job had stalled already */
  cr_assert_str_eq(text_at(get(running).json, "state"), "cancelled");
  submit("", small_shop);
  cr_assert_eq(json_array_size(at(get("/v1/jobs").json, "jobs")), 4);
}

DAEMON_TEST(restarts, deleting_the_job_that_filled_the_disk_makes_room) {
  start(NULL);
  limit_files(6 << 20);
  const char *job = submit("", endless(5000));
  EVENTUALLY(strstr(get("/metrics").body, "\nproviso_jobs_stalled 1\n"));
  expect_error(post("/v1/jobs", small_shop), 507, "disk is full");
  cr_assert_eq(client_request(&served, "DELETE", job, NULL, NULL).status, 204);
  EVENTUALLY(post("/v1/jobs", small_shop).status == 202);
  EVENTUALLY(strstr(get("/metrics").body, "\nproviso_jobs_stalled 0\n"));
}

DAEMON_TEST(restarts, stopping_on_a_full_disk_leaves_jobs_to_the_next_daemon) {
  start(NULL);
  const char *job = submit("", unprovable());
  EVENTUALLY(is_in_state(job, "running"));
  limit_files(1);
  stop();
  daemon_restart(&served, WORDS("--default-time-limit", "0.1"));
  cr_assert_str_eq(text_at(last_of(all_events(job)), "result.stopped_by"), "time_limit");
}

DAEMON_TEST(restarts, a_delete_that_the_store_refuses_leaves_the_job_alive) {
  start(NULL);
  const char *job = submit("", unprovable());
  limit_files(1);
  EVENTUALLY(strstr(get("/metrics").body, "\nproviso_jobs_stalled 1\n"));
  expect_error(client_request(&served, "DELETE", job, NULL, NULL), 507, "disk is full");
  expect_error(post_to(job, "cancel", ""), 507, "disk is full");
  double before = seconds_of(get(job).json);
  limit_files(RLIM_INFINITY);
  EVENTUALLY(seconds_of(get(job).json) > before + 1);
  cr_assert(is_in_state(job, "running"));
}

DAEMON_TEST(restarts, defer_a_job_that_finds_no_memory) {
  enum { JOBS = 16 };
  const char *jobs[JOBS];
  const char *bulky = test_format("{\"variables\": {\"x\": {\"min\": 1, \"max\": 2}},"
                                  " \"constraints\": [{\"require\": \"x > 0\", \"name\": \"%*s\"}]}",
                                  1 << 20, "");
  start(NULL);
  for (int j = 0; j < JOBS; j++) {
    jobs[j] = submit("?on_demand=true", bulky);
    EVENTUALLY(is_in_state(jobs[j], "waiting"));
  }
  crash_and_restart(WORDS("--total-memory-mb", "12"));
  EVENTUALLY(has_logged("job_deferred"));
  json_t *cancelled = post_to(jobs[JOBS - 1], "cancel", "").json;
  cr_assert_str_eq(text_at(cancelled, "state"), "cancelled");
  cr_assert_str_eq(text_at(cancelled, "result.stopped_by"), "cancel");
  cr_assert_eq(integer_at(cancelled, "result.solution.values.x"), 1);
  cr_assert(json_equal(at(last_of(all_events(jobs[JOBS - 1])), "result"), at(cancelled, "result")));
  for (int j = 0; j < JOBS - 2; j++)
    cr_assert_str_neq(text_at(post_to(jobs[j], "cancel", "").json, "state"), "failed");
  cr_assert_eq(post_to(jobs[JOBS - 2], "next", "{\"count\": 5}").status, 200);
  cr_assert_eq(count_solutions(all_events(jobs[JOBS - 2])), 2);
}

DAEMON_TEST(restarts, give_waiting_jobs_no_place_in_the_queue_and_take_their_answers_at_once) {
  const char *job = NULL;
  start(NULL);
  for (int j = 0; j < 60; j++)
    job = submit("?solutions=all", queens(6, "\"strategy\": \"guided\""));
  EVENTUALLY(json_array_size(at(get("/v1/jobs?state=waiting").json, "jobs")) == 60);
  crash_and_restart(WORDS("--max-queue", "30"));
  test_connection solver = open_request("POST", "/v1/solve", "Accept: */*", small_shop);
  cr_assert_eq(post_to(job, "decisions", "{\"auto\": true}").status, 200);
  cr_assert_eq(status_of(&solver), 200);
  cr_assert_eq(count_solutions(all_events(job)), 4);
}
