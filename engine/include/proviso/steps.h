/* Tracing a bound back through the constraints that moved it. A propagator that finds itself on a cycle can then post
 * what the whole cycle implies, where the bounds would only creep toward it. */
#ifndef PROVISO_STEPS_H
#define PROVISO_STEPS_H

#include <proviso/propagator.h>

/* What last lowered the maximum of some `x`: an order, x <= `above`; or else a propagator that said pv_later. */
typedef struct pv_bound_step {
  int32_t moment; /* greater for a later step; -1 if it was neither, is forgotten, or is asked for in a local space */
  pv_var above;
  const pv_kind *kind; /* NULL for an order */
  const pv_propagator *propagator;
  int64_t note;
} pv_bound_step;

PV_API pv_bound_step pv_last_step(const pv_space *space, pv_var x);
/* States the facts under which that step's order or propagator is in force. There must be such a step. */
PV_API void pv_because_step(pv_space *space, pv_var x);

#endif
