/* The element of an array of constants. */
#ifndef PV_PROPAGATORS_ELEMENT_CONSTANTS_H
#define PV_PROPAGATORS_ELEMENT_CONSTANTS_H

#include "engine/propagators/exact.h"

/* The items are fixed, and the index lies within the array. */
void pv_post_constant_element(pv_space *space, const pv_var *array, int32_t count, pv_var index, pv_var element,
                              pv_consistency consistency);

#endif
