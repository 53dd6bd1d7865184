/* No two rectangles overlap: of each pair, one lies wholly before the other along some axis, or one has no area. Few
 * rectangles get a Boolean for each such way, which search can branch and learn on. Many get one propagator, which
 * imposes a pair's last way once the bounds rule out the rest, in linear time for each rectangle that moves. Along each
 * axis, the rectangles also share the other's extent as a cumulative resource. */
#include "engine/scheduling/globals.h"
#include "engine/scheduling/relations/spans.h"
#include "engine/support/integers.h"

enum { MOST_PAIRED_RECTANGLES = 100, WAYS = 8 };

/* The parameters are these, for each rectangle. */
typedef struct rectangle {
  struct {
    pv_var start, end, size;
  } along[2];
} rectangle;

enum { VIEWS = sizeof(rectangle) / sizeof(pv_var) };

/* That x <= y. */
typedef struct way {
  pv_var x, y;
} way;

static way way_apart(const rectangle *one, const rectangle *other, int which) {
  int axis = which & 1;
  const rectangle *first = which & 2 ? other : one;
  const rectangle *second = which & 2 ? one : other;
  return which & 4 ? (way){first->along[axis].size, pv_constant(0)}
                   : (way){first->along[axis].end, second->along[axis].start};
}

static bool is_possible(const pv_space *space, way apart) {
  return apart.x.index == apart.y.index ? apart.x.offset <= apart.y.offset
                                        : pv_min(space, apart.x) <= pv_max(space, apart.y);
}

/* The room to spare is shared between the two bounds. */
static void because_impossible(pv_space *space, way apart) {
  if (apart.x.index == apart.y.index)
    return;
  int64_t low = pv_max(space, apart.y);
  int64_t high = pv_min(space, apart.x) - 1;
  int64_t between = apart.y.index < 2 ? low : apart.x.index < 2 ? high : low + (high - low) / 2;
  pv_because(space, pv_at_most(apart.y, between));
  pv_because(space, pv_at_least(apart.x, between + 1));
}

static void because_only(pv_space *space, const rectangle *one, const rectangle *other, int only) {
  for (int which = 0; which < WAYS && pv_explaining(space); which++)
    if (which != only)
      because_impossible(space, way_apart(one, other, which));
}

static bool separate(pv_space *space, const rectangle *one, const rectangle *other) {
  int only = -1;
  for (int which = 0; which < WAYS; which++)
    if (is_possible(space, way_apart(one, other, which))) {
      if (only >= 0)
        return true;
      only = which;
    }
  if (only < 0) {
    because_only(space, one, other, only);
    return pv_fail(space, pv_stated(space));
  }
  way apart = way_apart(one, other, only);
  for (int side = 0; side < 2; side++, apart = (way){pv_negate(apart.y), pv_negate(apart.x)}) {
    if (pv_max(space, apart.x) <= pv_max(space, apart.y))
      continue;
    because_only(space, one, other, only);
    pv_because_max(space, apart.y);
    if (!pv_set_max(space, apart.x, pv_max(space, apart.y), pv_stated(space)))
      return false;
  }
  return true;
}

/* The data marks the rectangles that are still to be compared with the rest. One mark too many does no harm. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const rectangle *rectangles = (const rectangle *)self->parameters;
  int32_t count = self->count / VIEWS;
  bool *moved = self->data;
  int32_t change_count = 0;
  const int32_t *changed = pv_changed(self, &change_count);
  for (int32_t i = 0; i < change_count; i++)
    moved[changed[i] / VIEWS] = true;
  for (int32_t i = 0; i < count; i++) {
    if (!moved[i])
      continue;
    moved[i] = false;
    for (int32_t j = 0; j < count; j++)
      if (j != i && !moved[j] && !separate(space, &rectangles[i], &rectangles[j]))
        return PV_FAILED;
    if (pv_should_stop(space, count))
      return PV_RUNNABLE;
  }
  return pv_sleep_unless_fixed(space, self);
}

static const pv_kind rectangles_apart = {.name = "no_overlap_2d",
                                         .propagate = propagate,
                                         .events = PV_ON_BOUNDS,
                                         .cost = PV_COST_QUADRATIC,
                                         .tracks_changes = true};

/* Each Boolean is equivalent to its way, so that fixing the rectangles fixes it. */
static void post_pair(pv_space *space, const rectangle *one, const rectangle *other) {
  pv_literal literals[WAYS];
  int32_t count = 0;
  for (int which = 0; which < WAYS; which++) {
    way apart = way_apart(one, other, which);
    if (pv_max(space, apart.x) <= pv_min(space, apart.y))
      return;
  }
  for (int which = 0; which < WAYS; which++) {
    way apart = way_apart(one, other, which);
    if (!is_possible(space, apart))
      continue;
    pv_literal holds = literals[count++] = apart.y.index < 2 ? pv_at_most(apart.x, apart.y.offset) : pv_new_bool(space);
    if (apart.y.index >= 2) {
      pv_post_difference(space, apart.x, apart.y, holds);
      pv_post_difference(space, pv_shift(apart.y, 1), apart.x, pv_not(holds));
    }
  }
  pv_post_clause(space, literals, count);
}

static void post_shadow(pv_space *space, const pv_claim *along, const pv_claim *across, int32_t count) {
  int64_t low = INT64_MAX;
  int64_t high = INT64_MIN;
  for (int32_t i = 0; i < count; i++) {
    low = pv_least(low, pv_min(space, across[i].start));
    high = pv_most(high, pv_max(space, across[i].end));
  }
  if (high - low <= PV_MAX_VALUE)
    pv_post_cumulative_resource(space, along, count, pv_constant(high - low));
}

void pv_post_no_overlap_2d(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  int32_t count = arguments[0].count;
  const pv_claim *xs = pv_claim_spans(space, &arguments[0], &arguments[2], &arguments[3]);
  const pv_claim *ys = xs ? pv_claim_spans(space, &arguments[1], &arguments[3], &arguments[2]) : NULL;
  if (!ys || count < 2)
    return;
  rectangle *rectangles = pv_scratch(space, (size_t)count, sizeof *rectangles);
  for (int32_t i = 0; i < count; i++)
    rectangles[i] = (rectangle){{{xs[i].start, xs[i].end, xs[i].duration}, {ys[i].start, ys[i].end, ys[i].duration}}};
  if (count > MOST_PAIRED_RECTANGLES || !pv_at_root(space))
    pv_post(space, &rectangles_apart, (const pv_var *)rectangles, VIEWS * count, (size_t)count * sizeof(bool), 0);
  else
    for (int32_t i = 0; i < count; i++)
      for (int32_t j = 0; j < i; j++)
        post_pair(space, &rectangles[i], &rectangles[j]);
  post_shadow(space, xs, ys, count);
  post_shadow(space, ys, xs, count);
}
