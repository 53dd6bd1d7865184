/* Lowering the integer operators that are not linear. Where one may be undefined, its operand is replaced by one that
 * is the same where it is defined, and some harmless value elsewhere. */
#include "engine/model/language/range.h"
#include "engine/model/lowering/lowering.h"
#include "engine/support/integers.h"

#include <assert.h>

static pv_tuple memo_key(pv_var x, pv_var y) {
  return (pv_tuple){x.index, y.index, x.offset, y.offset};
}

const pv_var *pv_recall(const pv_lowering *lower, int memo, pv_var x, pv_var y) {
  int32_t known = pv_table_get(&lower->memos[memo], memo_key(x, y));
  return known ? &lower->results.at[known - 1] : NULL;
}

void pv_remember(pv_lowering *lower, int memo, pv_var x, pv_var y, pv_var result) {
  pv_memory *memory = &lower->space->memory;
  PV_RESERVE(memory, lower->results, (int64_t)lower->results.count + 1);
  assert(lower->results.at);
  lower->results.at[lower->results.count++] = result;
  pv_table_put(&lower->memos[memo], memory, memo_key(x, y), lower->results.count);
}

void pv_needs(pv_lowering *lower, pv_literal defined) {
  if (lower->must_be_defined)
    pv_tell(lower->space, defined, PV_UNEXPLAINED);
  else
    PV_PUSH(&lower->space->memory, lower->conditions, defined);
}

static pv_var undefined(pv_lowering *lower) {
  pv_needs(lower, PV_FALSE);
  return pv_constant(0);
}

static pv_range range_of(const pv_space *space, pv_var x) {
  return (pv_range){pv_min(space, x), pv_max(space, x)};
}

static pv_var make_result(pv_lowering *lower, pv_range range, const pv_var *result) {
  if (result)
    return *result;
  return range.low == range.high ? pv_constant(range.low) : pv_new_int(lower->space, range.low, range.high);
}

/* A result that was given may be wider than the term, and would overflow where the term does not. */
static void remember_within(pv_lowering *lower, int memo, pv_var x, pv_var y, pv_var result, pv_range range) {
  pv_space *space = lower->space;
  if (pv_level_of(space) == 0) {
    pv_set_min(space, result, range.low, PV_UNEXPLAINED);
    pv_set_max(space, result, range.high, PV_UNEXPLAINED);
  }
  if (pv_min(space, result) >= range.low && pv_max(space, result) <= range.high)
    pv_remember(lower, memo, x, y, result);
}

static pv_range hull(const pv_space *space, const pv_var *variables, int32_t count) {
  pv_range range = range_of(space, variables[0]);
  for (int32_t i = 1; i < count; i++)
    range =
        (pv_range){pv_least(range.low, pv_min(space, variables[i])), pv_most(range.high, pv_max(space, variables[i]))};
  return range;
}

static pv_var select_item(pv_lowering *lower, const pv_var *array, int32_t count, pv_var index, const pv_var *result) {
  pv_space *space = lower->space;
  int32_t first = (int32_t)pv_most(pv_min(space, index), 0);
  int32_t last = (int32_t)pv_least(pv_max(space, index), count - 1);
  if (first == last && !result)
    return array[first];
  pv_var element = make_result(lower, hull(space, array + first, last - first + 1), result);
  pv_post_element(space, array, count, index, element, lower->consistency);
  return element;
}

static pv_var choose(pv_lowering *lower, pv_literal condition, pv_var yes, pv_var no, const pv_var *result) {
  return select_item(lower, (pv_var[]){no, yes}, 2, pv_as_int(lower->space, condition), result);
}

pv_var pv_lower_choice(pv_lowering *lower, pv_literal condition, pv_var yes, pv_var no) {
  return choose(lower, condition, yes, no, NULL);
}

static pv_var maximum(pv_lowering *lower, const pv_var *variables, int32_t count, const pv_var *result) {
  if (count == 1 && !result)
    return variables[0];
  pv_range range = hull(lower->space, variables, count);
  for (int32_t i = 0; i < count; i++)
    range.low = pv_most(range.low, pv_min(lower->space, variables[i]));
  pv_var greatest = make_result(lower, range, result);
  pv_post_maximum(lower->space, variables, count, greatest);
  return greatest;
}

