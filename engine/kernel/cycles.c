/* What keeps difference constraints from creeping: cycle detection, and a sweep in topological order. */
#include "engine/kernel/space.h"

/* The event that last lowered a side, if it came along an edge. */
static const pv_event *arrival(const pv_space *space, int32_t side) {
  int32_t latest = space->store.latest[side];
  const pv_event *event = latest < 0 ? NULL : &space->trail.events.at[latest];
  return event && pv_kind_of(event->reason) == PV_BY_EDGE ? event : NULL;
}

/* A side on the cycle that the arrivals lead back to from `side`, or -1. This is Brent's method. */
static int32_t find_cycle(const pv_space *space, int32_t side) {
  int32_t anchor = side;
  for (int64_t steps = 1;; steps++) {
    const pv_event *event = arrival(space, side);
    if (!event)
      return -1;
    side = event->reason.first;
    if (side == anchor)
      return side;
    if ((steps & (steps - 1)) == 0)
      anchor = side;
  }
}

static void state_conditions(pv_space *space, const pv_event *event) {
  pv_because(space, pv_side_literal(pv_extra_of(event->reason)));
  if (pv_explaining(space))
    pv_explain_context(space, event->owner);
}

bool pv_because_less(pv_space *space, pv_var x, pv_var y) {
  __extension__ __int128 weight = x.offset - y.offset;
  for (int32_t side = x.index, steps = 0; side != y.index; steps++) {
    const pv_event *event = arrival(space, side);
    if (!event || steps == space->store.sides.count)
      return false;
    weight += event->reason.second;
    side = event->reason.first;
  }
  for (int32_t side = x.index; weight < 0 && side != y.index; side = arrival(space, side)->reason.first)
    state_conditions(space, arrival(space, side));
  return weight < 0;
}

static bool refute(pv_space *space, int32_t start) {
  __extension__ __int128 weight = 0;
  int32_t side = start;
  do {
    const pv_event *event = arrival(space, side);
    weight += event->reason.second;
    state_conditions(space, event);
    side = event->reason.first;
  } while (side != start);
  pv_reason reason = pv_stated(space);
  return weight >= 0 || pv_record_conflict(space, PV_FALSE, reason, PV_NOBODY);
}

bool pv_refute_cycle(pv_space *space) {
  enum { TRIES = 8 };
  for (int32_t i = space->trail.events.count - 1, tries = 0; i >= space->scheduler.creep_start && tries < TRIES; i--) {
    const pv_event *event = &space->trail.events.at[i];
    if (pv_kind_of(event->reason) != PV_BY_EDGE)
      continue;
    tries++;
    int32_t side = find_cycle(space, event->side);
    if (side >= 0)
      return refute(space, side);
  }
  return true;
}

/* Writes the sides so that, but for cycles, each comes after all that its active edges lead to. */
static void sort_sides(pv_space *space, int32_t *order) {
  int32_t count = space->store.sides.count;
  int32_t *stack = pv_scratch(space, (size_t)count, sizeof *stack);
  int32_t *next_edge = memset(pv_scratch(space, (size_t)count, sizeof *next_edge), -1, (size_t)count * sizeof(int32_t));
  for (int32_t root = 0; root < count; root++) {
    if (next_edge[root] >= 0)
      continue;
    next_edge[stack[0] = root] = 0;
    for (int32_t depth = 1; depth > 0;) {
      int32_t side = stack[depth - 1];
      pv_list edges = space->store.sides.at[side].edges;
      if (next_edge[side] == edges.count) {
        *order++ = stack[--depth];
        continue;
      }
      pv_edge edge = space->differences.edges.at[edges.start + next_edge[side]++];
      if (next_edge[edge.to] < 0 && pv_holds(space, pv_side_literal(edge.condition)))
        next_edge[stack[depth++] = edge.to] = 0;
    }
  }
}

bool pv_sweep_edges(pv_space *space) {
  int32_t count = space->store.sides.count;
  int32_t *order = pv_scratch(space, (size_t)count, sizeof *order);
  space->differences.fresh = 0;
  space->scheduler.work += count;
  sort_sides(space, order);
  for (int32_t i = count - 1; i >= 0; i--)
    if (!pv_follow_edges(space, order[i]))
      return false;
  return true;
}
