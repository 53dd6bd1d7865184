#include "engine/model/language/open_calls.h"

#include "engine/kernel/sink.h"
#include "engine/model/language/typing.h"
#include "engine/systems/systems.h"

#include <string.h>

typedef const pv_expression *item;

const pv_operation pv_unifies = {.name = "eq", .takes = "ss", .gives = PV_SORT_BOOLEAN};
const pv_operation pv_differs = {.name = "ne", .takes = "ss", .gives = PV_SORT_BOOLEAN};

void pv_note_system(pv_model *model, const pv_system *system) {
  model->is_open = true;
  model->is_approximate |= system->is_approximate;
}

static item make_node(pv_model *model, pv_type type, pv_open_node about, const item *items, int32_t count,
                      pv_fault *fault) {
  pv_open_node *kept = pv_keep(&model->memory, 1, sizeof *kept);
  *kept = about;
  if (about.system)
    pv_note_system(model, about.system);
  return pv_make_node(
      model, (pv_expression){.op = PV_OP_OPEN, .type = type, .count = count, .items = items, .open = kept}, fault);
}

static item apply(pv_model *model, const pv_system *system, const pv_operation *operation, const item *items,
                  int32_t count, pv_fault *fault) {
  pv_type type = operation->gives == PV_SORT_BOOLEAN   ? PV_TYPE_BOOL
                 : operation->gives == PV_SORT_INTEGER ? PV_TYPE_INT
                                                       : PV_TYPE_OPEN;
  return make_node(model, type, (pv_open_node){.system = system, .operation = operation}, items, count, fault);
}

static const pv_operation *find_conversion(const pv_system *system, char letter) {
  for (const pv_operation *operation = system->operations; operation && operation->takes; operation++)
    if (!operation->name && operation->takes[0] == letter)
      return operation;
  return NULL;
}

static const pv_operation *find_own(const pv_system *system, const char *name) {
  for (const pv_operation *operation = system->operations; operation && operation->takes; operation++)
    if (operation->name && strcmp(operation->name, name) == 0)
      return operation;
  return NULL;
}

const pv_operation *pv_find_operation(const pv_system *system, const char *name) {
  const pv_operation *own = find_own(system, name);
  if (own || find_own(system, "eq"))
    return own;
  return strcmp(name, "eq") == 0 ? &pv_unifies : strcmp(name, "ne") == 0 ? &pv_differs : NULL;
}

item pv_make_decimal(pv_model *model, const char *text, pv_fault *fault) {
  const pv_operation *reading = find_conversion(&pv_real_system, 't');
  pv_sink sink = pv_sink_in(&model->memory);
  if (!reading || reading->evaluate(reading, &(pv_formula){.sort = PV_SORT_TEXT, .text = text}, 1, &sink) != PV_YES) {
    pv_blame(fault, -1, "%.40s is too large a number", text);
    return NULL;
  }
  pv_open_node about = {.system = &pv_real_system,
                        .value = pv_sink_words(&sink),
                        .text = pv_keep_text(&model->memory, text, strlen(text))};
  return make_node(model, PV_TYPE_OPEN, about, NULL, 0, fault);
}

