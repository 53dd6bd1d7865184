/* Lowering the terms about one task, and the measures of a whole schedule. */
#include "engine/model/lowering/lowering.h"
#include "engine/model/lowering/planner.h"
#include "engine/scheduling/shift/shift.h"
#include "engine/support/integers.h"

static pv_var if_present(pv_lowering *lower, const pv_task_variables *task, pv_var x) {
  return pv_holds(lower->space, task->present) ? x : pv_lower_choice(lower, task->present, x, pv_constant(0));
}

static pv_var mode_of(pv_lowering *lower, int32_t t) {
  int32_t count = lower->model->tasks.at[t].mode_count;
  int64_t *numbers = pv_scratch(lower->space, (size_t)count, sizeof *numbers);
  for (int32_t m = 0; m < count; m++)
    numbers[m] = m;
  const pv_task_variables *task = &lower->schedule->tasks[t];
  pv_var mode = pv_by_mode(lower->space, task, count, numbers, 0);
  /* Bounds alone would not rule out a mode whose number lies between others. */
  for (int32_t m = 1; m < count - 1; m++)
    pv_post_clause(lower->space, (pv_literal[]){pv_not(task->modes[m]), pv_equals(lower->space, mode, m)}, 2);
  return mode;
}

pv_var pv_lower_task_variable(pv_lowering *lower, pv_op op, int32_t t) {
  const pv_task_variables *task = &lower->schedule->tasks[t];
  const pv_task *stated = &lower->model->tasks.at[t];
  return op == PV_OP_START      ? task->start
         : op == PV_OP_END      ? task->end
         : op == PV_OP_DURATION ? pv_shift(task->duration, -stated->paused)
                                : pv_shift(mode_of(lower, t), stated->first_mode);
}

static pv_var task_term(pv_lowering *lower, pv_op op, int32_t t) {
  pv_literal present = lower->schedule->tasks[t].present;
  if (op == PV_OP_PRESENT)
    return pv_as_int(lower->space, present);
  pv_needs(lower, present);
  return pv_lower_task_variable(lower, op, t);
}

static pv_var excess(pv_lowering *lower, pv_var x) {
  pv_space *space = lower->space;
  if (pv_min(space, x) >= 0 || pv_max(space, x) <= 0)
    return pv_min(space, x) >= 0 ? x : pv_constant(0);
  pv_var positive = pv_new_int(space, 0, pv_max(space, x));
  pv_post_maximum(space, (pv_var[]){x, pv_constant(0)}, 2, positive);
  return positive;
}

/* The task's start less its hinted one. Returns false if the hint gives none. */
static bool shift_of(const pv_lowering *lower, int32_t t, pv_var *shift) {
  const pv_placement *hinted = lower->model->hint.tasks ? &lower->model->hint.tasks[t] : NULL;
  if (!hinted || !hinted->present || hinted->start == PV_NOT_GIVEN)
    return false;
  *shift = pv_shift(lower->schedule->tasks[t].start, -hinted->start);
  return true;
}

static pv_var has_moved(pv_lowering *lower, int32_t t) {
  pv_var shift;
  if (!shift_of(lower, t, &shift))
    return pv_constant(0);
  return pv_as_int(lower->space, pv_not(pv_both(lower->space, pv_at_least(shift, 0), pv_at_most(shift, 0))));
}

/* The differences say nothing new, but a sum that creeps can be traced through them. */
static pv_time_point measure_start(pv_lowering *lower, int32_t t) {
  pv_space *space = lower->space;
  const pv_task_variables *task = &lower->schedule->tasks[t];
  pv_time_point point = {.shift = task->start, .counts = PV_FALSE};
  if (!shift_of(lower, t, &point.shift))
    return point;
  point.counts = task->present;
  point.distance = pv_new_int(space, 0, pv_most(pv_max(space, point.shift), -pv_min(space, point.shift)));
  pv_post_absolute(space, point.shift, point.distance, PV_CONSISTENCY_BOUNDS);
  point.counted = if_present(lower, task, point.distance);
  pv_post_difference(space, point.shift, point.counted, task->present);
  pv_post_difference(space, pv_negate(point.shift), point.counted, task->present);
  return point;
}

