/* The value of an expression in a solution. This is what the language means; it shares no code with the propagators. */
#ifndef PV_LANGUAGE_EVALUATE_H
#define PV_LANGUAGE_EVALUATE_H

#include "engine/model/language/oracle.h"

/* Why a value could not be worked out. Only forms and constraint systems give cause. */
typedef enum { PV_SURE, PV_TOO_HARD, PV_TOO_DEEP, PV_TOO_LARGE, PV_TOO_WIDE } pv_doubt;

/* The steps that an evaluator may spend on forms, beyond a few for each node of the constraints. */
enum { PV_MOST_EFFORT = 30000000 };

typedef struct pv_measured {
  const pv_solution *solution; /* NULL until the measure is asked for */
  int64_t value;
} pv_measured;

typedef struct pv_evaluator {
  const pv_solution *solution;
  pv_measured measured[2][PV_OP_TOTAL_SHIFT - PV_OP_MAKESPAN + 1]; /* in the solution, and in `previous` */
  pv_memory *memory;
  PV_VECTOR(int64_t) stack; /* the arguments of the relations that are being evaluated */
  const pv_model *model;
  const pv_solution *previous; /* for PV_OP_PREVIOUS; the caller sets it */
  const pv_oracle *oracle;     /* or NULL; likewise */
  pv_doubt doubt;              /* once it is set, values mean nothing until the caller clears it */
  int64_t *values;             /* the solution's, or the frame of the innermost form */
  int64_t gaps;                /* open values that may be undefined, which no test has taken in yet */
  int64_t effort, most_effort;
  int32_t open_calls;
  uintptr_t stack_start, stack_end;
} pv_evaluator;

/* The solution keeps its variables' domains, and its tasks lie between 0 and the model's `latest`. Working space comes
 * from `memory`. */
pv_evaluator pv_evaluator_for(const pv_model *model, const pv_solution *solution, pv_memory *memory);

/* For an integer, a Boolean or an open value (see open_evaluation.h). Returns false if it is undefined. */
bool pv_evaluate(pv_evaluator *evaluator, const pv_expression *node, int64_t *value);
bool pv_is_satisfied(pv_evaluator *evaluator, const pv_expression *boolean);
int64_t pv_evaluate_measure(pv_evaluator *evaluator, pv_op measure);
/* For a node that has a form. */
bool pv_form_holds(pv_evaluator *evaluator, const pv_expression *node);

#endif
