/* A resource that stands in for all the others: a weight for each mode, such that no modes that can run together weigh
 * more than PV_SURROGATE_CAPACITY, and such that the project's work on it is as great as can be. */
#ifndef PV_SCHEDULING_CUMULATIVE_SURROGATE_H
#define PV_SCHEDULING_CUMULATIVE_SURROGATE_H

#include "engine/support/memory.h"

#include <stdint.h>

enum {
  PV_MOST_WEIGHED = 128,
  PV_MOST_WEIGHED_RESOURCES = 8, /* of each kind */
  PV_SURROGATE_CAPACITY = 55440  /* so that the usual fractions are exact */
};

typedef unsigned __int128 pv_mode_set;

typedef struct pv_weighed_mode {
  int32_t task; /* from 0 up, without gaps. Each task runs in one of its modes */
  int64_t duration;
  int64_t demands[PV_MOST_WEIGHED_RESOURCES], spending[PV_MOST_WEIGHED_RESOURCES]; /* each within its limit */
  pv_mode_set apart; /* the modes that never run with it, whatever the resources: at least those of its task */
  int64_t weight;    /* a result */
} pv_weighed_mode;

typedef struct pv_surrogate {
  pv_weighed_mode modes[PV_MOST_WEIGHED];
  int32_t count, resource_count, budget_count;
  int64_t capacities[PV_MOST_WEIGHED_RESOURCES], budgets[PV_MOST_WEIGHED_RESOURCES];
  /* Results, which are only estimates: the time that a unit of each budget saves, and the least makespan. */
  double prices[PV_MOST_WEIGHED_RESOURCES], makespan;
} pv_surrogate;

/* Of at least one mode. It takes steps of a few nanoseconds from the allowance, and returns false if it gave up. */
bool pv_weigh_modes(pv_surrogate *surrogate, int64_t *allowance, pv_memory *memory);

#endif
