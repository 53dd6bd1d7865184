/* The invariants of reading a problem, in any format. */
#ifndef PV_TESTS_FUZZ_READING_H
#define PV_TESTS_FUZZ_READING_H

#include "tests/fuzz/support.h"

/* A refusal has its place. An accepted problem's document is JSON that reads back to the same model. The same text in
 * another encoding, with other line ends, fares the same. */
void try_reading(pv_problem_source source);

/* Reads the input as each of the formats, up to a NULL. */
void try_formats(pv_slice input, const char *const *formats);

#endif
