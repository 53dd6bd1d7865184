/* FlatZinc's builtins on integers and floats. */
#include "engine/model/language/open_calls.h"
#include "engine/model/language/range.h"
#include "engine/model/language/typing.h"
#include "engine/support/integers.h"
#include "protocol/flatzinc/builtins.h"

#include <math.h>
#include <stdlib.h>

static pv_flat_node linear(const pv_flat_call *call) {
  if (call->nodes[0]->count != call->nodes[1]->count) {
    pv_blame(call->fault, -1, "in %s, the coefficients and the variables differ in length: %d and %d", call->name,
             call->nodes[0]->count, call->nodes[1]->count);
    return NULL;
  }
  return PV_FLAT(call, call->op, pv_flat_apply(call, PV_FLAT_dot, call->nodes, 2), call->nodes[2]);
}

static pv_flat_node extreme(const pv_flat_call *call) {
  if (call->nodes[1]->count == 0)
    return pv_make_boolean(call->model, false);
  return PV_FLAT(call, PV_FLAT_eq, call->nodes[0], PV_FLAT(call, call->op, call->nodes[1]));
}

/* The greatest integer whose power is at most the limit. Both are positive. */
static int64_t root_of(int64_t limit, int64_t exponent) {
  int64_t low = 1;
  int64_t high = limit;
  while (low < high) {
    int64_t middle = high - (high - low) / 2;
    int64_t rest = limit;
    for (int64_t i = 0; i < exponent && rest > 0; i++)
      rest /= middle;
    if (rest > 0)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

/* The base is at most `size` in magnitude, and the result is its power. */
static pv_flat_node power_within(const pv_flat_call *call, int64_t size, pv_flat_node exponent) {
  pv_flat_node base = call->nodes[0];
  pv_flat_node low = pv_flat_integer(call, -size);
  pv_flat_node high = pv_flat_integer(call, size);
  pv_flat_node clamped = PV_FLAT(call, PV_FLAT_max, low, PV_FLAT(call, PV_FLAT_min, high, base));
  return PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_le, low, base), PV_FLAT(call, PV_FLAT_le, base, high),
                 PV_FLAT(call, PV_FLAT_eq, call->nodes[2], PV_FLAT(call, PV_FLAT_pow, clamped, exponent)));
}

/* Where the power could overflow, the result's bounds leave each exponent only so large a base. */
static pv_flat_node power_by_cases(const pv_flat_call *call) {
  pv_flat_node exponent = call->nodes[1];
  int64_t limit = pv_most(1, pv_most(call->nodes[2]->high, -call->nodes[2]->low));
  pv_flat_node cases[64] = {power_within(call, 1, exponent)};
  int32_t count = 1;
  for (int64_t value = pv_most(0, exponent->low); value <= exponent->high && value < 62 && limit >> value; value++) {
    pv_flat_node fixed = pv_flat_integer(call, value);
    pv_flat_node holds = value ? power_within(call, root_of(limit, value), fixed)
                               : PV_FLAT(call, PV_FLAT_eq, call->nodes[2], pv_flat_integer(call, 1));
    cases[count++] = PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_eq, exponent, fixed), holds);
  }
  return pv_flat_apply(call, PV_FLAT_or, cases, count);
}

/* To a negative exponent y, x gives 1 div pow(x, -y). */
static pv_flat_node power(const pv_flat_call *call) {
  pv_flat_node x = call->nodes[0];
  pv_flat_node y = call->nodes[1];
  pv_range range;
  bool fits = pv_range_of(PV_OP_POW, (pv_range){x->low, x->high}, (pv_range){y->low, y->high}, &range);
  pv_flat_node usual = fits ? pv_flat_function(call) : power_by_cases(call);
  if (y->low >= 0)
    return usual;
  pv_flat_node zero = pv_flat_integer(call, 0);
  pv_flat_node inverse = PV_FLAT(call, PV_FLAT_div, pv_flat_integer(call, 1), x);
  pv_flat_node is_even = PV_FLAT(call, PV_FLAT_eq, PV_FLAT(call, PV_FLAT_mod, y, pv_flat_integer(call, 2)), zero);
  pv_flat_node value = PV_FLAT(call, PV_FLAT_if, is_even, PV_FLAT(call, PV_FLAT_abs, inverse), inverse);
  return PV_FLAT(call, PV_FLAT_if, PV_FLAT(call, PV_FLAT_lt, y, zero), PV_FLAT(call, PV_FLAT_eq, call->nodes[2], value),
                 usual);
}

