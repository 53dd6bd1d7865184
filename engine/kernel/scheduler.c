/* Propagation: events are followed through differences and subscribers, then through clauses, and only when both are
 * quiet does a propagator run. */
#include "engine/kernel/domains.h"
#include "engine/kernel/open.h"
#include "engine/support/clock.h"

enum {
  WORK_BETWEEN_POLLS = 8192,
  RUNS_BETWEEN_COSTLY_TURNS = 1024, /* so that no queue starves */
  FIRST_CREEP_CHECK = 1024,         /* events in one propagation */
  EDGES_WORTH_A_SWEEP = 256
};

void pv_enqueue(pv_space *space, int32_t propagator) {
  pv_queues *queues = &space->scheduler.queues;
  pv_slot *slots = space->scheduler.slots.at;
  unsigned cost = slots[propagator].cost;
  slots[propagator].state = PV_IS_RUNNABLE;
  if (queues->occupied >> cost & 1)
    slots[queues->last[cost]].next = propagator;
  else
    queues->first[cost] = propagator;
  queues->last[cost] = propagator;
  queues->occupied |= 1U << cost;
}

void pv_jump_queue(pv_space *space, pv_cost cost, int32_t before) {
  pv_queues *queues = &space->scheduler.queues;
  int32_t last = queues->last[cost];
  if (queues->first[cost] == last)
    return;
  space->scheduler.slots.at[last].next = queues->first[cost];
  queues->first[cost] = last;
  queues->last[cost] = before;
}

static int32_t dequeue(pv_scheduler *scheduler, int cost) {
  pv_queues *queues = &scheduler->queues;
  int32_t propagator = queues->first[cost];
  if (propagator == queues->last[cost])
    queues->occupied &= ~(1U << cost);
  else
    queues->first[cost] = scheduler->slots.at[propagator].next;
  return propagator;
}

void pv_clear_queues(pv_space *space) {
  pv_scheduler *scheduler = &space->scheduler;
  while (scheduler->queues.occupied) {
    pv_slot *slot = &scheduler->slots.at[dequeue(scheduler, __builtin_ctz(scheduler->queues.occupied))];
    slot->state = PV_IS_SLEEPING;
    if (slot->flags & PV_SLOT_TRACKS)
      pv_take_changes(slot->record);
  }
}

static bool listens(const pv_scheduler *scheduler, int32_t propagator) {
#ifdef PV_CHECKING
  /* Equality is part of the store, so any reason may rely on it. */
  const pv_slot *slot = &scheduler->slots.at[propagator];
  if (scheduler->only && propagator + 1 != scheduler->only && !(slot->flags & PV_SLOT_SPAWNED) &&
      slot->record->kind != &pv_equality_kind)
    return false;
#endif
  return scheduler->slots.at[propagator].state < PV_IS_ENTAILED && propagator >= scheduler->floor;
}

static inline void wake_one(pv_space *space, pv_subscriber subscriber, int32_t owner) {
  pv_slot *slot = &space->scheduler.slots.at[subscriber.propagator];
  if (subscriber.propagator == owner && slot->flags & PV_SLOT_IDEMPOTENT)
    return;
  if (slot->flags & PV_SLOT_TRACKS)
    pv_note_change(slot->record, subscriber.parameter >> 1);
  if (slot->state == PV_IS_SLEEPING)
    pv_enqueue(space, subscriber.propagator);
  else if (slot->state == PV_IS_RUNNING)
    slot->flags |= PV_SLOT_AGAIN;
}

void pv_wake(pv_space *space, pv_list subscribers, int32_t owner) {
  for (int32_t i = 0; i < subscribers.count; i++) {
    pv_subscriber subscriber = space->scheduler.subscribers.at[subscribers.start + i];
    if (listens(&space->scheduler, subscriber.propagator))
      wake_one(space, subscriber, owner);
  }
}

void pv_save_state(pv_space *space, pv_record *record) {
  if (record->saved_epoch != space->trail.epoch) {
    record->saved_epoch = space->trail.epoch;
    pv_save(space, record->self.state, (size_t)record->state_size);
  }
}

