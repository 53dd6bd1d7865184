/* Fails each allocation in turn that the daemon makes for a request and its job.
 * The daemon's clean exit, under a sanitizer, shows that nothing has leaked. */
#include "tests/trials/attempt.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { PATIENCE = TEST_PATIENCE * 1000 };

static atomic_long *fuse;

static void start_fused(void) {
  int file = memfd_create("fuse", 0);
  cr_assert_eq(ftruncate(file, sizeof *fuse), 0);
  fuse = mmap(NULL, sizeof *fuse, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  cr_assert_neq(fuse, MAP_FAILED);
  setenv("PROVISO_TEST_FUSE", test_format("/proc/self/fd/%d", file), 1);
  setenv("PROVISO_TEST_DAEMON", PV_FUSED_DAEMON, 1);
  start(NULL);
}

/* Returns whether the fault had an effect. */
static bool check_result(json_t *result) {
  if (json_is_true(at(result, "complete"))) {
    cr_assert_str_eq(text_at(result, "status"), "optimal");
    cr_assert_eq(integer_at(result, "objective"), SMALL_OPTIMUM);
    return false;
  }
  bool has_solution = json_is_object(at(result, "solution"));
  cr_assert_str_eq(text_at(result, "status"), has_solution ? "feasible" : "unknown");
  cr_assert(strstr(text_at(result, "stopped_by"), "memory") || strstr(text_at(result, "error"), "memory"), "%s",
            text_at(result, "error"));
  return true;
}

static bool is_refused(outcome reply) {
  if (!reply.is_whole)
    return true;
  cr_assert(reply.status < 300 ||
                (reply.status >= 413 && (strstr(reply.body, "memory") || strstr(reply.body, "store"))),
            "%ld: %s", reply.status, reply.body);
  return reply.status >= 300;
}

static bool solve_plainly(void) {
  outcome reply = attempt("/v1/solve", "Accept: */*", small_shop, PATIENCE);
  return is_refused(reply) || check_result(test_json(reply.body, strlen(reply.body)));
}

static bool solve_streaming(void) {
  outcome reply = attempt("/v1/solve?threads=2", NDJSON, small_shop, PATIENCE);
  if (is_refused(reply))
    return true;
  const char *last = strstr(reply.body, "\"result\":");
  cr_assert(last, "%s", reply.body);
  last += strlen("\"result\":");
  return check_result(test_json(last, strlen(last) - strlen("}\n")));
}

static bool run_job(void) {
  outcome reply = attempt("/v1/jobs", "Accept: */*", small_shop, PATIENCE);
  if (is_refused(reply))
    return true;
  const char *job = test_format("/v1/jobs/%s", text_at(test_json(reply.body, strlen(reply.body)), "id"));
  bool was_cut = is_refused(attempt(test_format("%s/events", job), NDJSON, NULL, PATIENCE));
  long left = atomic_exchange(fuse, 0);
  json_t *result = at(last_of(all_events(job)), "result");
  cr_assert(json_equal(result, at(get(job).json, "result")));
  *fuse = left;
  return check_result(result) || was_cut;
}

static void fail_each_allocation(bool (*request)(void)) {
  start_fused();
  int points = 0;
  int felt = 0;
  for (long left = 0; left <= 0; points++) {
    *fuse = 1 + points;
    felt += request();
    left = atomic_exchange(fuse, 0);
  }
  cr_assert_gt(felt, points / 2);
  cr_assert_not(request());
  EVENTUALLY(json_array_size(at(get("/v1/jobs?state=queued").json, "jobs")) == 0);
  EVENTUALLY(json_array_size(at(get("/v1/jobs?state=running").json, "jobs")) == 0);
  cr_log_info("%d points, of which %d were felt", points, felt);
}

DAEMON_TEST(allocations, of_a_solve) {
  fail_each_allocation(solve_plainly);
}

DAEMON_TEST(allocations, of_a_streamed_solve_on_two_threads) {
  fail_each_allocation(solve_streaming);
}

DAEMON_TEST(allocations, of_a_job) {
  fail_each_allocation(run_job);
}
