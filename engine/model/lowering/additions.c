#include "engine/model/lowering/additions.h"

#include "engine/model/language/evaluate.h"
#include "engine/model/lowering/lowering.h"

static pv_lowering lowering_for(const pv_problem *problem, pv_space *space) {
  return (pv_lowering){
      .space = space, .model = problem->model, .schedule = &problem->schedule, .variables = problem->variables};
}

bool pv_lower_branch(const pv_problem *problem, pv_space *space, const pv_expression *boolean, pv_literal *literal) {
  pv_lowering lower = lowering_for(problem, space);
  *literal = pv_lower_boolean(&lower, boolean);
  pv_end_lowering(&lower);
  return !lower.overflowed;
}

bool pv_lower_improvement(const pv_problem *problem, pv_space *space, const pv_solution *previous, pv_memory *memory) {
  pv_evaluator evaluator = pv_evaluator_for(problem->model, previous, memory);
  pv_lowering lower = lowering_for(problem, space);
  lower.previous = &evaluator;
  pv_impose_expression(&lower, problem->model->improve, true, PV_TRUE);
  pv_end_lowering(&lower);
  return !lower.overflowed;
}

int64_t pv_lower_previous(pv_lowering *lower, const pv_expression *expression) {
  int64_t value = 0;
  if (!pv_evaluate(lower->previous, expression->items[0], &value))
    pv_needs(lower, PV_FALSE);
  return value;
}
