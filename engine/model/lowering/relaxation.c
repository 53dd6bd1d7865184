#include "engine/model/lowering/relaxation.h"

/* Whether the expression has such a node, or a guard that might hide one. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static bool may_contain(const pv_expression *node, pv_op op) {
  bool found = node->op == op || (node->op >= PV_OP_EXISTS && node->op <= PV_OP_CHOICE);
  for (int32_t i = 0; !found && i < node->count; i++)
    found = may_contain(node->items[i], op);
  return found;
}

static bool objectives_may_contain(const pv_model *model, pv_op op) {
  bool found = false;
  for (int32_t i = 0; !found && i < model->objectives.count; i++)
    found = may_contain(model->objectives.at[i].expression, op);
  return found;
}

pv_model pv_relax_model(const pv_model *model) {
  pv_model relaxed = *model;
  relaxed.is_relaxed = true;
  relaxed.phases.count = 0;
  if (!objectives_may_contain(model, PV_OP_VARIABLE))
    relaxed.objectives.count = 0;
  bool needs_makespan = objectives_may_contain(&relaxed, PV_OP_MAKESPAN);
  for (int32_t c = 0; !needs_makespan && c < model->constraints.count; c++)
    needs_makespan = may_contain(model->constraints.at[c].require, PV_OP_MAKESPAN);
  if (!needs_makespan)
    relaxed.measures &= ~UINT32_C(1);
  return relaxed;
}
