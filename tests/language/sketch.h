/* Seeded problems that are written as text, for tests that need constraints of a certain form. */
#ifndef PV_TESTS_LANGUAGE_SKETCH_H
#define PV_TESTS_LANGUAGE_SKETCH_H

#include "engine/model/lowering/problem.h"
#include "engine/support/random.h"
#include "engine/support/text.h"

enum { MOST_SKETCHED = 16 };

/* Its variables are v0, v1 and so on. */
typedef struct sketch {
  pv_random random;
  pv_memory memory;
  pv_text variables, constraints;
  int32_t count;
  int64_t planted[MOST_SKETCHED]; /* a value of each */
} sketch;

void begin_sketch(sketch *draft, uint64_t seed);
int32_t roll(sketch *draft, int32_t low, int32_t high);
/* These two return the variable's number. An integer's values are from 1 to `widest_step` apart. */
int32_t sketch_boolean(sketch *draft);
int32_t sketch_integer(sketch *draft, int64_t least, int32_t size, int32_t widest_step);
__attribute__((format(printf, 2, 3))) void sketch_constraint(sketch *draft, const char *format, ...);
/* `members` are further members of the document, each after a comma. It frees the sketch's memory. */
pv_model *end_sketch(sketch *draft, const char *members);

/* A new space, which has been propagated. */
pv_space *lower_model(pv_model *model, bool learning, pv_problem *problem);

#endif
