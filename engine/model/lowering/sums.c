/* Lowering integer expressions. Linear parts are gathered into one sum, however they are nested. */
#include "engine/model/lowering/lowering.h"
#include "engine/support/integers.h"

__extension__ typedef __int128 wide;

static const int64_t largest_term = 2 * PV_MAX_VALUE;

static bool fits(wide value, int64_t limit) {
  return value >= -limit && value <= limit;
}

void pv_end_lowering(pv_lowering *lower) {
  pv_memory *memory = &lower->space->memory;
  pv_release(memory, lower->terms.at);
  pv_release(memory, lower->conditions.at);
  pv_release(memory, lower->results.at);
  pv_release(memory, lower->equations.at);
  for (int i = 0; i < PV_MEMOS; i++)
    pv_release(memory, lower->memos[i].entries.at);
}

static pv_sum constant_sum(const pv_lowering *lower, int64_t value) {
  return (pv_sum){lower->terms.count, value};
}

pv_sum pv_sum_of(pv_lowering *lower, pv_var x) {
  if (pv_is_fixed(lower->space, x))
    return constant_sum(lower, pv_min(lower->space, x));
  PV_PUSH(&lower->space->memory, lower->terms, (pv_term){1, x});
  return (pv_sum){lower->terms.count - 1, 0};
}

/* `right` lies just above `left` on the stack. */
static pv_sum add(pv_lowering *lower, pv_sum left, pv_sum right) {
  if (fits((wide)left.constant + right.constant, largest_term))
    return (pv_sum){left.first, left.constant + right.constant};
  PV_PUSH(&lower->space->memory, lower->terms, (pv_term){right.constant, pv_constant(1)});
  return left;
}

static bool can_scale(const pv_lowering *lower, pv_sum sum, int64_t factor) {
  for (int32_t i = sum.first; i < lower->terms.count; i++) {
    pv_term term = lower->terms.at[i];
    wide coefficient = (wide)term.coefficient * factor;
    int64_t size = pv_most(pv_max(lower->space, term.variable), -pv_min(lower->space, term.variable));
    if (!fits(coefficient, largest_term) || !fits(coefficient * size, largest_term))
      return false;
  }
  return fits((wide)sum.constant * factor, largest_term);
}

/* Large terms may cancel, so a sum that is too large to multiply out gets a variable first. */
static pv_sum scale(pv_lowering *lower, pv_sum sum, int64_t factor) {
  if (factor != -1 && !can_scale(lower, sum, factor)) {
    sum = pv_sum_of(lower, pv_sum_variable(lower, sum));
    if (!can_scale(lower, sum, factor)) {
      lower->overflowed = true;
      factor = 0;
    }
  }
  if (factor == 0)
    lower->terms.count = sum.first;
  for (int32_t i = sum.first; i < lower->terms.count; i++)
    lower->terms.at[i].coefficient *= factor;
  return (pv_sum){sum.first, sum.constant * factor};
}

pv_var pv_sum_variable(pv_lowering *lower, pv_sum sum) {
  pv_space *space = lower->space;
  wide low = sum.constant;
  wide high = sum.constant;
  for (int32_t i = sum.first; i < lower->terms.count; i++) {
    pv_term term = lower->terms.at[i];
    pv_var x = term.coefficient < 0 ? pv_negate(term.variable) : term.variable;
    wide size = term.coefficient < 0 ? -term.coefficient : term.coefficient;
    low += size * pv_min(space, x);
    high += size * pv_max(space, x);
  }
  const pv_term *only = lower->terms.count == sum.first + 1 ? &lower->terms.at[sum.first] : NULL;
  pv_var result = pv_constant(0);
  if (!fits(low, PV_MAX_VALUE) || !fits(high, PV_MAX_VALUE)) {
    lower->overflowed = true;
  } else if (low == high) {
    result = pv_constant((int64_t)low);
  } else if (only && (only->coefficient == 1 || only->coefficient == -1)) {
    result = pv_shift(only->coefficient == 1 ? only->variable : pv_negate(only->variable), sum.constant);
  } else {
    result = pv_new_int(space, (int64_t)low, (int64_t)high);
    PV_PUSH(&space->memory, lower->terms, (pv_term){-1, result});
    pv_impose_comparison(lower, sum, PV_OP_EQ, PV_TRUE);
  }
  lower->terms.count = sum.first;
  return result;
}

