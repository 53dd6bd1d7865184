/* Problems with known answers, through the daemon. They are written with ' for ". */
#include "tests/daemon/fixtures.h"
#include "tests/support/cases.h"

#include <math.h>

TestSuite(problems, .timeout = 600);

#define REAL(name, min, max) "'" #name "': {'type': 'real', 'min': " #min ", 'max': " #max "}"
#define XYN REAL(x, -10, 10) ", " REAL(y, -10, 10) ", 'n': {'min': -20, 'max': 20}"

static const char *quoted(const char *text) {
  char *copy = (char *)test_format("%s", text);
  for (char *mark = copy; (mark = strchr(mark, '\''));)
    *mark = '"';
  return copy;
}

static const char *problem_of(const char *variables, const char *constraints, const char *more) {
  return quoted(test_format("{'variables': {%s}, 'constraints': [%s]%s}", variables, constraints, more));
}

static bool encloses(json_t *ends, double value) {
  return json_array_size(ends) == 2 && json_number_value(json_array_get(ends, 0)) <= value &&
         json_number_value(json_array_get(ends, 1)) >= value;
}

static void run_case(const json_t *entry) {
  char *problem = json_dumps(json_object_get(entry, "problem"), JSON_REAL_PRECISION(15));
  json_t *expected = json_object_get(entry, "expect");
  for (int learning = 0; learning < 2; learning++) {
    test_reply reply = post(learning ? "/v1/solve?learning=true" : "/v1/solve", problem);
    cr_assert_str_eq(text_at(reply.json, "status"), text_at(expected, "status"), "%s", problem);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (json_object_get(expected, "encloses"), name, value) {
      cr_assert(encloses(at(at(reply.json, "solution.values"), name), json_number_value(value)), "%s", reply.body);
    }
  }
  free(problem);
}

static void run_case_in_daemon(const json_t *entry) {
  start(NULL);
  run_case(entry);
  stop();
}

Test(problems, the_shared_cases) {
  for_each_case("reals", run_case_in_daemon);
}

static const char *create(const char *problem) {
  test_reply reply = post("/v1/spaces", problem);
  cr_assert_eq(reply.status, 201, "%s", reply.body);
  return reply_header(reply, "Location");
}

static void tell(const char *space, const char *constraint) {
  cr_assert_eq(post_to(space, "tell", test_format("{\"constraints\": [\"%s\"]}", constraint)).status, 200);
}

static const char *ask(const char *space, const char *constraint) {
  return text_at(post_to(space, "ask", test_format("{\"constraint\": \"%s\"}", constraint)).json, "answer");
}

static void expect_domains(const char *space, const char *domains) {
  test_reply reply = get(space);
  const char *text = quoted(domains);
  cr_assert(json_equal(at(reply.json, "domains"), test_json(text, strlen(text))), "%s", reply.body);
}

DAEMON_TEST(problems, the_1995_paper_unifies_intervals) {
  start(NULL);
  const char *space = create(problem_of(REAL(F1, -1.0, 2.5) ", " REAL(F2, 1.5, 3.0), "", ""));
  expect_domains(space, "{'F1': [[-1, 2.5]], 'F2': [[1.5, 3]]}");
  cr_assert_str_eq(ask(space, "F1 == F2"), "unknown");
  tell(space, "F1 == F2");
  expect_domains(space, "{'F1': [[1.5, 2.5]], 'F2': [[1.5, 2.5]]}");
  cr_assert_str_eq(ask(space, "F1 == F2"), "entailed");
  cr_assert_str_eq(ask(space, "F1 < F2"), "disentailed");
  tell(space, "F1 == 1.5");
  expect_domains(space, "{'F1': [[1.5, 1.5]], 'F2': [[1.5, 1.5]]}");
}

DAEMON_TEST(problems, the_1995_paper_waits_for_a_guard) {
  start(NULL);
  const char *space = create(
      problem_of(REAL(X, 2.0, 4.5) ", " REAL(Y, 1.5, 3.0) ", 'yes': {'min': 0, 'max': 1}",
                 "{'cond': {'clauses': [{'when': ['X <= Y'], 'then': ['yes == 1']}], 'else': ['yes == 0']}}", ""));
  expect_domains(space, "{'X': [[2, 4.5]], 'Y': [[1.5, 3]], 'yes': [[0, 1]]}");
  tell(space, "X <= 2.5");
  expect_domains(space, "{'X': [[2, 2.5]], 'Y': [[1.5, 3]], 'yes': [[0, 1]]}");
  cr_assert_str_eq(ask(space, "X <= Y"), "unknown");
  tell(space, "2.5 <= Y");
  expect_domains(space, "{'X': [[2, 2.5]], 'Y': [[2.5, 3]], 'yes': [[1, 1]]}");
  cr_assert_str_eq(ask(space, "X <= Y"), "entailed");
  cr_assert_str_eq(ask(space, "X < Y"), "unknown");
  tell(space, "Y != 2.5");
  cr_assert_str_eq(ask(space, "X < Y"), "entailed");
}

