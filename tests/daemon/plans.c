/* The routes of plans. */
#include "tests/daemon/plan_fixtures.h"

#include <signal.h>

static test_reply ask_if(const char *header, const char *method, const char *path, const char *body) {
  return client_request(&served, method, path, body, WORDS(header));
}

DAEMON_TEST(plans, go_from_revision_to_revision) {
  start(NULL);
  json_t *first = create_plan(SOLVED, saw_line);
  cr_assert(integer_at(first, "revision") == 1 && integer_at(first, "result.objective") == 6);
  cr_assert(json_equal(at(first, "problem"), test_json(saw_line, strlen(saw_line))));
  json_t *accepted = change("", new_task(1));
  cr_assert(integer_at(accepted, "revision") == 2 && integer_at(accepted, "result_revision") == 1);
  cr_assert_str_eq(text_at(accepted, "state"), "queued");
  cr_assert(json_equal(at(accepted, "result"), at(first, "result")));
  json_t *second = read_plan(SOLVED);
  cr_assert(integer_at(second, "result_revision") == 2 && integer_at(second, "result.objective") == 7);
  json_t *third = change(SOLVED, "{\"changes\": [{\"update_task\": {\"id\": \"c\", \"deadline\": 5}}]}");
  cr_assert_str_eq(text_at(third, "result.status"), "infeasible");
  cr_assert(json_is_null(at(third, "result.solution")));
  cr_assert(json_equal(at(third, "last_solution"), at(second, "result.solution")));
  cr_assert_eq(put(PLAN, saw_line).status, 200);
  cr_assert(json_equal(read_plan("?revision=1"), first) && json_equal(read_plan("?revision=3"), third));
  expect_error(get(PLAN "?revision=5"), 404, "no revision 5");
  json_t *events = plan_events(0, 4);
  cr_assert(integer_at(events, "0.seq") == 1 && integer_at(events, "0.revision") == 1);
  cr_assert(json_equal(at(plan_events(3, 4), "0"), at(events, "3")));
}

DAEMON_TEST(plans, stay_as_they_were_after_a_refusal_or_a_dry_run) {
  start(WORDS("--max-time-limit", "20"));
  json_t *before = create_plan(SOLVED, saw_line);
  int64_t commits = metric("store_commits_total");
  test_reply bad = post(CHANGES, "{\"now\": 2, \"changes\": [{\"remove_task\": \"c\"}, {\"remove_task\": \"z\"}]}");
  expect_error(bad, 422, "z");
  cr_assert_str_eq(text_at(bad.json, "pointer"), "/changes/1/remove_task");
  expect_error(post(CHANGES, "{"), 400, "");
  expect_error(put(PLAN "?time_limit=21", saw_line), 422, "--max-time-limit");
  expect_error(post(CHANGES "?dry_run=true&time_limit=21", "{}"), 422, "--max-time-limit");
  expect_error(post(CHANGES "?time_limit=1", "{}"), 400, "time_limit");
  expect_error(post(CHANGES "?dry_run=yes", "{}"), 400, "dry_run");
  expect_error(get(PLAN "?revision=0"), 400, "revision");
  expect_error(get(PLAN "?wait=long"), 400, "wait");
  json_t *tried = change("?dry_run=true", new_task(1));
  cr_assert(json_is_true(at(tried, "dry_run")) && integer_at(tried, "revision") == 1);
  cr_assert(integer_at(tried, "result.objective") == 7 && at(tried, "result.solution.tasks.t1"));
  cr_assert(json_equal(read_plan(""), before));
  cr_assert_eq(metric("store_commits_total"), commits);
}

DAEMON_TEST(plans, heed_conditions) {
  start(NULL);
  expect_error(ask_if("If-Match: *", "PUT", PLAN, saw_line), 412, "none of this name");
  const char *old =
      test_format("If-Match: %s", reply_header(ask_if("If-None-Match: *", "PUT", PLAN, saw_line), "ETag"));
  expect_error(ask_if("If-None-Match: *", "PUT", PLAN, saw_line), 412, "exists");
  const char *const *matches = WORDS(old, "If-Match: 2", "If-Match: \"9\", \"3\"", "If-Match: *");
  for (; *matches; matches++)
    cr_assert_eq(ask_if(*matches, "POST", CHANGES, "{}").status, 200, "%s", *matches);
  for (matches = WORDS(old, "If-Match: 55", "If-Match: 5-", "If-Match: W/\"5\"", "If-Match: \"\""); *matches;
       matches++) {
    expect_error(ask_if(*matches, "POST", CHANGES, "{}"), 412, "revision 5");
    expect_error(ask_if(*matches, "POST", CHANGES "?dry_run=true", "{}"), 412, "revision 5");
    expect_error(ask_if(*matches, "DELETE", PLAN, NULL), 412, "revision 5");
  }
  cr_assert_eq(ask_if("If-Match: 5", "DELETE", PLAN, NULL).status, 204);
  expect_error(post(CHANGES, "{}"), 404, "no plan");
  cr_assert_eq(integer_at(create_plan("", saw_line), "revision"), 1);
  expect_error(ask_if(old, "POST", CHANGES, "{}"), 412, "revision 1");
}

