/* Posting a cumulative resource. */
#include "engine/scheduling/cumulative/cumulative.h"
#include "engine/scheduling/cumulative/timetable.h"
#include "engine/support/heap.h"

static bool may_take_room(const pv_space *space, const pv_claim *claim) {
  return !pv_is_refuted(space, claim->presence) && pv_max(space, claim->duration) > 0 &&
         pv_max(space, claim->demand) > 0;
}

static bool is_plain(const pv_space *space, const pv_claim *claim) {
  return pv_holds(space, claim->presence) && pv_is_fixed(space, claim->duration) && pv_is_fixed(space, claim->demand) &&
         claim->end.index == claim->start.index &&
         claim->end.offset - claim->start.offset == pv_min(space, claim->duration);
}

pv_propagator *pv_post_cumulative_resource(pv_space *space, const pv_claim *claims, int32_t count, pv_var capacity) {
  pv_keyed *order = pv_scratch(space, 2 * (size_t)count, sizeof *order);
  int32_t kept = 0;
  bool plain = true;
  for (int32_t i = 0; i < count; i++)
    if (may_take_room(space, &claims[i])) {
      order[kept++] = (pv_keyed){-pv_max(space, claims[i].demand), i};
      plain &= is_plain(space, &claims[i]);
    }
  pv_sort_keyed(order, order + kept, kept);
  if (!pv_set_min(space, capacity, plain && kept > 0 ? -order[0].key : 0, PV_UNEXPLAINED) || kept == 0)
    return NULL;
  pv_task_views *views = pv_scratch(space, (size_t)kept + 1, sizeof *views);
  for (int32_t i = 0; i < kept; i++) {
    const pv_claim *claim = &claims[order[i].item];
    views[i] = (pv_task_views){
        {claim->start, pv_negate(claim->end)}, claim->duration, claim->demand, pv_witness(claim->presence)};
  }
  views[kept].heads[0] = capacity;
  pv_propagator *self =
      pv_post(space, &pv_timetable_kind, (const pv_var *)views, PV_VIEWS_PER_TASK * kept + 1,
              sizeof(pv_timetable) + (size_t)kept * (sizeof(pv_sighting) + sizeof(pv_part)) + pv_profile_bytes(kept),
              sizeof(uint64_t));
  pv_timetable *table = self->data;
  *table = (pv_timetable){.count = kept, .plain = plain};
  for (int32_t i = 0; i < kept; i++)
    table->sightings[i] = (pv_sighting){.duration = pv_min(space, views[i].duration),
                                        .demand = pv_min(space, views[i].demand),
                                        .number = order[i].item};
  pv_profile_clear(pv_profile_of(table));
  return self;
}
