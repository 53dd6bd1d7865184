/* Each operator on seeded intervals, against MPFR: forward, backward, its slopes, and as the checker evaluates it.
 * PROVISO_REAL_INTERVALS sets how many intervals each gets. */
#include "engine/kernel/sink.h"
#include "engine/support/random.h"
#include "engine/systems/reals/box.h"
#include "engine/systems/reals/numerals.h"

#include <criterion/criterion.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>

TestSuite(operators, .timeout = 600, .fini = mpfr_free_cache);

typedef struct subject {
  const char *name;
  pv_real_code code;
  int (*unary)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  int (*binary)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
} subject;

static const subject subjects[] = {{"neg", PV_REAL_NEG, mpfr_neg, NULL},    {"abs", PV_REAL_ABS, mpfr_abs, NULL},
                                   {"sqrt", PV_REAL_SQRT, mpfr_sqrt, NULL}, {"exp", PV_REAL_EXP, mpfr_exp, NULL},
                                   {"log", PV_REAL_LOG, mpfr_log, NULL},    {"sin", PV_REAL_SIN, mpfr_sin, NULL},
                                   {"cos", PV_REAL_COS, mpfr_cos, NULL},    {"add", PV_REAL_ADD, NULL, mpfr_add},
                                   {"sub", PV_REAL_SUB, NULL, mpfr_sub},    {"mul", PV_REAL_MUL, NULL, mpfr_mul},
                                   {"min", PV_REAL_MIN, NULL, mpfr_min},    {"divide", PV_REAL_DIVIDE, NULL, mpfr_div},
                                   {"max", PV_REAL_MAX, NULL, mpfr_max},    {"pow", PV_REAL_WHOLE_POW, NULL, mpfr_pow},
                                   {"pow", PV_REAL_POW, NULL, mpfr_pow}};

static long rounds(void) {
  const char *asked = getenv("PROVISO_REAL_INTERVALS");
  return asked ? strtol(asked, NULL, 10) : 10000;
}

static double fraction(pv_random *random) {
  return (double)pv_random_between(random, 0, INT64_C(1) << 53) / 0x1p53;
}

static double any_number(pv_random *random) {
  static const double edges[] = {0, 1, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, PV_TINY, 0x1p53, 0x1p512, 709.782712893384};
  double sign = pv_random_between(random, 0, 1) ? 1 : -1;
  switch (pv_random_between(random, 0, 7)) {
  case 0:
    return sign * edges[pv_random_between(random, 0, sizeof edges / sizeof *edges - 1)];
  case 1:
    return sign * pv_double_of(pv_random_between(random, 0, pv_bits_of(DBL_MAX)));
  case 2:
    return sign * (double)pv_random_between(random, 0, 40) / 4;
  case 3:
    return sign * M_PI_2 * (double)pv_random_between(random, 0, INT64_C(1) << pv_random_between(random, 2, 50));
  default:
    return sign * ldexp(fraction(random), (int)pv_random_between(random, -6, 8));
  }
}

/* An end is on `x`, close by, anywhere or missing. */
static double end_above(pv_random *random, double x) {
  double ends[] = {
      x,       x, pv_step_up(x), x + fabs(x) * fraction(random) / 1e6, x + fraction(random), x + 1, any_number(random),
      INFINITY};
  return fmax(x, ends[pv_random_between(random, 0, 7)]);
}

static pv_interval any_around(pv_random *random, pv_interval x) {
  double low = -end_above(random, -x.low);
  return (pv_interval){low, end_above(random, x.high)};
}

static bool encloses(pv_interval outer, pv_interval inner) {
  return outer.low <= inner.low && outer.high >= inner.high;
}

/* The doubles on either side of the true value, or nothing where it is undefined. */
static pv_interval truth_of(const subject *tested, double x, double y) {
  pv_real_code code = tested->code;
  if ((code == PV_REAL_SQRT && x < 0) || ((code == PV_REAL_LOG || code == PV_REAL_POW) && x <= 0) ||
      (code == PV_REAL_DIVIDE && y == 0) || (code == PV_REAL_WHOLE_POW && y < 0))
    return PV_NO_REALS;
  MPFR_DECL_INIT(left, DBL_MANT_DIG);
  MPFR_DECL_INIT(right, DBL_MANT_DIG);
  MPFR_DECL_INIT(result, DBL_MANT_DIG);
  mpfr_set_d(left, x, MPFR_RNDN);
  mpfr_set_d(right, y, MPFR_RNDN);
  int inexact = tested->unary ? tested->unary(result, left, MPFR_RNDD) : tested->binary(result, left, right, MPFR_RNDD);
  double low = mpfr_get_d(result, MPFR_RNDD);
  if (inexact)
    mpfr_nextabove(result);
  return (pv_interval){low, mpfr_get_d(result, MPFR_RNDU)};
}

static pv_interval as_checked(const subject *tested, pv_interval x, pv_interval y, pv_sink *sink) {
  const pv_operation *operation = pv_real_operations;
  while (!operation->name || strcmp(operation->name, tested->name) != 0)
    operation++;
  pv_formula operands[] = {
      {.value = {(int64_t[]){pv_bits_of(x.low), pv_bits_of(x.high)}, 2}},
      {.value = {(int64_t[]){pv_bits_of(y.low), pv_bits_of(y.high), 0}, tested->code == PV_REAL_WHOLE_POW ? 3 : 2}}};
  pv_empty_sink(sink);
  return operation->evaluate(operation, operands, tested->unary ? 1 : 2, sink) == PV_NO
             ? PV_NO_REALS
             : pv_interval_in(pv_sink_words(sink));
}