static bool give_notice(pv_space *space, pv_subscriber subscriber) {
  pv_scheduler *scheduler = &space->scheduler;
  pv_record *record = scheduler->slots.at[subscriber.propagator].record;
  pv_save_state(space, record);
  scheduler->running = subscriber.propagator;
  pv_outcome outcome = record->kind->notice(space, &record->self, subscriber.parameter >> 1,
                                            subscriber.parameter & 1 ? PV_ON_MIN : PV_ON_MAX);
  if (outcome == PV_FAILED)
    pv_fail(space, PV_UNEXPLAINED);
  scheduler->running = PV_NOBODY;
  if (outcome == PV_RUNNABLE)
    wake_one(space, subscriber, PV_NOBODY);
  return !space->failed;
}

static bool follow_event(pv_space *space, const pv_event *event) {
  int32_t index = event->side;
  int64_t bound = event->bound;
  const pv_side *side = &space->store.sides.at[index];
  /* A propagator that removes a value does not know that it has set that value's Boolean too. */
  int32_t owner = side->traits & PV_TRAIT_VALUE_LITERAL ? PV_NOBODY : event->owner;
  if (side->traits & (PV_TRAITS_SPARSE | PV_TRAIT_VALUE_LITERAL) && !pv_channel_event(space, *event))
    return false;
  if (space->head.bounds[index] < bound)
    return true; /* a later event says more */
  if (side->edges.count | side->switches.count && space->scheduler.local_depth == 0 && !pv_follow_edges(space, index))
    return false;
  for (int32_t i = 0; i < side->subscribers.count; i++) {
    pv_subscriber subscriber = space->scheduler.subscribers.at[side->subscribers.start + i];
    if (!listens(&space->scheduler, subscriber.propagator))
      continue;
    if (!(space->scheduler.slots.at[subscriber.propagator].flags & PV_SLOT_NOTICES))
      wake_one(space, subscriber, owner);
    else if (!give_notice(space, subscriber))
      return false;
  }
  pv_list on_fixed = space->store.sides.at[index & ~1].others;
  if (on_fixed.count > 0 && bound == -space->head.bounds[index ^ 1])
    pv_wake(space, on_fixed, owner);
  return true;
}

/* Returns after a bounded number, so that the caller can look at its limits. */
static void follow_events(pv_space *space) {
  pv_trail *trail = &space->trail;
  int32_t first = trail->followed;
  while (trail->followed < trail->events.count && trail->followed - first < FIRST_CREEP_CHECK &&
         follow_event(space, &trail->events.at[trail->followed++])) {
  }
  space->scheduler.work += trail->followed - first;
}

/* Stops at the first narrowing, because differences are cheaper to follow. */
static void watch_events(pv_space *space) {
  pv_trail *trail = &space->trail;
  if (space->clauses.watches.count == 0 || space->scheduler.local_depth > 0)
    trail->watched = trail->followed;
  int32_t count = trail->events.count;
  while (trail->watched < trail->followed && trail->events.count == count && pv_watch_event(space, trail->watched++)) {
  }
}

static void run_propagator(pv_space *space) {
  pv_scheduler *scheduler = &space->scheduler;
  unsigned occupied = scheduler->queues.occupied;
  int cost = __builtin_ctz(occupied);
  if (++scheduler->runs % RUNS_BETWEEN_COSTLY_TURNS == 0) {
    int turn = (int)(scheduler->runs / RUNS_BETWEEN_COSTLY_TURNS % PV_COSTS);
    cost = occupied >> turn & 1 ? turn : cost;
  }
  int32_t id = dequeue(scheduler, cost);
  pv_slot *slot = &scheduler->slots.at[id];
  pv_record *record = slot->record;
  slot->state = PV_IS_RUNNING;
  if (slot->flags & PV_SLOT_TRACKS)
    pv_take_changes(record);
  if (record->state_size)
    pv_save_state(space, record);
  scheduler->running = id;
  scheduler->work += 2 + record->self.count / 4;
  pv_outcome outcome = record->kind->propagate(space, &record->self);
  if (outcome == PV_FAILED)
    pv_fail(space, PV_UNEXPLAINED);
  scheduler->running = PV_NOBODY;
  scheduler->has_context = false;

  slot = &scheduler->slots.at[id];
  if (__builtin_expect(slot->flags & PV_SLOT_FOLLOWS, 0) && outcome == PV_SLEEP)
    pv_follow_parameters(space, record);
  bool again = outcome == PV_RUNNABLE || slot->flags & PV_SLOT_AGAIN;
  slot->flags &= (uint8_t)~PV_SLOT_AGAIN;
  slot->state = PV_IS_SLEEPING;
  if (space->failed || outcome == PV_ENTAILED) {
    if (slot->flags & PV_SLOT_TRACKS)
      pv_take_changes(record);
    slot->state = space->failed ? PV_IS_FAILED : PV_IS_ENTAILED;
    scheduler->alive--;
    pv_note_undo(space, (pv_undo){PV_UNDO_ENTAILMENT, id, .value = 0});
  } else if (again) {
    pv_enqueue(space, id);
  }
}

