#include "engine/model/language/build.h"

#include "engine/model/language/analysis.h"
#include "engine/model/language/forms.h"
#include "engine/model/language/limits.h"
#include "engine/model/language/open_calls.h"
#include "engine/model/language/typing.h"
#include "engine/support/integers.h"

#include <assert.h>

typedef const pv_expression *item;

static item keep(pv_model *model, pv_expression node) {
  pv_expression *kept = pv_keep(&model->memory, 1, sizeof *kept);
  *kept = node;
  return kept;
}

static const item *keep_list(pv_model *model, const item *items, int32_t count) {
  item *kept = pv_keep(&model->memory, (size_t)count, sizeof *kept);
  for (int32_t i = 0; i < count; i++)
    kept[i] = items[i];
  return kept;
}

static pv_expression leaf(pv_op op, pv_type type, int64_t value, int64_t low, int64_t high) {
  return (pv_expression){.op = op, .type = type, .depth = 1, .size = 1, .value = value, .low = low, .high = high};
}

item pv_make_integer(pv_model *model, int64_t value) {
  return keep(model, leaf(PV_OP_CONSTANT, PV_TYPE_INT, value, value, value));
}

item pv_make_boolean(pv_model *model, bool value) {
  return keep(model, leaf(PV_OP_CONSTANT, PV_TYPE_BOOL, value, value, value));
}

/* Until the model is finished, its horizon is the least that it can be. It is found once, and kept above 0 to say so.
 */
static void need_horizon(pv_model *model) {
  if (model->horizon == 0)
    model->horizon = pv_most(1, pv_model_horizon(model));
}

item pv_make_task(pv_model *model, int32_t task) {
  need_horizon(model);
  return keep(model, leaf(PV_OP_TASK, PV_TYPE_TASK, task, 0, 0));
}

/* Works out the rest of a node that has its `op`, `type` and items. */
static bool complete(pv_model *model, pv_expression *node, const char *name, pv_fault *fault) {
  int64_t size = pv_has_form(node) ? 1 + node->form->size : 1;
  int64_t depth = pv_has_form(node) ? node->form->depth : 0;
  for (int32_t i = 0; i < node->count; i++) {
    size += node->items[i]->size;
    depth = pv_most(depth, node->items[i]->depth);
  }
  /* An array of leaves is never refused, since declarations make them. It is counted where it is mentioned. */
  bool is_plain_list = node->op == PV_OP_ARRAY && depth <= 1;
  if (!is_plain_list && !(pv_check_nesting(model, depth + 1, fault) && pv_check_terms(model, size, fault)))
    return false;
  node->depth = (int16_t)(depth + 1);
  node->size = (int32_t)size;
  if (node->op >= PV_OP_MAKESPAN)
    model->measures |= 1U << (node->op - PV_OP_MAKESPAN);
  return pv_analyse(model, node) ||
         pv_blame(fault, -1,
                  "%s may overflow: its value can pass 2^60 in magnitude; narrow the variables or use smaller numbers",
                  name);
}

item pv_make_node(pv_model *model, pv_expression node, pv_fault *fault) {
  if (!pv_take_room(model, &model->term_count, node.count, fault))
    return NULL;
  node.items = keep_list(model, node.items, node.count);
  return complete(model, &node, "the expression", fault) ? keep(model, node) : NULL;
}

/* The list is already in the model's memory. */
static item array_of(pv_model *model, const item *items, int32_t count, pv_fault *fault) {
  pv_expression array = {.op = PV_OP_ARRAY, .type = PV_TYPE_ARRAY, .booleans = true, .count = count, .items = items};
  for (int32_t i = 0; i < count; i++) {
    if (items[i]->type == PV_TYPE_TASK) {
      pv_blame(fault, i, "an array cannot hold a task, only a term such as start(task)");
      return NULL;
    }
    array.has_open |= items[i]->type == PV_TYPE_OPEN || items[i]->has_open;
    array.nested |= items[i]->type == PV_TYPE_ARRAY;
    array.booleans &= items[i]->type == PV_TYPE_BOOL || items[i]->booleans;
  }
  return complete(model, &array, "an array", fault) ? keep(model, array) : NULL;
}

