/* Lowering Boolean expressions: imposing them where their truth is known, and giving them a literal where it is not. */
#include "engine/model/language/forms.h"
#include "engine/model/lowering/guards/guards.h"
#include "engine/model/lowering/lowering.h"

#include <stdlib.h>

static pv_literal reify(pv_lowering *lower, const pv_expression *expression, const pv_literal *truth);

static pv_literal with_truth(pv_literal literal, bool truth) {
  return truth ? literal : pv_not(literal);
}

static void push(pv_lowering *lower, pv_literal literal) {
  PV_PUSH(&lower->space->memory, lower->conditions, literal);
}

static void post_either(pv_lowering *lower, pv_literal one, pv_literal other) {
  if (pv_is_refuted(lower->space, one))
    pv_tell(lower->space, other, PV_UNEXPLAINED);
  else
    pv_post_clause(lower->space, (pv_literal[]){one, other}, 2);
}

static void equate(pv_lowering *lower, pv_literal one, pv_literal other) {
  if (one.index != other.index || one.bound != other.bound) {
    post_either(lower, pv_not(one), other);
    post_either(lower, one, pv_not(other));
  }
}

/* Pops the literals from `first` on, which must not all hold. */
static void pop_nogood(pv_lowering *lower, int32_t first) {
  for (int32_t i = first; i < lower->conditions.count; i++)
    lower->conditions.at[i] = pv_not(lower->conditions.at[i]);
  pv_post_clause(lower->space, lower->conditions.at + first, lower->conditions.count - first);
  lower->conditions.count = first;
}

pv_literal pv_pop_conjunction(pv_lowering *lower, int32_t first, const pv_literal *truth) {
  pv_literal *literals = lower->conditions.at;
  int32_t end = lower->conditions.count;
  int32_t kept = lower->conditions.count = first;
  for (int32_t i = first; i < end; i++) {
    if (pv_is_refuted(lower->space, literals[i]))
      return PV_FALSE;
    if (!pv_holds(lower->space, literals[i]))
      literals[kept++] = literals[i];
  }
  if (kept - first <= 1)
    return kept == first ? PV_TRUE : literals[first];
  pv_literal all = truth ? *truth : pv_new_bool(lower->space);
  for (int32_t i = first; i < kept; i++)
    post_either(lower, pv_not(all), literals[i]);
  lower->conditions.count = kept;
  push(lower, pv_not(all));
  pop_nogood(lower, first);
  return all;
}

/* Whether having this truth makes it a conjunction of its items; and then, the truth of each. */
static bool is_conjunction(const pv_expression *expression, bool truth) {
  return truth ? expression->op == PV_OP_AND : expression->op == PV_OP_OR || expression->op == PV_OP_IMPLIES;
}

static bool item_truth(const pv_expression *expression, int32_t item) {
  return expression->op == PV_OP_AND || (expression->op == PV_OP_IMPLIES && item == 0);
}

/* Pushes literals that all hold exactly where the expression has this truth. */
static void push_conjuncts(pv_lowering *lower, const pv_expression *expression, bool truth) {
  if (expression->op == PV_OP_NOT)
    push_conjuncts(lower, expression->items[0], !truth);
  else if (!is_conjunction(expression, truth))
    push(lower, with_truth(reify(lower, expression, NULL), truth));
  else
    for (int32_t i = 0; i < expression->count; i++)
      push_conjuncts(lower, expression->items[i], item_truth(expression, i));
}

static pv_literal reify_choice(pv_lowering *lower, pv_literal condition, pv_literal yes, pv_literal no,
                               const pv_literal *truth) {
  pv_literal result = truth ? *truth : pv_new_bool(lower->space);
  for (int i = 0; i < 4; i++)
    pv_post_clause(
        lower->space,
        (pv_literal[]){with_truth(condition, i & 2), with_truth(i & 2 ? no : yes, i & 1), with_truth(result, !(i & 1))},
        3);
  return result;
}

