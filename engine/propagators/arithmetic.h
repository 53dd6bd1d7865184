/* The propagators behind the language's functions. Each may be posted inside search and in a local space. Any of the
 * variables may be constants, or the same. Products that pass 64 bits are handled exactly. */
#ifndef PV_PROPAGATORS_ARITHMETIC_H
#define PV_PROPAGATORS_ARITHMETIC_H

#include <proviso/library.h>

void pv_post_product(pv_space *space, pv_var x, pv_var y, pv_var product);
/* These two truncate toward zero, and impose y != 0. */
void pv_post_quotient(pv_space *space, pv_var x, pv_var y, pv_var quotient);
void pv_post_remainder(pv_space *space, pv_var x, pv_var y, pv_var remainder);
/* Imposes exponent >= 0. Zero to the power zero is 1. */
void pv_post_power(pv_space *space, pv_var base, pv_var exponent, pv_var power);
void pv_post_absolute(pv_space *space, pv_var x, pv_var absolute, pv_consistency consistency);
/* Of at least one variable. Negate them all for the minimum. */
void pv_post_maximum(pv_space *space, const pv_var *variables, int32_t count, pv_var maximum);
/* Imposes 0 <= index < count. */
void pv_post_element(pv_space *space, const pv_var *array, int32_t count, pv_var index, pv_var element,
                     pv_consistency consistency);
/* If the condition holds, x is one of the values, which are ascending and distinct; and if `both_ways`, only then. */
void pv_post_membership(pv_space *space, pv_var x, const int64_t *values, int32_t count, pv_literal condition,
                        bool both_ways);
/* The number of distinct values. */
void pv_post_nvalue(pv_space *space, const pv_var *variables, int32_t count, pv_var distinct);

/* A linear equation that must hold. */
typedef struct pv_equation {
  const pv_term *terms;
  int32_t count;
  int64_t constant;
} pv_equation;

/* At the root, once they are all posted: eliminates variables between the equations, within a bounded effort, and fails
 * the space or narrows it where that shows what bounds would only creep toward, such as a clash of parity. */
void pv_presolve_equations(pv_space *space, const pv_equation *equations, int32_t count);

#endif
