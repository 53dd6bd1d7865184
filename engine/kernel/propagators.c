/* Imposing propagators, and the services that they call on while they run. */
#include "engine/kernel/open.h"

static void *take(pv_space *space, size_t bytes) {
  return bytes ? memset(pv_region_take(&space->scheduler.records, &space->memory, bytes), 0, bytes) : NULL;
}

void *pv_scratch(pv_space *space, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes))
    pv_memory_exhausted();
  return pv_region_take(&space->scheduler.scratch, &space->memory, bytes);
}

static pv_list *list_for(pv_space *space, int32_t side, int event) {
  switch (event) {
  case PV_ON_MAX:
    return &space->store.sides.at[side].subscribers;
  case PV_ON_FIXED:
    return &space->store.sides.at[side & ~1].others;
  case PV_ON_DOMAIN:
    return &space->store.sides.at[side | 1].others;
  default:
    return &space->store.variables.at[side >> 1].unification_subscribers;
  }
}

static void add_subscriber(pv_space *space, int32_t side, int event, pv_subscriber subscriber) {
  pv_list *list = list_for(space, side, event);
  pv_note_undo(space, (pv_undo){PV_UNDO_SUBSCRIPTION, side, .push = {event, pv_list_origin(*list)}});
  PV_LIST_PUSH(&space->memory, space->scheduler.subscribers, *list, subscriber);
}

void pv_undo_subscription(pv_space *space, const pv_undo *undo) {
  pv_list_pop(list_for(space, undo->number, undo->push.which), undo->push.origin, &space->scheduler.subscribers.count);
}

void pv_subscribe_to(pv_space *space, pv_propagator *self, int32_t parameter, pv_var x, int events) {
  int32_t id = ((pv_record *)self)->id;
  if (pv_is_fixed(space, x))
    return;
  pv_subscriber subscriber = {id, 2 * parameter};
  if (events & PV_ON_DOMAIN) {
    pv_expect_holes(space, x);
    add_subscriber(space, x.index, PV_ON_DOMAIN, subscriber);
    events |= PV_ON_BOUNDS;
  }
  if (events & PV_ON_MAX)
    add_subscriber(space, x.index, PV_ON_MAX, subscriber);
  if (events & PV_ON_MIN)
    add_subscriber(space, x.index ^ 1, PV_ON_MAX, (pv_subscriber){id, 2 * parameter + 1});
  if (events & PV_ON_FIXED && (events & PV_ON_BOUNDS) != PV_ON_BOUNDS)
    add_subscriber(space, x.index, PV_ON_FIXED, subscriber);
  if (events & PV_ON_UNIFIED)
    add_subscriber(space, x.index, PV_ON_UNIFIED, subscriber);
}

void pv_subscribe(pv_space *space, pv_propagator *self, int32_t parameter, int events) {
  if (pv_is_handle(space, self->parameters[parameter]))
    pv_subscribe_open(space, self, parameter, events);
  else
    pv_subscribe_to(space, self, parameter, self->parameters[parameter], events);
}

static uint8_t *change_flags(const pv_record *record) {
  return (uint8_t *)(record->changes + 2 * (size_t)record->capacity);
}

void pv_note_change(pv_record *record, int32_t parameter) {
  uint8_t *flag = &change_flags(record)[parameter];
  if (!*flag) {
    *flag = 1;
    record->changes[record->change_count++] = parameter;
  }
}

void pv_take_changes(pv_record *record) {
  for (int32_t i = 0; i < record->change_count; i++) {
    change_flags(record)[record->changes[i]] = 0;
    record->changes[record->capacity + i] = record->changes[i];
  }
  record->given_count = record->change_count;
  record->change_count = 0;
}

const int32_t *pv_changed(const pv_propagator *self, int32_t *count) {
  const pv_record *record = (const pv_record *)self;
  *count = record->given_count;
  return record->changes ? record->changes + record->capacity : NULL;
}

bool pv_was_unified(pv_propagator *self) {
  pv_record *record = (pv_record *)self;
  bool unified = record->unified;
  record->unified = false;
  return unified;
}

/* The parameters, then the lists of changes, are one block. */
static void make_parameter_block(pv_space *space, pv_record *record, const pv_var *parameters, int32_t capacity) {
  size_t each = sizeof(pv_var) + (record->kind->tracks_changes ? 2 * sizeof(int32_t) + 1 : 0);
  pv_var *block = take(space, (size_t)capacity * each + 1);
  if (record->self.count > 0)
    memcpy(block, parameters, (size_t)record->self.count * sizeof *block);
  record->self.parameters = block;
  record->capacity = capacity;
  record->changes = record->kind->tracks_changes ? (int32_t *)(block + capacity) : NULL;
  record->change_count = 0;
}

