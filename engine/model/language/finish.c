/* Completing a model: the default objective, and how late its tasks may end. */
#include "engine/model/language/analysis.h"
#include "engine/model/language/build.h"
#include "engine/support/integers.h"

#include <string.h>

static void minimize_makespan(pv_model *model) {
  pv_fault fault;
  const pv_operator *callee = pv_find_operator(NULL, "makespan", strlen("makespan"));
  const pv_expression *makespan = pv_make_call(model, callee, NULL, 0, &fault);
  PV_PUSH(&model->memory, model->objectives, (pv_objective){makespan, false});
}

/* Whether it never rises as tasks move earlier, so long as they stay past every due date and hinted start. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static bool settles(const pv_expression *node) {
  if (!(node->trend & PV_FALLS) || node->op == PV_OP_TOTAL_SHIFT || node->op == PV_OP_MOVED_TASKS ||
      node->op == PV_OP_TOTAL_EARLINESS)
    return true;
  bool is_scaled = node->op == PV_OP_MUL && node->count == 2;
  for (int32_t i = 0; is_scaled && i < 2; i++)
    if (node->items[i]->op == PV_OP_CONSTANT)
      return node->items[i]->value >= 0 && settles(node->items[!i]);
  bool all = node->op == PV_OP_ADD;
  for (int32_t i = 0; all && i < node->count; i++)
    all = settles(node->items[i]);
  return all;
}

/* The last due date or hinted start, if an objective may want a task to wait for it; otherwise 0. */
static int64_t last_awaited(const pv_model *model) {
  bool waits = false;
  for (int32_t i = 0; i < model->objectives.count; i++)
    waits |= !model->objectives.at[i].maximize && model->objectives.at[i].expression->trend & PV_FALLS;
  int64_t last = 0;
  for (int32_t t = 0; waits && t < model->tasks.count; t++) {
    last = pv_most(last, model->tasks.at[t].has_due ? model->tasks.at[t].due : 0);
    last = pv_most(last, model->hint.tasks ? model->hint.tasks[t].start : 0);
  }
  return last;
}

/* Whether moving tasks earlier, as far as that time, keeps every constraint and worsens no objective. Then any schedule
 * can give up its idle time, and end within pv_model_horizon of it. */
static bool earlier_is_no_worse(const pv_model *model) {
  for (int32_t c = 0; c < model->constraints.count; c++)
    if (model->constraints.at[c].require->trend & PV_RISES)
      return false;
  for (int32_t i = 0; i < model->objectives.count; i++)
    if (model->objectives.at[i].maximize ? model->objectives.at[i].expression->trend & PV_RISES
                                         : !settles(model->objectives.at[i].expression))
      return false;
  return !model->improve || model->improve->trend == PV_TIMELESS;
}

static bool all_fit(const pv_model *model, int64_t horizon, pv_fitted_forms *fitted) {
  if (model->improve && !pv_also_fits_horizon(model, model->improve, horizon, fitted))
    return false;
  for (int32_t c = 0; c < model->constraints.count; c++)
    if (!pv_also_fits_horizon(model, model->constraints.at[c].require, horizon, fitted))
      return false;
  for (int32_t i = 0; i < model->objectives.count; i++)
    if (!pv_also_fits_horizon(model, model->objectives.at[i].expression, horizon, fitted))
      return false;
  for (int32_t p = 0; p < model->phases.count; p++)
    if (!pv_also_fits_horizon(model, model->phases.at[p].variables, horizon, fitted))
      return false;
  return true;
}

/* PV_JSON_MAX, halved as few times as it takes. Bisection finds how many. */
static int64_t latest_that_fits(pv_model *model, int64_t base) {
  pv_fitted_forms fitted = {.memory = &model->memory};
  int fewest = 0;
  int enough = all_fit(model, PV_JSON_MAX, &fitted) ? 0 : 53;
  while (fewest < enough) {
    int halvings = (fewest + enough) / 2;
    if (all_fit(model, PV_JSON_MAX >> halvings, &fitted))
      enough = halvings;
    else
      fewest = halvings + 1;
  }
  pv_release(&model->memory, fitted.table.entries.at);
  return pv_most(base, PV_JSON_MAX >> enough);
}

void pv_finish_model(pv_model *model) {
  if (model->tasks.count == 0 && !model->situation)
    return;
  if (model->objectives.count == 0 && !model->improve)
    minimize_makespan(model);
  int64_t base = pv_model_horizon(model);
  model->latest = latest_that_fits(model, base);
  model->horizon = earlier_is_no_worse(model) ? pv_least(base + last_awaited(model), model->latest) : model->latest;
}
