/* A cumulative resource: at no time do the present tasks that are running demand more than its capacity. */
#ifndef PV_SCHEDULING_CUMULATIVE_H
#define PV_SCHEDULING_CUMULATIVE_H

#include <proviso/propagator.h>

/* It runs from `start` to just before `end`. Something else keeps the duration and the demand at least zero, and
 * end = start + duration where it is present. Nothing of an absent task is narrowed, so tasks may share variables. */
typedef struct pv_claim {
  pv_var start, end, duration, demand;
  pv_literal presence;
} pv_claim;

/* Imposes capacity >= 0. It is fastest if every task is present, with a fixed duration and demand and an `end` that is
 * its `start` shifted. Suggestions number the tasks as given. Returns NULL if there was nothing left to propagate. */
pv_propagator *pv_post_cumulative_resource(pv_space *space, const pv_claim *claims, int32_t count, pv_var capacity);

#endif
