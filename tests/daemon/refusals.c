/* Bad input, and requests that the daemon does not serve. */
#include "tests/daemon/fixtures.h"

DAEMON_TEST(refusals, name_the_place_and_cause_in_a_problem) {
  static const struct {
    const char *body, *pointer, *words;
  } cases[] = {
      {"{\"taks\": []}", "/taks", "taks"},
      {"{\"tasks\": [{\"id\": \"a\", \"duration\": 1, \"after\": [\"ghost\"]}]}", "/tasks/0/after/0", "ghost"},
      {"{\"tasks\": [{\"id\": \"a\", \"duration\": 1, \"uses\": {\"saw\": 1}}]}", "/tasks/0/uses/saw", "saw"},
      {"{\"tasks\": [{\"id\": \"twin\", \"duration\": 1}, {\"id\": \"twin\", \"duration\": 1}]}", "/tasks/1/id",
       "twin"},
      {"{\"tasks\": [{\"id\": \"a\", \"duration\": -1}]}", "/tasks/0/duration", "-1"},
  };
  start(NULL);
  const char *const paths[] = {"/v1/solve", "/v1/jobs"};
  for (int p = 0; p < 2; p++) {
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
      test_reply reply = client_request(&served, "POST", paths[p], cases[c].body, WORDS(SSE));
      expect_error(reply, 422, cases[c].words);
      cr_assert_str_eq(text_at(reply.json, "pointer"), cases[c].pointer);
    }
    test_reply broken = post(paths[p], "{\"tasks\":\n [}");
    expect_error(broken, 400, "");
    cr_assert_eq(integer_at(broken.json, "line"), 2);
    cr_assert_eq(integer_at(broken.json, "column"), 3);
    test_reply truncated = post(test_format("%s?format=jobshop", paths[p]), "2 2\n0 3 1 2\n1 4");
    expect_error(truncated, 400, "");
    cr_assert_eq(integer_at(truncated.json, "line"), 3);
    expect_error(post(paths[p], ""), 400, "");
    expect_error(post(test_format("%s?time_limt=1", paths[p]), small_shop), 422, "time_limt");
    cr_assert(strstr(post(test_format("%s?format=csv", paths[p]), small_shop).body, "csv"));
  }
  cr_assert_str_eq(get("/v1/jobs").body, "{\"jobs\":[],\"next\":null}\n");
}

DAEMON_TEST(refusals, do_not_include_a_cycle_which_is_infeasible) {
  start(NULL);
  json_t *result = post("/v1/solve", "{\"tasks\": [{\"id\": \"a\", \"duration\": 1, \"after\": [\"b\"]},"
                                     " {\"id\": \"b\", \"duration\": 1, \"after\": [\"a\"]},"
                                     " {\"id\": \"long\", \"duration\": 1000000000000}]}")
                       .json;
  cr_assert_str_eq(text_at(result, "status"), "infeasible");
  cr_assert(json_is_true(at(result, "complete")) && json_is_true(at(result, "conflict_minimal")));
  cr_assert_eq(json_array_size(at(result, "conflict")), 2);
  cr_assert_str_eq(text_at(json_array_get(at(result, "conflict"), 1), "pointer"), "/tasks/1/after/0");
}

DAEMON_TEST(refusals, of_an_oversized_body_reach_every_kind_of_client) {
  enum { LIMIT = 1 << 20 };
  start(WORDS("--max-body-mb", "1"));
  int baseline = daemon_descriptors(&served);
  const char *const *chunked = WORDS("Transfer-Encoding: chunked");
  const char *fitting = test_format("%*s", LIMIT, small_shop);
  const char *over = test_format("%*s", LIMIT + 1, small_shop);
  cr_assert_eq(post("/v1/solve", fitting).status, 200);
  cr_assert_eq(client_request(&served, "POST", "/v1/solve", fitting, chunked).status, 200);
  expect_error(post("/v1/solve", over), 413, "--max-body-mb");
  expect_error(client_request(&served, "POST", "/v1/jobs", over, chunked), 413, "--max-body-mb");
  test_connection eager = open_request("POST", "/v1/jobs", "Accept: */*", test_format("%*s", 16 * LIMIT, small_shop));
  cr_assert(strstr(client_await(&eager, NULL), "HTTP/1.1 413"));
  test_connection cautious = client_connect(&served);
  client_send(&cautious, "POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 18000000000000000000\r\n\r\n");
  cr_assert(strstr(client_await(&cautious, NULL), "HTTP/1.1 413"));
  close(eager.socket);
  close(cautious.socket);
  EVENTUALLY(daemon_descriptors(&served) == baseline);
}

DAEMON_TEST(refusals, for_memory_give_it_all_back) {
  start(WORDS("--total-memory-mb", "8", "--job-memory-mb", "4"));
  const char *too_much_for_all = test_format("%*s", 9 << 20, small_shop);
  const char *too_much_for_one = large_shop(5000);
  for (int round = 0; round < 3; round++) {
    expect_error(post("/v1/solve", too_much_for_all), 503, "--total-memory-mb");
    expect_error(post("/v1/jobs", too_much_for_one), 413, "--job-memory-mb");
  }
  cr_assert_str_eq(text_at(post("/v1/solve", test_format("%*s", 3 << 20, small_shop)).json, "status"), "optimal");
}

