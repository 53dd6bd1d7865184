/* Wide domains as sorted lists of missing ranges. A hole has no literal: in reasons, its own reason stands for it. */
#include "engine/kernel/domains.h"
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

static pv_list list_of(const pv_space *space, int32_t variable) {
  return space->store.variables.at[variable].holes;
}

static pv_hole *hole_at(const pv_space *space, pv_list list, int32_t position) {
  return &space->store.holes.at[list.start + position];
}

/* The position of the first hole that does not end below the value. */
static int32_t locate(const pv_space *space, pv_list list, int64_t value) {
  int32_t low = 0;
  int32_t high = list.count;
  while (low < high) {
    int32_t middle = low + (high - low) / 2;
    if (hole_at(space, list, middle)->high < value)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int64_t pv_holes_scan(const pv_space *space, int32_t variable, int64_t from, int64_t to, int step, bool present) {
  pv_list list = list_of(space, variable);
  int32_t position = locate(space, list, from);
  if (step < 0 && (position == list.count || hole_at(space, list, position)->low > from))
    position--;
  int64_t found = present ? from : to + step;
  for (; position >= 0 && position < list.count; position += step) {
    const pv_hole *hole = hole_at(space, list, position);
    if (!present) {
      found = step > 0 ? pv_most(hole->low, from) : pv_least(hole->high, from);
      break;
    }
    if (found < hole->low || found > hole->high)
      break;
    found = step > 0 ? hole->high + 1 : hole->low - 1;
  }
  return (to - found) * step >= 0 ? found : to + step;
}

int64_t pv_holes_count(const pv_space *space, int32_t variable, int64_t low, int64_t high) {
  pv_list list = list_of(space, variable);
  int64_t count = high - low + 1;
  for (int32_t i = locate(space, list, low); i < list.count && hole_at(space, list, i)->low <= high; i++)
    count -= pv_least(hole_at(space, list, i)->high, high) - pv_most(hole_at(space, list, i)->low, low) + 1;
  return count;
}

static void insert(pv_space *space, int32_t variable, pv_hole hole) {
  pv_list *list = &space->store.variables.at[variable].holes;
  int32_t position = locate(space, *list, hole.low);
  pv_note_undo(space, (pv_undo){PV_UNDO_HOLE, variable, .push = {position, pv_list_origin(*list)}});
  PV_LIST_PUSH(&space->memory, space->store.holes, *list, hole);
  pv_hole *place = hole_at(space, *list, position);
  memmove(place + 1, place, (size_t)(list->count - 1 - position) * sizeof *place);
  *place = hole;
}

void pv_holes_undo(pv_space *space, const pv_undo *undo) {
  pv_list *list = &space->store.variables.at[undo->number].holes;
  pv_hole *place = hole_at(space, *list, undo->push.which);
  memmove(place, place + 1, (size_t)(list->count - 1 - undo->push.which) * sizeof *place);
  pv_list_pop(list, undo->push.origin, &space->store.holes.count);
}

void pv_holes_remove(pv_space *space, int32_t variable, int64_t low, int64_t high, pv_reason reason) {
  low = pv_holes_scan(space, variable, low, high, 1, true);
  if (low > high)
    return;
  reason = pv_settle_reason(space, reason);
  pv_add_traits(space, variable, PV_TRAIT_HOLES);
  while (low <= high) {
    int64_t gap = pv_holes_scan(space, variable, low, high, 1, false);
    /* At the root the trail is cut short again and again, and a hole there has been missing all along. */
    insert(space, variable, (pv_hole){low, gap - 1, reason, pv_level_of(space) ? space->trail.events.count : 0});
    low = gap > high ? gap : pv_holes_scan(space, variable, gap, high, 1, true);
  }
  pv_wake(space, space->store.sides.at[2 * variable + 1].others, space->scheduler.running);
}

void pv_holes_explain(pv_space *space, int32_t variable, int64_t low, int64_t high) {
  pv_list list = list_of(space, variable);
  for (int32_t i = locate(space, list, low); i < list.count && hole_at(space, list, i)->low <= high; i++) {
    const pv_hole *hole = hole_at(space, list, i);
    space->scheduler.work++;
    for (int32_t k = 0; hole->moment <= space->reasons.moment && k < hole->reason.second; k++)
      pv_because(space, space->reasons.facts.at[hole->reason.first + k]);
  }
}

bool pv_holes_had(const pv_space *space, int32_t variable, int64_t value) {
  pv_list list = list_of(space, variable);
  int32_t position = locate(space, list, value);
  return position == list.count || hole_at(space, list, position)->low > value ||
         hole_at(space, list, position)->moment > space->reasons.moment;
}
