/* What can be said of a node from its items alone: its range, its trend, and whether it may be undefined. */
#ifndef PV_LANGUAGE_ANALYSIS_H
#define PV_LANGUAGE_ANALYSIS_H

#include "engine/model/model.h"

/* Sets `low`, `high`, `trend` and `partial` of a node that has its `op`, `type` and items, for tasks that end by the
 * model's horizon. Returns false if its value may pass PV_MAX_VALUE. */
bool pv_analyse(const pv_model *model, pv_expression *node);

/* Whether it and all its parts would stay within PV_MAX_VALUE under another horizon. */
bool pv_fits_horizon(const pv_model *model, const pv_expression *node, int64_t horizon);

#endif
