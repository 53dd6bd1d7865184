/* How deep a model's expressions may be, and how large it may grow. Each function returns false with the fault. */
#ifndef PV_LANGUAGE_LIMITS_H
#define PV_LANGUAGE_LIMITS_H

#include "engine/model/language/build.h"

bool pv_check_nesting(const pv_model *model, int64_t levels, pv_fault *fault);
/* For one expression, whose parts count as if none were shared. */
bool pv_check_terms(const pv_model *model, int64_t terms, pv_fault *fault);

/* Whether there is room for so many more variables, tasks or terms. */
bool pv_check_room(const pv_model *model, int64_t more, pv_fault *fault);
/* Adds to `count`, which is the model's `term_count` or `other_count`, if there is room. */
bool pv_take_room(const pv_model *model, int64_t *count, int64_t more, pv_fault *fault);

#endif