item pv_make_text(pv_model *model, const char *text) {
  pv_open_node *about = pv_keep(&model->memory, 1, sizeof *about);
  pv_expression *node = pv_keep(&model->memory, 1, sizeof *node);
  about->text = pv_keep_text(&model->memory, text, strlen(text));
  *node = (pv_expression){.op = PV_OP_OPEN, .type = PV_TYPE_TEXT, .depth = 1, .size = 1, .open = about};
  return node;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static const pv_system *first_system(const item *items, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (items[i]->type == PV_TYPE_OPEN || items[i]->has_open)
      return items[i]->has_open ? first_system(items[i]->items, items[i]->count) : pv_system_of_value(items[i]);
  return NULL;
}

const pv_system *pv_system_of_call(const pv_operator *callee, const item *arguments, int32_t count) {
  const pv_system *system = first_system(arguments, count);
  return callee->system && !(system && pv_find_operation(system, callee->name)) ? callee->system : system;
}

typedef struct typing {
  pv_model *model;
  const pv_system *system;
  const char *name;
  pv_fault *fault;
} typing;

static bool is_integer(item node) {
  return node->type == PV_TYPE_INT || node->type == PV_TYPE_BOOL;
}

static bool is_list(item node) {
  return node->type == PV_TYPE_ARRAY && !node->nested && !node->has_open;
}

static item refuse(const typing *job, int32_t position, const char *wanted, const char *kind, item node) {
  char described[PV_LONGEST_TYPE];
  pv_blame(job->fault, position, "%s needs %s%s here, not %s", job->name, wanted, kind,
           pv_describe_type(node, described));
  return NULL;
}

static item as_own(const typing *job, item node, int32_t position) {
  if (pv_system_of_value(node) == job->system)
    return node;
  const pv_operation *conversion = is_integer(node) ? find_conversion(job->system, 'i')
                                   : is_list(node)  ? find_conversion(job->system, 'a')
                                                    : NULL;
  return conversion ? apply(job->model, job->system, conversion, &node, 1, job->fault)
                    : refuse(job, position, pv_article_of(job->system), job->system->name, node);
}

item pv_make_conversion(pv_model *model, const pv_operator *callee, item node, pv_fault *fault) {
  return as_own(&(typing){model, callee->system, callee->name, fault}, node, -1);
}

static item as_own_array(const typing *job, item node, int32_t position) {
  if (node->type != PV_TYPE_ARRAY)
    return refuse(job, position, "an array of type ", job->system->name, node);
  item *items = pv_allocate(&job->model->memory, (size_t)node->count, sizeof *items);
  for (int32_t i = 0; i < node->count; i++)
    if (!(items[i] = as_own(job, node->items[i], position)))
      return NULL;
  item array = pv_make_array(job->model, items, node->count, job->fault);
  pv_release(&job->model->memory, (void *)items);
  return array;
}

static item as_letter(const typing *job, char letter, item node, int32_t position) {
  switch (letter) {
  case 's':
    return as_own(job, node, position);
  case 'S':
    return as_own_array(job, node, position);
  case 'i':
    return is_integer(node) ? node : refuse(job, position, "an integer", "", node);
  case 'b':
    return node->type == PV_TYPE_BOOL ? node : refuse(job, position, "a Boolean", "", node);
  case 'a':
    return is_list(node) ? node : refuse(job, position, "a flat array of integers", "", node);
  default:
    return node->type == PV_TYPE_TEXT ? node : refuse(job, position, "a text in quotes", "", node);
  }
}

static bool check_call(const pv_operator *callee, const pv_system *system, const pv_operation *operation,
                       const item *arguments, int32_t count, pv_fault *fault) {
  if (!operation) {
    int32_t position = 0;
    while (position + 1 < count && !first_system(&arguments[position], 1))
      position++;
    return pv_blame(fault, position, "%s does not take %s%s", callee->name, pv_article_of(system), system->name);
  }
  if (strcmp(callee->name, "divide") == 0 && count == 2 && is_integer(arguments[0]) && is_integer(arguments[1]))
    return pv_blame(fault, -1, "\"/\" does not divide integers; write div(a, b), which truncates toward zero");
  if (strcmp(callee->name, "dot") == 0 && count == 2 && arguments[0]->type == PV_TYPE_ARRAY &&
      arguments[1]->type == PV_TYPE_ARRAY && !pv_check_dot(arguments, fault))
    return false;
  return pv_check_letter_count(callee->name, operation->takes, count, fault);
}

item pv_make_open_call(pv_model *model, const pv_operator *callee, const pv_system *system, const item *arguments,
                       int32_t count, pv_fault *fault) {
  const pv_operation *operation = pv_find_operation(system, callee->name);
  if (!check_call(callee, system, operation, arguments, count, fault))
    return NULL;
  typing job = {model, system, callee->name, fault};
  int32_t letters = (int32_t)strcspn(operation->takes, "+*");
  item *operands = pv_allocate(&model->memory, (size_t)count, sizeof *operands);
  for (int32_t i = 0; i < count; i++)
    if (!(operands[i] = as_letter(&job, operation->takes[i < letters ? i : letters - 1], arguments[i],
                                  operation->flattens ? -1 : i)))
      return NULL;
  item call = apply(model, system, operation, operands, count, fault);
  pv_release(&model->memory, (void *)operands);
  return call;
}
