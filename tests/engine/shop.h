/* Small shops: building them, their optimum by brute force, and the record of a solve. */
#ifndef PV_TESTS_ENGINE_SHOP_H
#define PV_TESTS_ENGINE_SHOP_H

#include "engine/model/solver.h"
#include "engine/support/random.h"

enum { NO_SCHEDULE = -1 };

pv_model *new_shop(int32_t machines);
/* `machines` has a bit for each that the task uses. */
pv_task *add_task(pv_model *model, int64_t duration, unsigned machines);
void add_precedence(pv_model *model, int32_t before, int32_t after);
/* Up to nine tasks with every feature, whose times are about `scale` times a digit. */
pv_model *random_shop(uint64_t seed, int64_t scale);
pv_model *random_job_shop(uint64_t seed, int32_t jobs, int32_t machines, int64_t scale);

/* The least makespan, or NO_SCHEDULE. It shares no code with the engine. */
int64_t brute_force(const pv_model *model);

typedef struct outcome {
  pv_result result; /* without its solution */
  uint64_t digest;  /* of the solutions and suggestions, in order */
  int64_t highest_bound, suggestions, pauses;
} outcome;

/* Steps a solver to its end, `slice` seconds at a time, and asserts that solutions improve and bounds never fall. */
outcome solve(pv_model *model, pv_budget *budget, double slice);

#endif
