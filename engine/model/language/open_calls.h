/* Making the expressions of constraint systems. Like build.h, these may unwind, and return NULL with the fault. */
#ifndef PV_LANGUAGE_OPEN_CALLS_H
#define PV_LANGUAGE_OPEN_CALLS_H

#include "engine/model/language/build.h"

/* "eq" and "ne" for a system that has none of its own. */
extern const pv_operation pv_unifies, pv_differs;

/* From a number as JSON spells it. */
const pv_expression *pv_make_decimal(pv_model *model, const char *text, pv_fault *fault);
/* The first argument of an operator with `takes_text`. It copies the text. */
const pv_expression *pv_make_text(pv_model *model, const char *text);

/* The system that a call belongs to: that of its first open argument, or else the operator's own; or NULL. */
const pv_system *pv_system_of_call(const pv_operator *callee, const pv_expression *const *arguments, int32_t count);
/* For pv_make_call. The arguments of a system's operation that flattens have been spread out. */
const pv_expression *pv_make_open_call(pv_model *model, const pv_operator *callee, const pv_system *system,
                                       const pv_expression *const *arguments, int32_t count, pv_fault *fault);
/* The node as a value of the operator's own system. */
const pv_expression *pv_make_conversion(pv_model *model, const pv_operator *callee, const pv_expression *node,
                                        pv_fault *fault);
/* NULL if it has none of that name. */
const pv_operation *pv_find_operation(const pv_system *system, const char *name);

void pv_note_system(pv_model *model, const pv_system *system);

#endif
