#include "engine/kernel/domains.h"
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

#include <assert.h>

static void enter_level(pv_space *space) {
  space->trail.epoch++;
  space->head.explaining = space->learning && pv_level_of(space) > 0 && space->scheduler.local_depth == 0;
}

void pv_push_level(pv_space *space) {
  pv_trail *trail = &space->trail;
  PV_PUSH(&space->memory, trail->levels,
          (pv_level){trail->events.count, trail->undos.count, space->reasons.facts.count, pv_variable_count(space),
                     space->scheduler.slots.count, space->scheduler.records.top});
  enter_level(space);
}

void pv_note_undo(pv_space *space, pv_undo undo) {
  if (pv_level_of(space) > 0)
    PV_PUSH(&space->memory, space->trail.undos, undo);
}

static int32_t words_for(size_t size) {
  return (int32_t)((size + sizeof(uint64_t) - 1) / sizeof(uint64_t));
}

void pv_save(pv_space *space, void *address, size_t size) {
  pv_trail *trail = &space->trail;
  if (pv_level_of(space) == 0 || size == 0)
    return;
  if (size > INT32_MAX)
    pv_memory_exhausted();
  PV_RESERVE(&space->memory, trail->saved, (int64_t)trail->saved.count + words_for(size));
  memcpy(trail->saved.at + trail->saved.count, address, size);
  trail->saved.count += words_for(size);
  PV_PUSH(&space->memory, trail->undos, (pv_undo){PV_UNDO_BYTES, (int32_t)size, .address = address});
}

static void undo_one(pv_space *space, const pv_undo *undo) {
  pv_trail *trail = &space->trail;
  switch (undo->kind) {
  case PV_UNDO_BYTES:
    trail->saved.count -= words_for((size_t)undo->number);
    memcpy(undo->address, trail->saved.at + trail->saved.count, (size_t)undo->number);
    break;
  case PV_UNDO_WORD:
    space->store.words.at[undo->number] = undo->value;
    break;
  case PV_UNDO_HOLE:
    pv_holes_undo(space, undo);
    break;
  case PV_UNDO_ALIAS:
    pv_undo_alias(space, undo->number);
    break;
  case PV_UNDO_ENTAILMENT:
    space->scheduler.slots.at[undo->number].state = PV_IS_SLEEPING;
    space->scheduler.alive++;
    break;
  case PV_UNDO_SUBSCRIPTION:
    pv_undo_subscription(space, undo);
    break;
  case PV_UNDO_PARAMETER:
  case PV_UNDO_PARAMETER_ROOM:
  case PV_UNDO_PARAMETER_BLOCK:
    pv_undo_parameter(space, undo);
    break;
  }
}

/* A ranked variable that is about to lose its value remembers it, and can be chosen again. */
static void release(pv_space *space, const pv_event *event) {
  pv_reputation *standing = &space->activity.standings.at[event->side >> 1];
  if (standing->place <= PV_NOT_RANKED || event->bound != -space->head.bounds[event->side ^ 1])
    return;
  standing->phase = space->head.bounds[event->side & ~1];
  if (standing->place == PV_OUT_OF_HEAP)
    pv_heap_insert(space, event->side >> 1);
}

static void undo_events(pv_space *space, int32_t count) {
  pv_trail *trail = &space->trail;
  for (int32_t i = trail->events.count - 1; i >= count; i--) {
    const pv_event *event = &trail->events.at[i];
    if (space->activity.in_use)
      release(space, event);
    space->head.bounds[event->side] = event->old;
    space->store.latest[event->side] = event->previous;
  }
  trail->events.count = trail->followed = trail->watched = count;
  space->audit.verified = (int32_t)pv_least(space->audit.verified, count);
}

void pv_backtrack(pv_space *space, int32_t level) {
  pv_trail *trail = &space->trail;
  if (level >= pv_level_of(space))
    return;
  const pv_level *start = &trail->levels.at[level];
  pv_clear_queues(space);
  undo_events(space, start->events);
  while (trail->undos.count > start->undos)
    undo_one(space, &trail->undos.at[--trail->undos.count]);
  space->reasons.facts.count = space->reasons.stated = start->facts;
  pv_store_truncate(space, start->variables);
  pv_scheduler_truncate(space, start->propagators);
  space->scheduler.records.top = start->records;
  space->failed = false;
  trail->levels.count = level;
  enter_level(space);
}

void pv_trail_compact(pv_space *space) {
  pv_trail *trail = &space->trail;
  assert(pv_level_of(space) == 0);
  int32_t done = (int32_t)pv_least(trail->followed, trail->watched);
  for (int32_t i = 0; i < trail->events.count; i++) {
    pv_event event = trail->events.at[i];
    space->store.latest[event.side] = i < done ? -1 : i - done;
    event.previous = -1;
    if (i >= done)
      trail->events.at[i - done] = event;
    else
      space->store.settled[event.side] = event.bound;
  }
  trail->events.count -= done;
  trail->followed -= done;
  trail->watched -= done;
  if (done > 0) {
    pv_space_free(space->audit.witness);
    space->audit.witness = NULL;
  }
}

void pv_trail_detach(pv_space *copy, const pv_space *original) {
  pv_trail *trail = &copy->trail;
  PV_DETACH(&copy->memory, trail->events);
  PV_DETACH(&copy->memory, trail->undos);
  PV_DETACH(&copy->memory, trail->saved);
  PV_DETACH(&copy->memory, trail->levels);
  for (int32_t i = 0; i < trail->undos.count; i++) {
    pv_undo *undo = &trail->undos.at[i];
    if (undo->kind == PV_UNDO_BYTES || undo->kind == PV_UNDO_PARAMETER_BLOCK)
      undo->address = pv_region_translate(&copy->scheduler.records, &original->scheduler.records, undo->address);
  }
}