static int ascending(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left;
  int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

/* `known` is the truth that it must have, if it is not NULL. */
static pv_literal lower_membership(pv_lowering *lower, const pv_expression *expression, const pv_literal *known) {
  pv_space *space = lower->space;
  pv_var x = pv_lower_integer(lower, expression->items[0]);
  int32_t count = expression->items[1]->count;
  const pv_var *items = pv_lower_array(lower, expression->items[1]);
  int64_t *values = pv_scratch(space, (size_t)count, sizeof *values);
  int32_t first = lower->conditions.count;
  int32_t fixed = 0;
  for (int32_t i = 0; i < count; i++)
    if (pv_is_fixed(space, items[i]))
      values[fixed++] = pv_min(space, items[i]);
    else
      push(lower, pv_not(pv_reify_equality(lower, x, items[i])));
  qsort(values, (size_t)fixed, sizeof *values, ascending);
  int32_t distinct = 0;
  for (int32_t i = 0; i < fixed; i++)
    if (i == 0 || values[i] != values[i - 1])
      values[distinct++] = values[i];
  pv_literal among = known && fixed == count ? *known : pv_new_bool(space);
  pv_post_membership(space, x, values, distinct, among, true);
  push(lower, pv_not(among));
  return pv_not(pv_pop_conjunction(lower, first, NULL));
}

static pv_argument lower_argument(pv_lowering *lower, const pv_expression *item, pv_shape shape) {
  if (shape == PV_ARRAY)
    return (pv_argument){.variables = pv_lower_array(lower, item), .count = item->count};
  int32_t columns = shape == PV_SCALAR ? 1 : item->count > 0 ? item->items[0]->count : 0;
  int32_t rows = shape == PV_SCALAR ? 1 : item->count;
  pv_var *variables = pv_scratch(lower->space, (size_t)rows * (size_t)columns, sizeof *variables);
  if (shape == PV_SCALAR) {
    variables[0] = pv_lower_integer(lower, item);
    return (pv_argument){.variables = variables, .count = 1};
  }
  for (int32_t row = 0; row < rows; row++)
    for (int32_t column = 0; column < columns; column++)
      variables[row * columns + column] = pv_lower_integer(lower, item->items[row]->items[column]);
  return (pv_argument){.variables = variables, .count = rows * columns, .rows = rows, .columns = columns};
}

static pv_literal lower_relation(pv_lowering *lower, const pv_expression *expression, const pv_literal *known) {
  pv_argument arguments[PV_MOST_PARAMETERS];
  for (int32_t i = 0; i < expression->count; i++)
    arguments[i] = lower_argument(lower, expression->items[i], expression->relation->parameters[i].shape);
  pv_literal truth = known ? *known : pv_new_bool(lower->space);
  /* The types were checked when the expression was made, so only its size can be refused. */
  if (pv_impose_reified(lower->space, expression->relation, arguments, expression->count, lower->consistency, truth))
    pv_memory_exhausted();
  return truth;
}

static bool is_comparison(const pv_expression *expression) {
  return expression->op >= PV_OP_EQ && expression->op <= PV_OP_GE;
}

static bool has_partial_item(const pv_expression *expression) {
  for (int32_t i = 0; i < expression->count; i++)
    if (expression->items[i]->partial)
      return true;
  return false;
}

/* A Boolean expression over integers, where those are defined. */
static pv_literal lower_atom(pv_lowering *lower, const pv_expression *expression, const pv_literal *known) {
  if (is_comparison(expression))
    return pv_reify_comparison(lower, pv_lower_difference(lower, expression->items[0], expression->items[1]),
                               expression->op, known);
  if (expression->op == PV_OP_IN)
    return lower_membership(lower, expression, known);
  if (expression->op == PV_OP_RELATION)
    return lower_relation(lower, expression, known);
  if (expression->op == PV_OP_OPEN)
    return pv_lower_open_test(lower, expression, known);
  if (pv_has_form(expression))
    return pv_lower_form(lower, expression, known);
  return pv_is_true(pv_lower_function(lower, expression, NULL));
}

static pv_literal reify_atom(pv_lowering *lower, const pv_expression *expression, const pv_literal *truth) {
  bool must_be_defined = lower->must_be_defined;
  int32_t first = lower->conditions.count;
  lower->must_be_defined = truth && pv_holds(lower->space, *truth);
  push(lower, lower_atom(lower, expression, lower->must_be_defined || !has_partial_item(expression) ? truth : NULL));
  lower->must_be_defined = must_be_defined;
  return pv_pop_conjunction(lower, first, truth);
}

/* It uses `truth`, if that is not NULL, where it would otherwise make a Boolean. The caller then equates the two. */
static pv_literal reify(pv_lowering *lower, const pv_expression *expression, const pv_literal *truth) {
  const pv_expression *const *items = expression->items;
  pv_literal negation = truth ? pv_not(*truth) : PV_TRUE;
  int32_t first = lower->conditions.count;
  switch (expression->op) {
  case PV_OP_CONSTANT:
    return expression->value ? PV_TRUE : PV_FALSE;
  case PV_OP_PREVIOUS:
    return pv_lower_previous(lower, expression) ? PV_TRUE : PV_FALSE;
  case PV_OP_VARIABLE:
    return pv_is_true(lower->variables[expression->value]);
  case PV_OP_PRESENT:
    return lower->schedule->tasks[items[0]->value].present;
  case PV_OP_NOT:
    return pv_not(reify(lower, items[0], truth ? &negation : NULL));
  case PV_OP_AND:
    push_conjuncts(lower, expression, true);
    return pv_pop_conjunction(lower, first, truth);
  case PV_OP_OR:
  case PV_OP_IMPLIES:
    push_conjuncts(lower, expression, false);
    return pv_not(pv_pop_conjunction(lower, first, truth ? &negation : NULL));
  case PV_OP_XOR:
  case PV_OP_IFF:
  case PV_OP_IF: {
    pv_literal condition = reify(lower, items[0], NULL);
    pv_literal yes = with_truth(reify(lower, items[1], NULL), expression->op != PV_OP_XOR);
    pv_literal no = expression->op == PV_OP_IF ? reify(lower, items[2], NULL) : pv_not(yes);
    return reify_choice(lower, condition, yes, no, truth);
  }
  default:
    return reify_atom(lower, expression, truth);
  }
}

pv_literal pv_lower_boolean(pv_lowering *lower, const pv_expression *expression) {
  return reify(lower, expression, NULL);
}

/* `variable == function(...)` needs no variable for the function's result. */
static bool impose_definition(pv_lowering *lower, const pv_expression *left, const pv_expression *right) {
  bool is_product =
      right->op == PV_OP_MUL && right->items[0]->op == PV_OP_VARIABLE && right->items[1]->op == PV_OP_VARIABLE;
  if (!(is_product || pv_is_function(right)) || (left->op != PV_OP_VARIABLE && left->op != PV_OP_CONSTANT))
    return false;
  pv_var result = pv_lower_integer(lower, left);
  pv_lower_function(lower, right, &result);
  return true;
}

static void impose_comparison(pv_lowering *lower, const pv_expression *expression, pv_op op, pv_literal condition) {
  const pv_expression *const *items = expression->items;
  bool must_be_defined = lower->must_be_defined;
  int32_t first = lower->conditions.count;
  lower->must_be_defined = pv_holds(lower->space, condition);
  if (op != PV_OP_EQ || !lower->must_be_defined ||
      !(impose_definition(lower, items[0], items[1]) || impose_definition(lower, items[1], items[0])))
    pv_impose_comparison(lower, pv_lower_difference(lower, items[0], items[1]), op, condition);
  while (lower->conditions.count > first)
    post_either(lower, pv_not(condition), lower->conditions.at[--lower->conditions.count]);
  lower->must_be_defined = must_be_defined;
}

static bool is_equivalence(const pv_expression *expression) {
  pv_op op = expression->op;
  return op == PV_OP_IFF || op == PV_OP_XOR ||
         ((op == PV_OP_EQ || op == PV_OP_NE) && expression->items[0]->type == PV_TYPE_BOOL &&
          expression->items[1]->type == PV_TYPE_BOOL && expression->items[0]->count + expression->items[1]->count > 0);
}

static void impose_equivalence(pv_lowering *lower, const pv_expression *expression, bool truth) {
  int simpler = expression->items[1]->op == PV_OP_VARIABLE;
  bool same = truth == (expression->op == PV_OP_IFF || expression->op == PV_OP_EQ);
  pv_literal literal = with_truth(reify(lower, expression->items[simpler], NULL), same);
  equate(lower, literal, reify(lower, expression->items[!simpler], &literal));
}

void pv_impose_expression(pv_lowering *lower, const pv_expression *expression, bool truth, pv_literal condition) {
  bool certain = pv_holds(lower->space, condition);
  int32_t first = lower->conditions.count;
  if (lower->space->failed || pv_is_refuted(lower->space, condition))
    return;
  if (expression->op == PV_OP_NOT) {
    pv_impose_expression(lower, expression->items[0], !truth, condition);
  } else if (is_conjunction(expression, truth)) {
    for (int32_t i = 0; i < expression->count; i++)
      pv_impose_expression(lower, expression->items[i], item_truth(expression, i), condition);
  } else if (certain && expression->op == PV_OP_IMPLIES) {
    pv_impose_expression(lower, expression->items[1], true, reify(lower, expression->items[0], NULL));
  } else if (is_conjunction(expression, !truth)) {
    push(lower, condition);
    push_conjuncts(lower, expression, !truth);
    pop_nogood(lower, first);
  } else if (certain && is_equivalence(expression)) {
    impose_equivalence(lower, expression, truth);
  } else if (is_comparison(expression) && (truth || !has_partial_item(expression))) {
    impose_comparison(lower, expression, truth ? expression->op : pv_opposite(expression->op), condition);
  } else {
    pv_literal known = with_truth(PV_TRUE, truth);
    post_either(lower, pv_not(condition), with_truth(reify(lower, expression, certain ? &known : NULL), truth));
  }
}
