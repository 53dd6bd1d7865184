/* Random problems with nested guards and definitions, and their meaning, worked out with none of the engine's code. */
#ifndef PV_TESTS_GUARDS_FORMULA_H
#define PV_TESTS_GUARDS_FORMULA_H

#include "engine/support/random.h"
#include "engine/support/text.h"

/* Every variable runs from 0 to VALUES - 1. Those in scope are numbered from 0, the problem's or the parameters first.
 */
enum { VALUES = 4, GLOBALS = 3, DEFINITIONS = 3, MOST_IN_SCOPE = 16 };

typedef struct formula formula;

typedef struct sample {
  pv_memory memory;
  pv_random random;
  const formula *definitions[DEFINITIONS]; /* of two parameters; the last is recursive */
  int defined;
  const formula *constraints[2];
} sample;

void make_sample(sample *made);
/* Writes the members `variables`, `definitions` and `constraints`. */
void write_sample(pv_text *text, const sample *made);
bool is_solution(const sample *made, const int64_t *values);

#endif
