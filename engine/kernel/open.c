#include "engine/kernel/open.h"

static pv_outcome rest(pv_space *space, pv_propagator *self) {
  (void)space;
  (void)self;
  return PV_SLEEP;
}

static void subscribe_to_nothing(pv_space *space, pv_propagator *self) {
  (void)space;
  (void)self;
}

const pv_kind pv_keeper_kind = {.name = "keeper", .propagate = rest, .subscribe = subscribe_to_nothing};

pv_var pv_new_open(pv_space *space, const pv_system *system, int64_t min, int64_t max, const pv_var *cells,
                   int32_t count, size_t data_size) {
  if (space->store.opens.count + 1 >= INT32_MAX / PV_TRAIT_HANDLE)
    pv_memory_exhausted();
  if (min > max)
    pv_fail(space, PV_UNEXPLAINED);
  pv_var handle = pv_new_int(space, min > max ? 0 : min, min > max ? 0 : max);
  const pv_record *keeper = (const pv_record *)pv_post(space, &pv_keeper_kind, cells, count, data_size, 0);
  PV_PUSH(&space->memory, space->store.opens, (pv_open_variable){system, handle.index >> 1, keeper->id});
  pv_add_traits(space, handle.index >> 1, space->store.opens.count * PV_TRAIT_HANDLE);
  space->is_approximate |= system->is_approximate;
  return handle;
}

static const pv_open_variable *open_of(const pv_space *space, pv_var x) {
  return &space->store.opens.at[pv_traits(space, x.index) / PV_TRAIT_HANDLE - 1];
}

const pv_system *pv_system_of(const pv_space *space, pv_var x) {
  return pv_is_handle(space, x) ? open_of(space, x)->system : NULL;
}

const pv_var *pv_cells_of(const pv_space *space, pv_var x, int32_t *count) {
  const pv_propagator *keeper = &space->scheduler.slots.at[open_of(space, x)->keeper].record->self;
  *count = keeper->count;
  return keeper->parameters;
}

void *pv_data_of(const pv_space *space, pv_var x) {
  return space->scheduler.slots.at[open_of(space, x)->keeper].record->self.data;
}

bool pv_is_determined(const pv_space *space, pv_var x) {
  return pv_is_handle(space, x) ? open_of(space, x)->system->is_determined(space, x) : pv_is_fixed(space, x);
}

static const pv_var *first_unfixed_cell(const pv_space *space, pv_var x) {
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(space, x, &count);
  for (int32_t i = 0; i < count; i++)
    if (!pv_is_fixed(space, cells[i]))
      return &cells[i];
  return NULL;
}

bool pv_is_open_settled(const pv_space *space, pv_var x) {
  const pv_system *system = open_of(space, x)->system;
  return system->split ? system->is_determined(space, x) : !first_unfixed_cell(space, x);
}

pv_literal pv_split_handle(const pv_space *space, pv_var x, pv_value_order order) {
  const pv_system *system = open_of(space, x)->system;
  if (system->split)
    return system->split(space, x, order);
  pv_var cell = *first_unfixed_cell(space, x);
  pv_literal lower = pv_at_most(cell, pv_min(space, cell) + (pv_max(space, cell) - pv_min(space, cell)) / 2);
  return order == PV_VALUE_MAX ? pv_not(lower) : lower;
}

void pv_subscribe_open(pv_space *space, pv_propagator *self, int32_t parameter, int events) {
  pv_var x = self->parameters[parameter];
  int on_handle = events & (PV_ON_DOMAIN | PV_ON_FIXED) ? PV_ON_BOUNDS : events & PV_ON_BOUNDS;
  pv_subscribe_to(space, self, parameter, x, on_handle | (events & PV_ON_UNIFIED));
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(space, x, &count);
  for (int32_t i = 0; i < count; i++)
    pv_subscribe_to(space, self, parameter, cells[i], events);
  if (open_of(space, x)->system->reach)
    space->scheduler.slots.at[((pv_record *)self)->id].flags |= PV_SLOT_FOLLOWS;
}

