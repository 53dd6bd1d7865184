/* Seeded problems that a planted point satisfies. The objective is the distance from it, so the optimum must be 0. */
#include "engine/support/random.h"
#include "tests/daemon/fixtures.h"

#include <mpfr.h>
#include <stdlib.h>

TestSuite(planted, .timeout = 600, .fini = mpfr_free_cache);

enum { BITS = 400 };

typedef struct plant {
  pv_random random;
  double x, y;
  int n;
} plant;

static int pick(plant *seed, int count) {
  return (int)pv_random_between(&seed->random, 0, count - 1);
}

static const char *any_leaf(plant *seed, mpfr_t value) {
  static const char *const leaves[] = {"x", "y", "x", "y", "(1.0 * n)", "0.3", "2.5"};
  int leaf = pick(seed, 7);
  if (leaf < 5)
    mpfr_set_d(value, leaf == 4 ? seed->n : leaf % 2 ? seed->y : seed->x, MPFR_RNDN);
  else
    mpfr_set_str(value, leaves[leaf], 10, MPFR_RNDN);
  return leaves[leaf];
}

/* Gives its value at the planted point, which is NaN where it is undefined. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth */
static const char *any_formula(plant *seed, int depth, mpfr_t value) {
  static const struct {
    const char *name;
    int (*unary)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
    int (*binary)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
  } calls[] = {{"neg", mpfr_neg, NULL}, {"abs", mpfr_abs, NULL}, {"sqrt", mpfr_sqrt, NULL},  {"log", mpfr_log, NULL},
               {"sin", mpfr_sin, NULL}, {"cos", mpfr_cos, NULL}, {"sum", NULL, mpfr_add},    {"sub", NULL, mpfr_sub},
               {"mul", NULL, mpfr_mul}, {"min", NULL, mpfr_min}, {"divide", NULL, mpfr_div}, {"max", NULL, mpfr_max}};
  if (depth == 0)
    return any_leaf(seed, value);
  MPFR_DECL_INIT(other, BITS);
  const char *left = any_formula(seed, depth - 1, value);
  const char *right = any_formula(seed, pick(seed, depth), other);
  bool is_defined = !mpfr_nan_p(value) && !mpfr_nan_p(other);
  int call = pick(seed, 17);
  const char *text = NULL;
  if (call == 12 || call == 13) {
    is_defined = call == 12 || (is_defined && seed->n >= 0 && seed->n <= 2);
    text = call == 12 ? test_format("if(n != 1, %s, %s)", left, right)
                      : test_format("element([%s, %s, %s], n)", left, right, left);
    mpfr_set(value, seed->n == 1 ? other : value, MPFR_RNDN);
  } else if (call == 14) {
    is_defined = !mpfr_nan_p(value) && seed->n >= 0;
    text = test_format("pow(%s, n)", left);
    mpfr_pow_si(value, value, seed->n, MPFR_RNDN);
  } else if (call > 14) {
    text = call == 15 ? test_format("%s * %s * %s", left, right, right)
                      : test_format("dot([%s], [%s * %s])", left, right, right);
    text = test_format("(%s)", text);
    mpfr_mul(value, value, other, MPFR_RNDN);
    mpfr_mul(value, value, other, MPFR_RNDN);
  } else if (calls[call].unary) {
    is_defined = true;
    text = test_format("%s(%s)", calls[call].name, left);
    calls[call].unary(value, value, MPFR_RNDN);
  } else {
    text = test_format("%s(%s, %s)", calls[call].name, left, right);
    calls[call].binary(value, value, other, MPFR_RNDN);
  }
  if (!is_defined || mpfr_inf_p(value))
    mpfr_set_nan(value);
  return text;
}

/* A test that only just holds at the planted point, or only just fails. */
static const char *any_test(plant *seed, bool holds) {
  MPFR_DECL_INIT(value, BITS);
  const char *formula = any_formula(seed, 1 + pick(seed, 3), value);
  bool is_defined = !mpfr_nan_p(value);
  double near = is_defined ? mpfr_get_d(value, MPFR_RNDN) : 0;
  double margin = 1e-9 * (1 + (near < 0 ? -near : near));
  static const char *const relations[] = {"<", "<=", "!=", ">", ">=", "=="};
  int relation = pick(seed, 6);
  bool is_above = pick(seed, 2) || relation % 3 == 2;
  const char *test = test_format("%s %s %.14e", formula, relations[relation], near + (is_above ? margin : -margin));
  return test_format((is_defined && (relation < 3) == is_above) == holds ? "(%s)" : "(not (%s))", test);
}

static void expect_planted(int number) {
  plant seed = {.random = {(uint64_t)number}};
  seed.x = (pick(&seed, 33) - 16) / 4.0;
  seed.y = (pick(&seed, 33) - 16) / 4.0;
  seed.n = pick(&seed, 5) - 1;
  const char *tests[4];
  for (int i = 0; i < 4; i++)
    tests[i] = any_test(&seed, i != 1);
  const char *problem = test_format(
      "{\"variables\": {\"x\": {\"type\": \"real\", \"min\": -4, \"max\": 4, \"precision\": 0.01}, \"y\": {\"type\": "
      "\"real\", \"min\": -4, \"max\": 4, \"precision\": 0.01}, \"n\": {\"min\": -1, \"max\": 3}}, \"constraints\": "
      "[\"%s\", \"%s or %s\", \"%s\"], \"objective\": {\"minimize\": \"abs(x - %.2f) + abs(y - %.2f) + abs(n - %d)\"}}",
      tests[0], tests[1], tests[2], tests[3], seed.x, seed.y, seed.n);
  for (int learning = 0; learning < 2; learning++) {
    test_reply reply = post(learning ? "/v1/solve?learning=true" : "/v1/solve?learning=false", problem);
    cr_assert(reply.status == 200 && strcmp(text_at(reply.json, "status"), "optimal") == 0 &&
                  json_number_value(at(reply.json, "objective")) == 0,
              "%s\n%s", problem, reply.body);
    for (int i = 0; i < 2; i++) {
      json_t *ends = at(reply.json, i ? "solution.values.y" : "solution.values.x");
      double wanted = i ? seed.y : seed.x;
      cr_assert(json_number_value(json_array_get(ends, 0)) <= wanted &&
                    json_number_value(json_array_get(ends, 1)) >= wanted,
                "%s\n%s", problem, reply.body);
    }
  }
}

DAEMON_TEST(planted, points_are_found_with_learning_and_without) {
  const char *asked = getenv("PROVISO_REAL_PROBLEMS");
  start(NULL);
  for (int number = asked ? (int)strtol(asked, NULL, 10) : 150; number > 0; number--)
    expect_planted(number);
}
