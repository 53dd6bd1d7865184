/* The builder has shown that every node's value fits, except in recursive definitions. */
#include "engine/model/language/evaluate.h"

#include "engine/model/checking/schedule.h"
#include "engine/model/language/open_evaluation.h"
#include "engine/model/language/predicates.h"
#include "engine/model/language/shape.h"
#include "engine/support/integers.h"

#include <stdlib.h>

enum { STEPS_FOR_A_NODE = 20 };

static void look_at(pv_evaluator *evaluator, const pv_solution *solution) {
  evaluator->solution = solution;
  evaluator->values = solution->values;
}

pv_evaluator pv_evaluator_for(const pv_model *model, const pv_solution *solution, pv_memory *memory) {
  pv_evaluator evaluator = {.memory = memory, .model = model, .most_effort = PV_MOST_EFFORT};
  for (int32_t c = 0; c < model->constraints.count; c++)
    evaluator.most_effort += STEPS_FOR_A_NODE * (int64_t)pv_least(model->constraints.at[c].require->size, 1000);
  look_at(&evaluator, solution);
  return evaluator;
}

/* Pushes the values of all its items, however nested, until one is undefined. */
static bool push_values(pv_evaluator *evaluator, const pv_expression *node) {
  if (node->op == PV_OP_ARRAY) {
    for (int32_t i = 0; i < node->count; i++)
      if (!push_values(evaluator, node->items[i]))
        return false;
    return true;
  }
  int64_t value = 0;
  if (!pv_evaluate(evaluator, node, &value))
    return false;
  PV_PUSH(evaluator->memory, evaluator->stack, value);
  return true;
}

static bool relation_holds(pv_evaluator *evaluator, const pv_expression *node) {
  int32_t base = evaluator->stack.count;
  bool holds = true;
  for (int32_t i = 0; holds && i < node->count; i++)
    holds = push_values(evaluator, node->items[i]);
  if (holds) {
    int64_t scratch = evaluator->stack.count + evaluator->stack.count % 2; /* aligned for any type */
    PV_RESERVE(evaluator->memory, evaluator->stack, scratch + 2 * (int64_t)(evaluator->stack.count - base) + 1);
    pv_argument arguments[PV_MOST_PARAMETERS] = {0};
    for (int32_t i = 0, next = base; i < node->count; next += arguments[i++].count) {
      arguments[i] = pv_shape_of(node->relation->parameters[i].shape, node->items[i]);
      arguments[i].values = evaluator->stack.at + next;
    }
    holds = node->relation->holds(arguments, evaluator->stack.at + scratch);
  }
  evaluator->stack.count = base;
  return holds;
}

static bool count_distinct(pv_evaluator *evaluator, const pv_expression *array, int64_t *value) {
  int32_t base = evaluator->stack.count;
  bool defined = push_values(evaluator, array);
  *value = defined && array->count ? pv_keep_distinct_values(evaluator->stack.at + base, array->count) : 0;
  evaluator->stack.count = base;
  return defined;
}

static bool count_equal(pv_evaluator *evaluator, const pv_expression *array, const pv_expression *sought,
                        int64_t *value) {
  int64_t wanted = 0;
  if (!pv_evaluate(evaluator, sought, &wanted))
    return false;
  *value = 0;
  for (int32_t i = 0; i < array->count; i++) {
    int64_t item = 0;
    if (!pv_evaluate(evaluator, array->items[i], &item))
      return false;
    *value += item == wanted;
  }
  return true;
}

static bool select_element(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  const pv_expression *array = node->items[0];
  int64_t index = 0;
  if (!pv_evaluate(evaluator, node->items[1], &index) || index < 0 || index >= array->count)
    return false;
  for (int32_t i = 0; array->partial && i < array->count; i++)
    if (i != index && array->items[i]->partial && !pv_evaluate(evaluator, array->items[i], value))
      return false;
  return pv_evaluate(evaluator, array->items[index], value);
}

