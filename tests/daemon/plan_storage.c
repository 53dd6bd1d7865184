/* Plans over time: restarts, expiry, memory and a full disk. */
#include "tests/daemon/plan_fixtures.h"

#include <stdlib.h>
#include <sys/resource.h>

static void crash_and_restart(const char *const *flags) {
  daemon_kill(&served);
  daemon_restart(&served, flags);
}

/* Adds so many tasks, once the time has passed all the others. */
static const char *next_shift(int shift, int tasks) {
  pv_text batch = test_text();
  pv_text_format(&batch, "{\"now\": %d, \"changes\": [", 1000 * shift);
  for (int t = 0; t < tasks; t++)
    pv_text_format(&batch, "%s{\"add_task\": {\"id\": \"s%d-%d\", \"duration\": 1, \"release\": %d}}", t ? "," : "",
                   shift, t, 1000 * shift);
  pv_text_add(&batch, "]}");
  return batch.at;
}

DAEMON_TEST(plan_storage, keeps_every_revision_and_the_past_through_kills) {
  enum { SHIFTS = 8, TASKS = 100 };
  json_t *revisions[SHIFTS + 1];
  start(NULL);
  revisions[0] = create_plan(SOLVED, saw_line);
  for (int shift = 1; shift <= SHIFTS; shift++) {
    change("", next_shift(shift, TASKS));
    if (shift % 3 == 0)
      crash_and_restart(NULL);
    revisions[shift] = read_plan(SOLVED);
    cr_assert_eq(json_object_size(at(revisions[shift], "result.solution.tasks")), 3 + (size_t)shift * TASKS);
  }
  cr_assert_eq(metric("plan_loads_total"), 1);
  json_t *events = plan_events(0, SHIFTS + 1);
  crash_and_restart(NULL);
  for (int shift = 0; shift <= SHIFTS; shift++)
    cr_assert(json_equal(read_plan(test_format("?revision=%d", shift + 1)), revisions[shift]), "%d", shift);
  cr_assert(json_equal(plan_events(0, SHIFTS + 1), events));
}

DAEMON_TEST(plan_storage, never_lets_a_repeated_solve_lose_its_schedule) {
  start(NULL);
  create_plan("", large_shop(1));
  EVENTUALLY(integer_at(read_plan(""), "result.solution_count") >= 2);
  test_connection waiter = open_request("GET", PLAN SOLVED, "Prefer: return=minimal", "");
  test_connection stream = open_request("GET", PLAN "/events?after=1000000", SSE, "");
  EVENTUALLY(metric("http_open_requests") == 3);
  stop();
  cr_assert_eq(status_of(&waiter), 200);
  client_await(&stream, "\r\n0\r\n\r\n");
  json_t *before = test_json(strstr(waiter.received.at, "\r\n\r\n"), strlen(strstr(waiter.received.at, "\r\n\r\n")));
  cr_assert_str_eq(text_at(before, "state"), "running");
  daemon_restart(&served, WORDS("--default-time-limit", "0.000001"));
  EVENTUALLY(has_logged("plan_solved"));
  json_t *after = read_plan("");
  cr_assert_str_eq(text_at(after, "result.status"), "feasible");
  cr_assert_eq(integer_at(after, "result.objective"), integer_at(before, "result.objective"));
  cr_assert_eq(json_object_size(at(after, "result.solution.tasks")), 484);
  cr_assert(json_equal(at(last_of(plan_events(0, 1)), "result"), at(after, "result")));
}

DAEMON_TEST(plan_storage, fails_a_revision_that_keeps_crashing_the_daemon) {
  start(NULL);
  create_plan("", test_format("{\"name\": \"crash\", %s", unprovable() + 1));
  stop();
  setenv("PROVISO_TEST_DAEMON", PV_FAULTY_DAEMON, 1);
  const char *const *flags = WORDS("--max-crashes", "2");
  int deaths = 0;
  for (daemon_respawn(&served, flags); !daemon_outlives(&served, "--max-crashes"); daemon_respawn(&served, flags))
    cr_assert_lt(deaths++, 5);
  json_t *failed = read_plan(SOLVED);
  cr_assert_str_eq(text_at(failed, "state"), "failed");
  cr_assert(deaths == 2 && strstr(text_at(failed, "result.error"), "crashed 2 times"));
  cr_assert(json_equal(at(last_of(plan_events(0, 1)), "result"), at(failed, "result")));
}

