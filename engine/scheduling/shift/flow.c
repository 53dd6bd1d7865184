#include "engine/scheduling/shift/flow.h"

enum { UNBOUNDED = INT32_MAX / 2 };

void pv_add_flow_arc(pv_flow *flow, int32_t from, int32_t to, int64_t gain, int32_t condition) {
  flow->arcs[flow->arc_count] = (pv_flow_arc){to, flow->points[from].first, UNBOUNDED, condition, gain};
  flow->points[from].first = flow->arc_count++;
  flow->arcs[flow->arc_count] = (pv_flow_arc){from, flow->points[to].first, 0, condition, -gain};
  flow->points[to].first = flow->arc_count++;
}

static int64_t gain_on_entering(const pv_flow_point *point) {
  return point->net > point->weight ? point->max : point->net > -point->weight ? 0 : point->min;
}

static int64_t gain_on_leaving(const pv_flow_point *point) {
  return point->net < -point->weight ? -point->min : point->net < point->weight ? 0 : -point->max;
}

/* Bellman and Ford's method, with a ring of the points that have risen. Returns its steps. */
static int64_t find_longest_paths(const pv_flow *flow, int32_t *ring) {
  pv_flow_point *points = flow->points;
  int32_t count = flow->point_count;
  for (int32_t p = 0; p < count; p++) {
    points[p].value = gain_on_entering(&points[p]);
    points[p].arrival = -1;
    points[p].queued = true;
    ring[p] = p;
  }
  int64_t steps = 0;
  for (int32_t head = 0, waiting = count; waiting > 0; steps++) {
    pv_flow_point *from = &points[ring[head]];
    head = head + 1 < count ? head + 1 : 0;
    waiting--;
    from->queued = false;
    for (int32_t a = from->first; a >= 0; a = flow->arcs[a].next, steps++) {
      const pv_flow_arc *arc = &flow->arcs[a];
      pv_flow_point *to = &points[arc->to];
      if (arc->room == 0 || from->value + arc->gain <= to->value)
        continue;
      to->value = from->value + arc->gain;
      to->arrival = a;
      if (!to->queued)
        ring[(head + waiting++) % count] = arc->to;
      to->queued = true;
    }
  }
  return steps;
}

/* Sends one unit along the best path, if that gains anything. */
static bool augment(pv_flow *flow) {
  pv_flow_point *last = NULL;
  int64_t best = 0;
  for (pv_flow_point *point = flow->points; point < flow->points + flow->point_count; point++)
    if (point->value + gain_on_leaving(point) > best) {
      best = point->value + gain_on_leaving(point);
      last = point;
    }
  if (!last)
    return false;
  flow->gain += best;
  last->net++;
  for (; last->arrival >= 0; last = &flow->points[flow->arcs[last->arrival ^ 1].to]) {
    flow->arcs[last->arrival].room--;
    flow->arcs[last->arrival ^ 1].room++;
  }
  last->net--;
  return true;
}

bool pv_maximise_flow(pv_flow *flow, pv_space *space, int64_t enough) {
  enum { STEPS_PER_WORK = 6 };
  int32_t *ring = pv_scratch(space, (size_t)flow->point_count, sizeof *ring);
  while (flow->gain <= enough && !pv_should_stop(space, find_longest_paths(flow, ring) / STEPS_PER_WORK))
    if (!augment(flow))
      return true;
  return false;
}
