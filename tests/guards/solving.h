/* Problems written as JSON, with ' for ", through the real reader: solved, or propagated in a space. */
#ifndef PV_TESTS_GUARDS_SOLVING_H
#define PV_TESTS_GUARDS_SOLVING_H

#include "engine/model/lowering/problem.h"
#include "engine/model/solver.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>

typedef struct way {
  const char *strategy, *learning, *threads;
} way;

/* Every strategy that needs no client, with learning and without where it can learn. */
enum { WAYS = 8 };
extern const way ways[WAYS];

enum { MOST_SOLUTIONS = 256, MOST_VALUES = 4 };

typedef struct outcome {
  pv_result result; /* without its pointers */
  bool failed;      /* with an error */
  int64_t solutions[MOST_SOLUTIONS][MOST_VALUES];
  char source[32], alternatives[2][256]; /* of the first suggestion */
} outcome;

outcome solve(const char *text, way how);

/* A problem at its root. */
typedef struct root {
  pv_model *model;
  pv_space *space;
  pv_problem problem;
  const pv_var *variables;
} root;

/* Lowers and propagates it. */
root *open_root(const char *text, bool learning);
void close_root(root *opened);
/* Narrows a variable, and propagates. */
pv_space_status narrow(root *opened, int variable, int64_t min, int64_t max);
bool spans(const root *opened, int variable, int64_t min, int64_t max);

#endif