static void grow_parameters(pv_space *space, pv_record *record) {
  pv_record old = *record;
  pv_note_undo(space, (pv_undo){PV_UNDO_PARAMETER_BLOCK, old.id, .address = (void *)old.self.parameters});
  pv_note_undo(space, (pv_undo){PV_UNDO_PARAMETER_ROOM, old.id, .value = (uint64_t)old.capacity});
  make_parameter_block(space, record, old.self.parameters, 2 * old.capacity + 2);
  if (!record->changes)
    return;
  memcpy(record->changes + record->capacity, old.changes + old.capacity, (size_t)old.given_count * sizeof(int32_t));
  for (int32_t i = 0; i < old.change_count; i++) {
    change_flags(&old)[old.changes[i]] = 0;
    pv_note_change(record, old.changes[i]);
  }
}

void pv_undo_parameter(pv_space *space, const pv_undo *undo) {
  pv_record *record = space->scheduler.slots.at[undo->number].record;
  if (undo->kind == PV_UNDO_PARAMETER) {
    record->self.count--;
  } else if (undo->kind == PV_UNDO_PARAMETER_ROOM) {
    record->capacity = (int32_t)undo->value;
  } else {
    record->self.parameters = undo->address;
    record->changes = record->changes ? (int32_t *)((pv_var *)undo->address + record->capacity) : NULL;
  }
}

int32_t pv_add_parameter(pv_space *space, pv_propagator *self, pv_var x, int events) {
  pv_record *record = (pv_record *)self;
  if (self->count == record->capacity)
    grow_parameters(space, record);
  int32_t position = self->count++;
  ((pv_var *)self->parameters)[position] = x;
  pv_note_undo(space, (pv_undo){PV_UNDO_PARAMETER, record->id, .value = 0});
  space->scheduler.slots.at[record->id].flags &= (uint8_t)~PV_SLOT_IDEMPOTENT;
  pv_subscribe(space, self, position, events);
  return position;
}

/* Returns whether any that is not fixed had been marked. */
static bool set_marks(pv_space *space, const pv_var *variables, int32_t count, int32_t mark) {
  bool repeats = false;
  for (int32_t i = 0; i < count; i++) {
    int32_t *traits = &space->store.sides.at[variables[i].index & ~1].traits;
    repeats |= *traits & PV_TRAIT_MARKED && !pv_is_fixed(space, variables[i]);
    *traits = (*traits & ~PV_TRAIT_MARKED) | mark;
  }
  return repeats;
}

static bool set_marks_with_cells(pv_space *space, const pv_var *parameters, int32_t count, int32_t mark) {
  bool repeats = set_marks(space, parameters, count, mark);
  for (int32_t i = 0; space->store.opens.count > 0 && i < count; i++)
    if (pv_is_handle(space, parameters[i])) {
      int32_t cell_count = 0;
      const pv_var *cells = pv_cells_of(space, parameters[i], &cell_count);
      repeats |= set_marks(space, cells, cell_count, mark);
    }
  return repeats;
}

static bool repeats_a_variable(pv_space *space, const pv_var *parameters, int32_t count) {
  bool repeats = set_marks_with_cells(space, parameters, count, PV_TRAIT_MARKED);
  set_marks_with_cells(space, parameters, count, 0);
  return repeats;
}

/* Facts that the running propagator has stated stay stated, for the narrowing that it has in mind. */
static pv_reason settle_aside(pv_space *space, pv_reason reason) {
  pv_reason pending = pv_stated(space);
  reason = pv_settle_reason(space, reason);
  for (int32_t i = 0; i < pending.second; i++)
    pv_because(space, space->reasons.facts.at[pending.first + i]);
  return reason;
}

void pv_post_because(pv_space *space, pv_reason reason) {
  space->scheduler.context = settle_aside(space, reason);
  space->scheduler.has_context = true;
}

/* What a propagator spawned inside search says holds only under the facts that led to it. */
static uint8_t inherit_context(pv_space *space, pv_record *record) {
  if (!pv_explaining(space))
    return pv_level_of(space) > 0 ? PV_SLOT_SPAWNED : 0;
  record->context = space->scheduler.has_context ? space->scheduler.context : settle_aside(space, PV_UNEXPLAINED);
  return PV_SLOT_SPAWNED;
}