DAEMON_TEST(problems, numbers_in_one_gap_need_not_be_equal) {
  start(NULL);
  const char *space = create(problem_of(XYN, "'x == 0.3', 'y == 0.3 + 1e-20'", ""));
  cr_assert_str_eq(ask(space, "x == y"), "unknown");
  cr_assert_str_eq(ask(space, "x >= y"), "unknown");
  cr_assert_str_eq(ask(space, "x == 0.3"), "unknown");
  cr_assert_str_eq(ask(space, "x < 0.30001"), "entailed");
}

DAEMON_TEST(problems, have_as_many_boxes_as_roots) {
  static const struct {
    const char *constraints;
    int64_t count;
  } cases[] = {{"'x*x + y*y == 4', 'y == exp(x)', 'n == 0'", 2},
               {"'sin(x) == x / 5', 'y == 0', 'n == 0'", 3},
               {"'in(x, [0.5, 2, y])', 'y == 7', 'n == 0'", 3},
               {"'not in(x, [0.5, y])', 'y == 7', 'x == 3.5 * n'", 4},
               {"'pow(x, n) == 8', 'x == 2', 'pow(x, y) == 0.25'", 1},
               {"'pow(x, n) == 0.5', 'x == 2'", 0},
               {"'pow(x, 0.5) >= 0', 'x <= 0'", 0},
               {"'element([0.5, y, 3], n) == x', 'y == 1'", 3},
               {"'not (sqrt(x) >= 0)', 'x == n', 'y == 0'", 10},
               {"'1 / x == y', 'x == 0'", 0},
               {"'log(x) <= y', 'x <= 0'", 0},
               {"'y == if(n > 0, log(x), 0)', 'x == -1'", 21},
               {"'x < y', 'y < x'", 0},
               {"'x + 1e-12 <= y', 'y <= x'", 0},
               {"'x + y <= 1', '2*x + 2*y >= 2.000000001'", 0},
               {"'x == y', 'x != y'", 0}};
  start(NULL);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    test_reply reply = post("/v1/solve?solutions=all&time_limit=30", problem_of(XYN, cases[i].constraints, ""));
    cr_assert(reply.status == 200 && integer_at(reply.json, "solution_count") == cases[i].count &&
                  strcmp(text_at(reply.json, "status"), cases[i].count ? "feasible" : "infeasible") == 0,
              "%s\n%s", cases[i].constraints, reply.body);
  }
}

DAEMON_TEST(problems, broydens_system_has_one_box) {
  json_t *example = json_load_file(PV_SOURCE_DIR "/examples/broyden.json", 0, NULL);
  char *problem = json_dumps(example, 0);
  start(NULL);
  test_reply reply = post("/v1/solve", problem);
  cr_assert_eq(integer_at(reply.json, "solution_count"), 1);
  double first = json_number_value(json_array_get(json_array_get(at(reply.json, "solution.values.x"), 0), 0));
  cr_assert_lt(fabs(first + 0.4283028636), 1e-8);
  free(problem);
  json_decref(example);
}

