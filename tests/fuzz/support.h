/* What the fuzz targets share. A broken invariant aborts, which libFuzzer reports with the input. */
#ifndef PV_TESTS_FUZZ_SUPPORT_H
#define PV_TESTS_FUZZ_SUPPORT_H

#include "protocol/encoding.h"
#include "protocol/problem.h"

#include <stdint.h>

/* Each target defines this. */
void fuzz(pv_slice input);

/* Both are emptied after each input, and nothing else may be left on the budget then. */
extern pv_memory input_memory;
extern pv_budget input_budget;

__attribute__((format(printf, 2, 3))) void require(bool holds, const char *format, ...);

/* Takes what comes before the next `separator`, or all that is left, and then the separator. */
pv_slice take_until(pv_slice *input, char separator);
/* A copy with a terminating zero, in a block of just that size. */
char *string_of(pv_slice text);

/* It has a status below 500 and a cause, and can be written as JSON, and so in UTF-8. */
void require_sound_error(const pv_error *error);
/* It has a place too, unless it is about memory. */
void require_placed_error(const pv_error *error);
void require_json(pv_slice text);

#endif