DAEMON_TEST(plans, let_one_of_racing_writers_win) {
  enum { WRITERS = 12 };
  test_connection writers[WRITERS];
  start(NULL);
  create_plan("", saw_line);
  for (int w = 0; w < WRITERS; w++)
    writers[w] = open_request("POST", CHANGES, "If-Match: 1", new_task(w));
  int winners = 0;
  for (int w = 0; w < WRITERS; w++) {
    long status = status_of(&writers[w]);
    cr_assert(status == 200 || status == 412);
    cr_assert(status == 412 || at(read_plan(SOLVED), test_format("result.solution.tasks.t%d", w)));
    winners += status == 200;
  }
  cr_assert(winners == 1 && integer_at(read_plan(""), "revision") == 2);
}

/* The daemon is held while the changes are sent, so that they come together however slow the test is. */
static void send_burst(test_connection *writers, int count) {
  for (int w = 0; w < count; w++) {
    writers[w] = open_request("GET", "/healthz", "Accept: */*", "");
    client_await(&writers[w], "}\n");
    writers[w].received = test_text();
  }
  kill(served.process, SIGSTOP);
  for (int w = 0; w < count; w++)
    client_send(&writers[w],
                test_format("POST " CHANGES " HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n%s",
                            strlen(new_task(w)), new_task(w)));
  kill(served.process, SIGCONT);
}

DAEMON_TEST(plans, solve_a_burst_once) {
  enum { WRITERS = 20 };
  test_connection writers[WRITERS];
  start(NULL);
  create_plan(SOLVED, saw_line);
  send_burst(writers, WRITERS);
  for (int w = 0; w < WRITERS; w++)
    cr_assert_eq(status_of(&writers[w]), 200);
  json_t *events = plan_events(0, WRITERS + 1);
  cr_assert_eq(integer_at(last_of(events), "result.objective"), 6 + WRITERS);
  cr_assert_eq(metric("plan_solves_total"), 2);
  json_t *skipped = read_plan("?revision=7");
  cr_assert_str_eq(text_at(skipped, "state"), "cancelled");
  cr_assert(integer_at(skipped, "result_revision") == 1 && integer_at(skipped, "result.objective") == 6);
}

DAEMON_TEST(plans, are_solved_while_changes_keep_coming) {
  enum { MOST_CHANGES = 400, PAUSE_MICROSECONDS = 5000 };
  start(NULL);
  create_plan(SOLVED, saw_line);
  for (int sent = 0; integer_at(change("", "{}"), "result_revision") == 1; sent++) {
    cr_assert_lt(sent, MOST_CHANGES);
    usleep(PAUSE_MICROSECONDS);
  }
}

DAEMON_TEST(plans, limit_their_number_and_the_changes_that_wait) {
  enum { WRITERS = 8 };
  test_connection writers[WRITERS];
  start(WORDS("--max-plans", "1", "--max-plan-changes", "2"));
  create_plan(SOLVED, saw_line);
  expect_error(put("/v1/plans/other", saw_line), 429, "--max-plans");
  send_burst(writers, WRITERS);
  int accepted = 0;
  for (int w = 0; w < WRITERS; w++) {
    long status = status_of(&writers[w]);
    cr_assert(status == 200 || status == 429);
    accepted += status == 200;
  }
  cr_assert(accepted >= 2 && accepted < WRITERS && integer_at(read_plan(""), "revision") == 1 + accepted);
}

DAEMON_TEST(plans, supersede_a_solve_unless_the_change_is_refused) {
  start(NULL);
  create_plan("", unprovable());
  EVENTUALLY(integer_at(read_plan(""), "result.objective") == 1);
  expect_error(post(CHANGES, "{\"now\": -1}"), 422, "");
  cr_assert_str_eq(text_at(read_plan("?wait=0.05"), "state"), "running");
  cr_assert_eq(put(PLAN SOLVED, saw_line).status, 200);
  json_t *old = read_plan("?revision=1&wait=25");
  cr_assert_str_eq(text_at(old, "state"), "cancelled");
  cr_assert_str_eq(text_at(old, "result.stopped_by"), "cancel");
  json_t *events = plan_events(0, 2);
  size_t end = 0;
  while (integer_at(json_array_get(events, end + 1), "revision") == 1)
    end++;
  cr_assert(json_equal(at(json_array_get(events, end), "result"), at(old, "result")));
  EVENTUALLY(metric("queue_length") == 0);
}