/* The test is z == x op y. Returns what went wrong, or NULL. */
static const char *try_box(const subject *tested, pv_space *space, pv_interval *leaves, const pv_interval *planted) {
  pv_real_step steps[] = {{.code = PV_REAL_VARIABLE, .left = 0},
                          {.code = PV_REAL_VARIABLE, .left = 1},
                          {.code = PV_REAL_VARIABLE, .left = 2},
                          {.code = tested->code, .right = !tested->unary}};
  pv_real_test test = {PV_REAL_EQ, 2, 3};
  pv_box box = {space,        {.steps = steps, .step_count = 4, .leaf_count = 3},
                leaves,       (pv_interval[4]){0},
                (bool[4]){0}, (bool[4]){0}};
  pv_evaluate_box(&box);
  if (pv_is_void(planted[2]))
    return box.is_total[3] ? "it is not defined everywhere" : NULL;
  if (!encloses(box.values[3], planted[2]))
    return "forward";
  for (int linear = 0; linear < 2; linear++) {
    bool is_kept = linear ? pv_linearise_box(&box, test) : pv_project_box(&box, &test, 1);
    for (int i = 0; i < 3; i++)
      if (!is_kept || !encloses(leaves[i], planted[i]))
        return linear ? "the mean value form" : "backward";
  }
  return NULL;
}

static void try_once(const subject *tested, pv_random *random, pv_space *space, pv_sink *sink) {
  bool is_whole = tested->code == PV_REAL_WHOLE_POW;
  double a = any_number(random);
  double b =
      is_whole ? (double)pv_random_between(random, -1, pv_random_between(random, 0, 3) ? 8 : 2000) : any_number(random);
  pv_interval truth = truth_of(tested, a, b);
  pv_interval x = any_around(random, pv_point(a));
  pv_interval y = any_around(random, pv_point(b));
  pv_interval z = pv_is_void(truth) ? PV_ALL_REALS : any_around(random, truth);
  if (is_whole)
    y = (pv_interval){ceil(y.low), floor(y.high)};
  const char *fault = try_box(tested, space, (pv_interval[]){x, y, z}, (pv_interval[]){{a, a}, {b, b}, truth});
  pv_interval checked = is_whole ? pv_point(b) : y;
  if (!fault && !encloses(as_checked(tested, x, checked, sink), pv_apply_real(tested->code, x, checked)))
    fault = "the checker is tighter than propagation";
  if (!fault && !encloses(as_checked(tested, x, checked, sink), truth))
    fault = "the checker";
  if (fault)
    cr_assert_fail("%s: %s(%a, %a) in [%a, %a], [%a, %a], [%a, %a]", fault, tested->name, a, b, x.low, x.high, y.low,
                   y.high, z.low, z.high);
  pv_space_propagate(space);
}

Test(operators, enclose_the_true_value) {
  pv_memory memory = {0};
  pv_sink sink = pv_sink_in(&memory);
  pv_space *space = pv_space_new(false, 0);
  for (size_t s = 0; s < sizeof subjects / sizeof *subjects; s++) {
    pv_random random = {s + 1};
    for (long left = rounds(); left > 0; left--)
      try_once(&subjects[s], &random, space, &sink);
  }
  pv_space_free(space);
  pv_memory_clear(&memory);
}

Test(operators, keep_exact_results_exact) {
  pv_interval results[][2] = {{pv_plus(pv_point(1.5), pv_point(1)), {2.5, 2.5}},
                              {pv_times((pv_interval){-2, 3}, (pv_interval){0.5, 4}), {-8, 12}},
                              {pv_over(pv_point(1), (pv_interval){0, 4}), {0.25, INFINITY}},
                              {pv_square_root((pv_interval){-1, 6.25}), {0, 2.5}},
                              {pv_whole_power((pv_interval){-3, 2}, 2), {0, 9}},
                              {pv_undo_whole_power((pv_interval){-1, 9}, 2, (pv_interval){4, 9}), {2, 3}},
                              {pv_wave((pv_interval){0, 2}, true), {0, 1}},
                              {pv_undo_whole_power((pv_interval){0, 9}, 100, (pv_interval){0, DBL_MAX}), {0, 9}},
                              {pv_enclose_numeral("-0.0625"), {-0.0625, -0.0625}}};
  for (size_t i = 0; i < sizeof results / sizeof *results; i++)
    cr_assert(encloses(results[i][0], results[i][1]) && encloses(results[i][1], results[i][0]), "%zu", i);
}

Test(operators, codes_and_numerals_enclose_their_numbers) {
  pv_random random = {1};
  MPFR_DECL_INIT(exact, DBL_MANT_DIG);
  for (long left = rounds(); left > 0; left--) {
    double x = any_number(&random);
    int64_t code = pv_code_of(x);
    double low = pv_end_of_code(code, false);
    double high = pv_end_of_code(code, true);
    bool is_inside = pv_is_gap(code) ? low < x && x < high : low == x && x == high;
    if (!is_inside || llabs(code) > PV_LAST_CODE || strtod(pv_numeral_of(x).text, NULL) != x)
      cr_assert_fail("%a", x);
    char text[512];
    int digits = (int)pv_random_between(&random, 0, left % 2 ? 8 : 45);
    (void)snprintf(text, sizeof text, left % 3 ? "%.*e" : "%.*f", digits, x);
    pv_interval read = pv_enclose_numeral(text);
    mpfr_set_str(exact, text, 10, MPFR_RNDD);
    bool is_enclosed = mpfr_cmp_d(exact, read.low) >= 0;
    mpfr_set_str(exact, text, 10, MPFR_RNDU);
    if (!is_enclosed || mpfr_cmp_d(exact, read.high) > 0)
      cr_assert_fail("%s", text);
  }
}
