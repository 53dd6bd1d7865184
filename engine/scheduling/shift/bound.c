/* Bounds alone cannot see that two tasks which must part share a cost between them, so on a fine unit of time search
 * would try every way to share it. This bound is exact once the orders are fixed, and it draws search to the times
 * that reach it.
 *
 * The parameters are four for each point, the total, and the orders. The data gives each side's point. */
#include "engine/kernel/space.h"
#include "engine/scheduling/shift/flow.h"
#include "engine/scheduling/shift/shift.h"
#include "engine/support/integers.h"

enum { SHIFT, COUNTS, DISTANCE, COUNTED, VIEWS_PER_POINT };

typedef struct layout {
  int32_t count, side_count;
  int32_t points[]; /* for each side, 1 + the point whose negated shift it is, or 0 */
} layout;

typedef struct run {
  pv_space *space;
  const pv_propagator *self;
  const layout *known;
  int64_t *rests; /* for each point, the possible shift that is nearest to 0. The flow measures from there */
  pv_flow flow;
} run;

static pv_var view(const run *now, int32_t point, int which) {
  return now->self->parameters[point * VIEWS_PER_POINT + which];
}

static pv_list edges_from(const run *now, int32_t point) {
  pv_var shift = view(now, point, SHIFT);
  return shift.index < 2 ? (pv_list){0} : now->space->store.sides.at[shift.index ^ 1].edges;
}

/* Returns how many edges leave them. */
static size_t read_points(run *now) {
  size_t edges = 0;
  for (int32_t p = 0; p < now->known->count; p++) {
    int64_t min = pv_min(now->space, view(now, p, SHIFT));
    int64_t max = pv_max(now->space, view(now, p, SHIFT));
    bool counts = pv_min(now->space, view(now, p, COUNTS)) > 0;
    int64_t rest = now->rests[p] = counts ? pv_most(min, pv_least(max, 0)) : min;
    now->flow.points[p] = (pv_flow_point){.min = min - rest, .max = max - rest, .weight = counts, .first = -1};
    now->flow.gain += counts ? pv_most(rest, -rest) : 0;
    edges += (size_t)edges_from(now, p).count;
  }
  return edges;
}

/* Those that are in force, and that the bounds do not imply. */
static void read_edges(run *now, int32_t from) {
  pv_list list = edges_from(now, from);
  int64_t origin = now->rests[from] - view(now, from, SHIFT).offset;
  for (int32_t i = 0; i < list.count; i++) {
    pv_edge edge = now->space->differences.edges.at[list.start + i];
    int32_t to = edge.to < now->known->side_count ? now->known->points[edge.to] - 1 : -1;
    if (to < 0 || !pv_holds(now->space, pv_side_literal(edge.condition)))
      continue;
    int64_t gain = origin - edge.weight - (now->rests[to] - view(now, to, SHIFT).offset);
    if (now->flow.points[from].max + gain > now->flow.points[to].min)
      pv_add_flow_arc(&now->flow, from, to, gain, edge.condition);
  }
}

static pv_reason because_of_flow(const run *now) {
  pv_space *space = now->space;
  for (int32_t p = 0; p < now->known->count; p++) {
    const pv_flow_point *point = &now->flow.points[p];
    int64_t rest = point->weight ? now->rests[p] : 0;
    if (point->weight && (rest != 0 || point->net != 0))
      pv_because_min(space, view(now, p, COUNTS));
    /* What is left of the flow after the slope of |shift| has taken its part presses on a bound. */
    int32_t pressure = rest > 0 ? point->net - 1 : rest < 0 ? point->net + 1 : point->net;
    int32_t slope = rest == 0 ? point->weight : 0;
    if (pressure < -slope)
      pv_because_min(space, view(now, p, SHIFT));
    if (pressure > slope)
      pv_because_max(space, view(now, p, SHIFT));
  }
  for (int32_t a = 1; a < now->flow.arc_count; a += 2)
    if (now->flow.arcs[a].room > 0)
      pv_because(space, pv_side_literal(now->flow.arcs[a].condition));
  return pv_stated(space);
}

static void aim(pv_space *space, pv_var x, int64_t value) {
  if (x.index >= 2)
    space->activity.standings.at[x.index >> 1].target = x.index & 1 ? x.offset - value : value - x.offset;
}

static void aim_at_best(const run *now, pv_var total) {
  for (int32_t p = 0; p < now->known->count; p++) {
    int64_t shift = now->rests[p] + now->flow.points[p].value;
    aim(now->space, view(now, p, SHIFT), shift);
    aim(now->space, view(now, p, COUNTED), now->flow.points[p].weight * pv_most(shift, -shift));
    aim(now->space, view(now, p, DISTANCE), pv_most(shift, -shift));
  }
  aim(now->space, total, now->flow.gain);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const layout *known = self->data;
  size_t count = (size_t)known->count;
  pv_var total = self->parameters[count * VIEWS_PER_POINT];
  run now = {space, self, known, pv_scratch(space, count, sizeof(int64_t)),
             (pv_flow){.points = pv_scratch(space, count, sizeof(pv_flow_point)), .point_count = known->count}};
  size_t edges = read_points(&now);
  now.flow.arcs = pv_scratch(space, 2 * edges + 1, sizeof(pv_flow_arc));
  for (int32_t p = 0; p < known->count; p++)
    read_edges(&now, p);
  pv_should_stop(space, (int64_t)edges / 4);
  if (pv_maximise_flow(&now.flow, space, pv_max(space, total)) && space->learning)
    aim_at_best(&now, total);
  if (now.flow.gain <= pv_min(space, total))
    return PV_SLEEP;
  return pv_set_min(space, total, now.flow.gain, pv_explaining(space) ? because_of_flow(&now) : PV_UNEXPLAINED)
             ? PV_SLEEP
             : PV_FAILED;
}

static const pv_kind shift_kind = {
    .name = "total_shift", .propagate = propagate, .cost = PV_COST_HIGH, .events = PV_ON_BOUNDS, .idempotent = true};

void pv_post_shift_bound(pv_space *space, const pv_time_point *points, int32_t count, pv_var total,
                         const pv_var *orders, int32_t order_count) {
  pv_var *parameters = pv_scratch(space, (size_t)count * VIEWS_PER_POINT + 1 + (size_t)order_count, sizeof(pv_var));
  int32_t filled = 0;
  int32_t side_count = 0;
  for (const pv_time_point *point = points; point < points + count; point++) {
    parameters[filled++] = point->shift;
    parameters[filled++] = pv_witness(point->counts);
    parameters[filled++] = point->distance;
    parameters[filled++] = point->counted;
    side_count = (int32_t)pv_most(side_count, (point->shift.index | 1) + 1);
  }
  parameters[filled++] = total;
  for (int32_t i = 0; i < order_count; i++)
    parameters[filled++] = orders[i];
  pv_propagator *self =
      pv_post(space, &shift_kind, parameters, filled, sizeof(layout) + (size_t)side_count * sizeof(int32_t), 0);
  layout *known = self->data;
  known->count = count;
  known->side_count = side_count;
  for (int32_t p = 0; p < count; p++)
    if (points[p].shift.index >= 2)
      known->points[points[p].shift.index ^ 1] = p + 1;
}
