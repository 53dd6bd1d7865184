/* Problems written as JSON, with ' for ", through the real reader. */
#ifndef PV_TESTS_SETS_SOLVING_H
#define PV_TESTS_SETS_SOLVING_H

#include "engine/model/open_values.h"
#include "engine/model/solver.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>

typedef struct way {
  const char *learning, *threads;
} way;

enum { WAYS = 3 };
extern const way ways[WAYS];

/* NULL if it is refused. */
pv_model *read_model(const char *text, way how, pv_error *error);

/* The result has no pointers. `see` may be NULL. An error, such as the checker's, fails the test. */
pv_result solve(const char *text, way how, void (*see)(const pv_solution *solution, void *context), void *context);

#endif
