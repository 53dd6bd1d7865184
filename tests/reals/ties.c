/* Tests of integers and decimals alone, with many ties, against integers that count ten-thousandths. */
#include "engine/support/random.h"
#include "tests/daemon/fixtures.h"

#include <stdlib.h>

TestSuite(ties, .timeout = 600);

enum { SCALE = 10000, LEAST = -2, SIDE = 7, POINTS = SIDE * SIDE, KINDS = 14, PROBLEMS = 84 };
#define UNDEFINED INT64_MIN

static test_reply solve(const char *constraints, const char *more, const char *query) {
  test_reply reply =
      post(test_format("/v1/solve?%s", query),
           test_format("{\"variables\": {\"n\": {\"min\": -2, \"max\": 4}, \"m\": {\"min\": -2, \"max\": 4}, "
                       "\"b\": {\"min\": 0, \"max\": 1}}, \"constraints\": [%s]%s}",
                       constraints, more));
  cr_assert_eq(reply.status, 200, "%s\n%s", constraints, reply.body);
  return reply;
}

static int64_t solutions_of(const char *constraints, int learning) {
  const char *query = learning ? "solutions=all&learning=true" : "solutions=all&learning=false";
  return integer_at(solve(constraints, "", query).json, "solution_count");
}

/* Of two operands that are whole tenths. */
static const char *formula_of(int kind, const char *x, const char *y) {
  static const char *const shapes[KINDS][3] = {{"", " + ", ""},
                                               {"", " - ", ""},
                                               {"", " * ", ""},
                                               {"-", " + abs(", ")"},
                                               {"min(", ", ", ")"},
                                               {"max(", ", ", ")"},
                                               {"dot([0.3, 0.7], [", ", ", "])"},
                                               {"pow(", ", 3) + ", ""},
                                               {"if(n > m, ", ", ", ")"},
                                               {"element([", ", 0.3, ", "], m)"},
                                               {"sqrt(pow(", " - ", ", 2))"},
                                               {"", " * (0.1*m - 0.3) / (0.1*m - 0.3) + ", ""},
                                               {"", " / 0.4 + ", ""},
                                               {"", " + 0 * sqrt(0.3 - ", ")"}};
  return test_format("%s%s%s%s%s", shapes[kind][0], x, shapes[kind][1], y, shapes[kind][2]);
}

/* `x` and `y` count tenths. */
static int64_t value_of(int kind, int64_t x, int64_t y, int n, int m) {
  const int64_t tenth = SCALE / 10;
  const int64_t items[] = {x, 3, y};
  const int64_t values[KINDS] = {(x + y) * tenth,
                                 (x - y) * tenth,
                                 x * y * (SCALE / 100),
                                 (llabs(y) - x) * tenth,
                                 (x < y ? x : y) * tenth,
                                 (x > y ? x : y) * tenth,
                                 (3 * x + 7 * y) * (SCALE / 100),
                                 x * x * x * (SCALE / 1000) + y * tenth,
                                 (n > m ? x : y) * tenth,
                                 m < 0 || m > 2 ? UNDEFINED : items[m] * tenth,
                                 llabs(x - y) * tenth,
                                 m == 3 ? UNDEFINED : (x + y) * tenth,
                                 x * (SCALE / 4) + y * tenth,
                                 y > 3 ? UNDEFINED : x * tenth};
  return values[kind];
}

