/* A bin's load lies between what is packed in it and what still may be. An item that does not fit stays out, and one
 * that the load cannot do without goes in (the basic rules of Shaw, 2004).
 *
 * This narrows as much as a sum over a Boolean for each item and bin would, in linear memory. A run takes linear time
 * in the bins and the ranges of the places, plus a pass over the items for each bin that is nearly full or short. The
 * parameters are the places, the loads, then any sizes. */
#include "engine/propagators/counting/loads.h"

#include "engine/propagators/common/sorting.h"
#include "engine/support/integers.h"

typedef __int128 total;

typedef struct shape {
  int32_t item_count, bin_count;
  int64_t labels[];
} shape;

typedef struct tally {
  total packed, possible; /* the least size of what is in a bin, and the greatest of what may be */
  int32_t undecided;      /* items that may be in it, and whose place or size is open */
} tally;

/* What a narrowing rests on: the bin's items, and for one of an item the bin's load too. */
typedef enum { BY_PACKED, BY_POSSIBLE } rule;
enum { ITEM_BITS = 31, NO_ITEM = INT32_MAX };

static pv_packing packing_of(const pv_propagator *self) {
  const shape *own = self->data;
  const pv_var *loads = self->parameters + own->item_count;
  const pv_var *sizes = self->count > own->item_count + own->bin_count ? loads + own->bin_count : NULL;
  return (pv_packing){own->item_count, own->bin_count, self->parameters, sizes, loads, own->labels};
}

static pv_var size_of(const pv_packing *packing, int32_t item) {
  return packing->sizes ? packing->sizes[item] : pv_constant(1);
}

static pv_reason later(rule by, int32_t bin, int32_t item) {
  return pv_later(((int64_t)bin << ITEM_BITS | item) << 1 | by);
}

static bool was_packed(const pv_space *space, pv_var place, int64_t label) {
  return pv_min(space, place) == label && pv_min_then(space, place) == label && pv_max_then(space, place) == label;
}

static void because_size(pv_space *space, pv_var size, rule by) {
  if (size.index > 1)
    pv_because_max(space, by == BY_PACKED ? pv_negate(size) : size);
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  pv_packing packing = packing_of(self);
  rule by = (rule)(note & 1);
  int32_t subject = (int32_t)(note >> 1 & NO_ITEM);
  int32_t bin = (int32_t)(note >> (ITEM_BITS + 1));
  int64_t label = packing.labels[bin];
  if (subject != NO_ITEM)
    pv_because_max(space, by == BY_PACKED ? packing.loads[bin] : pv_negate(packing.loads[bin]));
  for (int32_t item = 0; item < packing.item_count; item++) {
    pv_var place = packing.places[item];
    pv_var size = size_of(&packing, item);
    if (by == BY_PACKED) {
      bool packed = was_packed(space, place, label);
      if (packed)
        pv_because_fixed(space, place);
      if (packed || item == subject)
        because_size(space, size, by);
    } else if (item != subject) {
      if (pv_contained_then(space, place, label))
        because_size(space, size, by);
      else
        pv_because_lacks(space, place, label);
    }
  }
}

/* Adds an item to the bins of each range of its place, as a step up at the first and down after the last. */
static void add_item(const pv_space *space, const pv_packing *packing, int32_t item, tally *tallies) {
  pv_var place = packing->places[item];
  pv_var size = size_of(packing, item);
  bool placed = pv_is_fixed(space, place);
  bool undecided = !placed || !pv_is_fixed(space, size);
  for (int64_t low = pv_min(space, place); low != INT64_MAX;) {
    int64_t end = placed ? low + 1 : pv_next_gap(space, place, low);
    tally *first = &tallies[pv_rank(packing->labels, packing->bin_count, low)];
    tally *after = &tallies[pv_rank(packing->labels, packing->bin_count, end)];
    first->possible += pv_max(space, size);
    after->possible -= pv_max(space, size);
    first->undecided += undecided;
    after->undecided -= undecided;
    if (placed && first != after)
      first->packed += pv_min(space, size);
    low = placed ? INT64_MAX : pv_next_value(space, place, end);
  }
}

static int64_t clamp(total amount) {
  return amount > 2 * PV_MAX_VALUE ? 2 * PV_MAX_VALUE : (int64_t)amount;
}