item pv_make_array(pv_model *model, const item *items, int32_t count, pv_fault *fault) {
  return array_of(model, keep_list(model, items, count), count, fault);
}

/* The items of an array, and of the arrays among them. */
static int64_t breadth(item node) {
  int64_t total = node->type == PV_TYPE_ARRAY ? node->count : 0;
  for (int32_t i = 0; node->nested && i < node->count; i++)
    total += breadth(node->items[i]);
  return total;
}

bool pv_count_mentions(pv_model *model, const item *arguments, int32_t count, pv_fault *fault) {
  int64_t items = 0;
  for (int32_t i = 0; i < count; i++) {
    items += breadth(arguments[i]);
    if (!pv_check_room(model, items + count, fault))
      return false;
  }
  model->term_count += items;
  model->other_count += count;
  return true;
}

/* Counts the items that are not arrays, on from `found`, and lists them unless `into` is NULL. */
static int32_t gather(const item *items, int32_t count, item *into, int32_t found) {
  for (int32_t i = 0; i < count; i++) {
    if (items[i]->type == PV_TYPE_ARRAY)
      found = gather(items[i]->items, items[i]->count, into, found);
    else if (into)
      into[found++] = items[i];
    else
      found++;
  }
  return found;
}

static const item *flatten(pv_model *model, const item *arguments, int32_t *count) {
  if (*count == 1 && arguments[0]->type == PV_TYPE_ARRAY && !arguments[0]->nested) {
    *count = arguments[0]->count;
    return arguments[0]->items;
  }
  item *flat = pv_keep(&model->memory, (size_t)gather(arguments, *count, NULL, 0), sizeof *flat);
  *count = gather(arguments, *count, flat, 0);
  return flat;
}

static pv_type type_of(const pv_expression *node) {
  assert(node->items);
  if (node->op == PV_OP_IF)
    return node->items[1]->type == PV_TYPE_BOOL ? node->items[2]->type : PV_TYPE_INT;
  if (node->op == PV_OP_ELEMENT)
    return node->items[0]->count && node->items[0]->booleans ? PV_TYPE_BOOL : PV_TYPE_INT;
  bool truth = node->op == PV_OP_RELATION || node->op == PV_OP_PRESENT || (node->op >= PV_OP_EQ && node->op < PV_OP_IF);
  return truth ? PV_TYPE_BOOL : PV_TYPE_INT;
}

static bool is_arithmetic_on_constants(const pv_expression *node) {
  if (node->op < PV_OP_ADD || node->op > PV_OP_MAX || node->partial || node->low != node->high)
    return false;
  for (int32_t i = 0; i < node->count; i++)
    if (node->items[i]->op != PV_OP_CONSTANT)
      return false;
  return true;
}

/* The items have been checked, and are in the model's memory. */
static item call_of(pv_model *model, const pv_operator *callee, const item *items, int32_t count, pv_fault *fault) {
  pv_expression call = {.op = callee->op, .count = count, .items = items, .relation = callee->relation};
  call.type = type_of(&call);
  if (!complete(model, &call, callee->name, fault))
    return NULL;
  return is_arithmetic_on_constants(&call) ? pv_make_integer(model, call.low) : keep(model, call);
}

static item flattened_call(pv_model *model, const pv_operator *callee, const item *arguments, int32_t count,
                           pv_fault *fault) {
  const item *flat = flatten(model, arguments, &count);
  if (!callee->relation)
    return call_of(model, callee, flat, count, fault);
  item array = array_of(model, flat, count, fault);
  if (array && pv_check_arguments(callee, &array, 1, fault))
    return call_of(model, callee, keep_list(model, &array, 1), 1, fault);
  fault->argument = -1;
  return NULL;
}

static item product_of(pv_model *model, const pv_operator *callee, const item *factors, int32_t count,
                       pv_fault *fault) {
  if (count == 1)
    return factors[0];
  int32_t half = (count + 1) / 2;
  item halves[2] = {product_of(model, callee, factors, half, fault)};
  halves[1] = halves[0] ? product_of(model, callee, factors + half, count - half, fault) : NULL;
  return halves[1] ? call_of(model, callee, keep_list(model, halves, 2), 2, fault) : NULL;
}

