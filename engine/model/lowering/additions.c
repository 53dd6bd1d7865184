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

/* Two tasks that take no time could each end before the other starts. */
static bool takes_time(const pv_model *model, pv_user user) {
  const pv_task *task = &model->tasks.at[user.task];
  bool does = true;
  for (int32_t m = 0; m < task->mode_count; m++)
    does &= task->modes[m].duration > 0 || (user.mode >= 0 && m != user.mode);
  return does;
}

bool pv_is_exact_order(const pv_model *model, const pv_order *order) {
  return takes_time(model, order->first) && takes_time(model, order->second);
}

/* Propagation would find out only by failing that such a constraint settles the Boolean of an order. */
static void tell_order(const pv_problem *problem, pv_space *space, const pv_expression *constraint) {
  bool holds = constraint->op != PV_OP_NOT;
  const pv_expression *test = holds ? constraint : constraint->items[0];
  if (test->op != PV_OP_LE || test->items[0]->op != PV_OP_END || test->items[1]->op != PV_OP_START)
    return;
  for (int32_t i = 0; i < problem->schedule.orders.count; i++) {
    const pv_order *order = &problem->schedule.orders.at[i];
    if (order->first.task == test->items[0]->items[0]->value && order->second.task == test->items[1]->items[0]->value &&
        order->first.mode < 0 && order->second.mode < 0 && pv_is_exact_order(problem->model, order))
      pv_tell(space, holds ? order->literal : pv_not(order->literal), PV_UNEXPLAINED);
  }
}

bool pv_lower_part(const pv_problem *problem, pv_space *space, const pv_expression *const *constraints, int32_t count) {
  pv_lowering lower = lowering_for(problem, space);
  for (int32_t i = 0; i < count && !space->failed; i++) {
    pv_impose_expression(&lower, constraints[i], true, PV_TRUE);
    tell_order(problem, space, constraints[i]);
  }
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