static pv_sum total_shift(pv_lowering *lower) {
  const pv_schedule *schedule = lower->schedule;
  pv_time_point *points = pv_scratch(lower->space, 2 * (size_t)lower->model->tasks.count, sizeof *points);
  int32_t count = 0;
  pv_sum sum = pv_sum_of(lower, pv_constant(0));
  for (int32_t t = 0; t < lower->model->tasks.count; t++) {
    points[count] = measure_start(lower, t);
    sum = pv_add_term(lower, sum, 1, points[count++].counted);
    if (schedule->tasks[t].end.index != schedule->tasks[t].start.index)
      points[count++] = (pv_time_point){.shift = schedule->tasks[t].end, .counts = PV_FALSE};
  }
  if (!pv_bounds_shift(lower->model) || pv_level_of(lower->space) > 0)
    return sum;
  pv_var total = pv_sum_variable(lower, sum);
  pv_var *orders = pv_scratch(lower->space, (size_t)schedule->orders.count + 1, sizeof *orders);
  for (int32_t i = 0; i < schedule->orders.count; i++)
    orders[i] = pv_witness(schedule->orders.at[i].literal);
  pv_post_shift_bound(lower->space, points, count, total, orders, schedule->orders.count);
  return pv_sum_of(lower, total);
}

/* What a present task adds to the measure, before its weight. */
static pv_var contribution(pv_lowering *lower, pv_op op, int32_t t) {
  const pv_task *task = &lower->model->tasks.at[t];
  pv_var end = lower->schedule->tasks[t].end;
  if (op == PV_OP_MOVED_TASKS)
    return has_moved(lower, t);
  if (op == PV_OP_TOTAL_COMPLETION || !task->has_due)
    return op == PV_OP_TOTAL_COMPLETION ? end : pv_constant(0);
  pv_var lateness = pv_shift(end, -task->due);
  if (op == PV_OP_TARDY_TASKS)
    return pv_as_int(lower->space, pv_at_least(lateness, 1));
  return excess(lower, op == PV_OP_TOTAL_EARLINESS ? pv_negate(lateness) : lateness);
}

static pv_sum greatest_tardiness(pv_lowering *lower) {
  int32_t count = lower->model->tasks.count;
  pv_var *each = pv_scratch(lower->space, (size_t)count + 1, sizeof *each);
  int32_t kept = 0;
  int64_t most = lower->model->settled[pv_measure_index(PV_OP_MAX_TARDINESS)];
  each[kept++] = pv_constant(most);
  for (int32_t t = 0; t < count; t++) {
    const pv_task_variables *task = &lower->schedule->tasks[t];
    if (lower->model->tasks.at[t].has_due) {
      each[kept] = if_present(lower, task, pv_shift(task->end, -lower->model->tasks.at[t].due));
      most = pv_most(most, pv_max(lower->space, each[kept++]));
    }
  }
  pv_var greatest = pv_new_int(lower->space, 0, most);
  pv_post_maximum(lower->space, each, kept, greatest);
  return pv_sum_of(lower, greatest);
}

pv_sum pv_lower_measure(pv_lowering *lower, const pv_expression *expression) {
  pv_op op = expression->op;
  if (op < PV_OP_MAKESPAN)
    return pv_sum_of(lower, task_term(lower, op, (int32_t)expression->items[0]->value));
  int64_t settled = lower->model->settled[pv_measure_index(op)];
  if (op == PV_OP_MAKESPAN || op == PV_OP_TOTAL_SETUP)
    return pv_sum_of(lower, op == PV_OP_MAKESPAN ? lower->schedule->makespan
                                                 : pv_shift(lower->schedule->total_setup, settled));
  if (op == PV_OP_MAX_TARDINESS)
    return greatest_tardiness(lower);
  if (op == PV_OP_TOTAL_SHIFT)
    return total_shift(lower);
  bool weighted = op == PV_OP_TOTAL_TARDINESS || op == PV_OP_TOTAL_EARLINESS || op == PV_OP_TOTAL_COMPLETION;
  pv_sum sum = pv_sum_of(lower, pv_constant(settled));
  for (int32_t t = 0; t < lower->model->tasks.count; t++) {
    int64_t weight = weighted ? lower->model->tasks.at[t].weight : 1;
    pv_var part = weight ? contribution(lower, op, t) : pv_constant(0);
    if (part.index >= 2 || part.offset != 0)
      sum = pv_add_term(lower, sum, weight, if_present(lower, &lower->schedule->tasks[t], part));
  }
  return sum;
}
