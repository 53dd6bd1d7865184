/* The routes under /v1/spaces, and their limits. */
#include "tests/daemon/credentials.h"

static const char pair[] = "{\"variables\": {\"x\": {\"min\": 0, \"max\": 99}, \"y\": {\"min\": 0, \"max\": 99}},"
                           " \"constraints\": [\"x < y\"]}";

static const char *made(test_reply reply) {
  cr_assert_eq(reply.status, 201, "%s", reply.body);
  cr_assert_str_eq(reply_header(reply, "Location"), test_format("/v1/spaces/%s", text_at(reply.json, "id")));
  return reply_header(reply, "Location");
}

static const char *create(const char *problem) {
  return made(post("/v1/spaces", problem));
}

static const char *copy(const char *space) {
  return made(post_to(space, "clone", ""));
}

static void drop(const char *space) {
  cr_assert_eq(client_request(&served, "DELETE", space, NULL, NULL).status, 204);
}

static const char *telling(const char *constraint) {
  return test_format("{\"constraints\": [\"%s\"]}", constraint);
}

static const char *from(const char *space) {
  return test_format("{\"from\": \"%s\"}", strrchr(space, '/') + 1);
}

static test_reply tell(const char *space, const char *constraint) {
  return post_to(space, "tell", telling(constraint));
}

static const char *ask(const char *space, const char *constraint) {
  return text_at(post_to(space, "ask", test_format("{\"constraint\": \"%s\"}", constraint)).json, "answer");
}

static void expect_domain(test_reply reply, const char *variable, const char *ranges) {
  cr_assert(json_equal(at(at(reply.json, "domains"), variable), test_json(ranges, strlen(ranges))), "%s", reply.body);
}

static test_connection open_post(const char *space, const char *route, const char *body) {
  return open_request("POST", test_format("%s/%s", space, route), "Accept: */*", body);
}

DAEMON_TEST(spaces, are_told_asked_cloned_merged_and_solved) {
  start(NULL);
  const char *space = create(pair);
  const char *other = copy(space);
  expect_domain(tell(space, "y <= 5"), "x", "[[0, 4]]");
  expect_domain(tell(other, "x >= 3"), "y", "[[4, 99]]");
  cr_assert_str_eq(ask(space, "x < 5"), "entailed");
  cr_assert_str_eq(ask(space, "x > 5"), "disentailed");
  cr_assert_str_eq(ask(space, "x == 2"), "unknown");
  expect_domain(post_to(space, "merge", from(other)), "x", "[[3, 4]]");
  expect_domain(post_to(space, "merge", from(space)), "x", "[[3, 4]]");
  expect_domain(get(other), "x", "[[3, 98]]");
  test_reply job = post_to(space, "solve", "{\"options\": {\"solutions\": \"all\"}}");
  cr_assert_eq(job.status, 202, "%s", job.body);
  cr_assert_eq(integer_at(tell(space, "y == 4").json, "solution.values.x"), 3);
  drop(space);
  cr_assert_eq(count_solutions(all_events(reply_header(job, "Location"))), 3);
  expect_error(get(space), 404, "no space");
  const char *shop = made(post("/v1/spaces?format=jobshop", small_shop_text));
  json_t *events = all_events(reply_header(post_to(shop, "solve", ""), "Location"));
  cr_assert_eq(integer_at(last_of(events), "result.objective"), SMALL_OPTIMUM);
}

/* Adds an event for each solution below the space, and drops the space. */
static void explore(const char *space, json_t *state, json_t *found) {
  if (strcmp(text_at(state, "status"), "solved") == 0)
    json_array_append(found, state);
  for (size_t a = 0; a < json_array_size(at(state, "suggestion.alternatives")); a++) {
    const char *child = copy(space);
    test_reply reply = post_to(child, "commit", test_format("{\"alternative\": %zu}", a));
    cr_assert_eq(reply.status, 200, "%s", reply.body);
    explore(child, reply.json, found);
  }
  drop(space);
}

DAEMON_TEST(spaces, give_the_92_solutions_of_8_queens_by_clone_and_commit) {
  start(NULL);
  json_t *found = test_json("[]", 2);
  test_reply root = post("/v1/spaces", queens(8, ""));
  explore(made(root), root.json, found);
  cr_assert_eq(count_solutions(found), 92);
}

