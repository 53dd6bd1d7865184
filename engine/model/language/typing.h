/* Whether arguments are of the number, types and shapes that an operator takes. */
#ifndef PV_LANGUAGE_TYPING_H
#define PV_LANGUAGE_TYPING_H

#include "engine/model/language/build.h"

/* Fills in the fault, and returns false. */
__attribute__((format(printf, 3, 4))) bool pv_blame(pv_fault *fault, int32_t argument, const char *format, ...);

/* Whether it takes any number of arguments and flattens arrays. */
bool pv_flattens(const pv_operator *callee);

/* Looks only at how many arguments there are. */
bool pv_check_count(const pv_operator *callee, int32_t count, pv_fault *fault);
bool pv_check_arguments(const pv_operator *callee, const pv_expression *const *arguments, int32_t count,
                        pv_fault *fault);
/* For letters as in pv_operation. */
bool pv_check_letter_count(const char *name, const char *takes, int32_t count, pv_fault *fault);
/* Of two arrays. */
bool pv_check_dot(const pv_expression *const *arguments, pv_fault *fault);

enum { PV_LONGEST_TYPE = 64 };
/* As in "an integer" or "a set". */
const char *pv_describe_type(const pv_expression *node, char room[PV_LONGEST_TYPE]);
const char *pv_article_of(const pv_system *system);

#endif
