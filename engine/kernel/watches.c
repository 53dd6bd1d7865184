/* Unit propagation by two watched literals. */
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

enum { WATCHES_WORTH_BANDS = 32 };

static int band_of(const pv_bands *bands, int64_t value) {
  return (int)pv_least(pv_most(value - bands->lowest, 0) >> bands->shift, PV_BANDS - 1);
}

void pv_consider_bands(pv_space *space, int32_t side, int32_t expected) {
  pv_var x = {side, 0};
  int64_t width = pv_root_max(space, x) - pv_root_min(space, x);
  if (expected < WATCHES_WORTH_BANDS || width < 2)
    return;
  pv_bands bands = {.lowest = pv_root_min(space, x)};
  while ((width - 1) >> bands.shift >= PV_BANDS)
    bands.shift++;
  PV_PUSH(&space->memory, space->clauses.bands, bands);
  space->store.sides.at[side].watches = (pv_list){.start = space->clauses.bands.count - 1, .capacity = -1};
}

pv_list *pv_watch_list(pv_space *space, int32_t side, int64_t refuted_at) {
  pv_list *list = &space->store.sides.at[side].watches;
  if (list->capacity >= 0)
    return list;
  pv_bands *bands = &space->clauses.bands.at[list->start];
  int band = band_of(bands, refuted_at);
  bands->occupied |= pv_bit(band);
  return &bands->lists[band];
}

static void push_watch(pv_space *space, int32_t side, pv_watch watch) {
  pv_list *list = pv_watch_list(space, side, watch.refuted_at);
  PV_LIST_PUSH(&space->memory, space->clauses.watches, *list, watch);
}

void pv_add_watch(pv_space *space, pv_literal watched, pv_literal blocker, int32_t clause) {
  pv_literal refutation = pv_not(watched);
  push_watch(space, refutation.index, (pv_watch){refutation.bound, blocker.bound, blocker.index, clause});
}

void pv_band_if_crowded(pv_space *space, int32_t side) {
  pv_list old = space->store.sides.at[side].watches;
  pv_consider_bands(space, side, old.count);
  for (int32_t i = 0; i < old.count && space->store.sides.at[side].watches.capacity < 0; i++)
    push_watch(space, side, space->clauses.watches.at[old.start + i]);
}

/* The position of an unwatched literal that is not refuted, or 0. */
static int32_t find_watch(const pv_space *space, pv_clause *clause) {
  for (int32_t i = clause->resume; i < clause->size; i++)
    if (!pv_is_refuted(space, clause->literals[i]))
      return clause->resume = i;
  for (int32_t i = 2; i < clause->resume; i++)
    if (!pv_is_refuted(space, clause->literals[i]))
      return clause->resume = i;
  return 0;
}

/* Deals with a clause whose watched literal on `side` was refuted. Returns false if the watch moved elsewhere. */
static bool visit(pv_space *space, pv_watch *watch, int32_t side) {
  if (watch->clause == PV_BINARY) {
    pv_lower_bound(space, watch->blocker_side, watch->blocker_bound, pv_given((pv_literal){side, watch->refuted_at}),
                   PV_NOBODY);
    return true;
  }
  pv_clause *clause = pv_clause_at(&space->clauses, watch->clause);
  int refuted = clause->literals[1].index == (side ^ 1);
  pv_literal other = clause->literals[!refuted];
  if (pv_holds(space, other)) {
    watch->blocker_side = other.index;
    watch->blocker_bound = other.bound;
    return true;
  }
  int32_t found = find_watch(space, clause);
  if (!found) {
    pv_lower_bound(space, other.index, other.bound, pv_make_reason(PV_BY_CLAUSE, 0, watch->clause, 0), PV_NOBODY);
    return true;
  }
  pv_literal replacement = clause->literals[found];
  clause->literals[found] = clause->literals[refuted];
  clause->literals[refuted] = replacement;
  pv_add_watch(space, replacement, other, watch->clause);
  return false;
}

/* A watch fires if its threshold lies from the event's bound up to its old one: one unsigned comparison. */
static inline bool visit_list(pv_space *space, pv_list *list, int32_t side, int64_t bound, uint64_t span) {
  const int64_t *bounds = space->head.bounds;
  pv_watch *watches = space->clauses.watches.at + list->start;
  int32_t count = list->count;
  int64_t work = count / 8;
  for (int32_t i = 0; i < count; i++) {
    pv_watch *watch = &watches[i];
    if (((uint64_t)(watch->refuted_at - bound) >= span) | (bounds[watch->blocker_side] <= watch->blocker_bound))
      continue;
    work++;
    if (!visit(space, watch, side)) {
      watches = space->clauses.watches.at + list->start;
      watches[i--] = watches[--count];
    } else if (space->failed) {
      break;
    }
  }
  list->count = count;
  space->scheduler.work += work;
  return !space->failed;
}

bool pv_watch_event(pv_space *space, int32_t event) {
  const pv_event *moved = &space->trail.events.at[event];
  int32_t side = moved->side;
  pv_list *list = &space->store.sides.at[side].watches;
  int64_t bound = moved->bound;
  uint64_t span = (uint64_t)(moved->old - bound);
  if (list->capacity >= 0)
    return list->count == 0 || visit_list(space, list, side, bound, span);
  pv_bands *bands = &space->clauses.bands.at[list->start];
  PV_EACH_BIT (band, bands->occupied & pv_low_bits(band_of(bands, moved->old - 1) + 1) &
                         ~pv_low_bits(band_of(bands, bound))) {
    if (!visit_list(space, &bands->lists[band], side, bound, span))
      return false;
    bands->occupied &= ~((uint64_t)(bands->lists[band].count == 0) << band);
  }
  return true;
}