DAEMON_TEST(spaces, stay_as_they_were_after_a_refusal) {
  start(NULL);
  const char *space = create(pair);
  const char *before = get(space).body;
  test_reply refusal = post_to(space, "tell", "{\"constraints\": [\"x > 7\", \"z > 1\"]}");
  expect_error(refusal, 422, "z");
  cr_assert_str_eq(text_at(refusal.json, "pointer"), "/constraints/1");
  expect_error(post_to(space, "tell", "{\"con"), 400, "JSON");
  expect_error(post_to(space, "ask", "{\"constraint\": \"z\"}"), 422, "z");
  expect_error(post_to(space, "commit", "{\"alternative\": 7}"), 422, "alternative");
  expect_error(post_to(space, "merge", from(create(pair))), 409, "relat");
  expect_error(post_to(space, "merge", "{\"from\": \"nothing\"}"), 404, "\"nothing\"");
  expect_error(post_to(space, "merge", ""), 422, "from");
  expect_error(post_to(space, "solve", "{\"options\": {\"time_limit\": \"soon\"}}"), 422, "number");
  expect_error(post("/v1/spaces", "{\"variable\": {}}"), 422, "variable");
  cr_assert_str_eq(get(space).body, before);
}

DAEMON_TEST(spaces, that_have_failed_can_only_be_read_and_dropped) {
  start(NULL);
  const char *space = create(pair);
  cr_assert_str_eq(text_at(tell(space, "x > 98").json, "status"), "failed");
  expect_error(tell(space, "x > 1"), 409, "failed");
  expect_error(post_to(space, "ask", "{\"constraint\": \"x > 1\"}"), 409, "failed");
  expect_error(post_to(space, "commit", "{\"alternative\": 0}"), 409, "failed");
  expect_error(post_to(space, "solve", ""), 409, "failed");
  cr_assert_str_eq(text_at(get(space).json, "status"), "failed");
  drop(space);
}

DAEMON_TEST(spaces, take_requests_in_turn_and_merge_crosswise_without_deadlock) {
  enum { ROUNDS = 20 };
  start(WORDS("--workers", "4"));
  const char *spaces[2] = {create(pair)};
  spaces[1] = copy(spaces[0]);
  test_connection tells[ROUNDS];
  test_connection merges[ROUNDS];
  for (int r = 0; r < ROUNDS; r++) {
    tells[r] = open_post(spaces[r % 2], "tell", telling(test_format("x != %d", r)));
    merges[r] = open_post(spaces[r % 2], "merge", from(spaces[1 - r % 2]));
  }
  for (int r = 0; r < ROUNDS; r++) {
    cr_assert_eq(status_of(&tells[r]), 200);
    cr_assert_eq(status_of(&merges[r]), 200);
  }
  expect_domain(post_to(spaces[0], "merge", from(spaces[1])), "x", "[[20, 98]]");
}

DAEMON_TEST(spaces, can_be_deleted_or_left_during_requests) {
  enum { CLIENTS = 8 };
  start(WORDS("--max-spaces", "10"));
  const char *space = create(large_shop(1));
  const char *other = copy(space);
  test_connection clients[CLIENTS];
  for (int c = 0; c < CLIENTS; c++) {
    clients[c] = c % 2 ? open_post(other, "merge", from(space)) : open_post(space, "tell", telling("start(t0) > 5"));
    close(open_post(space, c % 2 ? "clone" : "solve", "").socket);
  }
  drop(space);
  for (int c = 0; c < CLIENTS; c++) {
    long status = status_of(&clients[c]);
    cr_assert(status == 200 || status == 404, "%ld", status);
  }
  cr_assert_eq(get(other).status, 200);
  for (int c = 0; c < CLIENTS; c++)
    open_post(other, "tell", telling("start(t1) > 500")); /* for the signal to meet */
}

DAEMON_TEST(spaces, are_limited_in_number_and_expire_when_idle) {
  start(WORDS("--max-spaces", "2", "--space-idle-timeout", "1"));
  const char *used = create(pair);
  const char *idle = copy(used);
  expect_error(post_to(used, "clone", ""), 429, "--max-spaces");
  EVENTUALLY(get(used).status == 200 && post("/v1/spaces", pair).status == 201);
  expect_error(tell(idle, "x > 1"), 404, "expired");
  expect_error(post_to(used, "merge", from(idle)), 404, "expired");
}

DAEMON_TEST(spaces, are_limited_in_memory_and_give_it_back) {
  start(WORDS("--space-memory-mb", "1"));
  const char *space = create(queens(30, ""));
  const char *last = NULL;
  test_reply reply;
  while ((reply = post_to(space, "clone", "")).status == 201)
    last = made(reply);
  expect_error(reply, 413, "--space-memory-mb");
  cr_assert_eq(get(space).status, 200);
  cr_assert_str_eq(text_at(post("/v1/solve", small_shop).json, "status"), "optimal");
  drop(last);
  copy(space);
}

