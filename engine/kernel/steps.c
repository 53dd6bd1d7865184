/* The newest event of a side, as propagators may see it. */
#include "engine/kernel/space.h"

#include <proviso/steps.h>

pv_bound_step pv_last_step(const pv_space *space, pv_var x) {
  int32_t latest = space->store.latest[x.index];
  /* What a local space finds must follow from its own propagators. */
  if (latest < 0 || space->scheduler.local_depth > 0)
    return (pv_bound_step){.moment = -1};
  const pv_event *event = &space->trail.events.at[latest];
  if (pv_kind_of(event->reason) == PV_BY_EDGE)
    return (pv_bound_step){.moment = latest, .above = {event->reason.first, event->reason.second + x.offset}};
  if (pv_kind_of(event->reason) != PV_BY_LATER || event->owner == PV_NOBODY)
    return (pv_bound_step){.moment = -1};
  const pv_record *record = space->scheduler.slots.at[event->owner].record;
  return (pv_bound_step){
      .moment = latest, .kind = record->kind, .propagator = &record->self, .note = event->reason.second};
}

void pv_because_step(pv_space *space, pv_var x) {
  if (!pv_explaining(space))
    return;
  const pv_event *event = &space->trail.events.at[space->store.latest[x.index]];
  if (pv_kind_of(event->reason) == PV_BY_EDGE)
    pv_because(space, pv_side_literal(pv_extra_of(event->reason)));
  pv_explain_context(space, event->owner);
}