void pv_depend_on(pv_space *space, pv_propagator *watcher, pv_var y) {
  pv_list known = space->store.variables.at[y.index >> 1].unification_subscribers;
  for (int32_t i = known.count - 1; i >= 0; i--)
    if (space->scheduler.subscribers.at[known.start + i].propagator == ((pv_record *)watcher)->id)
      return;
  space->scheduler.work += 1 + known.count / 4;
  pv_subscribe_to(space, watcher, 0, y, PV_ON_UNIFIED | (pv_is_handle(space, y) ? PV_ON_BOUNDS : PV_ON_DOMAIN));
}

void pv_follow_parameters(pv_space *space, pv_record *record) {
  for (int32_t i = 0; i < record->self.count; i++) {
    const pv_system *system = pv_system_of(space, record->self.parameters[i]);
    if (!system || !system->reach)
      continue;
    if (pv_should_stop(space, 1)) {
      space->scheduler.slots.at[record->id].flags |= PV_SLOT_AGAIN;
      return;
    }
    system->reach(space, record->self.parameters[i], &record->self);
  }
}

/* Each level of a learning search begins with its decision. */
void pv_because_decisions(pv_space *space) {
  const pv_trail *trail = &space->trail;
  for (int32_t level = 0; level < trail->levels.count; level++) {
    int32_t first = trail->levels.at[level].events;
    if (first < space->reasons.moment && first < trail->events.count)
      pv_because(space, (pv_literal){trail->events.at[first].side, trail->events.at[first].bound});
  }
}

void pv_because_cells(pv_space *space, pv_var x) {
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(space, x, &count);
  for (int32_t i = 0; i < count; i++) {
    pv_because_domain(space, cells[i]);
    pv_because_unified(space, cells[i]);
  }
}

static bool is_awaited(const pv_space *space, pv_var x) {
  pv_list waiting = space->store.sides.at[x.index].subscribers;
  for (int32_t i = 0; i < waiting.count; i++)
    if (space->scheduler.slots.at[space->scheduler.subscribers.at[waiting.start + i].propagator].state !=
        PV_IS_ENTAILED)
      return true;
  return false;
}

/* A number that no propagator waits for goes last, or each of its parts would repeat the search of the others. */
bool pv_split_open(pv_space *space, int32_t first, pv_literal *literal) {
  const pv_open_variable *greatest = NULL;
  double most = 0;
  for (int32_t i = space->store.opens.count - 1; i >= 0 && space->store.opens.at[i].variable >= first; i--) {
    const pv_open_variable *open = &space->store.opens.at[i];
    pv_var x = pv_variable_view(open->variable);
    space->scheduler.work++;
    if (pv_is_open_settled(space, x))
      continue;
    double size = open->system->size ? open->system->size(space, x) : 0;
    if (open->system->number && (!greatest || size >= most) && !is_awaited(space, x))
      size = -1;
    if (!greatest || size >= most) {
      greatest = open;
      most = size;
    }
  }
  if (greatest)
    *literal = pv_split_handle(space, pv_variable_view(greatest->variable), PV_VALUE_SPLIT);
  return greatest != NULL;
}

bool pv_flounders(const pv_space *space) {
  for (int32_t i = 0; space->is_approximate && i < space->scheduler.slots.count; i++)
    if (space->scheduler.slots.at[i].flags & PV_SLOT_DECIDES && space->scheduler.slots.at[i].state != PV_IS_ENTAILED)
      return true;
  return false;
}

void pv_give_up(pv_space *space, unsigned lost) {
  space->lost |= lost;
  if (space->all_lost && space->scheduler.local_depth == 0)
    *space->all_lost |= lost;
  pv_reason reason = PV_UNEXPLAINED;
  if (space->scheduler.running == PV_NOBODY && pv_explaining(space)) {
    pv_because_decisions(space);
    reason = pv_stated(space);
  }
  pv_fail(space, reason);
}

void pv_fail_at_limit(pv_space *space) {
  pv_give_up(space, PV_LOST_TO_DEPTH);
}
