/* What can be said of a node from its items alone: its range, its trend, and whether it may be undefined. */
#ifndef PV_LANGUAGE_ANALYSIS_H
#define PV_LANGUAGE_ANALYSIS_H

#include "engine/model/model.h"
#include "engine/support/table.h"

/* Sets `low`, `high`, `trend` and `partial` of a node that has its `op`, `type` and items, for tasks that end by the
 * model's horizon. Returns false if its value may pass PV_MAX_VALUE, unless the model is `unbounded`. */
bool pv_analyse(const pv_model *model, pv_expression *node);

/* Whether it and all its parts would stay within PV_MAX_VALUE under another horizon. */
bool pv_fits_horizon(const pv_model *model, const pv_expression *node, int64_t horizon);

/* The forms that have been found to fit. Start from a memory and an empty table. */
typedef struct pv_fitted_forms {
  pv_memory *memory;
  pv_table table;
} pv_fitted_forms;

/* The same for one of many expressions, which may share forms. */
bool pv_also_fits_horizon(const pv_model *model, const pv_expression *node, int64_t horizon, pv_fitted_forms *fitted);

#endif