DAEMON_TEST(spaces, are_limited_in_time) {
  start(WORDS("--space-time-limit", "0.000001", "--max-spaces", "1"));
  for (int round = 0; round < 2; round++)
    expect_error(post("/v1/spaces", large_shop(1)), 503, "--space-time-limit");
}

DAEMON_TEST(spaces, and_solves_meet_the_stated_depth_in_an_endless_recursion) {
  static const char problem[] =
      "{\"variables\": {\"x\": {\"min\": 0, \"max\": 1}}, \"constraints\": [\"again(x)\"], \"definitions\": {\"again\":"
      " {\"parameters\": [\"a\"], \"constraints\":"
      " [{\"cond\": {\"clauses\": [{\"when\": [\"a >= 0\"], \"then\": [\"again(a)\"]}]}}]}}}";
  start(NULL);
  test_reply solved = post("/v1/solve", problem);
  cr_assert_str_eq(text_at(solved.json, "status"), "unknown", "%s", solved.body);
  cr_assert(json_is_false(at(solved.json, "complete")));
  expect_error(post("/v1/spaces", problem), 422, "depth");
}

static test_reply post_as(const char *owner, const char *path, const char *body) {
  return client_request(&served, "POST", path, body, WORDS(owner));
}

static test_reply get_as(const char *owner, const char *path) {
  return client_request(&served, "GET", path, NULL, WORDS(owner));
}

DAEMON_TEST(spaces, are_hidden_from_other_owners) {
  start(WORDS("--tokens", file_of(TWO_OWNERS)));
  const char *space = made(post_as(ANN, "/v1/spaces", pair));
  const char *own = made(post_as(BOB, "/v1/spaces", pair));
  expect_error(get_as(BOB, space), 404, "there is no space");
  expect_error(client_request(&served, "DELETE", space, NULL, WORDS(BOB)), 404, "there is no space");
  for (const char *const *route = WORDS("tell", "ask", "clone", "commit", "merge", "solve"); *route; route++)
    expect_error(post_as(BOB, test_format("%s/%s", space, *route), from(own)), 404, "there is no space");
  expect_error(post_as(BOB, test_format("%s/merge", own), from(space)), 404, "there is no space");
  cr_assert_eq(get_as(ANN, space).status, 200);
}

DAEMON_TEST(spaces, are_shared_in_number_and_expire_in_private) {
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--max-spaces", "2", "--space-idle-timeout", "1"));
  const char *space = made(post_as(ANN, "/v1/spaces", pair));
  expect_error(post_as(ANN, "/v1/spaces", pair), 429, "--max-spaces, --owner-share");
  made(post_as(BOB, "/v1/spaces", pair));
  EVENTUALLY(post_as(ANN, "/v1/spaces", pair).status == 201);
  expect_error(get_as(ANN, space), 404, "expired");
  expect_error(get_as(BOB, space), 404, "there is no space");
}

/* One owner clones until it is refused, which leaves room for the other. */
static void fill_memory(long status, const char *words) {
  const char *cloning = test_format("%s/clone", made(post_as(ANN, "/v1/spaces", queens(30, ""))));
  const char *last = NULL;
  test_reply reply;
  while ((reply = post_as(ANN, cloning, "")).status == 201)
    last = made(reply);
  expect_error(reply, status, words);
  made(post_as(BOB, "/v1/spaces", queens(30, "")));
  cr_assert_eq(client_request(&served, "DELETE", last, NULL, WORDS(ANN)).status, 204);
  made(post_as(ANN, cloning, ""));
}

DAEMON_TEST(spaces, are_shared_in_memory) {
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--space-memory-mb", "2", "--owner-share", "50"));
  fill_memory(413, "--space-memory-mb, --total-memory-mb, --owner-share");
}

DAEMON_TEST(spaces, count_toward_their_owners_memory) {
  start(WORDS("--tokens", file_of(TWO_OWNERS), "--total-memory-mb", "4", "--owner-share", "25"));
  fill_memory(503, "--total-memory-mb, --owner-share");
  expect_error(post_as(ANN, "/v1/solve", test_format("%*s", 100000, "")), 503, "--total-memory-mb, --owner-share");
}

DAEMON_TEST(spaces, heed_the_limits_on_nesting_and_size) {
  start(WORDS("--max-nesting", "4", "--max-model-size", "40"));
  expect_error(post("/v1/spaces", queens(50, "")), 422, "--max-model-size");
  expect_error(tell(create(pair), "abs(abs(abs(abs(abs(x - y) - y) - y) - y) - y) > 1"), 422, "--max-nesting");
}