static pv_flat_node is_quotient(const pv_flat_call *call, pv_flat_node dividend, pv_flat_node divisor) {
  return PV_FLAT(call, PV_FLAT_eq, call->nodes[1], PV_FLAT(call, PV_FLAT_divide, dividend, divisor));
}

static pv_flat_node logarithm(const pv_flat_call *call, int64_t base) {
  return is_quotient(call, PV_FLAT(call, PV_FLAT_log, call->nodes[0]),
                     PV_FLAT(call, PV_FLAT_log, pv_flat_integer(call, base)));
}

static pv_flat_node binary_logarithm(const pv_flat_call *call) {
  return logarithm(call, 2);
}

static pv_flat_node decimal_logarithm(const pv_flat_call *call) {
  return logarithm(call, 10);
}

static pv_flat_node tangent(const pv_flat_call *call) {
  return is_quotient(call, PV_FLAT(call, PV_FLAT_sin, call->nodes[0]), PV_FLAT(call, PV_FLAT_cos, call->nodes[0]));
}

/* Half the sum, or the difference, of exp(x) and exp(-x). */
static pv_flat_node hyperbolic(const pv_flat_call *call) {
  pv_flat_node rising = PV_FLAT(call, PV_FLAT_exp, call->nodes[0]);
  pv_flat_node falling = PV_FLAT(call, PV_FLAT_exp, PV_FLAT(call, PV_FLAT_neg, call->nodes[0]));
  return is_quotient(call, PV_FLAT(call, call->op, rising, falling), pv_flat_integer(call, 2));
}

static pv_flat_node whole_power(const pv_flat_call *call, int64_t exponent) {
  pv_flat_node value = PV_FLAT(call, PV_FLAT_pow, call->nodes[0], pv_flat_integer(call, llabs(exponent)));
  return PV_FLAT(call, PV_FLAT_eq, call->nodes[2],
                 exponent < 0 ? PV_FLAT(call, PV_FLAT_divide, pv_flat_integer(call, 1), value) : value);
}

/* Below 0 a base needs a whole exponent y, for which sin(pi y) is 0 and cos(pi y) is the power's sign. Our pi is off by
 * less than 1e-15. */
static pv_flat_node power_of_negative(const pv_flat_call *call) {
  pv_flat_node y = call->nodes[1];
  pv_flat_node angle = PV_FLAT(call, PV_FLAT_mul, pv_make_decimal(call->model, "3.141592653589793", call->fault), y);
  pv_flat_node error =
      PV_FLAT(call, PV_FLAT_mul, pv_make_decimal(call->model, "1e-15", call->fault), PV_FLAT(call, PV_FLAT_abs, y));
  pv_flat_node size = PV_FLAT(call, PV_FLAT_pow, PV_FLAT(call, PV_FLAT_neg, call->nodes[0]), y);
  pv_flat_node value = PV_FLAT(call, PV_FLAT_mul, size, PV_FLAT(call, PV_FLAT_cos, angle));
  return PV_FLAT(call, PV_FLAT_and,
                 PV_FLAT(call, PV_FLAT_le, PV_FLAT(call, PV_FLAT_abs, PV_FLAT(call, PV_FLAT_sin, angle)), error),
                 PV_FLAT(call, PV_FLAT_eq, call->nodes[2], value));
}

static pv_flat_node power_of_zero(const pv_flat_call *call) {
  pv_flat_node y = call->nodes[1];
  pv_flat_node z = call->nodes[2];
  pv_flat_node zero = pv_flat_integer(call, 0);
  pv_flat_node vanishes =
      PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_lt, zero, y), PV_FLAT(call, PV_FLAT_eq, z, zero));
  pv_flat_node is_one = PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_eq, y, zero),
                                PV_FLAT(call, PV_FLAT_eq, z, pv_flat_integer(call, 1)));
  return PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_eq, call->nodes[0], zero),
                 PV_FLAT(call, PV_FLAT_or, vanishes, is_one));
}

/* As C's pow. With a real exponent, the operator takes only a positive base. */
static pv_flat_node float_power(const pv_flat_call *call) {
  pv_flat_node written = call->arguments[1].node;
  if (written->op == PV_OP_CONSTANT)
    return whole_power(call, written->value);
  pv_flat_node usual = pv_flat_function(call);
  if (written->op == PV_OP_VARIABLE)
    return PV_FLAT(call, PV_FLAT_or, usual, power_of_zero(call), power_of_negative(call));
  double exponent = strtod(written->open->text, NULL);
  if (exponent == floor(exponent) && fabs(exponent) <= (double)PV_JSON_MAX)
    return whole_power(call, (int64_t)exponent);
  return PV_FLAT(call, PV_FLAT_or, usual, power_of_zero(call));
}

