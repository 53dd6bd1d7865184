#include "engine/model/lists/goals.h"

#include <math.h>

static const double largest_total = 0x1p58;

typedef struct goal_reader {
  const pv_model *model;
  pv_memory *memory;
  pv_linear_goal *goal;
} goal_reader;

static bool add_term(const goal_reader *reader, const pv_expression *term, uint64_t factor);

static bool add_product(const goal_reader *reader, const pv_expression *one, const pv_expression *other,
                        uint64_t factor) {
  if (one->op == PV_OP_CONSTANT)
    return add_term(reader, other, factor * (uint64_t)one->value);
  return other->op == PV_OP_CONSTANT && add_term(reader, one, factor * (uint64_t)other->value);
}

static bool add_measure(const goal_reader *reader, pv_op op, uint64_t factor) {
  static const struct {
    pv_op op;
    pv_total total;
  } measures[] = {{PV_OP_MAKESPAN, PV_PEAK_END},
                  {PV_OP_TOTAL_TARDINESS, PV_SUM_TARDINESS},
                  {PV_OP_MAX_TARDINESS, PV_PEAK_TARDINESS},
                  {PV_OP_TARDY_TASKS, PV_SUM_TARDY},
                  {PV_OP_TOTAL_COMPLETION, PV_SUM_COMPLETION},
                  {PV_OP_TOTAL_SETUP, PV_SUM_SETUP}};
  for (size_t i = 0; i < sizeof measures / sizeof *measures; i++)
    if (measures[i].op == op) {
      reader->goal->factors[measures[i].total] += factor;
      if (measures[i].total < PV_PEAK_END)
        reader->goal->constant += factor * (uint64_t)reader->model->settled[pv_measure_index(op)];
      return true;
    }
  return false;
}

static bool add_term(const goal_reader *reader, const pv_expression *term, uint64_t factor) {
  pv_linear_goal *goal = reader->goal;
  const pv_expression *const *items = term->items;
  bool known = true;
  switch (term->op) {
  case PV_OP_CONSTANT:
    goal->constant += factor * (uint64_t)term->value;
    return true;
  case PV_OP_PRESENT:
    if (!goal->presence)
      goal->presence = pv_keep(reader->memory, (size_t)reader->model->tasks.count, sizeof *goal->presence);
    goal->presence[items[0]->value] += factor;
    return true;
  case PV_OP_NOT:
    goal->constant += factor;
    return add_term(reader, items[0], -factor);
  case PV_OP_NEG:
    return add_term(reader, items[0], -factor);
  case PV_OP_SUB:
    return add_term(reader, items[0], factor) && add_term(reader, items[1], -factor);
  case PV_OP_MUL:
    return term->count == 2 && add_product(reader, items[0], items[1], factor);
  case PV_OP_ADD:
    for (int32_t i = 0; known && i < term->count; i++)
      known = add_term(reader, items[i], factor);
    return known;
  case PV_OP_DOT:
    for (int32_t i = 0; known && i < items[0]->count; i++)
      known = add_product(reader, items[0]->items[i], items[1]->items[i], factor);
    return known;
  default:
    return add_measure(reader, term->op, factor);
  }
}

bool pv_do_totals_fit(const pv_model *model) {
  double horizon = (double)model->horizon;
  double total = 0;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    total += ((double)task->weight + 1) * (horizon + (task->has_due ? fabs((double)task->due) : 0));
    total += fmax(0, -(double)task->deadline);
    for (int32_t m = 0; m < task->mode_count; m++)
      for (int32_t u = 0; u < task->modes[m].use_count; u++)
        total += horizon + (double)task->modes[m].uses[u].amount;
  }
  return total + horizon * model->precedences.count < largest_total;
}

bool pv_read_goals(pv_linear_goals *goals, const pv_model *model, pv_memory *memory) {
  *goals = (pv_linear_goals){.count = model->objectives.count};
  for (int32_t i = 0; i < goals->count; i++) {
    const pv_objective *objective = &model->objectives.at[i];
    pv_linear_goal *goal = &goals->at[i];
    if (!add_term(&(goal_reader){model, memory, goal}, objective->expression, objective->maximize ? UINT64_MAX : 1))
      return false;
    goals->has_peaks |= goal->factors[PV_PEAK_END] || goal->factors[PV_PEAK_TARDINESS];
  }
  return pv_do_totals_fit(model);
}
