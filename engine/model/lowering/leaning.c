#include "engine/model/lowering/leaning.h"

typedef struct leaning {
  const pv_problem *problem;
  pv_search *search;
} leaning;

static void lean(const leaning *job, const pv_expression *node, bool upward);

static void lean_product(const leaning *job, const pv_expression *x, const pv_expression *y, bool upward) {
  const pv_expression *factors[] = {x, y};
  for (int i = 0; i < 2; i++)
    if (factors[i]->low == factors[i]->high && factors[i]->low != 0)
      lean(job, factors[!i], upward == (factors[i]->low > 0));
}

static void lean(const leaning *job, const pv_expression *node, bool upward) {
  const pv_expression *const *items = node->items;
  switch (node->op) {
  case PV_OP_VARIABLE:
    if (upward && node->type != PV_TYPE_OPEN) {
      pv_var x = job->problem->variables[node->value];
      if (!pv_is_fixed(job->search->space, x))
        pv_search_aim(job->search, x, pv_max(job->search->space, x));
    }
    break;
  case PV_OP_ADD:
  case PV_OP_SUB:
    for (int32_t i = 0; i < node->count; i++)
      lean(job, items[i], upward != (node->op == PV_OP_SUB && i == 1));
    break;
  case PV_OP_NEG:
    lean(job, items[0], !upward);
    break;
  case PV_OP_MUL:
    lean_product(job, items[0], items[1], upward);
    break;
  case PV_OP_DOT:
    for (int32_t i = 0; i < items[0]->count; i++)
      lean_product(job, items[0]->items[i], items[1]->items[i], upward);
    break;
  default:
    break;
  }
}

void pv_lean_to_objective(const pv_problem *problem, pv_search *search) {
  const pv_model *model = problem->model;
  if (model->objectives.count > 0 && model->strategy == PV_STRATEGY_AUTO)
    lean(&(leaning){problem, search}, model->objectives.at[0].expression, model->objectives.at[0].maximize);
}
