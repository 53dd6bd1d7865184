/* The rules about sets of operations, with a lane for each operation j:
 *
 * - overload: those due by j's deadline must be able to end by it;
 * - predecessors: j starts after its known predecessors can all have ended;
 * - edge finding: an operation that cannot join those due by j's deadline follows them all; if it is due by then
 *   itself, it is absent.
 *
 * Only present operations count as work.
 *
 * Each is one branch-free pass over the operations by earliest start, so a run costs n * n / LANES steps. Only lanes
 * that fire get a reason. See Carlier and Pinson, "An Algorithm for Solving the Job-Shop Problem" (1989). A vector path
 * includes this after pair_rules.inc, and it defines that path's KIND. */

typedef struct pass {
  pv_space *space;
  const pv_propagator *self;
  const pv_ordering *orderings;
  const moment *heads, *tails, *durations; /* a tail is a negated deadline */
  int direction;
  int32_t width, count; /* of lanes, and of operations that are not absent */
  uint64_t possible, present;
  uint8_t sorted[PV_LANE_ROOM]; /* by head */
  uint64_t overloaded, delayed;
  moment release[PV_LANE_ROOM];    /* of the delayed lanes */
  uint64_t excluded[PV_LANE_ROOM]; /* for each position, the lanes whose sets that operation cannot join */
  uint64_t any_excluded;
} pass;

PATH static inline void sort_by_head(pass *run) {
  PV_EACH_BIT (i, run->possible) {
    lanes head = spread(run->heads[i]);
    uint64_t earlier = 0;
    uint64_t later = 0;
    for (int32_t at = 0; at < run->width; at += LANES) {
      earlier |= to_bits(less(load(run->heads + at), head)) << at;
      later |= to_bits(less(head, load(run->heads + at))) << at;
    }
    uint64_t below = pv_bit((int)i) - 1;
    run->sorted[__builtin_popcountll(((earlier & ~below) | (~later & below)) & run->possible)] = (uint8_t)i;
  }
}

/* The lanes whose sets it is worth knowing that an operation cannot join. */
PATH static inline uint64_t rivals_of(const pass *run, uint8_t i, lanes tails, int32_t at, bool all_present) {
  uint64_t rivals = run->orderings[i].open[run->direction];
  if (all_present)
    return rivals;
  if (!(run->present >> i & 1))
    rivals |= ~to_bits(less(spread(run->tails[i]), tails)) << at;
  return rivals & (run->present | pv_bit(i));
}

PATH static inline __attribute__((always_inline)) void scan_lanes(pass *run, int32_t at, bool all_present) {
  uint64_t live = run->present >> at & pv_low_bits(LANES);
  lanes tails = load(run->tails + at);
  lanes deadlines = subtract(spread(0), tails);
  lanes due_end = spread(EARLIEST);
  lanes predecessors_end = due_end;
  lanes end_with[PV_LANE_ROOM];
  choice due_later[PV_LANE_ROOM];
  for (int32_t position = 0; position < run->count; position++) {
    uint8_t i = run->sorted[position];
    lanes head = spread(run->heads[i]);
    lanes duration = spread(run->durations[i]);
    end_with[position] = add(greater(due_end, head), duration);
    due_later[position] = less(spread(all_present || run->present >> i & 1 ? run->tails[i] : EARLIEST), tails);
    due_end = choose(due_later[position], due_end, end_with[position]);
    predecessors_end = choose(from_bits(run->orderings[i].after[run->direction] >> at),
                              add(greater(predecessors_end, head), duration), predecessors_end);
  }
  run->overloaded |= (to_bits(less(deadlines, due_end)) & live) << at;
  run->delayed |= (to_bits(less(load(run->heads + at), predecessors_end)) & live) << at;
  store(run->release + at, predecessors_end);
  if (run->overloaded | run->delayed)
    return;
  lanes room = deadlines;
  for (int32_t position = run->count - 1; position >= 0; position--) {
    uint8_t i = run->sorted[position];
    uint64_t excluded = (to_bits(due_later[position]) & to_bits(less(room, end_with[position]))) << at &
                        rivals_of(run, i, tails, at, all_present);
    run->excluded[position] = (at ? run->excluded[position] : 0) | excluded;
    run->any_excluded |= excluded;
    room = choose(due_later[position], room, subtract(room, spread(run->durations[i])));
  }
}

typedef struct window {
  uint64_t operations;
  int64_t start, work;
} window;

/* The shortest run of `candidates`, from the latest head down to position `through` at least, that ends after `time`.
 */
PATH static inline window find_window(const pass *run, uint64_t candidates, int32_t through, int64_t time) {
  window found = {0};
  for (int32_t position = run->count - 1; position >= 0; position--) {
    uint8_t i = run->sorted[position];
    if (!(candidates >> i & 1))
      continue;
    found = (window){found.operations | pv_bit(i), run->heads[i], found.work + run->durations[i]};
    if (position <= through && found.start + found.work > time)
      break;
  }
  return found;
}

PATH static inline uint64_t due_with(const pass *run, uint64_t operation) {
  uint64_t later = 0;
  for (int32_t at = 0; at < run->width; at += LANES)
    later |= to_bits(less(load(run->tails + at), spread(run->tails[operation]))) << at;
  return ~later & run->present;
}

