/* What both forms of expression share: the stack of operands, the depth, and the names of operators. */
#include "engine/model/language/limits.h"
#include "engine/model/language/open_calls.h"
#include "engine/model/language/typing.h"
#include "protocol/language/definitions.h"

#include <string.h>

void pv_push_operand(pv_reader *reader, const pv_expression *operand, const char *source) {
  PV_PUSH(reader->scratch, reader->operands, operand);
  PV_PUSH(reader->scratch, reader->sources, source);
}

const pv_expression *pv_pop_operand(pv_reader *reader) {
  reader->sources.count--;
  return reader->operands.at[--reader->operands.count];
}

static const pv_expression *make(pv_reader *reader, const pv_operator *callee, int32_t first, pv_fault *fault) {
  int32_t count = reader->operands.count - first;
  const pv_expression *const *arguments = count ? reader->operands.at + first : NULL;
  if (callee && callee->op == PV_OP_PREVIOUS) {
    if (!reader->in_improve)
      pv_blame(fault, -1, "previous can be used only in the objective's \"improve\"");
    else if (pv_check_count(callee, count, fault))
      return pv_make_previous(reader->model, reader->operands.at[first], fault);
    return NULL;
  }
  for (int32_t i = 0; reader->survey && i < count; i++)
    if (arguments[i] == &pv_unknown)
      return !callee || pv_check_count(callee, count, fault) ? &pv_unknown : NULL;
  return callee ? pv_make_call(reader->model, callee, arguments, count, fault)
                : pv_make_array(reader->model, arguments, count, fault);
}

static const pv_expression *call(pv_reader *reader, const pv_definition *definition, int32_t first) {
  int32_t count = reader->operands.count - first;
  int32_t wanted = definition->parameters.list.count;
  if (count == wanted)
    return reader->survey ? &pv_unknown : pv_call_definition(reader, definition, first);
  pv_reject(reader, "%.100s takes %d argument%s, not %d", definition->callee.name, wanted, wanted == 1 ? "" : "s",
            count);
  return NULL;
}

bool pv_reduce(pv_reader *reader, const pv_operator *callee, int32_t first, const char *source, int32_t *blamed) {
  int32_t count = reader->operands.count - first;
  *blamed = -1;
  if (reader->survey && callee && !pv_survey_call(reader, callee))
    return false;
  pv_fault fault;
  const pv_expression *result = pv_is_definition(callee) ? call(reader, (const pv_definition *)callee, first)
                                                         : make(reader, callee, first, &fault);
  if (!result && pv_is_definition(callee))
    return false;
  if (!result) {
    *blamed = fault.argument >= 0 && fault.argument < count ? first + fault.argument : -1;
    return pv_reject(reader, "%s", fault.detail);
  }
  reader->operands.count = reader->sources.count = first;
  pv_push_operand(reader, result, source);
  return true;
}

bool pv_push_decimal(pv_reader *reader, const char *digits, const char *source) {
  pv_fault fault;
  const pv_expression *decimal = pv_make_decimal(reader->model, digits, &fault);
  if (decimal)
    pv_push_operand(reader, decimal, source);
  return decimal || pv_reject(reader, "%s", fault.detail);
}

bool pv_divides_integers(const pv_reader *reader, const pv_operator *callee, int32_t first) {
  bool divides = callee && callee->system && strcmp(callee->name, "divide") == 0 && reader->operands.count == first + 2;
  for (int32_t i = first; divides && i < reader->operands.count; i++) {
    const pv_expression *operand = reader->operands.at[i];
    divides = operand != &pv_unknown && (operand->type == PV_TYPE_INT || operand->type == PV_TYPE_BOOL);
  }
  return divides;
}

bool pv_divide_exactly(pv_reader *reader, const pv_operator *callee) {
  pv_fault fault;
  const pv_expression **dividend = &reader->operands.at[reader->operands.count - 2];
  const pv_expression *converted = pv_make_conversion(reader->model, callee, *dividend, &fault);
  if (converted)
    *dividend = converted;
  return converted || pv_reject(reader, "%s", fault.detail);
}

bool pv_descend(pv_reader *reader) {
  pv_fault fault;
  return pv_check_nesting(reader->model, ++reader->nesting, &fault) || pv_reject(reader, "%s", fault.detail);
}

void pv_ascend(pv_reader *reader) {
  reader->nesting--;
}

static void reject_operator(pv_reader *reader, const char *name) {
  pv_spelling spelling = {.word = name};
  const pv_operator *known = NULL;
  for (int32_t i = 0; (known = pv_operator_at(reader->catalogue, i)); i++) {
    if (known->infix && strcmp(known->infix, name) == 0)
      spelling = (pv_spelling){.word = name, .nearest = known->name};
    pv_spelling_offer(&spelling, known->name);
  }
  if (reader->definitions)
    pv_spelling_offer_all(&spelling, &reader->definitions->names);
  pv_reject(reader, "unknown operator \"%.100s\"%s", name, pv_spelling_advice(&spelling));
}

const pv_expression *pv_look_up_name(pv_reader *reader, const char *name) {
  if (reader->survey)
    pv_survey_name(reader, name);
  return pv_scope_find(&reader->scope, name);
}

const pv_operator *pv_look_up_operator(pv_reader *reader, const char *name) {
  const pv_operator *found = pv_find_operator(reader->catalogue, name, strlen(name));
  const pv_definitions *definitions = found ? NULL : pv_definitions_of(reader);
  int32_t number = definitions ? pv_names_find(&definitions->names, name) : -1;
  return number < 0 ? found : &definitions->at[number].callee;
}

bool pv_names_task(const pv_reader *reader, const char *name) {
  return !pv_scope_find(&reader->scope, name) && pv_names_find(&reader->tasks, name) >= 0;
}

const pv_operator *pv_resolve_operator(pv_reader *reader, const char *name) {
  int32_t seen = pv_names_find(&reader->operator_names, name);
  if (seen >= 0)
    return reader->operators.at[seen];
  const pv_operator *found = pv_look_up_operator(reader, name);
  if (!found) {
    reject_operator(reader, name);
    return NULL;
  }
  pv_names_add(&reader->operator_names, reader->scratch, found->name);
  PV_PUSH(reader->scratch, reader->operators, found);
  return found;
}

bool pv_push_task(pv_reader *reader, const char *id, const char *source) {
  bool is_literal = source && (*source == '"' || *source == '\'');
  const pv_expression *parameter = is_literal ? NULL : pv_scope_find(&reader->scope, id);
  bool is_parameter = parameter && pv_scope_find(pv_outermost_scope(&reader->scope), id) != parameter;
  if (is_parameter && (parameter->type == PV_TYPE_TASK || pv_names_find(&reader->tasks, id) < 0)) {
    pv_push_operand(reader, parameter, source);
    return true;
  }
  int32_t task = 0;
  if (!pv_resolve_id(reader, id, "task", &reader->tasks, &task))
    return false;
  if (reader->named_tasks)
    reader->named_tasks[task] = true;
  pv_push_operand(reader, pv_make_task(reader->model, task), source);
  return true;
}
