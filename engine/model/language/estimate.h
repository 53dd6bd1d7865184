/* Interval evaluation, for the evaluator's search over local variables. */
#ifndef PV_LANGUAGE_ESTIMATE_H
#define PV_LANGUAGE_ESTIMATE_H

#include "engine/model/language/evaluate.h"
#include "engine/model/language/range.h"

/* A range that holds every value that the node may have while each slot lies between the evaluator's `values` and
 * `highs`. Returns false if there is none within PV_MAX_VALUE. It enters no form. */
bool pv_estimate(pv_evaluator *evaluator, const int64_t *highs, const pv_expression *node, pv_range *range);

#endif