/* `room` is how much more the bin can take, and `spare` how much of what may be in it it can do without. */
static bool narrow_item(pv_space *space, const pv_packing *packing, int32_t bin, int32_t item, int64_t room,
                        int64_t spare) {
  pv_var place = packing->places[item];
  pv_var size = size_of(packing, item);
  int64_t label = packing->labels[bin];
  int64_t least = pv_min(space, size);
  int64_t most = pv_max(space, size);
  if (most <= pv_least(room, spare) || !pv_contains(space, place, label))
    return true;
  if (pv_is_fixed(space, place))
    return pv_set_max(space, size, least + room, later(BY_PACKED, bin, item)) &&
           pv_set_min(space, size, most - spare, later(BY_POSSIBLE, bin, item));
  if (least > room)
    return pv_remove(space, place, label, later(BY_PACKED, bin, item));
  return most <= spare || pv_fix(space, place, label, later(BY_POSSIBLE, bin, item));
}

static pv_outcome narrow_bin(pv_space *space, const pv_packing *packing, int32_t bin, const tally *own, int64_t largest,
                             const int32_t *open, int32_t open_count) {
  pv_var load = packing->loads[bin];
  if (!pv_set_min(space, load, clamp(own->packed), later(BY_PACKED, bin, NO_ITEM)) ||
      !pv_set_max(space, load, clamp(own->possible), later(BY_POSSIBLE, bin, NO_ITEM)))
    return PV_FAILED;
  int64_t room = clamp(pv_max(space, load) - own->packed);
  int64_t spare = clamp(own->possible - pv_min(space, load));
  if (own->undecided == 0 || largest <= pv_least(room, spare))
    return PV_SLEEP;
  if (pv_should_stop(space, open_count))
    return PV_RUNNABLE;
  for (int32_t k = 0; k < open_count; k++)
    if (!narrow_item(space, packing, bin, open[k], room, spare))
      return PV_FAILED;
  return PV_SLEEP;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_packing packing = packing_of(self);
  tally *tallies = pv_scratch(space, (size_t)packing.bin_count + 1, sizeof *tallies);
  for (int32_t bin = 0; bin <= packing.bin_count; bin++)
    tallies[bin] = (tally){0};
  int32_t *open = pv_scratch(space, (size_t)packing.item_count, sizeof *open);
  int32_t open_count = 0;
  int64_t largest = 0;
  for (int32_t item = 0; item < packing.item_count; item++) {
    add_item(space, &packing, item, tallies);
    if (!pv_is_fixed(space, packing.places[item]) || !pv_is_fixed(space, size_of(&packing, item))) {
      open[open_count++] = item;
      largest = pv_most(largest, pv_max(space, size_of(&packing, item)));
    }
  }
  bool decided = true;
  for (int32_t bin = 0; bin < packing.bin_count; bin++) {
    tallies[bin + 1].possible += tallies[bin].possible;
    tallies[bin + 1].undecided += tallies[bin].undecided;
    decided &= tallies[bin].undecided == 0;
    pv_outcome outcome = narrow_bin(space, &packing, bin, &tallies[bin], largest, open, open_count);
    if (outcome != PV_SLEEP)
      return outcome;
  }
  return decided ? PV_ENTAILED : PV_SLEEP;
}

/* The events on places and on the rest differ, so pv_post_loads adds those on the places' holes. */
static const pv_kind by_loads = {
    .name = "loads", .propagate = propagate, .explain = explain, .events = PV_ON_BOUNDS, .cost = PV_COST_QUADRATIC};

void pv_post_loads(pv_space *space, const pv_packing *packing) {
  int32_t items = packing->item_count;
  int32_t bins = packing->bin_count;
  int32_t count = items + bins + (packing->sizes ? items : 0);
  pv_var *parameters = pv_scratch(space, (size_t)count, sizeof *parameters);
  for (int32_t item = 0; item < items; item++) {
    parameters[item] = packing->places[item];
    if (packing->sizes)
      parameters[items + bins + item] = packing->sizes[item];
  }
  for (int32_t bin = 0; bin < bins; bin++)
    parameters[items + bin] = packing->loads[bin];
  pv_propagator *self = pv_post(space, &by_loads, parameters, count, sizeof(shape) + (size_t)bins * sizeof(int64_t), 0);
  shape *own = self->data;
  own->item_count = items;
  own->bin_count = bins;
  for (int32_t bin = 0; bin < bins; bin++)
    own->labels[bin] = packing->labels[bin];
  for (int32_t item = 0; item < items; item++)
    pv_subscribe(space, self, item, PV_ON_DOMAIN);
}
