/* The value of an expression in a solution. This is what the language means; it shares no code with the propagators. */
#ifndef PV_LANGUAGE_EVALUATE_H
#define PV_LANGUAGE_EVALUATE_H

#include "engine/model/model.h"

typedef struct pv_evaluator {
  const pv_solution *solution;
  int64_t makespan;
  pv_memory *memory;
  PV_VECTOR(int64_t) stack; /* the arguments of the relations that are being evaluated */
} pv_evaluator;

/* The solution keeps its variables' domains, and its tasks lie between 0 and the model's `latest`. Working space comes
 * from `memory`. */
pv_evaluator pv_evaluator_for(const pv_model *model, const pv_solution *solution, pv_memory *memory);

/* For an integer or a Boolean. Returns false if it is undefined. */
bool pv_evaluate(pv_evaluator *evaluator, const pv_expression *node, int64_t *value);
bool pv_is_satisfied(pv_evaluator *evaluator, const pv_expression *boolean);

#endif