DAEMON_TEST(refusals, for_memory_that_others_hold_ask_for_a_retry) {
  start(WORDS("--total-memory-mb", "16"));
  pv_text hungry = test_text(); /* small as text and large once parsed, and then invalid */
  for (int item = 0; item < 30000; item++)
    pv_text_add(&hungry, item ? ",{}" : "{\"tasks\": [{}");
  pv_text_add(&hungry, "]}");
  cr_assert_eq(post("/v1/solve", hungry.at).status, 422);
  test_connection hog = client_connect(&served);
  client_send(&hog, "POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 20000000\r\n\r\n");
  client_send(&hog, test_format("%*s", 10 << 20, ""));
  EVENTUALLY(daemon_is_at_rest());
  expect_error(post("/v1/solve", hungry.at), 503, "this problem now");
  close(hog.socket);
  EVENTUALLY(post("/v1/solve", hungry.at).status == 422);
}

DAEMON_TEST(refusals, of_routes_methods_and_parameters) {
  static const struct {
    const char *method, *path;
    long status;
    const char *words, *allow;
  } cases[] = {
      {"GET", "/v2/solve", 404, "/v2/solve", ""},
      {"GET", "/%ff%0a%22", 404, "no route", ""},
      {"GET", "/v1/jobs/an-id-that-is-longer-than-any-real-one", 404, "no job", ""},
      {"GET", "/v1/solve", 405, "GET", "POST"},
      {"PUT", "/v1/jobs", 405, "PUT", "POST, GET, HEAD"},
      {"POST", "/v1/jobs/1", 405, "POST", "GET, HEAD, DELETE"},
      {"GET", "/web/tsconfig.json", 404, "no file", ""},
      {"GET", "/web/support", 404, "no file", ""},
      {"POST", "/", 405, "POST", "GET, HEAD"},
      {"POST", "/v1/jobs/1/next", 404, "no job", ""},
      {"GET", "/v1/jobs?stat=done", 400, "\"stat\"", ""},
      {"GET", "/v1/jobs?state=finished", 400, "finished", ""},
      {"GET", "/v1/jobs?limit=0", 400, "limit", ""},
      {"GET", "/v1/jobs?cursor=-1", 400, "cursor", ""},
      {"GET", "/v1/jobs?limit=1&limit=2", 400, "twice", ""},
      {"GET", "/v1/jobs?limit=1%002", 400, "zero byte", ""},
      {"GET", "/v1/jobs/1?wait=nan", 400, "wait", ""},
      {"GET", "/v1/jobs/1?wait", 400, "wait", ""},
      {"GET", "/v1/jobs/1/events?after=1.5", 400, "after", ""},
  };
  start(NULL);
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    test_reply reply = client_request(&served, cases[c].method, cases[c].path, NULL, NULL);
    expect_error(reply, cases[c].status, cases[c].words);
    cr_assert_str_eq(reply_header(reply, "Allow"), cases[c].allow);
  }
  expect_error(
      client_request(&served, "POST", "/v1/jobs", small_shop, WORDS(test_format("Idempotency-Key: %0256d", 1))), 400,
      "Idempotency-Key");
}

DAEMON_TEST(refusals, of_a_foreign_host_or_origin) {
  start(NULL);
  const char *const *foreign =
      WORDS("Host: shop.example", "Host: localhost.example", "Host: 127.0.0.1.example", "Host: localhost:1@x.example",
            "Host: [::1", "Origin: null", "Origin: http://localhost:1", "Origin: http://localhost",
            test_format("Origin: http://shop.example:%d", served.port));
  const char *const *own = WORDS("Host: localhost", "Host: LOCALHOST:80", "Host: [::1]:7411", "Host: 127.0.0.2",
                                 test_format("Origin: %s", served.url));
  for (; *foreign; foreign++)
    expect_error(client_request(&served, "POST", "/v1/jobs", small_shop, WORDS(*foreign)), 403,
                 strchrnul(*foreign, ' ') + 1);
  for (; *own; own++)
    cr_assert_str_eq(client_request(&served, "GET", "/v1/jobs", NULL, WORDS(*own)).body,
                     "{\"jobs\":[],\"next\":null}\n");
}

DAEMON_TEST(refusals, name_the_limit_on_threads_nesting_and_size) {
  start(WORDS("--max-threads", "4", "--max-nesting", "5", "--max-model-size", "100"));
  const char *deep = "{\"variables\": {\"x\": {\"min\": 0, \"max\": 1}},"
                     " \"constraints\": [\"abs(abs(abs(abs(abs(abs(x)))))) == 1\"]}";
  for (const char *const *route = WORDS("/v1/solve", "/v1/jobs"); *route; route++) {
    expect_error(post(test_format("%s?threads=5", *route), small_shop), 422, "--max-threads");
    expect_error(post(*route, deep), 422, "--max-nesting");
    expect_error(post(*route, large_shop(1)), 422, "--max-model-size");
    cr_assert_lt(post(test_format("%s?threads=4", *route), small_shop).status, 300);
  }
}

DAEMON_TEST(refusals, for_replies_that_slow_readers_would_pile_up) {
  enum { READERS = 8 };
  start(WORDS("--total-memory-mb", "40"));
  expect_error(post("/v1/jobs", test_format("{\"name\": \"%*s\"}", 4097, "")), 422, "at most 4096 bytes");
  const char *problem = test_format("%s/problem", submit("", test_format("%*s", 7 << 20, small_shop)));
  test_connection readers[READERS];
  int refused = 0;
  for (int r = 0; r < READERS; r++) {
    readers[r] = open_request("GET", problem, "Accept: */*", "");
    refused += strstr(client_await(&readers[r], "\r\n\r\n"), "HTTP/1.1 503") != NULL;
  }
  cr_assert(refused >= 3 && refused < READERS, "%d", refused);
  for (int r = 0; r < READERS; r++)
    close(readers[r].socket);
  EVENTUALLY(get(problem).status == 200);
}