static void expect_as_the_oracle(int number) {
  static const char *const relations[] = {"<", "<=", "==", "!=", ">=", ">"};
  pv_random random = {(uint64_t)number};
  int kind = number % KINDS;
  int a = (int)pv_random_between(&random, 1, 3);
  int b = (int)pv_random_between(&random, 1, 3);
  int relation = (int)pv_random_between(&random, 0, 6);
  int64_t values[POINTS];
  for (int i = 0; i < POINTS; i++) {
    int n = LEAST + i / SIDE;
    int m = LEAST + i % SIDE;
    values[i] = value_of(kind, (int64_t)a * n, (int64_t)b * m, n, m);
  }
  int64_t bound = UNDEFINED;
  while (bound == UNDEFINED)
    bound = values[pv_random_between(&random, 0, POINTS - 1)];
  const char *formula = formula_of(kind, test_format("(0.%d * n)", a), test_format("(0.%d * m)", b));
  const char *test = relation == 6 ? test_format("in(%s, [0.3, %llde-4])", formula, (long long)bound)
                                   : test_format("%s %s %llde-4", formula, relations[relation], (long long)bound);
  int64_t count = 0;
  const char *points = "0 == 1";
  for (int i = 0; i < POINTS; i++) {
    int64_t x = values[i];
    const bool holds[] = {
        (x < bound), x <= bound, x == bound, x != bound, x >= bound, (x > bound), x == bound || x == 3 * SCALE / 10};
    if (x != UNDEFINED && holds[relation]) {
      count++;
      points = test_format("%s or %d*n + m == %d", points, SIDE, SIDE * (LEAST + i / SIDE) + LEAST + i % SIDE);
    }
  }
  const char *reified = test_format("\"(b == 1) <-> (%s)\"", test);
  for (int learning = 0; learning < 2; learning++) {
    cr_assert_eq(solutions_of(test_format("\"%s\", \"b == 0\"", test), learning), count, "%s", test);
    cr_assert_eq(solutions_of(test_format("%s, \"(b == 1) <-> (%s)\"", reified, points), learning), POINTS, "%s", test);
    test_reply reply = solve(test_format("%s, \"(b == 1) <-> not (%s)\"", reified, points), "",
                             learning ? "learning=true" : "learning=false");
    cr_assert_str_eq(text_at(reply.json, "status"), "infeasible", "%s\n%s", test, reply.body);
  }
  const char *guarded = test_format("{\"cond\": {\"clauses\": [{\"when\": [\"%s\"], \"then\": [\"b == 1\"]}], "
                                    "\"else\": [\"b == 0\"]}}, \"(b == 1) <-> (%s)\"",
                                    test, points);
  cr_assert_eq(solutions_of(guarded, number / KINDS % 2), POINTS, "%s", test);
}

DAEMON_TEST(ties, are_decided_as_by_scaled_integers) {
  start(NULL);
  for (int number = 0; number < PROBLEMS; number++)
    expect_as_the_oracle(number);
}

DAEMON_TEST(ties, give_no_false_solutions) {
  start(NULL);
  for (int learning = 0; learning < 2; learning++) {
    const char *query = learning ? "learning=true" : "learning=false";
    test_reply reply = solve("\"0.1*n < 0.2\"", ", \"objective\": {\"maximize\": \"n\"}", query);
    cr_assert_eq(integer_at(reply.json, "objective"), 1, "%s", reply.body);
    reply = solve("\"n <= 2\", \"m == 3\"", ", \"objective\": {\"maximize\": \"0.1*n + 0.1*m\"}", query);
    cr_assert(json_number_value(at(reply.json, "objective")) == 0.5, "%s", reply.body);
    cr_assert_eq(solutions_of("\"n == 3\", \"0.1*n != 0.3\"", learning), 0);
    cr_assert_eq(solutions_of("\"n == 3\", \"m == 0\", \"(b == 1) <-> (0.1*n <= 0.3)\"", learning), 1);
  }
}

DAEMON_TEST(ties, are_answered_when_asked) {
  static const char *const cases[][2] = {{"0.1*n == 0.3", "entailed"},
                                         {"0.1 + 0.2 == 0.3", "entailed"},
                                         {"0.1*n < 0.3 + 1e-30", "entailed"},
                                         {"0.1*n == 0.30000000000000004", "disentailed"},
                                         {"1 / (0.1*n - 0.3) != 7", "disentailed"},
                                         {"log(0.1*n - 0.3) < 0", "disentailed"},
                                         {"pow(-0.1*n, 2.0) == 0.09", "entailed"},
                                         {"pow(0.03*n, -0.5) == 1 / 0.3", "entailed"},
                                         {"x == 0.5", "entailed"},
                                         {"x < 0.1 * 5", "disentailed"},
                                         {"x < 0.5 + 1e-25", "entailed"},
                                         {"0.6 * x == 0.1*n", "entailed"},
                                         {"0.1*n < 0.3 + 1e-60", "unknown"},
                                         {"pow(0.1*n, 90) == pow(0.3, 90)", "unknown"},
                                         {"sqrt(0.1*n) == sqrt(0.3)", "unknown"}};
  start(NULL);
  test_reply made =
      post("/v1/spaces", "{\"variables\": {\"n\": {\"min\": 0, \"max\": 5}, \"x\": {\"type\": \"real\", \"min\": 0, "
                         "\"max\": 1}}, \"constraints\": [\"n == 3\", \"x == 0.1*n + 0.2\"]}");
  const char *space = reply_header(made, "Location");
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    test_reply reply = post_to(space, "ask", test_format("{\"constraint\": \"%s\"}", cases[i][0]));
    cr_expect_str_eq(text_at(reply.json, "answer"), cases[i][1], "%s\n%s", cases[i][0], reply.body);
  }
}
