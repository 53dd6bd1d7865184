/* The rules about pairs, applied as each bound or Boolean changes: an ordered pair pushes heads, and a pair that fits
 * one way only is ordered. A vector path includes this after defining its lanes. */

static inline moment *heads_of(const pv_propagator *self, int direction) {
  const pv_machine *machine = self->data;
  pv_machine_state *state = self->state;
  return (moment *)(state->orderings + machine->count) + (direction ? machine->width : 0);
}

PATH static inline bool push(pv_space *space, const pv_propagator *self, int direction, uint64_t first,
                             uint64_t second) {
  const pv_machine *machine = self->data;
  pv_var end = pv_shift(pv_head(self, direction, first), pv_distance(machine, direction, first, second));
  pv_var start = pv_head(self, direction, second);
  return pv_min(space, end) <= pv_min(space, start) ||
         pv_tell(space, pv_at_least(start, pv_min(space, end)),
                 pv_by_order(pv_negate(start), pv_negate(end), pv_before(machine, direction, first, second)));
}

/* `first` cannot end by the latest start of `second`. The two bounds share the slack. */
PATH static inline bool forbid(pv_space *space, const pv_propagator *self, int direction, uint64_t first,
                               uint64_t second) {
  const pv_machine *machine = self->data;
  pv_literal reverse = pv_not(pv_before(machine, direction, first, second));
  if (pv_holds(space, reverse))
    return true;
  int64_t head = heads_of(self, direction)[first];
  int64_t tail = heads_of(self, !direction)[second];
  int64_t slack = head + pv_distance(machine, direction, first, second) + machine->durations[second] + tail - 1;
  pv_because(space, pv_at_least(pv_head(self, direction, first), head - slack / 2));
  pv_because(space, pv_at_least(pv_head(self, !direction, second), tail - (slack - slack / 2)));
  return pv_tell(space, reverse, pv_stated(space));
}

PATH static inline bool follow_head(pv_space *space, const pv_propagator *self, int direction, uint64_t operation) {
  const pv_machine *machine = self->data;
  const pv_ordering *ordering = &((pv_machine_state *)self->state)->orderings[operation];
  moment *heads = heads_of(self, direction);
  const moment *tails = heads_of(self, !direction);
  moment head = (moment)pv_min(space, pv_head(self, direction, operation));
  lanes own_end = spread(head + durations_of(machine)[operation]);
  uint64_t early = 0;
  uint64_t cramped = 0;
  for (int32_t at = 0; at < machine->count; at += LANES) {
    lanes end = machine->gaps_at ? add(own_end, load(GAPS_AFTER(machine, direction, operation) + at)) : own_end;
    early |= to_bits(less(load(heads + at), end)) << at;
    cramped |= to_bits(less(spread(0), add(end, add(load(tails + at), load(durations_of(machine) + at))))) << at;
  }
  heads[operation] = head;
  PV_EACH_BIT (other, early & ordering->after[direction])
    if (!push(space, self, direction, operation, other))
      return false;
  PV_EACH_BIT (other, cramped & ordering->open[direction])
    if (!forbid(space, self, direction, operation, other))
      return false;
  return true;
}

static inline void close_order(pv_ordering *orderings, uint64_t first, uint64_t second) {
  orderings[first].open[0] &= ~pv_bit((int)second);
  orderings[second].open[1] &= ~pv_bit((int)first);
}

PATH static inline bool follow_order(pv_space *space, const pv_propagator *self, uint64_t first, uint64_t second) {
  pv_ordering *orderings = ((pv_machine_state *)self->state)->orderings;
  orderings[first].after[0] |= pv_bit((int)second);
  orderings[second].after[1] |= pv_bit((int)first);
  close_order(orderings, first, second);
  close_order(orderings, second, first);
  return push(space, self, 0, first, second) && push(space, self, 1, second, first);
}

/* A refuted order, like an absence, gives the rules about sets nothing new, though it may entail the machine. */
PATH static pv_outcome notice(pv_space *space, pv_propagator *self, int32_t parameter, int event) {
  const pv_machine *machine = self->data;
  pv_machine_state *state = self->state;
  bool holds = event == PV_ON_MIN;
  bool consistent = true;
  if (!state->started)
    return PV_RUNNABLE;
  if (parameter < 2 * machine->count) {
    int direction = parameter >= machine->count;
    uint64_t operation = (uint64_t)(parameter - (direction ? machine->count : 0));
    if (state->absent >> operation & 1)
      return PV_SLEEP;
    consistent = follow_head(space, self, direction, operation);
  } else if (parameter < 3 * machine->count) {
    *(holds ? &state->present : &state->absent) |= pv_bit(parameter - 2 * machine->count);
    if (!holds)
      return PV_RUNNABLE;
  } else {
    pv_pair pair = pv_pairs(machine)[parameter - 3 * machine->count];
    if (!(holds | pair.complementary)) {
      close_order(state->orderings, pair.first, pair.second);
      return PV_RUNNABLE;
    }
    consistent = follow_order(space, self, holds ? pair.first : pair.second, holds ? pair.second : pair.first);
  }
  state->stale = 3;
  return consistent ? PV_RUNNABLE : PV_FAILED;
}

/* Reads the store for the first time. */
PATH static bool start(pv_space *space, pv_propagator *self) {
  const pv_machine *machine = self->data;
  pv_machine_state *state = self->state;
  state->started = 1;
  state->stale = 3;
  for (int32_t i = 0; i < machine->count; i++) {
    state->present |= (uint64_t)pv_holds(space, pv_presence(self, i)) << i;
    state->absent |= (uint64_t)pv_is_refuted(space, pv_presence(self, i)) << i;
    for (int direction = 0; direction < 2; direction++) {
      state->orderings[i].open[direction] = pv_low_bits(machine->count);
      heads_of(self, direction)[i] = (moment)pv_min(space, pv_head(self, direction, i));
    }
  }
  for (int32_t i = 0; i < machine->count; i++)
    for (int32_t j = 0; j < machine->count; j++)
      if (pv_is_refuted(space, pv_before(machine, 0, i, j)))
        close_order(state->orderings, i, j);
      else if (pv_holds(space, pv_before(machine, 0, i, j)) && !follow_order(space, self, i, j))
        return false;
  for (int32_t i = 0; i < machine->count; i++)
    if (!follow_head(space, self, 0, i))
      return false;
  return true;
}
