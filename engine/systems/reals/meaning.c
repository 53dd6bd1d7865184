/* The plain meaning of the real operations, by which solutions are checked. It shares no arithmetic with propagation.
 *
 * Each result is rounded to nearest and then widened, by more than propagation ever rounds the same operation. So this
 * never refutes a box that propagation has passed. */
#include "engine/systems/reals/numerals.h"
#include "engine/systems/reals/operations.h"
#include "engine/systems/reals/variable.h"

/* In units of the last place. */
enum { SLACK = 16, POWER_SLACK = 512 };
/* An integer's value has a third word, because pow treats it differently. */
enum { INTEGER_WORDS = 3 };

typedef pv_interval range;

static double above(double x, double slack) {
  x = fmax(x, -DBL_MAX);
  return x + slack * fmax(fabs(x) * DBL_EPSILON, DBL_TRUE_MIN);
}

static range widened(double low, double high, double slack) {
  return (range){-above(-low, slack), above(high, slack)};
}

static double product(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

static double quotient(double a, double b) {
  return a == 0 || isinf(b) ? 0 : a / b;
}

static range at_corners(double (*function)(double, double), range x, range y, double slack) {
  double values[] = {function(x.low, y.low), function(x.low, y.high), function(x.high, y.low),
                     function(x.high, y.high)};
  return widened(fmin(fmin(values[0], values[1]), fmin(values[2], values[3])),
                 fmax(fmax(values[0], values[1]), fmax(values[2], values[3])), slack);
}

static range combine(int code, range x, range y) {
  switch (code) {
  case PV_REAL_ADD:
    return widened(x.low + y.low, x.high + y.high, SLACK);
  case PV_REAL_SUB:
    return widened(x.low - y.high, x.high - y.low, SLACK);
  case PV_REAL_MUL:
    return at_corners(product, x, y, SLACK);
  case PV_REAL_MIN:
    return (range){fmin(x.low, y.low), fmin(x.high, y.high)};
  default:
    return (range){fmax(x.low, y.low), fmax(x.high, y.high)};
  }
}

static pv_certainty give(pv_sink *result, range x, bool somewhere, bool everywhere) {
  if (somewhere)
    pv_put_interval(result, x);
  return !somewhere ? PV_NO : everywhere ? PV_YES : PV_MAYBE;
}

static range value_of(const pv_formula *operand) {
  return pv_interval_in(operand->value);
}

static pv_certainty convert(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)count;
  if (self->code == PV_REAL_CONSTANT) {
    range x = pv_enclose_numeral(operands->text);
    return give(result, x, isfinite(x.low) && isfinite(x.high), true);
  }
  double near = (double)operands->integer;
  pv_put_interval(result, fabs(near) < 0x1p53 ? (range){near, near} : widened(near, near, 2));
  pv_put_word(result, operands->integer);
  return PV_YES;
}

static pv_certainty fold(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  range total = count > 0 ? value_of(operands) : (range){0, 0};
  for (int32_t i = 1; i < count; i++)
    total = combine(self->code, total, value_of(&operands[i]));
  return give(result, total, count > 0 || self->code == PV_REAL_ADD, true);
}

static pv_certainty dot(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  range total = {0, 0};
  for (int32_t i = 0; i < operands[0].count; i++)
    total = combine(PV_REAL_ADD, total,
                    combine(PV_REAL_MUL, value_of(&operands[0].items[i]), value_of(&operands[1].items[i])));
  return give(result, total, true, true);
}

static pv_certainty element(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  int64_t index = operands[1].integer;
  return index < 0 || index >= operands[0].count ? PV_NO
                                                 : give(result, value_of(&operands[0].items[index]), true, true);
}

static pv_certainty divide(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  range y = value_of(&operands[1]);
  if (y.low <= 0 && y.high >= 0)
    return give(result, (range){-INFINITY, INFINITY}, y.low < y.high, false);
  return give(result, at_corners(quotient, value_of(operands), y, SLACK), true, true);
}

static pv_certainty power(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  range x = value_of(operands);
  range y = value_of(&operands[1]);
  if (operands[1].value.count != INTEGER_WORDS)
    return give(result, at_corners(pow, (range){x.low > 0 ? x.low : 0, x.high}, y, POWER_SLACK), x.high > 0, x.low > 0);
  range ends = y.low < y.high ? (range){-INFINITY, INFINITY} : at_corners(pow, x, y, POWER_SLACK);
  if (x.low < 0 && x.high > 0)
    ends.low = fmin(ends.low, -POWER_SLACK * DBL_TRUE_MIN);
  return give(result, ends, y.low >= 0, true);
}

/* Whether the range may hold `angle`, give or take whole turns. */
static bool passes(range x, double angle) {
  double margin = 1e-12 * (1 + fmax(fabs(x.low), fabs(x.high)));
  return margin > 1 || ceil((x.low - margin - angle) / (2 * M_PI)) <= (x.high + margin - angle) / (2 * M_PI);
}

