/* Which of a model's variables are worth holding, and which constraints join them. */
#include "engine/model/neighbourhoods/neighbourhood.h"

/* In nodes of expressions. Constraints past this many join nothing. */
enum { MOST_SURVEYED = 1 << 21 };

static bool mark(pv_neighbourhood *around, const pv_expression *node, bool is_decision) {
  if (node->op == PV_OP_VARIABLE)
    around->is_decision[node->value] = is_decision;
  return node->op == PV_OP_VARIABLE;
}

static bool mark_phases(pv_neighbourhood *around) {
  const pv_model *model = around->problem->model;
  bool any = false;
  for (int32_t p = 0; p < model->phases.count; p++)
    for (int32_t i = 0; i < model->phases.at[p].variables->count; i++)
      any |= mark(around, model->phases.at[p].variables->items[i], true);
  return any;
}

/* To hold a variable that an equation defines would hold what it is made of too. */
static void unmark_defined(pv_neighbourhood *around) {
  const pv_model *model = around->problem->model;
  for (int32_t c = 0; c < model->constraints.count; c++) {
    const pv_expression *require = model->constraints.at[c].require;
    for (int side = 0; side < 2 && require->op == PV_OP_EQ; side++)
      if (require->items[!side]->op != PV_OP_VARIABLE)
        mark(around, require->items[side], false);
  }
}

static void find_decisions(pv_neighbourhood *around) {
  const pv_model *model = around->problem->model;
  if (!mark_phases(around)) {
    memset(around->is_decision, true, (size_t)model->value_count);
    unmark_defined(around);
  }
  for (int32_t i = 0; i < model->objectives.count; i++)
    mark(around, model->objectives.at[i].expression, false);
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    int32_t before = around->decisions.count;
    for (int32_t i = 0; i < pv_values_in(declaration); i++)
      if (around->is_decision[declaration->first + i])
        PV_PUSH(around->memory, around->decisions, declaration->first + i);
    if (around->decisions.count - before < 2)
      continue;
    PV_PUSH(around->memory, around->arrays, d);
    if (declaration->max - declaration->min == declaration->size - 1)
      PV_PUSH(around->memory, around->successors, d);
  }
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static void join(pv_neighbourhood *around, int32_t constraint, const pv_expression *node, int64_t *allowance) {
  --*allowance;
  if (node->op == PV_OP_VARIABLE && node->value < around->problem->model->value_count &&
      around->is_decision[node->value]) {
    pv_numbers *mentions = &around->mentions[node->value];
    if (mentions->count > 0 && mentions->at[mentions->count - 1] == constraint)
      return;
    PV_PUSH(around->memory, *mentions, constraint);
    PV_PUSH(around->memory, around->scopes[constraint], (int32_t)node->value);
  }
  for (int32_t i = 0; i<node->count && * allowance> 0; i++)
    join(around, constraint, node->items[i], allowance);
}

void pv_survey_variables(pv_neighbourhood *around) {
  const pv_model *model = around->problem->model;
  size_t count = (size_t)model->value_count + 1;
  around->free_values = pv_keep(around->memory, count, sizeof(bool));
  around->is_decision = pv_keep(around->memory, count, sizeof(bool));
  around->mentions = pv_keep(around->memory, count, sizeof(pv_numbers));
  around->scopes = pv_keep(around->memory, (size_t)model->constraints.count, sizeof(pv_numbers));
  find_decisions(around);
  int64_t allowance = MOST_SURVEYED;
  for (int32_t c = 0; c < model->constraints.count && allowance > 0; c++)
    join(around, c, model->constraints.at[c].require, &allowance);
}
