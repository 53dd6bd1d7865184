/* Expressions as JSON: numbers, Booleans, arrays, {"operator": [argument, ...]}, and strings, which are text. */
#include "engine/model/language/limits.h"
#include "engine/model/language/open_calls.h"
#include "protocol/decimal.h"
#include "protocol/language/definitions.h"
#include "protocol/language/lexer.h"

#include <math.h>

static pv_value_reader push_tree;

static bool push_number(pv_reader *reader, const json_t *value) {
  double number = json_number_value(value);
  bool is_large = fabs(number) > (double)PV_JSON_MAX;
  if (is_large && json_is_integer(value))
    return pv_reject(reader, "the number is too large: integers lie within 2^53 - 1 of zero");
  if (is_large || number != floor(number))
    return pv_push_decimal(reader, pv_spell_decimal(number).text, NULL);
  pv_push_operand(reader, pv_make_integer(reader->model, (int64_t)number), NULL);
  return true;
}

static bool push_task(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  if (!json_is_string(value))
    return pv_reject_type(reader, value, "a task's id");
  return pv_push_task(reader, json_string_value(value), NULL);
}

static bool push_argument(pv_reader *reader, json_t *value, void *target) {
  bool is_task = json_is_string(value) && pv_names_task(reader, json_string_value(value));
  return is_task ? push_task(reader, value, target) : push_tree(reader, value, target);
}

static bool push_text_first(pv_reader *reader, json_t *value, void *target) {
  pv_path_step step = pv_current_step(reader);
  if (!step.key && step.index > 0)
    return push_tree(reader, value, target);
  const char *text = NULL;
  if (!pv_read_text(reader, value, &text))
    return false;
  pv_push_operand(reader, pv_make_text(reader->model, text), NULL);
  return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): it has been read, so it is bounded by PV_DEEPEST_EXPRESSION */
static bool has_point(json_t *value) {
  if (json_is_string(value))
    return pv_has_point(json_string_value(value), json_string_value(value) + json_string_length(value));
  for (size_t i = 0; i < json_array_size(value); i++)
    if (has_point(json_array_get(value, i)))
      return true;
  return json_is_object(value)
             ? json_object_size(value) == 1 && has_point(json_object_iter_value(json_object_iter(value)))
             : json_is_real(value);
}

/* Without a callee, the arguments make an array. */
static bool push_call(pv_reader *reader, const pv_operator *callee, json_t *arguments) {
  pv_value_reader *push = callee && callee->takes_task ? push_task : push_tree;
  if (pv_is_definition(callee))
    push = push_argument;
  else if (callee && callee->takes_text)
    push = push_text_first;
  int32_t first = reader->operands.count;
  if (!pv_descend(reader) ||
      !(json_is_array(arguments) ? pv_read_items(reader, arguments, push, NULL) : push(reader, arguments, NULL)))
    return false;
  pv_ascend(reader);
  if (pv_divides_integers(reader, callee, first) && has_point(arguments) && !pv_divide_exactly(reader, callee))
    return false;
  int32_t blamed = -1;
  if (pv_reduce(reader, callee, first, NULL, &blamed))
    return true;
  if (blamed < 0 || !json_is_array(arguments))
    return false;
  pv_enter_index(reader, (size_t)(blamed - first));
  return pv_reject(reader, "%s", reader->error->detail);
}

static bool push_operator(pv_reader *reader, json_t *arguments, void *target) {
  (void)target;
  const pv_operator *callee = pv_resolve_operator(reader, pv_current_step(reader).key);
  if (callee && pv_takes_clauses(callee))
    return pv_push_form(reader, callee->op, arguments);
  return callee && push_call(reader, callee, arguments);
}

static bool push_text(pv_reader *reader, const char *text) {
  const pv_expression *expression = pv_read_expression_text(reader, text);
  if (expression)
    pv_push_operand(reader, expression, NULL);
  return expression != NULL;
}

static bool push_tree(pv_reader *reader, json_t *value, void *target) {
  switch (json_typeof(value)) {
  case JSON_STRING:
    return push_text(reader, json_string_value(value));
  case JSON_INTEGER:
  case JSON_REAL:
    return push_number(reader, value);
  case JSON_TRUE:
  case JSON_FALSE:
    pv_push_operand(reader, pv_make_boolean(reader->model, json_is_true(value)), NULL);
    return true;
  case JSON_ARRAY:
    return push_call(reader, NULL, value);
  case JSON_OBJECT:
    if (json_object_size(value) == 1)
      return pv_read_members(reader, value, push_operator, target);
    return pv_reject(reader, "an expression has one key, its operator, as in {\"le\": [\"x\", 3]}; this has %zu",
                     json_object_size(value));
  default:
    return pv_reject_type(reader, value, "an expression");
  }
}

const pv_expression *pv_read_expression(pv_reader *reader, json_t *value) {
  bool accepted = push_tree(reader, value, NULL) && (!reader->model->is_open || pv_expect_no_plan(reader));
  return accepted ? pv_pop_operand(reader) : NULL;
}

static void push_leaves(pv_reader *reader, const pv_expression *expression) {
  if (expression->type != PV_TYPE_ARRAY)
    pv_push_operand(reader, expression, NULL);
  else
    for (int32_t i = 0; i < expression->count; i++)
      push_leaves(reader, expression->items[i]);
}

const pv_expression *pv_read_flat_array(pv_reader *reader, json_t *value) {
  const pv_expression *nested = pv_read_expression(reader, value);
  if (!nested)
    return NULL;
  pv_fault fault;
  if (!pv_take_room(reader->model, &reader->model->term_count, nested->size, &fault)) {
    pv_reject(reader, "%s", fault.detail);
    return NULL;
  }
  int32_t first = reader->operands.count;
  int32_t blamed = -1;
  push_leaves(reader, nested);
  return pv_reduce(reader, NULL, first, NULL, &blamed) ? pv_pop_operand(reader) : NULL;
}
