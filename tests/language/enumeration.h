/* The oracle: every assignment of a small model, judged by the checker; and the solver's answers against it. */
#ifndef PV_TESTS_LANGUAGE_ENUMERATION_H
#define PV_TESTS_LANGUAGE_ENUMERATION_H

#include "engine/model/check.h"

/* The models' own constraints must keep their tasks from ending later. */
enum { LAST_END = 7 };

/* Its declarations are single variables. Assignments are numbered with the first variable most significant, and the
 * tasks' starts last. */
typedef struct enumeration {
  pv_model *model;
  int32_t assignments;
  PV_VECTOR(int32_t) solutions; /* ascending */
  pv_score best;
} enumeration;

/* Finishes the model. Everything is kept in its memory. */
enumeration enumerate(pv_model *model);
pv_solution new_solution(pv_model *model);
void assign(const pv_model *model, int32_t number, pv_solution *solution);
/* With `projected`, variables that are not reported count as their least value. */
int32_t number_of(const pv_model *model, const pv_solution *solution, bool projected);

/* Fails the test unless the solver finds the optimum or, with no objective, each assignment of the output once. Returns
 * the numbers of its solutions, in its order and ending in -1. */
const int32_t *expect_same_answers(const enumeration *all);

/* How many seeds to try: the usual number, times PROVISO_TEST_EFFORT if that is set. */
uint64_t seeds(uint64_t usual);

#endif
