/* Functions of one variable that are monotone, or symmetric about their least value. */
#ifndef PV_PROPAGATORS_ARITHMETIC_CURVE_H
#define PV_PROPAGATORS_ARITHMETIC_CURVE_H

#include "engine/propagators/exact.h"

/* x * (x + gap) = z */
void pv_post_parabola(pv_space *space, pv_var x, int64_t gap, pv_var z);
/* The exponent is at least 2. */
void pv_post_fixed_power(pv_space *space, pv_var x, int64_t exponent, pv_var z);
/* |x| = z, on bounds. */
void pv_post_magnitude(pv_space *space, pv_var x, pv_var z);

/* Exact as far as any variable reaches, and beyond that only right in sign. The exponent is not negative. */
pv_int128 pv_raise(int64_t base, int64_t exponent);
/* The greatest number whose power is at most `value`. The exponent is positive, and odd if the value is negative. */
int64_t pv_integer_root(int64_t value, int64_t exponent);

#endif