/* Needs x >= limit, which may hold. */
static pv_var at_least(pv_lowering *lower, pv_var x, int64_t limit) {
  pv_needs(lower, pv_at_least(x, limit));
  return pv_min(lower->space, x) >= limit ? x : maximum(lower, (pv_var[]){x, pv_constant(limit)}, 2, NULL);
}

/* Needs y != 0, which may hold. */
static pv_var nonzero(pv_lowering *lower, pv_var y) {
  pv_space *space = lower->space;
  if (lower->must_be_defined)
    pv_remove(space, y, 0, PV_UNEXPLAINED);
  if (lower->must_be_defined || !pv_contains(space, y, 0))
    return y;
  pv_literal zero = pv_equals(space, y, 0);
  pv_needs(lower, pv_not(zero));
  pv_var divisor = choose(lower, zero, pv_constant(pv_max(space, y) > 0 ? 1 : -1), y, NULL);
  pv_remove(space, divisor, 0, PV_UNEXPLAINED);
  return divisor;
}

static pv_var binary(pv_lowering *lower, pv_op op, pv_var x, pv_var y, const pv_var *result) {
  static const struct {
    int memo;
    void (*post)(pv_space *, pv_var, pv_var, pv_var);
  } rules[] = {[PV_OP_MUL] = {PV_MEMO_MUL, pv_post_product},
               [PV_OP_DIV] = {PV_MEMO_DIV, pv_post_quotient},
               [PV_OP_MOD] = {PV_MEMO_MOD, pv_post_remainder},
               [PV_OP_POW] = {PV_MEMO_POW, pv_post_power}};
  const pv_var *known = result ? NULL : pv_recall(lower, rules[op].memo, x, y);
  if (known)
    return *known;
  pv_range range = {0, 0};
  bool fits = pv_range_of(op, range_of(lower->space, x), range_of(lower->space, y), &range);
  if (!result && !fits) {
    lower->overflowed = true;
    return pv_constant(0);
  }
  pv_var z = make_result(lower, range, result);
  rules[op].post(lower->space, x, y, z);
  if (fits)
    remember_within(lower, rules[op].memo, x, y, z, range);
  return z;
}

pv_var pv_lower_product(pv_lowering *lower, pv_var x, pv_var y) {
  return x.index <= y.index ? binary(lower, PV_OP_MUL, x, y, NULL) : binary(lower, PV_OP_MUL, y, x, NULL);
}

static pv_var partial_binary(pv_lowering *lower, const pv_expression *expression, const pv_var *result) {
  pv_space *space = lower->space;
  pv_var x = pv_lower_integer(lower, expression->items[0]);
  pv_var y = pv_lower_integer(lower, expression->items[1]);
  if (expression->op == PV_OP_POW)
    return pv_max(space, y) < 0 ? undefined(lower) : binary(lower, PV_OP_POW, x, at_least(lower, y, 0), result);
  if (pv_is_fixed(space, y) && pv_min(space, y) == 0)
    return undefined(lower);
  return binary(lower, expression->op, x, nonzero(lower, y), result);
}

static pv_var absolute(pv_lowering *lower, pv_var x, const pv_var *result) {
  pv_space *space = lower->space;
  if (!result && (pv_min(space, x) >= 0 || pv_max(space, x) <= 0))
    return pv_min(space, x) >= 0 ? x : pv_negate(x);
  const pv_var *known = result ? NULL : pv_recall(lower, PV_MEMO_ABS, x, x);
  if (known)
    return *known;
  pv_range range = {0, pv_most(pv_max(space, x), -pv_min(space, x))};
  pv_var z = make_result(lower, range, result);
  pv_post_absolute(space, x, z, lower->consistency);
  remember_within(lower, PV_MEMO_ABS, x, x, z, range);
  return z;
}

