/* A solve with real threads to assist it, and a client that answers it. */
#ifndef PV_TESTS_STRATEGIES_RUN_H
#define PV_TESTS_STRATEGIES_RUN_H

#include "engine/model/solver.h"
#include "engine/support/random.h"

#include <pthread.h>

enum { MOST_ASSISTANTS = 3 };

typedef struct run {
  pv_model *model;
  pv_solver *solver;
  pthread_t assistants[MOST_ASSISTANTS];
  int assistant_count;
  atomic_bool over;
  /* Optional: answers each suggestion of a guided solve, for run_next_solution. */
  pv_decision (*decide)(struct run *job, const pv_advice *suggestion);
  const void *context;
  pv_random random;
  int64_t decisions;
} run;

/* From JSON with single quotes. */
__attribute__((format(printf, 1, 2))) pv_model *model_of(const char *format, ...);
/* All placements of `size` queens `q`. `options` has further members, each after a comma. */
pv_model *queens(int size, const char *strategy, const char *options);
const pv_expression *expression_of(pv_model *model, const char *text);

void run_start(run *job, pv_model *model, int assistants);
/* Steps to the next report of this type, which must come. */
const pv_report *run_until(run *job, pv_report_type type);
/* Answers whatever it waits for. NULL once it is done. */
const pv_solution *run_next_solution(run *job);
/* Runs it to its end, joins the assistants and frees the solver. The result has no solution. */
pv_result run_finish(run *job);

#endif
