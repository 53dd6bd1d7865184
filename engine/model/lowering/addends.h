/* The first goal as a sum, as far as the problem's equations show that it is one. */
#ifndef PV_LOWERING_ADDENDS_H
#define PV_LOWERING_ADDENDS_H

#include "engine/propagators/arithmetic.h"
#include "engine/support/memory.h"

/* The goal equals the sum of the terms and the constant. Coefficients are positive, and no variable comes twice.
 * However the terms are fixed, neither a part of that sum nor the constant passes PV_LARGEST_ADDENDS in magnitude. */
typedef struct pv_addends {
  pv_term *terms;
  int32_t count;
  int64_t constant;
} pv_addends;

#define PV_LARGEST_ADDENDS (INT64_C(1) << 50)

/* It has no terms if the goal is no such sum. They are kept in `memory`. */
pv_addends pv_find_addends(pv_space *space, pv_var goal, const pv_equation *equations, int32_t count,
                           pv_memory *memory);

#endif