static pv_var extreme(pv_lowering *lower, const pv_expression *expression, const pv_var *result) {
  if (expression->count == 0)
    return undefined(lower);
  pv_var *items = pv_lower_array(lower, expression);
  if (expression->op == PV_OP_MAX)
    return maximum(lower, items, expression->count, result);
  for (int32_t i = 0; i < expression->count; i++)
    items[i] = pv_negate(items[i]);
  pv_var negated = result ? pv_negate(*result) : pv_constant(0);
  return pv_negate(maximum(lower, items, expression->count, result ? &negated : NULL));
}

static pv_var element(pv_lowering *lower, const pv_expression *expression, const pv_var *result) {
  int32_t count = expression->items[0]->count;
  const pv_var *array = pv_lower_array(lower, expression->items[0]);
  pv_var index = pv_lower_integer(lower, expression->items[1]);
  if (pv_max(lower->space, index) < 0 || count == 0)
    return undefined(lower);
  index = at_least(lower, index, 0);
  if (pv_min(lower->space, index) >= count)
    return undefined(lower);
  index = pv_negate(at_least(lower, pv_negate(index), 1 - count));
  return lower->space->failed ? pv_constant(0) : select_item(lower, array, count, index, result);
}

pv_branch_mark pv_enter_branch(pv_lowering *lower) {
  pv_branch_mark mark = {lower->must_be_defined, lower->conditions.count};
  lower->must_be_defined = false;
  return mark;
}

void pv_leave_branch(pv_lowering *lower, pv_branch_mark mark, pv_literal taken) {
  pv_literal defined = pv_pop_conjunction(lower, mark.first, NULL);
  pv_needs(lower, taken);
  pv_needs(lower, pv_not(defined));
  pv_literal spoilt = pv_pop_conjunction(lower, mark.first, NULL);
  lower->must_be_defined = mark.must_be_defined;
  pv_needs(lower, pv_not(spoilt));
}

static pv_var branch(pv_lowering *lower, const pv_expression *expression, pv_literal taken) {
  pv_branch_mark mark = pv_enter_branch(lower);
  pv_var value = pv_lower_integer(lower, expression);
  pv_leave_branch(lower, mark, taken);
  return value;
}

static pv_var conditional(pv_lowering *lower, const pv_expression *expression, const pv_var *result) {
  pv_literal condition = pv_lower_boolean(lower, expression->items[0]);
  pv_var yes = branch(lower, expression->items[1], condition);
  pv_var no = branch(lower, expression->items[2], pv_not(condition));
  return choose(lower, condition, yes, no, result);
}

static pv_var distinct_values(pv_lowering *lower, const pv_expression *array, const pv_var *result) {
  const pv_var *items = pv_lower_array(lower, array);
  pv_var distinct = make_result(lower, (pv_range){array->count > 0, array->count}, result);
  pv_post_nvalue(lower->space, items, array->count, distinct);
  return distinct;
}

bool pv_is_function(const pv_expression *expression) {
  pv_op op = expression->op;
  return (op >= PV_OP_DIV && op <= PV_OP_MAX) || op == PV_OP_NVALUE ||
         (expression->type == PV_TYPE_INT && (op == PV_OP_IF || op == PV_OP_ELEMENT));
}

pv_var pv_lower_function(pv_lowering *lower, const pv_expression *expression, const pv_var *result) {
  switch (expression->op) {
  case PV_OP_MUL:
    return binary(lower, PV_OP_MUL, pv_lower_integer(lower, expression->items[0]),
                  pv_lower_integer(lower, expression->items[1]), result);
  case PV_OP_DIV:
  case PV_OP_MOD:
  case PV_OP_POW:
    return partial_binary(lower, expression, result);
  case PV_OP_ABS:
    return absolute(lower, pv_lower_integer(lower, expression->items[0]), result);
  case PV_OP_MIN:
  case PV_OP_MAX:
    return extreme(lower, expression, result);
  case PV_OP_ELEMENT:
    return element(lower, expression, result);
  case PV_OP_IF:
    return conditional(lower, expression, result);
  default:
    return distinct_values(lower, expression->items[0], result);
  }
}