static range wave(double (*function)(double), double crest, range x) {
  return widened(passes(x, crest + M_PI) ? -1 : fmin(function(x.low), function(x.high)),
                 passes(x, crest) ? 1 : fmax(function(x.low), function(x.high)), SLACK);
}

static pv_certainty apply(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)count;
  range x = value_of(operands);
  switch (self->code) {
  case PV_REAL_NEG:
    return give(result, (range){-x.high, -x.low}, true, true);
  case PV_REAL_ABS:
    return give(result, (range){x.low > 0 ? x.low : fmax(-x.high, 0), fmax(-x.low, x.high)}, true, true);
  case PV_REAL_SQRT: /* Propagation proves a root by squaring it, which is coarse for the very least. */
    return give(result, widened(x.low < 0x1p-900 ? 0 : sqrt(x.low), sqrt(fmax(x.high, 0x1p-900)), SLACK), x.high >= 0,
                x.low >= 0);
  case PV_REAL_EXP:
    return give(result, widened(exp(x.low), exp(x.high), SLACK), true, true);
  case PV_REAL_LOG:
    return give(result, widened(log(fmax(x.low, 0)), log(x.high), SLACK), x.high > 0, x.low > 0);
  default:
    return give(result, self->code == PV_REAL_SIN ? wave(sin, M_PI_2, x) : wave(cos, 0, x), true, true);
  }
}

static pv_certainty judge(bool always, bool never) {
  return always ? PV_YES : never ? PV_NO : PV_MAYBE;
}

static pv_certainty compare(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)count;
  (void)result;
  bool swaps = self->code == PV_REAL_GT || self->code == PV_REAL_GE;
  range x = value_of(&operands[swaps]);
  range y = value_of(&operands[!swaps]);
  bool same = x.high <= y.low && y.high <= x.low;
  bool apart = x.high < y.low || y.high < x.low;
  if (self->code == PV_REAL_EQ || self->code == PV_REAL_NE)
    return self->code == PV_REAL_EQ ? judge(same, apart) : judge(apart, same);
  return self->code == PV_REAL_LT || self->code == PV_REAL_GT ? judge(x.high < y.low, y.high <= x.low)
                                                              : judge(x.high <= y.low, y.high < x.low);
}

static pv_certainty is_among(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  (void)result;
  range x = value_of(operands);
  bool same = false;
  bool apart = true;
  for (int32_t i = 0; i < operands[1].count; i++) {
    range y = value_of(&operands[1].items[i]);
    same |= x.high <= y.low && y.high <= x.low;
    apart &= x.high < y.low || y.high < x.low;
  }
  return judge(same, apart);
}

/* clang-format off */
#define OPERATION(name_, code_, takes_, evaluate_, ...) \
  {.name = name_, .code = PV_REAL_##code_, .takes = takes_, .evaluate = evaluate_, __VA_ARGS__}

const pv_operation pv_real_operations[] = {
  OPERATION(NULL, INTEGER, "i", convert,),
  OPERATION(NULL, CONSTANT, "t", convert,),
  OPERATION("add", ADD, "ss+", fold,),
  OPERATION("sum", ADD, "s*", fold, .flattens = true),
  OPERATION("sub", SUB, "ss", fold,),
  OPERATION("mul", MUL, "ss+", fold,),
  OPERATION("min", MIN, "s*", fold, .flattens = true),
  OPERATION("max", MAX, "s*", fold, .flattens = true),
  OPERATION("dot", DOT, "SS", dot,),
  OPERATION("divide", DIVIDE, "ss", divide, .partial = true),
  OPERATION("pow", POW, "ss", power, .partial = true),
  OPERATION("neg", NEG, "s", apply,),
  OPERATION("abs", ABS, "s", apply,),
  OPERATION("sqrt", SQRT, "s", apply, .partial = true),
  OPERATION("exp", EXP, "s", apply,),
  OPERATION("log", LOG, "s", apply, .partial = true),
  OPERATION("sin", SIN, "s", apply,),
  OPERATION("cos", COS, "s", apply,),
  OPERATION("if", IF, "bss", NULL,),
  OPERATION("element", ELEMENT, "Si", element, .partial = true),
  OPERATION("eq", EQ, "ss", compare, .gives = PV_SORT_BOOLEAN),
  OPERATION("ne", NE, "ss", compare, .gives = PV_SORT_BOOLEAN),
  OPERATION("lt", LT, "ss", compare, .gives = PV_SORT_BOOLEAN),
  OPERATION("le", LE, "ss", compare, .gives = PV_SORT_BOOLEAN),
  OPERATION("gt", GT, "ss", compare, .gives = PV_SORT_BOOLEAN),
  OPERATION("ge", GE, "ss", compare, .gives = PV_SORT_BOOLEAN),
  OPERATION("in", IN, "sS", is_among, .gives = PV_SORT_BOOLEAN),
  {0},
};
/* clang-format on */