DAEMON_TEST(plan_storage, lets_old_revisions_expire) {
  start(WORDS("--keep-revisions", "3"));
  create_plan(SOLVED, saw_line);
  for (int t = 0; t < 5; t++)
    change(SOLVED, new_task(t));
  expect_error(get(PLAN "?revision=3"), 404, "has expired; the oldest that is kept is 4");
  cr_assert_eq(integer_at(read_plan("?revision=4"), "result.objective"), 9);
  json_t *events = plan_events(1, 6);
  cr_assert_eq(integer_at(events, "0.revision"), 4);
  cr_assert_str_eq(text_at(events, "0.type"), "started");
}

DAEMON_TEST(plan_storage, bounds_a_revisions_events_but_not_its_solve) {
  start(WORDS("--revision-events-mb", "1"));
  create_plan("", large_shop(2200)); /* one solution is past the limit */
  for (int64_t seen = 0, round = 0; round < 2; round++) {
    EVENTUALLY(integer_at(get("/v1/plans").json, "plans.0.solution_count") > seen);
    seen = integer_at(get("/v1/plans").json, "plans.0.solution_count");
  }
  cr_assert_eq(put(PLAN, saw_line).status, 200);
  json_t *events = plan_events(0, 2);
  size_t e = 0;
  while (!at(json_array_get(events, e), "solution"))
    cr_assert_lt(++e, json_array_size(events));
  cr_assert(integer_at(json_array_get(events, e + 1), "revision") == 1);
  cr_assert_geq(integer_at(json_array_get(events, e + 1), "result.solution_count"), 2);
}

DAEMON_TEST(plan_storage, keeps_only_some_idle_plans_in_memory) {
  enum { PLANS = 12 };
  const char *bulky = test_format("{\"description\": \"%*s\", %s", 200000, "", saw_line + 1);
  start(WORDS("--total-memory-mb", "16"));
  for (int p = 0; p < PLANS; p++)
    cr_assert_eq(put(test_format("/v1/plans/%d" SOLVED, p), bulky).status, 201);
  EVENTUALLY(metric("memory_used_bytes") <= 1 << 20);
  cr_assert_eq(integer_at(get(test_format("/v1/plans/%d", PLANS - 1)).json, "result.objective"), 6);
  cr_assert_eq(metric("plan_loads_total"), 0);
  cr_assert_eq(integer_at(post("/v1/plans/0/changes" SOLVED, new_task(1)).json, "result.objective"), 7);
  cr_assert_eq(metric("plan_loads_total"), 1);
}

static void limit_files(rlim_t bytes) {
  cr_assert_eq(prlimit(served.process, RLIMIT_FSIZE, &(struct rlimit){bytes, RLIM_INFINITY}, NULL), 0);
}

DAEMON_TEST(plan_storage, a_full_disk_leaves_the_plan_as_it_was) {
  start(NULL);
  create_plan("", unprovable());
  EVENTUALLY(integer_at(read_plan(""), "result.objective") == 1);
  limit_files(1);
  EVENTUALLY(metric("plans_stalled") == 1);
  json_t *before = read_plan("");
  expect_error(post(CHANGES, "{\"now\": 5}"), 507, "disk is full");
  expect_error(put("/v1/plans/other", saw_line), 507, "disk is full");
  cr_assert(json_equal(read_plan(""), before));
  limit_files(RLIM_INFINITY);
  EVENTUALLY(metric("plans_stalled") == 0);
  cr_assert(!json_equal(read_plan(""), before));
  cr_assert_eq(integer_at(put(PLAN, saw_line).json, "revision"), 2);
  cr_assert_eq(integer_at(last_of(plan_events(0, 2)), "result.objective"), 6);
}
