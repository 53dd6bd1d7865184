/* Driving a space by hand, and finding all its solutions. */
#ifndef PV_TESTS_ENGINE_SEARCHING_H
#define PV_TESTS_ENGINE_SEARCHING_H

#include "engine/search/search.h"

/* Tells the literal at a new level of a stable space. Returns false on failure. */
bool decide(pv_space *space, pv_literal literal);

typedef struct census {
  const pv_var *variables; /* at most 16, which tell solutions apart */
  int32_t count;
  void (*visit)(const pv_space *space, void *context);
  void *context;
  int64_t solutions, failures;
} census;

/* Visits every solution of a space at its root. */
void take_census(pv_space *space, census *all, uint64_t seed);

#endif
