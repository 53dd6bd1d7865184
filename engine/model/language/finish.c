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

/* Whether moving tasks earlier keeps every constraint and worsens no objective. Then any schedule can give up its idle
 * time, and end by pv_model_horizon. */
static bool earlier_is_no_worse(const pv_model *model) {
  for (int32_t c = 0; c < model->constraints.count; c++)
    if (model->constraints.at[c].require->trend & PV_RISES)
      return false;
  for (int32_t i = 0; i < model->objectives.count; i++)
    if (model->objectives.at[i].expression->trend & (model->objectives.at[i].maximize ? PV_RISES : PV_FALLS))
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
  if (model->tasks.count == 0)
    return;
  if (model->objectives.count == 0 && !model->improve)
    minimize_makespan(model);
  int64_t base = pv_model_horizon(model);
  model->latest = latest_that_fits(model, base);
  model->horizon = earlier_is_no_worse(model) ? base : model->latest;
}
