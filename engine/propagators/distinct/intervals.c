/* all_different on bounds, in n log n: an interval that holds as many variables as values is closed to all others
 * (Puget, 1998; López-Ortiz, Quimper, Tromp and van Beek, 2003).
 *
 * By ascending maximum, each variable takes the least free value from its minimum on. A block of taken values that
 * ends at that maximum is such a Hall interval. Which values end up taken does not depend on the order, so they are
 * listed beforehand, one slot for each variable, and a wide domain costs nothing. Maxima fall by the mirror image. */
#include "engine/propagators/common/sorting.h"
#include "engine/propagators/distinct/distinct.h"
#include "engine/support/integers.h"

typedef struct slot {
  int64_t value;
  int32_t next_free; /* itself while it is free, else a later slot on the way to a free one */
  int32_t other_end; /* at either end of a block of taken slots with consecutive values */
} slot;

typedef struct span {
  pv_var variable;
  int64_t min, max;   /* as the pass began */
  int32_t first_slot; /* the one of its minimum */
} span;

typedef struct pass {
  int32_t count, hall_count;
  pv_placed *by_min, *by_max; /* by ascending minimum, and by descending maximum */
  span *spans;
  slot *slots;
  int64_t *hall_lows, *hall_highs; /* disjoint and ascending */
} pass;

static void prepare(const pv_space *space, const pv_var *variables, bool mirrored, pass *now) {
  for (int32_t i = 0; i < now->count; i++) {
    pv_var x = mirrored ? pv_negate(variables[i]) : variables[i];
    now->spans[i] = (span){x, pv_min(space, x), pv_max(space, x), 0};
  }
  for (int32_t k = 0; k < now->count; k++) {
    now->by_min[k].key = now->spans[now->by_min[k].position].min;
    now->by_max[k].key = -now->spans[now->by_max[k].position].max;
  }
  pv_sort_placed(now->by_min, now->count);
  pv_sort_placed(now->by_max, now->count);
  int64_t value = INT64_MIN;
  for (int32_t k = 0; k < now->count; k++) {
    value = pv_most(value + 1, now->by_min[k].key);
    now->slots[k] = (slot){value, k, k};
    now->spans[now->by_min[k].position].first_slot = k - (int32_t)(value - now->by_min[k].key);
  }
  now->hall_count = 0;
}

/* States that variables fill, with `excess` to spare, the shortest such interval from `from` or below up to `high`.
 * Returns its low end. */
static int64_t because_full(pv_space *space, const pass *now, int64_t from, int64_t high, int32_t excess) {
  int32_t first = now->count;
  int64_t low = from;
  for (int32_t inside = 0; first > 0;) {
    const span *member = &now->spans[now->by_min[--first].position];
    low = member->min;
    if (member->max <= high && ++inside >= high - low + 1 + excess && low <= from)
      break;
  }
  for (int32_t k = first; k < now->count; k++) {
    const span *member = &now->spans[now->by_min[k].position];
    if (member->max <= high) {
      pv_because(space, pv_at_least(member->variable, low));
      pv_because(space, pv_at_most(member->variable, high));
    }
  }
  return low;
}

static bool leave_hall_interval(pv_space *space, const pass *now, const span *item) {
  int32_t hall = pv_rank(now->hall_highs, now->hall_count, item->min);
  if (hall == now->hall_count || now->hall_lows[hall] > item->min)
    return true;
  int64_t high = now->hall_highs[hall];
  if (pv_explaining(space))
    pv_because(space, pv_at_least(item->variable, because_full(space, now, item->min, high, 0)));
  return pv_set_min(space, item->variable, high + 1, pv_stated(space));
}

static int32_t find_free(slot *slots, int32_t at) {
  while (slots[at].next_free != at)
    at = slots[at].next_free = slots[slots[at].next_free].next_free;
  return at;
}

static bool adjoins(const pass *now, int32_t at, int step) {
  int32_t other = at + step;
  return other >= 0 && other < now->count && now->slots[other].next_free != other &&
         now->slots[other].value == now->slots[at].value + step;
}

static void take(pass *now, int32_t at, int64_t max) {
  slot *slots = now->slots;
  int32_t left = adjoins(now, at, -1) ? slots[at - 1].other_end : at;
  int32_t right = adjoins(now, at, 1) ? slots[at + 1].other_end : at;
  slots[at].next_free = right + 1;
  slots[left].other_end = right;
  slots[right].other_end = left;
  if (slots[right].value < max)
    return;
  while (now->hall_count > 0 && now->hall_lows[now->hall_count - 1] >= slots[left].value)
    now->hall_count--;
  now->hall_lows[now->hall_count] = slots[left].value;
  now->hall_highs[now->hall_count++] = max;
}

static bool raise_minima(pv_space *space, pass *now) {
  for (int32_t k = now->count - 1; k >= 0; k--) {
    const span *item = &now->spans[now->by_max[k].position];
    int32_t at = find_free(now->slots, item->first_slot);
    if (now->slots[at].value > item->max) {
      if (pv_explaining(space))
        because_full(space, now, item->max, item->max, 1);
      return pv_fail(space, pv_stated(space));
    }
    if (at != item->first_slot && !leave_hall_interval(space, now, item))
      return false;
    take(now, at, item->max);
  }
  return true;
}

/* The data is the two orders, kept from run to run. Each is the other one of the mirror image. */
static bool narrow(pv_space *space, pv_propagator *self) {
  size_t count = (size_t)self->count;
  pv_placed *orders = self->data;
  pass now = {.count = self->count,
              .spans = pv_scratch(space, count, sizeof(span)),
              .slots = pv_scratch(space, count + 1, sizeof(slot)),
              .hall_lows = pv_scratch(space, count, sizeof(int64_t)),
              .hall_highs = pv_scratch(space, count, sizeof(int64_t))};
  now.slots[count].next_free = self->count;
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    now.by_min = mirrored ? orders + count : orders;
    now.by_max = mirrored ? orders : orders + count;
    prepare(space, self->parameters, mirrored, &now);
    if (!raise_minima(space, &now))
      return false;
  }
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  return narrow(space, self) ? pv_sleep_unless_fixed(space, self) : PV_FAILED;
}

static pv_outcome propagate_once(pv_space *space, pv_propagator *self) {
  return narrow(space, self) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind by_intervals = {.name = "all_different (bounds)",
                                     .propagate = propagate,
                                     .events = PV_ON_BOUNDS,
                                     .cost = PV_COST_QUADRATIC,
                                     .idempotent = true};

/* It waits for the cheaper propagators. Its event is the one that costs search nothing. */
static const pv_kind by_intervals_once = {
    .name = "all_different (bounds, once)", .propagate = propagate_once, .events = PV_ON_UNIFIED, .cost = PV_COST_HIGH};

void pv_post_distinct_intervals(pv_space *space, const pv_var *variables, int32_t count, bool once) {
  const pv_kind *kind = once ? &by_intervals_once : &by_intervals;
  pv_placed *orders = pv_post(space, kind, variables, count, 2 * (size_t)count * sizeof *orders, 0)->data;
  for (int32_t i = 0; i < count; i++)
    orders[i].position = orders[count + i].position = i;
}
