/* Posting circuit and subcircuit: the successors differ, close no subtour, and keep the required nodes connected. */
#include "engine/propagators/circuit/circuit.h"

#include "engine/propagators/globals.h"

/* Following every removal in a graph with more arcs than this, and more than so many for each node, does not pay. */
enum { MOST_ARCS = 1 << 18, MOST_ARCS_PER_NODE = 16 };

static const pv_kind circuit_paths = {
    .name = "circuit", .propagate = pv_prevent_subtours, .events = PV_ON_FIXED, .cost = PV_COST_LINEAR};
/* It also wakes when a node becomes required. */
static const pv_kind subcircuit_paths = {
    .name = "subcircuit", .propagate = pv_prevent_subtours, .cost = PV_COST_LINEAR};
static const pv_kind components = {
    .name = "circuit (components)", .propagate = pv_order_components, .cost = PV_COST_HIGH};

static void post(pv_space *space, const pv_argument *arguments, pv_consistency consistency, bool all_required) {
  const pv_var *successors = arguments[0].variables;
  int32_t count = arguments[0].count;
  for (int32_t node = 0; node < count; node++)
    if (!pv_set_min(space, successors[node], 0, PV_UNEXPLAINED) ||
        !pv_set_max(space, successors[node], count - 1, PV_UNEXPLAINED))
      return;
  if (count < 2)
    return;
  int64_t arcs = 0;
  for (int32_t node = 0; node < count; node++) {
    if (all_required && !pv_remove(space, successors[node], node, PV_UNEXPLAINED))
      return;
    arcs += pv_size(space, successors[node]);
  }
  pv_post_all_different(space, arguments, consistency);
  bool small = arcs <= MOST_ARCS || arcs <= (int64_t)MOST_ARCS_PER_NODE * count;
  pv_post(space, all_required || !small ? &circuit_paths : &subcircuit_paths, successors, count, 0, 0);
  if (small)
    pv_post(space, &components, successors, count, sizeof(int32_t), 0);
}

void pv_post_circuit(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  post(space, arguments, consistency, true);
}

void pv_post_subcircuit(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  post(space, arguments, consistency, false);
}