pv_sum pv_add_term(pv_lowering *lower, pv_sum sum, int64_t coefficient, pv_var x) {
  return add(lower, sum, scale(lower, pv_sum_of(lower, x), coefficient));
}

static pv_sum multiply(pv_lowering *lower, const pv_expression *left, const pv_expression *right) {
  pv_sum first = pv_lower_sum(lower, left);
  pv_sum second = pv_lower_sum(lower, right);
  if (second.first == lower->terms.count)
    return scale(lower, first, second.constant);
  if (first.first == second.first)
    return scale(lower, second, first.constant);
  pv_var y = pv_sum_variable(lower, second);
  return pv_sum_of(lower, pv_lower_product(lower, pv_sum_variable(lower, first), y));
}

pv_sum pv_lower_difference(pv_lowering *lower, const pv_expression *left, const pv_expression *right) {
  pv_sum sum = pv_lower_sum(lower, left);
  return add(lower, sum, scale(lower, pv_lower_sum(lower, right), -1));
}

static pv_sum count(pv_lowering *lower, const pv_expression *expression) {
  const pv_var *items = pv_lower_array(lower, expression->items[0]);
  pv_var value = pv_lower_integer(lower, expression->items[1]);
  pv_sum sum = constant_sum(lower, 0);
  for (int32_t i = 0; i < expression->items[0]->count; i++)
    sum = add(lower, sum, pv_sum_of(lower, pv_as_int(lower->space, pv_reify_equality(lower, items[i], value))));
  return sum;
}

pv_sum pv_lower_sum(pv_lowering *lower, const pv_expression *expression) {
  const pv_expression *const *items = expression->items;
  pv_sum sum = constant_sum(lower, 0);
  switch (expression->op) {
  case PV_OP_CONSTANT:
    return constant_sum(lower, expression->value);
  case PV_OP_PREVIOUS:
    return constant_sum(lower, pv_lower_previous(lower, expression));
  case PV_OP_VARIABLE:
    return pv_sum_of(lower, lower->variables[expression->value]);
  case PV_OP_ADD:
    for (int32_t i = 0; i < expression->count; i++)
      sum = add(lower, sum, pv_lower_sum(lower, items[i]));
    return sum;
  case PV_OP_SUB:
    return pv_lower_difference(lower, items[0], items[1]);
  case PV_OP_NEG:
    return scale(lower, pv_lower_sum(lower, items[0]), -1);
  case PV_OP_MUL:
    return multiply(lower, items[0], items[1]);
  case PV_OP_DOT:
    for (int32_t i = 0; i < items[0]->count; i++)
      sum = add(lower, sum, multiply(lower, items[0]->items[i], items[1]->items[i]));
    return sum;
  case PV_OP_COUNT:
    return count(lower, expression);
  default:
    if (expression->op == PV_OP_OPEN && expression->type == PV_TYPE_INT)
      return pv_sum_of(lower, pv_lower_open_value(lower, expression));
    if (expression->op >= PV_OP_START)
      return pv_lower_measure(lower, expression);
    return pv_sum_of(lower, expression->type == PV_TYPE_BOOL
                                ? pv_as_int(lower->space, pv_lower_boolean(lower, expression))
                                : pv_lower_function(lower, expression, NULL));
  }
}

pv_var pv_lower_integer(pv_lowering *lower, const pv_expression *expression) {
  if (expression->op == PV_OP_VARIABLE)
    return lower->variables[expression->value];
  if (expression->op == PV_OP_CONSTANT)
    return pv_constant(expression->value);
  if (expression->type == PV_TYPE_OPEN)
    return pv_lower_open_value(lower, expression);
  return pv_sum_variable(lower, pv_lower_sum(lower, expression));
}

pv_var *pv_lower_array(pv_lowering *lower, const pv_expression *array) {
  pv_var *variables = pv_scratch(lower->space, (size_t)array->count, sizeof *variables);
  for (int32_t i = 0; i < array->count; i++)
    variables[i] = pv_lower_integer(lower, array->items[i]);
  return variables;
}