static bool has_passed(pv_space *space, bool pauses) {
  pv_scheduler *scheduler = &space->scheduler;
  if (scheduler->work < scheduler->next_poll)
    return false;
  const pv_limits *limits = &scheduler->limits;
  double now = pv_now();
  if (now >= limits->deadline || (limits->cancelled && atomic_load_explicit(limits->cancelled, memory_order_relaxed)))
    return true;
  /* While a pause is owed, the first caller that can take it does. Some work follows, however short the next turn. */
  bool owed = now >= limits->pause;
  if (pauses || !owed)
    scheduler->next_poll = scheduler->work + WORK_BETWEEN_POLLS;
  return pauses && owed;
}

bool pv_is_due(pv_space *space) {
  return has_passed(space, space->scheduler.local_depth == 0);
}

bool pv_should_stop(pv_space *space, int64_t steps) {
  space->scheduler.work += steps;
  return has_passed(space, false);
}

/* A long propagation may be going round a cycle, or following edges in a poor order. */
static void check_creep(pv_space *space) {
  pv_scheduler *scheduler = &space->scheduler;
  int64_t length = space->trail.events.count - scheduler->creep_start;
  scheduler->creep_span *= 2;
  if (!pv_refute_cycle(space) || length < 2 * ((int64_t)space->store.sides.count + space->differences.edges.count))
    return;
  if (scheduler->local_depth == 0 && !pv_sweep_edges(space))
    return;
  if (pv_level_of(space) == 0) {
    while (space->trail.watched < space->trail.followed && !space->failed)
      watch_events(space);
    pv_trail_compact(space);
    scheduler->creep_start = space->trail.events.count;
    scheduler->creep_span /= 2;
  }
}

static pv_space_status conclude(pv_space *space) {
  space->scheduler.creep_span = 0;
  if (pv_explaining(space))
    pv_verify_events(space);
  if (pv_level_of(space) == 0)
    pv_trail_compact(space);
  return space->failed ? PV_SPACE_FAILED : PV_SPACE_STABLE;
}

pv_space_status pv_propagate(pv_space *space) {
  pv_scheduler *scheduler = &space->scheduler;
  pv_trail *trail = &space->trail;
  if (scheduler->local_depth == 0)
    scheduler->scratch.top = (pv_region_mark){0};
  pv_region_mark scratch = scheduler->scratch.top;
  if (scheduler->creep_span == 0) {
    scheduler->creep_start = trail->followed;
    scheduler->creep_span = FIRST_CREEP_CHECK;
    scheduler->runs_at_rest = scheduler->local_depth == 0 ? scheduler->runs : scheduler->runs_at_rest;
  }
  if (space->differences.fresh >= EDGES_WORTH_A_SWEEP && scheduler->local_depth == 0 && !space->failed)
    pv_sweep_edges(space);
  for (; !space->failed; scheduler->scratch.top = scratch) {
    if (scheduler->work >= scheduler->next_poll && pv_is_due(space))
      return PV_SPACE_INTERRUPTED;
    if (trail->events.count - scheduler->creep_start > scheduler->creep_span)
      check_creep(space);
    else if (trail->followed < trail->events.count)
      follow_events(space);
    else if (trail->watched < trail->events.count)
      watch_events(space);
    else if (scheduler->queues.occupied)
      run_propagator(space);
    else
      break;
  }
  return conclude(space);
}
