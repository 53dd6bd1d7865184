/* Interval arithmetic for the operators that are not linear. Narrower operands never give a wider result. */
#ifndef PV_LANGUAGE_RANGE_H
#define PV_LANGUAGE_RANGE_H

#include "engine/model/language/expression.h"

typedef struct pv_range {
  int64_t low, high;
} pv_range;

/* Holds every defined result of PV_OP_MUL, _DIV, _MOD or _POW; it is {0, 0} if there is none. Returns false if a result
 * may pass PV_MAX_VALUE. */
bool pv_range_of(pv_op op, pv_range left, pv_range right, pv_range *result);

#endif
