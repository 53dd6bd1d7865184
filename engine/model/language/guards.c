/* What `exists`, `cond` and `choice` mean. */
#include "engine/model/language/witness.h"

#include <pthread.h>

/* In bytes: how much stack may be used before its size is looked up, and how much is then kept in hand. */
enum { SHALLOW_STACK = 64 << 10, SPARE_STACK = 512 << 10 };

static uintptr_t end_of_stack(void) {
  pthread_attr_t attributes;
  void *end = NULL;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes))
    return UINTPTR_MAX - SPARE_STACK;
  pthread_attr_getstack(&attributes, &end, &size);
  pthread_attr_destroy(&attributes);
  return (uintptr_t)end;
}

/* The count of calls does not bound the stack, since each may lie deep inside an expression. */
static bool has_stack(pv_evaluator *evaluator) {
  uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  if (here > evaluator->stack_start)
    evaluator->stack_start = here;
  if (evaluator->stack_start - here < SHALLOW_STACK)
    return true;
  if (!evaluator->stack_end)
    evaluator->stack_end = end_of_stack();
  return here > evaluator->stack_end + SPARE_STACK;
}

static bool clause_holds(pv_evaluator *evaluator, const pv_expression *node, int32_t c, bool with_body) {
  pv_clause_question question = {evaluator->solution, node->form, node->count, &node->form->clauses[c], with_body};
  return pv_has_witness(evaluator, &question);
}

static bool any_clause_holds(pv_evaluator *evaluator, const pv_expression *node) {
  pv_doubt doubt = PV_SURE;
  for (int32_t c = 0; c < node->form->clause_count; c++) {
    if (clause_holds(evaluator, node, c, true))
      return true;
    if (evaluator->doubt)
      doubt = evaluator->doubt;
  }
  evaluator->doubt = doubt;
  return false;
}

static bool first_clause_holds(pv_evaluator *evaluator, const pv_expression *node) {
  for (int32_t c = 0; c < node->form->clause_count; c++) {
    const pv_guarded_clause *clause = &node->form->clauses[c];
    if (clause_holds(evaluator, node, c, false))
      return !clause->then || (clause->declaration_count ? clause_holds(evaluator, node, c, true)
                                                         : pv_is_satisfied(evaluator, clause->then));
    if (evaluator->doubt)
      return false;
  }
  return !node->form->otherwise || pv_is_satisfied(evaluator, node->form->otherwise);
}

bool pv_form_holds(pv_evaluator *evaluator, const pv_expression *node) {
  const pv_form *form = node->form;
  bool is_counted = form->recursive && form->name;
  if (evaluator->effort >= evaluator->most_effort)
    evaluator->doubt = PV_TOO_HARD;
  else if ((is_counted && evaluator->open_calls > PV_DEEPEST_RECURSION) || !has_stack(evaluator))
    evaluator->doubt = PV_TOO_DEEP;
  if (evaluator->doubt)
    return false;
  /* The second half has the upper ends of the slots' intervals, for witness.c. */
  int64_t *frame = pv_allocate(evaluator->memory, 2 * (size_t)form->frame_size, sizeof *frame);
  evaluator->effort += form->frame_size + form->clause_count;
  bool holds = true;
  int64_t gaps = evaluator->gaps;
  for (int32_t i = 0; holds && i < node->count; i++) {
    holds = pv_evaluate(evaluator, node->items[i], &frame[i]) && !evaluator->doubt;
    frame[form->frame_size + i] = frame[i];
  }
  int64_t *outside = evaluator->values;
  evaluator->values = frame;
  evaluator->open_calls += is_counted;
  holds = holds && (node->op == PV_OP_COND ? first_clause_holds(evaluator, node) : any_clause_holds(evaluator, node));
  evaluator->open_calls -= is_counted;
  if (holds && evaluator->gaps > gaps)
    evaluator->doubt = PV_TOO_WIDE;
  evaluator->gaps = gaps;
  evaluator->values = outside;
  pv_release(evaluator->memory, frame);
  return holds;
}