static bool fits(__int128 exact) {
  return exact >= -PV_MAX_VALUE && exact <= PV_MAX_VALUE;
}

static int64_t held(pv_evaluator *evaluator, __int128 exact) {
  if (fits(exact))
    return (int64_t)exact;
  evaluator->doubt = PV_TOO_LARGE;
  return 0;
}

/* `factors` may be NULL. */
static bool add_up(pv_evaluator *evaluator, const pv_expression *terms, const pv_expression *factors, int64_t *value) {
  __int128 total = 0;
  for (int32_t i = 0; i < terms->count; i++) {
    int64_t term = 0;
    int64_t factor = 1;
    if (!pv_evaluate(evaluator, terms->items[i], &term) ||
        (factors && !pv_evaluate(evaluator, factors->items[i], &factor)))
      return false;
    total += held(evaluator, (__int128)term * factor);
  }
  *value = held(evaluator, total);
  return true;
}

static bool find_extreme(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  for (int32_t i = 0; i < node->count; i++) {
    int64_t item = 0;
    if (!pv_evaluate(evaluator, node->items[i], &item))
      return false;
    if (i == 0 || (node->op == PV_OP_MIN ? item < *value : item > *value))
      *value = item;
  }
  return node->count > 0;
}

/* An item that decides the matter lifts the doubt about those before it. The premise of `implies` counts negated. */
static bool any_item_is(pv_evaluator *evaluator, const pv_expression *node, bool truth) {
  pv_doubt doubt = evaluator->doubt;
  if (doubt)
    return false;
  for (int32_t i = 0; i < node->count; i++) {
    bool is_premise = i == 0 && node->op == PV_OP_IMPLIES;
    if ((pv_is_satisfied(evaluator, node->items[i]) != is_premise) == truth && !evaluator->doubt)
      return true;
    if (evaluator->doubt)
      doubt = evaluator->doubt;
    evaluator->doubt = PV_SURE;
  }
  evaluator->doubt = doubt;
  return false;
}

static bool recall(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  const pv_solution *now = evaluator->solution;
  look_at(evaluator, evaluator->previous);
  bool defined = pv_evaluate(evaluator, node->items[0], value);
  look_at(evaluator, now);
  return defined;
}

static __int128 power(int64_t base, int64_t exponent) {
  if (exponent > 2 && base >= -1 && base <= 1)
    exponent = 2 - exponent % 2;
  __int128 result = 1;
  for (; exponent > 0 && fits(result); exponent--)
    result *= base;
  return result;
}

/* An operator of one or two operands, all of which it needs. */
static bool apply(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  int64_t x = 0;
  int64_t y = 0;
  if (!pv_evaluate(evaluator, node->items[0], &x) || (node->count > 1 && !pv_evaluate(evaluator, node->items[1], &y)))
    return false;
  switch (node->op) {
  case PV_OP_DIV:
  case PV_OP_MOD:
    if (y == 0)
      return false;
    *value = node->op == PV_OP_DIV ? x / y : x % y;
    return true;
  case PV_OP_POW:
    *value = held(evaluator, power(x, y));
    return y >= 0;
  case PV_OP_SUB:
  case PV_OP_NEG:
    *value = held(evaluator, node->op == PV_OP_SUB ? x - y : -x);
    return true;
  case PV_OP_MUL:
    *value = held(evaluator, (__int128)x * y);
    return true;
  case PV_OP_ABS:
    *value = llabs(x);
    return true;
  case PV_OP_EQ:
  case PV_OP_IFF:
  case PV_OP_NOT:
    *value = x == y;
    return true;
  case PV_OP_NE:
  case PV_OP_XOR:
    *value = x != y;
    return true;
  case PV_OP_LT:
  case PV_OP_GE:
    *value = (x < y) == (node->op == PV_OP_LT);
    return true;
  default: /* "greater", and its opposite "at most" */
    *value = (x > y) == (node->op == PV_OP_GT);
    return true;
  }
}