static bool selects_one_item(item array, item index) {
  return array->type == PV_TYPE_ARRAY && !array->partial && index->op == PV_OP_CONSTANT && index->value >= 0 &&
         index->value < array->count;
}

/* Each mention of a measure but the makespan is worked out afresh, like a sum over an array. */
static int64_t terms_of_measure(const pv_model *model, pv_op measure) {
  int64_t count = measure == PV_OP_MAKESPAN ? 0 : model->tasks.count;
  for (int32_t r = 0; measure == PV_OP_TOTAL_SETUP && r < model->resources.count; r++)
    count += 1 + model->resources.at[r].setup_count;
  return count;
}

static item open_call(pv_model *model, const pv_operator *callee, const pv_system *system, const item *arguments,
                      int32_t count, pv_fault *fault) {
  if (!pv_count_mentions(model, arguments, count, fault))
    return NULL;
  const pv_operation *operation = pv_find_operation(system, callee->name);
  if (operation && operation->flattens)
    arguments = flatten(model, arguments, &count);
  return pv_make_open_call(model, callee, system, arguments, count, fault);
}

item pv_make_call(pv_model *model, const pv_operator *callee, const item *arguments, int32_t count, pv_fault *fault) {
  if (callee->op == PV_OP_ELEMENT && count == 2 && selects_one_item(arguments[0], arguments[1]))
    return arguments[0]->items[arguments[1]->value];
  const pv_system *system = pv_system_of_call(callee, arguments, count);
  if (system)
    return open_call(model, callee, system, arguments, count, fault);
  if (callee->op >= PV_OP_MAKESPAN) {
    if (model->tasks.count == 0 && !model->situation && !model->may_lack_tasks) {
      pv_blame(fault, -1, "the %s needs at least one task", callee->name);
      return NULL;
    }
    need_horizon(model);
    if (!pv_take_room(model, &model->term_count, terms_of_measure(model, callee->op), fault))
      return NULL;
  }
  bool flattens = pv_flattens(callee);
  if (!(flattens && callee->relation) && !pv_check_arguments(callee, arguments, count, fault))
    return NULL;
  if (!pv_count_mentions(model, arguments, count, fault))
    return NULL;
  if (flattens)
    return flattened_call(model, callee, arguments, count, fault);
  if (callee->op == PV_OP_MUL)
    return product_of(model, callee, arguments, count, fault);
  return call_of(model, callee, keep_list(model, arguments, count), count, fault);
}

pv_expression pv_variable_of(pv_model *model, const pv_declaration *declaration) {
  pv_type type = declaration->system ? PV_TYPE_OPEN : declaration->is_bool ? PV_TYPE_BOOL : PV_TYPE_INT;
  pv_expression variable = leaf(PV_OP_VARIABLE, type, 0, declaration->min, declaration->max);
  variable.system = declaration->system;
  if (declaration->system)
    pv_note_system(model, declaration->system);
  return variable;
}

const pv_declaration *pv_declare(pv_model *model, pv_declaration declaration) {
  int32_t count = pv_values_in(&declaration);
  pv_expression like = pv_variable_of(model, &declaration);
  pv_expression *variables = pv_keep(&model->memory, (size_t)count, sizeof *variables);
  for (int32_t i = 0; i < count; i++) {
    variables[i] = like;
    variables[i].value = model->value_count + i;
  }
  declaration.first = model->value_count;
  declaration.expression = variables;
  if (declaration.size >= 0) {
    item *items = pv_keep(&model->memory, (size_t)count, sizeof *items);
    for (int32_t i = 0; i < count; i++)
      items[i] = &variables[i];
    pv_fault unused;
    declaration.expression = array_of(model, items, count, &unused);
  }
  PV_PUSH(&model->memory, model->declarations, declaration);
  model->value_count += count;
  return &model->declarations.at[model->declarations.count - 1];
}
