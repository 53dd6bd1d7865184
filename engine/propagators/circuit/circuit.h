/* The propagators of subcircuit, whose parameters are the successors. A circuit is a subcircuit in which every node is
 * required: that is, cannot be its own successor. */
#ifndef PV_PROPAGATORS_CIRCUIT_CIRCUIT_H
#define PV_PROPAGATORS_CIRCUIT_CIRCUIT_H

#include <proviso/propagator.h>

/* Each is the `propagate` of a kind. The second keeps an int32_t as its data. */
pv_outcome pv_prevent_subtours(pv_space *space, pv_propagator *self);
pv_outcome pv_order_components(pv_space *space, pv_propagator *self);

static inline bool pv_is_required(const pv_space *space, const pv_propagator *self, int32_t node) {
  return !pv_contains(space, self->parameters[node], node);
}

#endif
