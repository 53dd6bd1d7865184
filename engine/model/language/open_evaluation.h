/* Evaluating the expressions of constraint systems. To the evaluator, an open value is the address of its count and its
 * words. Where a test may go either way, the evaluator is left with the doubt PV_TOO_WIDE. */
#ifndef PV_LANGUAGE_OPEN_EVALUATION_H
#define PV_LANGUAGE_OPEN_EVALUATION_H

#include "engine/model/language/evaluate.h"
#include "engine/model/open_values.h"

static inline pv_attribute pv_attribute_at(int64_t value) {
  return pv_counted_words((const int64_t *)(intptr_t)value); /* NOLINT(performance-no-int-to-ptr) */
}

/* As pv_evaluate, for a PV_OP_OPEN. */
bool pv_evaluate_open(pv_evaluator *evaluator, const pv_expression *node, int64_t *value);
/* The open value of an operand from which the node, a constructor, has that value. */
pv_certainty pv_take_apart(pv_evaluator *evaluator, const pv_expression *node, int64_t value, int32_t position,
                           int64_t *operand);

#endif