pv_propagator *pv_post(pv_space *space, const pv_kind *kind, const pv_var *parameters, int32_t count, size_t data_size,
                       size_t state_size) {
  pv_scheduler *scheduler = &space->scheduler;
  if (state_size > INT32_MAX)
    pv_memory_exhausted();
  pv_record *record = take(space, sizeof *record);
  *record = (pv_record){.self = {.count = count},
                        .kind = kind,
                        .id = scheduler->slots.count,
                        .state_size = (int32_t)state_size,
                        .unified = true,
                        .saved_epoch = space->trail.epoch};
  make_parameter_block(space, record, parameters, count);
  record->self.data = take(space, data_size);
  record->self.state = take(space, state_size);
  uint8_t flags = inherit_context(space, record);
  flags |= kind->idempotent && !repeats_a_variable(space, parameters, count) ? PV_SLOT_IDEMPOTENT : 0;
  flags |= (kind->tracks_changes ? PV_SLOT_TRACKS : 0) | (kind->notice ? PV_SLOT_NOTICES : 0);
  uint8_t cost = (unsigned)kind->cost < PV_COSTS ? (uint8_t)kind->cost : PV_COST_HIGH;
  PV_PUSH(&space->memory, scheduler->slots, (pv_slot){.cost = cost, .flags = flags, .record = record});
  scheduler->alive++;
  if (kind->suggest)
    PV_PUSH(&space->memory, scheduler->suggesters, record->id);
  int events = kind->events || kind->subscribe ? kind->events : PV_ON_DOMAIN;
  for (int32_t i = 0; i < count; i++) {
    if (events)
      pv_subscribe(space, &record->self, i, events);
    if (kind->tracks_changes)
      pv_note_change(record, i);
  }
  if (kind->subscribe)
    kind->subscribe(space, &record->self);
  pv_enqueue(space, record->id);
  return &record->self;
}

bool pv_at_root(const pv_space *space) {
  return pv_level_of(space) == 0;
}

static bool may_yet_narrow(const pv_space *space, pv_var handle) {
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(space, handle, &count);
  while (count > 0 && pv_is_fixed(space, cells[count - 1]))
    count--;
  return count > 0 || pv_system_of(space, handle)->reach;
}

pv_outcome pv_sleep_unless_fixed(const pv_space *space, const pv_propagator *self) {
  for (int32_t i = 0; i < self->count; i++)
    if (!pv_is_fixed(space, self->parameters[i]))
      return PV_SLEEP;
  for (int32_t i = 0; space->store.opens.count > 0 && i < self->count; i++)
    if (pv_is_handle(space, self->parameters[i]) && may_yet_narrow(space, self->parameters[i]))
      return PV_SLEEP;
  /* If this very run fixed the last of them, it may not have looked at all the values yet. */
  return space->trail.followed == space->trail.events.count ? PV_ENTAILED : PV_RUNNABLE;
}

void pv_scheduler_truncate(pv_space *space, int32_t count) {
  pv_scheduler *scheduler = &space->scheduler;
  scheduler->alive -= scheduler->slots.count - count;
  scheduler->slots.count = count;
  while (scheduler->suggesters.count > 0 && scheduler->suggesters.at[scheduler->suggesters.count - 1] >= count)
    scheduler->suggesters.count--;
}

void pv_scheduler_detach(pv_space *copy, const pv_space *original) {
  pv_scheduler *scheduler = &copy->scheduler;
  scheduler->scratch = (pv_region){0};
  PV_DETACH(&copy->memory, scheduler->slots);
  PV_DETACH(&copy->memory, scheduler->subscribers);
  PV_DETACH(&copy->memory, scheduler->suggesters);
  pv_region_detach(&scheduler->records, &copy->memory);
  const pv_region *to = &scheduler->records;
  const pv_region *from = &original->scheduler.records;
  for (int32_t i = 0; i < scheduler->slots.count; i++) {
    pv_record *record = scheduler->slots.at[i].record = pv_region_translate(to, from, scheduler->slots.at[i].record);
    record->self.parameters = pv_region_translate(to, from, record->self.parameters);
    record->self.data = pv_region_translate(to, from, record->self.data);
    record->self.state = pv_region_translate(to, from, record->self.state);
    record->changes = pv_region_translate(to, from, record->changes);
  }
}
