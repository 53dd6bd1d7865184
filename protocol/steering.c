#include "protocol/steering.h"

#include <stdio.h>

bool pv_is_steered(const pv_model *model) {
  return model->strategy == PV_STRATEGY_GUIDED || model->options.on_demand;
}

bool pv_check_unattended(const pv_model *model, const char *advice, pv_error *error) {
  if (!pv_is_steered(model))
    return true;
  bool is_guided = model->strategy == PV_STRATEGY_GUIDED;
  pv_refuse(error, 422, "%s search waits for its client, which cannot answer here; %s",
            is_guided ? "a guided" : "an on_demand", advice);
  error->has_pointer = true;
  (void)snprintf(error->pointer, sizeof error->pointer, "%s", is_guided ? "/search/strategy" : "/options/on_demand");
  return false;
}
