/* One machine in a space of its own. */
#ifndef PV_TESTS_ENGINE_MACHINE_H
#define PV_TESTS_ENGINE_MACHINE_H

#include "engine/scheduling/disjunctive/disjunctive.h"
#include "tests/engine/searching.h"

/* In place of a vector path: the machine without Booleans. */
#define LARGE_MACHINE PV_PATH_COUNT

/* Loops over the vector paths that this processor has. */
#define EACH_PATH(path)                                                                                                \
  for (pv_vector_path path = PV_PATH_PORTABLE; path < PV_PATH_COUNT; path++)                                           \
    if (pv_path_is_available(path))

typedef struct job {
  int64_t release, duration, deadline;
} job;

typedef struct machine {
  pv_space *space;
  int32_t count;
  pv_var starts[PV_MOST_PAIRED], ends[PV_MOST_PAIRED];
  pv_literal before[PV_MOST_PAIRED * PV_MOST_PAIRED];
} machine;

/* Posted, but not yet propagated. */
machine *new_machine(const job *jobs, int32_t count, pv_vector_path path, bool learning);
void free_machine(machine *shop);

static inline pv_literal is_before(const machine *shop, int32_t first, int32_t second) {
  return shop->before[first * shop->count + second];
}

#endif
