/* The rules about sets can push bounds round a cycle that no one chain of differences closes, so the kernel cannot
 * refute it. While that seems to be going on, they rest. */
#ifndef PV_DISJUNCTIVE_RESTING_H
#define PV_DISJUNCTIVE_RESTING_H

#include "engine/kernel/space.h"
#include "engine/propagators/exact.h"

/* The machine's first `count` parameters are its starts. It rests only while one is far from fixed, so it is sure to
 * run again before any solution. */
static inline bool pv_machine_rests(const pv_space *space, const pv_propagator *self, int32_t count) {
  if (!pv_is_creeping(&space->scheduler))
    return false;
  for (int32_t i = 0; i < count; i++)
    if (pv_span(space, self->parameters[i]) > PV_CREEP_SPAN)
      return true;
  return false;
}

#endif
