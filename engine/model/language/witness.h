/* The evaluator's search for values of a clause's local variables. */
#ifndef PV_LANGUAGE_WITNESS_H
#define PV_LANGUAGE_WITNESS_H

#include "engine/model/language/evaluate.h"

/* Whether some values satisfy the guard, and the body if that is asked for. The frame is the evaluator's `values`. If
 * it cannot tell, it sets the evaluator's `doubt`. */
bool pv_has_witness(pv_evaluator *evaluator, const pv_clause_question *question);

#endif