/* All are minimised, and their opposites maximised. */
DAEMON_TEST(problems, optima_are_bounded_closely) {
  const struct {
    const char *constraints, *objective;
    double least;
  } cases[] = {{"'x*x + y*y <= 1'", "x + 2*y", -sqrt(5)},
               {"", "100 * pow(y - x*x, 2) + pow(1 - x, 2)", 0},
               {"", "x*x - x", -0.25},
               {"'x + y <= 14'", "-x - y", -14},
               {"'x*x + y*y <= n', 'x + n <= 7.5'", "0.4*n - 3*x - y", 2 - sqrt(50)},
               {"'x >= 2.5'", "x", 2.5},
               {"'min(if(n != 1, sqrt(y), y + 1), -x) > -2'", "abs(x - 1.75) + abs(y - 3.25) + abs(n + 1)", 0},
               {"", "sqrt(x - 1) + 1", 1}};
  start(NULL);
  for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
    const char *objective = test_format(
        i % 2 ? ", 'objective': {'maximize': '-(%s)'}" : ", 'objective': {'minimize': '%s'}", cases[i / 2].objective);
    test_reply reply = post(test_format("/v1/solve?time_limit=60&learning=%s", i % 4 % 3 ? "true" : "false"),
                            problem_of(XYN, cases[i / 2].constraints, objective));
    double gap = cases[i / 2].least - json_number_value(at(reply.json, "objective")) * (i % 2 ? -1 : 1);
    cr_assert(strcmp(text_at(reply.json, "status"), "optimal") == 0 && gap >= 0 && gap < 1e-5, "%s\n%s", objective,
              reply.body);
  }
}

DAEMON_TEST(problems, bad_declarations_are_refused_with_their_place) {
  static const char *const cases[][3] = {
      {"'min': 0", "/variables/x", "needs \"max\""},
      {"'min': '-inf', 'max': 1", "/variables/x/min", "finite"},
      {"'min': 0, 'max': 1.7e308", "/variables/x/max", "finite"},
      {"'min': 0.2, 'max': 0.1", "/variables/x/max", "less than"},
      {"'min': 0, 'max': 1, 'precision': 0", "/variables/x/precision", "above 0"},
      {"'min': 0, 'max': 1, 'precision': -0.5", "/variables/x/precision", "above 0"}};
  start(NULL);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    test_reply reply = post("/v1/solve", problem_of(test_format("'x': {'type': 'real', %s}", cases[i][0]), "", ""));
    expect_error(reply, 422, cases[i][2]);
    cr_assert_str_eq(text_at(reply.json, "pointer"), cases[i][1]);
  }
}

Test(problems, an_objective_without_a_bound_is_not_optimal) {
  static const char *const objectives[] = {", 'objective': {'maximize': '1/x'}",
                                           ", 'objective': {'minimize': '-exp(1000*x)'}"};
  start(NULL);
  for (int i = 0; i < 2; i++) {
    test_reply reply = post("/v1/solve?time_limit=5", problem_of(REAL(x, 0, 4), "", objectives[i]));
    cr_expect_str_eq(text_at(reply.json, "status"), "feasible", "%s", reply.body);
    cr_expect(json_is_false(at(reply.json, "complete")), "%s", reply.body);
  }
  stop();
}

DAEMON_TEST(problems, no_objective_follows_a_real_one) {
  start(NULL);
  test_reply reply =
      post("/v1/solve", problem_of(XYN, "", ", 'objective': [{'maximize': 'x + y'}, {'minimize': 'n'}]"));
  cr_expect(reply.status == 422 && strcmp(text_at(reply.json, "pointer"), "/objective/1") == 0, "%s", reply.body);
  reply =
      post("/v1/solve", problem_of(XYN, "'x <= n'", ", 'objective': [{'minimize': 'abs(n - 3)'}, {'maximize': 'x'}]"));
  cr_expect(json_equal(at(reply.json, "objective"), test_json("[0,3]", 5)), "%s", reply.body);
}

DAEMON_TEST(problems, a_hidden_real_is_not_enumerated) {
  start(NULL);
  test_reply reply =
      post("/v1/solve?time_limit=60&solutions=all", problem_of(XYN, "'x >= n', 'n >= 8'", ", 'output': ['n']"));
  cr_expect(json_is_true(at(reply.json, "complete")) && json_integer_value(at(reply.json, "solution_count")) == 3, "%s",
            reply.body);
}

DAEMON_TEST(problems, every_strategy_proves_a_real_objective) {
  start(NULL);
  static const char *const strategies[] = {"depth_first", "breadth_first", "iterative_deepening"};
  for (int i = 0; i < 3; i++) {
    const char *more = test_format(", 'objective': {'maximize': 'x + y'}, 'search': {'strategy': '%s'}", strategies[i]);
    test_reply reply =
        post("/v1/solve?time_limit=20", problem_of(REAL(x, 0, 1) ", " REAL(y, 0, 1), "'x*x + y*y <= 1'", more));
    double gap = json_number_value(at(reply.json, "objective")) - sqrt(2);
    cr_expect(strcmp(text_at(reply.json, "status"), "optimal") == 0 && gap >= 0 && gap < 1e-5, "%s: %s", strategies[i],
              reply.body);
  }
}
