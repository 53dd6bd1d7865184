/* Seeded random projects, read as users' problems are. */
#ifndef PV_TESTS_PROJECT_SAMPLE_H
#define PV_TESTS_PROJECT_SAMPLE_H

#include "engine/model/check.h"
#include "engine/model/solving/project_model.h"

typedef struct sample_shape {
  int32_t tasks;
  int64_t time_unit;
  bool has_limits; /* budgets and deadlines, which a schedule may break */
} sample_shape;

typedef struct sample {
  pv_model *model;
  pv_memory memory;
  pv_project_model view;
  pv_solution solution;
} sample;

/* From JSON with single quotes. */
pv_model *read_model(const char *text);
void open_sample(sample *made, sample_shape shape, uint64_t seed);
void close_sample(sample *made);
/* Asserts that the checker passes a forward plan exactly if its cost says so, and finds the same makespan. Returns
 * whether it passed. */
bool check_plan(sample *made, const pv_project_plan *plan);

#endif