DAEMON_TEST(plans, keep_nothing_of_clients_that_leave) {
  start(NULL);
  int descriptors = daemon_descriptors(&served);
  create_plan("", unprovable());
  test_connection clients[] = {open_request("POST", CHANGES "?dry_run=true", "Accept: */*", "{}"),
                               open_request("GET", PLAN SOLVED, "Accept: */*", ""),
                               open_request("GET", PLAN "/events", SSE, "")};
  EVENTUALLY(metric("plan_dry_runs_total") == 1 && metric("http_open_requests") == 4);
  for (int c = 0; c < 3; c++)
    close(clients[c].socket);
  EVENTUALLY(metric("queue_length") == 1 && metric("http_open_requests") == 1);
  cr_assert_str_eq(text_at(change("?dry_run=true&wait=0.01", "{}"), "result.stopped_by"), "cancel");
  test_connection stream = open_request("GET", PLAN "/events", SSE, "");
  test_connection waiter = open_request("GET", PLAN SOLVED, "Accept: */*", "");
  client_await(&stream, "event: started");
  cr_assert_eq(client_request(&served, "DELETE", PLAN, NULL, NULL).status, 204);
  client_await(&stream, "\r\n0\r\n\r\n");
  close(stream.socket);
  cr_assert_eq(status_of(&waiter), 404);
  EVENTUALLY(metric("memory_used_bytes") == 0 && daemon_descriptors(&served) <= descriptors + 1);
}

DAEMON_TEST(plans, have_names_of_any_text_and_are_listed_by_them) {
  start(NULL);
  const char *const *path = WORDS("a%2Fb", "a%2fchanges", "a%00b", "a%0Ab", "%ff", "%c2%85", test_format("%0201d", 1));
  for (; *path; path++)
    expect_error(put(test_format("/v1/plans/%s", *path), saw_line), 400, "a plan's name");
  for (path = WORDS("b", "%C3%A9t%C3%A9%20%22'%3B%25+", "a"); *path; path++) {
    test_reply made = put(test_format("/v1/plans/%s" SOLVED, *path), saw_line);
    cr_assert_eq(made.status, 201);
    cr_assert_str_eq(text_at(get(reply_header(made, "Location")).json, "name"), text_at(made.json, "name"));
  }
  json_t *page = get("/v1/plans?limit=2").json;
  cr_assert_str_eq(text_at(page, "plans.1.name"), "b");
  cr_assert(integer_at(page, "plans.0.objective") == 6 && !at(page, "plans.0.problem") && !at(page, "plans.2"));
  page = get(test_format("/v1/plans?cursor=%s", text_at(page, "next"))).json;
  cr_assert_str_eq(text_at(page, "plans.0.name"), "été \"';%+");
  cr_assert(json_is_null(at(page, "next")));
  expect_error(get("/v1/plans?cursor=z"), 400, "cursor");
  json_t *brief = ask_if("Prefer: return=minimal", "GET", "/v1/plans/a", NULL).json;
  cr_assert(integer_at(brief, "result.objective") == 6 && json_is_null(at(brief, "result.solution")));
  cr_assert(!at(brief, "problem") && !at(brief, "last_solution") && integer_at(brief, "now") == 0);
}

DAEMON_TEST(plans, belong_to_their_owners) {
  static const char *const routes[][2] = {{"GET", PLAN},     {"GET", PLAN "?revision=1"},       {"GET", PLAN "/events"},
                                          {"POST", CHANGES}, {"POST", CHANGES "?dry_run=true"}, {"DELETE", PLAN}};
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--max-plans", "1"));
  cr_assert_eq(ask_if(ANN, "PUT", PLAN, saw_line).status, 201);
  for (size_t r = 0; r < sizeof routes / sizeof *routes; r++)
    expect_error(ask_if(BOB, routes[r][0], routes[r][1], NULL), 404, "there is no plan");
  cr_assert_eq(json_array_size(at(ask_if(BOB, "GET", "/v1/plans", NULL).json, "plans")), 0);
  cr_assert_eq(ask_if(BOB, "PUT", PLAN, "{}").status, 201);
  cr_assert_eq(integer_at(ask_if(ANN, "GET", PLAN SOLVED, NULL).json, "result.objective"), 6);
}