PATH static bool refuse_overload(const pass *run) {
  uint64_t first_due = (uint64_t)__builtin_ctzll(run->overloaded);
  PV_EACH_BIT (j, run->overloaded)
    if (run->tails[j] > run->tails[first_due])
      first_due = j;
  window full = find_window(run, due_with(run, first_due), run->count, -run->tails[first_due]);
  if (pv_explaining(run->space))
    pv_because_within(run->space, run->self, run->direction, full.operations, full.start, full.start + full.work - 1);
  return pv_fail(run->space, pv_stated(run->space));
}

PATH static bool delay(const pass *run) {
  PV_EACH_BIT (j, run->delayed) {
    window busy = find_window(run, run->orderings[j].after[!run->direction], run->count, run->release[j] - 1);
    if (!pv_set_min(run->space, pv_head(run->self, run->direction, j), run->release[j],
                    pv_after_all(run->direction, j, busy.operations)))
      return false;
  }
  return true;
}

/* Puts the operation at this position after those that are due with `due`. */
PATH static bool put_last(const pass *run, int32_t position, uint64_t due) {
  pv_space *space = run->space;
  const pv_machine *machine = run->self->data;
  uint8_t last = run->sorted[position];
  window full = find_window(run, due_with(run, due) | pv_bit(last), position, -run->tails[due]);
  uint64_t others = full.operations & ~pv_bit(last);
  bool is_due = run->tails[last] >= run->tails[due];
  if (!is_due && !(others & run->orderings[last].open[run->direction]))
    return true;
  if (pv_explaining(space)) {
    pv_because(space, pv_at_least(pv_head(run->self, run->direction, last), full.start));
    if (is_due)
      pv_because(space, pv_at_least(pv_head(run->self, !run->direction, last), 1 - full.start - full.work));
    pv_because_within(space, run->self, run->direction, others, full.start, full.start + full.work - 1);
  }
  pv_reason reason = pv_stated(space);
  if (is_due)
    return pv_tell(space, pv_not(pv_presence(run->self, last)), reason);
  PV_EACH_BIT (other, others)
    if (!pv_tell(space, pv_not(pv_before(machine, run->direction, last, other)), reason))
      return false;
  return true;
}

PATH static bool find_edges(const pass *run) {
  for (int32_t position = run->count - 1; position >= 0; position--) {
    uint8_t last = run->sorted[position];
    PV_EACH_BIT (due, run->excluded[position]) {
      pv_literal doubted = run->tails[last] >= run->tails[due] ? pv_presence(run->self, last)
                                                               : pv_before(run->self->data, run->direction, last, due);
      if (!pv_is_refuted(run->space, doubted) && !put_last(run, position, due))
        return false;
    }
  }
  return true;
}

/* Answers PV_SLEEP if no rule fired. */
PATH static pv_outcome apply_rules(pv_space *space, const pv_propagator *self, int direction) {
  const pv_machine *machine = self->data;
  const pv_machine_state *state = self->state;
  pass run;
  run.space = space;
  run.self = self;
  run.orderings = state->orderings;
  run.heads = heads_of(self, direction);
  run.tails = heads_of(self, !direction);
  run.durations = durations_of(machine);
  run.direction = direction;
  run.width = machine->count;
  run.possible = (pv_bit(machine->count) - 1) & ~state->absent;
  run.present = state->present;
  run.count = __builtin_popcountll(run.possible);
  run.overloaded = run.delayed = run.any_excluded = 0;
  sort_by_head(&run);
  for (int32_t at = 0; at < run.width; at += LANES)
    if (run.present == run.possible)
      scan_lanes(&run, at, true);
    else
      scan_lanes(&run, at, false);
  if (!(run.overloaded | run.delayed | run.any_excluded))
    return PV_SLEEP;
  bool consistent = run.overloaded ? refuse_overload(&run) : run.delayed ? delay(&run) : find_edges(&run);
  return consistent ? PV_RUNNABLE : PV_FAILED;
}

PATH static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const pv_machine *machine = self->data;
  pv_machine_state *state = self->state;
  if (!state->started)
    return start(space, self) ? PV_RUNNABLE : PV_FAILED;
  uint64_t open = 0;
  for (int32_t i = 0; i < machine->count; i++)
    open |= state->orderings[i].open[0];
  if (!open)
    return pv_machine_is_entailed(space, self) ? PV_ENTAILED : PV_SLEEP;
  if (pv_machine_rests(space, self, machine->count))
    return PV_SLEEP;
  for (int direction = 0; direction < 2; direction++) {
    if (!(state->stale >> direction & 1))
      continue;
    state->stale &= (uint8_t) ~(1 << direction);
    pv_outcome outcome = apply_rules(space, self, direction);
    if (outcome != PV_SLEEP)
      return outcome;
  }
  return PV_SLEEP;
}

const pv_kind KIND = {.name = "disjunctive",
                      .propagate = propagate,
                      .events = PV_ON_MIN,
                      .cost = PV_COST_QUADRATIC,
                      .explain = pv_explain_machine,
                      .notice = notice,
                      .suggest = pv_suggest_order,
                      .hear = pv_hear_order};