static bool measure_task(const pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  const pv_placement *placed = &evaluator->solution->tasks[node->items[0]->value];
  const pv_task *task = &evaluator->model->tasks.at[node->items[0]->value];
  if (!placed->present)
    return false;
  *value = node->op == PV_OP_START      ? placed->start
           : node->op == PV_OP_END      ? placed->end
           : node->op == PV_OP_DURATION ? task->modes[placed->mode].duration - task->paused
           : node->op == PV_OP_MODE     ? task->first_mode + placed->mode
                                        : 1;
  return true;
}

int64_t pv_evaluate_measure(pv_evaluator *evaluator, pv_op measure) {
  pv_measured *known = &evaluator->measured[evaluator->solution == evaluator->previous][measure - PV_OP_MAKESPAN];
  if (known->solution != evaluator->solution)
    *known = (pv_measured){evaluator->solution, pv_measure_schedule(evaluator->model, evaluator->solution->tasks,
                                                                    measure, evaluator->memory)};
  return held(evaluator, known->value);
}

static bool compute(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  bool defined = true;
  switch (node->op) {
  case PV_OP_RELATION:
    *value = relation_holds(evaluator, node);
    return true;
  case PV_OP_OPEN:
    return pv_evaluate_open(evaluator, node, value);
  case PV_OP_ADD:
    return add_up(evaluator, node, NULL, value);
  case PV_OP_DOT:
    return add_up(evaluator, node->items[1], node->items[0], value);
  case PV_OP_MIN:
  case PV_OP_MAX:
    return find_extreme(evaluator, node, value);
  case PV_OP_IN:
    defined = count_equal(evaluator, node->items[1], node->items[0], value);
    *value = defined && *value > 0;
    return true;
  case PV_OP_AND:
    *value = !any_item_is(evaluator, node, false);
    return true;
  case PV_OP_OR:
  case PV_OP_IMPLIES:
    *value = any_item_is(evaluator, node, true);
    return true;
  case PV_OP_IF:
    return pv_evaluate(evaluator, node->items[pv_is_satisfied(evaluator, node->items[0]) ? 1 : 2], value);
  case PV_OP_ELEMENT:
    return select_element(evaluator, node, value);
  case PV_OP_COUNT:
    return count_equal(evaluator, node->items[0], node->items[1], value);
  case PV_OP_NVALUE:
    return count_distinct(evaluator, node->items[0], value);
  case PV_OP_START:
  case PV_OP_END:
  case PV_OP_DURATION:
  case PV_OP_PRESENT:
  case PV_OP_MODE:
    return measure_task(evaluator, node, value);
  case PV_OP_EXISTS:
  case PV_OP_COND:
  case PV_OP_CHOICE:
    *value = pv_form_holds(evaluator, node);
    return true;
  case PV_OP_PREVIOUS:
    return recall(evaluator, node, value);
  default:
    if (node->op < PV_OP_MAKESPAN)
      return apply(evaluator, node, value);
    *value = pv_evaluate_measure(evaluator, node->op);
    return true;
  }
}

bool pv_evaluate(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  evaluator->effort += evaluator->values != evaluator->solution->values;
  if (node->op == PV_OP_CONSTANT || node->op == PV_OP_VARIABLE) {
    *value = node->op == PV_OP_CONSTANT ? node->value : evaluator->values[node->value];
    if (node->type == PV_TYPE_OPEN && evaluator->values == evaluator->solution->values)
      *value = (int64_t)(intptr_t)(evaluator->solution->open->words.at + *value);
    return true;
  }
  if (compute(evaluator, node, value))
    return true;
  *value = 0; /* a Boolean with an undefined term is false */
  return node->type == PV_TYPE_BOOL;
}

bool pv_is_satisfied(pv_evaluator *evaluator, const pv_expression *boolean) {
  int64_t value = 0;
  return pv_evaluate(evaluator, boolean, &value) && value;
}