static pv_flat_node between(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_le, call->nodes[1], call->nodes[0]),
                 PV_FLAT(call, PV_FLAT_le, call->nodes[0], call->nodes[2]));
}

const pv_flat_builtin pv_flat_numbers[] = {
    {"int_eq", "ii", pv_flat_test, PV_FLAT_eq, false},
    {"int_ne", "ii", pv_flat_test, PV_FLAT_ne, false},
    {"int_le", "ii", pv_flat_test, PV_FLAT_le, false},
    {"int_lt", "ii", pv_flat_test, PV_FLAT_lt, false},
    {"int_lin_eq", "IIi", linear, PV_FLAT_eq, false},
    {"int_lin_ne", "IIi", linear, PV_FLAT_ne, false},
    {"int_lin_le", "IIi", linear, PV_FLAT_le, false},
    {"bool_lin_eq", "IBi", linear, PV_FLAT_eq, false},
    {"bool_lin_le", "IBi", linear, PV_FLAT_le, false},
    {"int_abs", "ii", pv_flat_function, PV_FLAT_abs, false},
    {"int_plus", "iii", pv_flat_function, PV_FLAT_add, false},
    {"int_times", "iii", pv_flat_function, PV_FLAT_mul, false},
    {"int_div", "iii", pv_flat_function, PV_FLAT_div, false},
    {"int_mod", "iii", pv_flat_function, PV_FLAT_mod, false},
    {"int_min", "iii", pv_flat_function, PV_FLAT_min, false},
    {"int_max", "iii", pv_flat_function, PV_FLAT_max, false},
    {"int_pow", "iii", power, PV_FLAT_pow, false},
    {"int_pow_fixed", "iki", power, PV_FLAT_pow, false},
    {"array_int_minimum", "iI", extreme, PV_FLAT_min, false},
    {"array_int_maximum", "iI", extreme, PV_FLAT_max, false},
    {"array_int_element", "iIi", pv_flat_element, PV_FLAT_element, false},
    {"array_var_int_element", "iIi", pv_flat_element, PV_FLAT_element, false},

    {"int2float", "if", pv_flat_test, PV_FLAT_eq, false},
    {"float_eq", "ff", pv_flat_test, PV_FLAT_eq, false},
    {"float_ne", "ff", pv_flat_test, PV_FLAT_ne, false},
    {"float_le", "ff", pv_flat_test, PV_FLAT_le, false},
    {"float_lt", "ff", pv_flat_test, PV_FLAT_lt, false},
    {"float_in", "fff", between, PV_FLAT_le, false},
    {"float_lin_eq", "FFf", linear, PV_FLAT_eq, false},
    {"float_lin_ne", "FFf", linear, PV_FLAT_ne, false},
    {"float_lin_le", "FFf", linear, PV_FLAT_le, false},
    {"float_lin_lt", "FFf", linear, PV_FLAT_lt, false},
    {"float_abs", "ff", pv_flat_function, PV_FLAT_abs, false},
    {"float_sqrt", "ff", pv_flat_function, PV_FLAT_sqrt, false},
    {"float_exp", "ff", pv_flat_function, PV_FLAT_exp, false},
    {"float_ln", "ff", pv_flat_function, PV_FLAT_log, false},
    {"float_log2", "ff", binary_logarithm, PV_FLAT_log, false},
    {"float_log10", "ff", decimal_logarithm, PV_FLAT_log, false},
    {"float_sin", "ff", pv_flat_function, PV_FLAT_sin, false},
    {"float_cos", "ff", pv_flat_function, PV_FLAT_cos, false},
    {"float_tan", "ff", tangent, PV_FLAT_divide, false},
    {"float_sinh", "ff", hyperbolic, PV_FLAT_sub, false},
    {"float_cosh", "ff", hyperbolic, PV_FLAT_add, false},
    {"float_plus", "fff", pv_flat_function, PV_FLAT_add, false},
    {"float_times", "fff", pv_flat_function, PV_FLAT_mul, false},
    {"float_div", "fff", pv_flat_function, PV_FLAT_divide, false},
    {"float_pow", "fff", float_power, PV_FLAT_pow, false},
    {"float_min", "fff", pv_flat_function, PV_FLAT_min, false},
    {"float_max", "fff", pv_flat_function, PV_FLAT_max, false},
    {"array_float_minimum", "fF", extreme, PV_FLAT_min, false},
    {"array_float_maximum", "fF", extreme, PV_FLAT_max, false},
    {"array_float_element", "iFf", pv_flat_element, PV_FLAT_element, false},
    {"array_var_float_element", "iFf", pv_flat_element, PV_FLAT_element, false},
    {0},
};
