/* What both forms of expression share: the stack of operands, the depth, and the names of operators. */
#include "protocol/language/expressions.h"

#include <string.h>

void pv_push_operand(pv_reader *reader, const pv_expression *operand, const char *source) {
  PV_PUSH(reader->scratch, reader->operands, operand);
  PV_PUSH(reader->scratch, reader->sources, source);
}

const pv_expression *pv_pop_operand(pv_reader *reader) {
  reader->sources.count--;
  return reader->operands.at[--reader->operands.count];
}

bool pv_reduce(pv_reader *reader, const pv_operator *callee, int32_t first, const char *source, int32_t *blamed) {
  int32_t count = reader->operands.count - first;
  const pv_expression *const *arguments = count ? reader->operands.at + first : NULL;
  *blamed = -1;
  pv_fault fault;
  const pv_expression *result = callee ? pv_make_call(reader->model, callee, arguments, count, &fault)
                                       : pv_make_array(reader->model, arguments, count, &fault);
  if (!result) {
    *blamed = fault.argument >= 0 && fault.argument < count ? first + fault.argument : -1;
    return pv_reject(reader, "%s", fault.detail);
  }
  reader->operands.count = reader->sources.count = first;
  pv_push_operand(reader, result, source);
  return true;
}

bool pv_descend(pv_reader *reader) {
  return ++reader->nesting <= PV_DEEPEST_EXPRESSION ||
         pv_reject(reader, "the expression is nested more than %d levels deep", PV_DEEPEST_EXPRESSION);
}

void pv_ascend(pv_reader *reader) {
  reader->nesting--;
}

static void reject_operator(pv_reader *reader, const char *name) {
  if (pv_is_reserved_operator(name, strlen(name))) {
    pv_reject(reader, "\"%s\" is not supported yet%s", name,
              strcmp(name, "divide") == 0 ? "; div divides integers" : "");
    return;
  }
  pv_spelling spelling = {.word = name};
  const pv_operator *known = NULL;
  for (int32_t i = 0; (known = pv_operator_at(reader->catalogue, i)); i++) {
    if (known->infix && strcmp(known->infix, name) == 0)
      spelling = (pv_spelling){.word = name, .nearest = known->name};
    pv_spelling_offer(&spelling, known->name);
  }
  pv_reject(reader, "unknown operator \"%.100s\"%s", name, pv_spelling_advice(&spelling));
}

const pv_operator *pv_resolve_operator(pv_reader *reader, const char *name) {
  int32_t seen = pv_names_find(&reader->operator_names, name);
  if (seen >= 0)
    return reader->operators.at[seen];
  const pv_operator *found = pv_find_operator(reader->catalogue, name, strlen(name));
  if (!found) {
    reject_operator(reader, name);
    return NULL;
  }
  pv_names_add(&reader->operator_names, reader->scratch, found->name);
  PV_PUSH(reader->scratch, reader->operators, found);
  return found;
}

bool pv_push_task(pv_reader *reader, const char *id, const char *source) {
  int32_t task = 0;
  if (!pv_resolve_id(reader, id, "task", &reader->tasks, &task))
    return false;
  pv_push_operand(reader, pv_make_task(reader->model, task), source);
  return true;
}
