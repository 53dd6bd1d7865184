/* Subtour prevention, in linear time (Caseau and Laburthe, 1997; reasons after Francis and Stuckey, 2014): a path of
 * fixed arcs may not close while a required node lies off it, and a closed one leaves out every other node. */
#include "engine/propagators/circuit/circuit.h"
#include "engine/propagators/common/graph.h"

enum { NONE = -1 };

typedef struct paths {
  const pv_propagator *self;
  int32_t *next, *previous; /* by fixed arcs */
  int32_t *first;           /* the first node of each node's path, or NONE on a cycle */
} paths;

static bool link_nodes(pv_space *space, paths *all) {
  const pv_var *successors = all->self->parameters;
  for (int32_t node = 0; node < all->self->count; node++) {
    if (!pv_is_fixed(space, successors[node]))
      continue;
    int32_t next = all->next[node] = (int32_t)pv_min(space, successors[node]);
    if (all->previous[next] != NONE) {
      pv_because_fixed(space, successors[node]);
      pv_because_fixed(space, successors[all->previous[next]]);
      return pv_fail(space, pv_stated(space));
    }
    all->previous[next] = node;
  }
  for (int32_t first = 0; first < all->self->count; first++)
    for (int32_t node = all->previous[first] == NONE ? first : NONE; node != NONE; node = all->next[node])
      all->first[node] = first;
  return true;
}

/* States the arcs of a path, or of a cycle. */
static void because_linked(pv_space *space, const paths *all, int32_t first) {
  for (int32_t node = first; pv_explaining(space) && all->next[node] != NONE;) {
    pv_because_fixed(space, all->self->parameters[node]);
    if ((node = all->next[node]) == first)
      break;
  }
}

static bool leave_out_others(pv_space *space, paths *all, int32_t first) {
  for (int32_t node = first; all->first[node] == NONE; node = all->next[node])
    all->first[node] = first;
  because_linked(space, all, first);
  for (int32_t node = 0; node < all->self->count; node++) {
    if (all->first[node] != first && pv_is_required(space, all->self, node)) {
      pv_because_lacks(space, all->self->parameters[node], node);
      return pv_fail(space, pv_stated(space));
    }
  }
  pv_reason reason = pv_stated(space);
  for (int32_t node = 0; node < all->self->count; node++)
    if (all->first[node] != first && !pv_fix(space, all->self->parameters[node], node, reason))
      return false;
  return true;
}

static int32_t find_required(const pv_space *space, const paths *all, int32_t off_path) {
  for (int32_t node = 0; node < all->self->count; node++)
    if (all->first[node] != off_path && pv_is_required(space, all->self, node))
      return node;
  return NONE;
}

static bool keep_paths_open(pv_space *space, const paths *all) {
  const pv_var *successors = all->self->parameters;
  int32_t required = find_required(space, all, NONE);
  for (int32_t last = 0; last < all->self->count && required != NONE; last++) {
    int32_t first = all->first[last];
    if (all->next[last] != NONE || first == last || !pv_contains(space, successors[last], first))
      continue;
    int32_t missed = all->first[required] == first ? find_required(space, all, first) : required;
    if (missed == NONE)
      continue;
    because_linked(space, all, first);
    pv_because_lacks(space, successors[missed], missed);
    if (!pv_remove(space, successors[last], first, pv_stated(space)))
      return false;
  }
  return true;
}

pv_outcome pv_prevent_subtours(pv_space *space, pv_propagator *self) {
  paths all = {self, pv_scratch_filled(space, self->count, NONE), pv_scratch_filled(space, self->count, NONE),
               pv_scratch_filled(space, self->count, NONE)};
  if (!link_nodes(space, &all))
    return PV_FAILED;
  for (int32_t node = 0; node < self->count; node++)
    if (all.first[node] == NONE && all.next[node] != node)
      return leave_out_others(space, &all, node) ? PV_ENTAILED : PV_FAILED;
  return keep_paths_open(space, &all) ? pv_sleep_unless_fixed(space, self) : PV_FAILED;
}
