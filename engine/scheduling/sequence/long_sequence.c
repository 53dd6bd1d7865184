/* Neighbours on a large machine, from bounds alone, in O(n log n) a run.
 *
 * An operation's anchor is the last to end of those that must come before it. It starts after the anchor's end and its
 * setup from there, or else after the end of some other operation that is next after the anchor. The total counts the
 * setups of the operations that are known to come first, second and so on.
 *
 * The parameters are the starts, the negated ends, the presences and the total. Direction 1 mirrors time. */
#include "engine/scheduling/sequence/long_sequence.h"

#include "engine/support/heap.h"
#include "engine/support/integers.h"

/* Finding what may follow an anchor takes a pass over the machine, so a sweep does it only for the first few. */
enum { MOST_PASSES = 8 };

typedef enum { DELAY, ABSENCE, TOTAL } rule;

typedef struct sequence {
  const pv_changeovers *changeovers;
  bool has_total;
  int64_t durations[];
} sequence;

typedef struct view {
  pv_space *space;
  const sequence *machine;
  const pv_var *heads, *tails, *presences;
  int32_t count;
  int direction;
} view;

static view view_of(pv_space *space, const pv_propagator *self, int direction) {
  int32_t count = self->count / 3;
  return (view){space,
                self->data,
                self->parameters + (direction ? count : 0),
                self->parameters + (direction ? 0 : count),
                self->parameters + 2 * (size_t)count,
                count,
                direction};
}

static int64_t setup(const view *line, int32_t from, int32_t to) {
  const pv_changeovers *changeovers = line->machine->changeovers;
  return changeovers->time(changeovers->context, changeovers->families[line->direction ? to : from],
                           changeovers->families[line->direction ? from : to]);
}

static int64_t earliest_end(const view *line, int32_t i) {
  return -pv_max(line->space, line->tails[i]);
}

static bool is_present(const view *line, int32_t i) {
  return pv_min(line->space, line->presences[i]) >= 1;
}

/* The operations that may be present, by their latest start or their earliest end. */
static int32_t sort_operations(const view *line, bool by_end, pv_keyed **sorted) {
  *sorted = pv_scratch(line->space, 2 * (size_t)line->count, sizeof **sorted);
  int32_t count = 0;
  for (int32_t i = 0; i < line->count; i++)
    if (pv_max(line->space, line->presences[i]) >= 1)
      (*sorted)[count++] = (pv_keyed){by_end ? earliest_end(line, i) : pv_max(line->space, line->heads[i]), i};
  pv_sort_keyed(*sorted, *sorted + count, count);
  return count;
}

/* The two least keys so far, so that there is one for leaving out any operation. */
typedef struct best_two {
  pv_keyed at[2];
} best_two;

static const best_two none_yet = {{{INT64_MAX, -1}, {INT64_MAX, -1}}};

static void offer(best_two *best, int64_t key, int32_t item) {
  if (key < best->at[0].key)
    *best = (best_two){{{key, item}, best->at[0]}};
  else if (key < best->at[1].key)
    best->at[1] = (pv_keyed){key, item};
}

static pv_keyed best_without(const best_two *best, int32_t item) {
  return best->at[best->at[0].item == item];
}

/* The earliest ends of operations that are next after the anchor, which ends no earlier than `end`. */
static best_two find_followers(const view *line, int32_t anchor, int64_t end) {
  best_two followers = none_yet;
  for (int32_t k = 0; k < line->count; k++)
    if (k != anchor && pv_max(line->space, line->presences[k]) >= 1 && pv_max(line->space, line->heads[k]) >= end)
      offer(&followers, pv_most(earliest_end(line, k), end + setup(line, anchor, k) + line->machine->durations[k]), k);
  return followers;
}

static pv_reason by_rule(const view *line, rule which, int32_t moved, int32_t anchor) {
  return pv_later((int64_t)anchor << 33 | (int64_t)moved << 3 | which << 1 | line->direction);
}

static bool delay(const view *line, int32_t j, int32_t anchor, int64_t time) {
  if (is_present(line, j))
    return pv_set_min(line->space, line->heads[j], time, by_rule(line, DELAY, j, anchor));
  return time <= pv_max(line->space, line->heads[j]) ||
         pv_set_max(line->space, line->presences[j], 0, by_rule(line, ABSENCE, j, anchor));
}

static bool follow_anchors(const view *line) {
  pv_keyed *by_start = NULL;
  pv_keyed *by_end = NULL;
  int32_t count = sort_operations(line, false, &by_start);
  sort_operations(line, true, &by_end);
  best_two anchors = none_yet; /* by their negated ends */
  best_two followers = none_yet;
  int32_t followed = -1;
  for (int32_t place = 0, next = 0, passes = 0; place < count; place++) {
    for (; next < count && by_start[next].key < by_end[place].key; next++)
      if (is_present(line, by_start[next].item))
        offer(&anchors, -earliest_end(line, by_start[next].item), by_start[next].item);
    int32_t j = by_end[place].item;
    pv_keyed anchor = best_without(&anchors, j);
    if (anchor.item < 0)
      continue;
    int64_t direct = setup(line, anchor.item, j) - anchor.key;
    if (direct <= (is_present(line, j) ? pv_min : pv_max)(line->space, line->heads[j]))
      continue;
    if (anchor.item != followed && direct > -anchor.key && passes++ < MOST_PASSES)
      followers = find_followers(line, followed = anchor.item, -anchor.key);
    int64_t indirect = anchor.item == followed ? best_without(&followers, j).key : -anchor.key;
    if (!delay(line, j, anchor.item, pv_least(direct, indirect)))
      return false;
  }
  return true;
}

/* The operations that are known to come first, second and so on. */
typedef struct prefix {
  int64_t setups;
  bool is_whole; /* no other can be present */
  bool has_room; /* and wherever they lie, each leaves its setup before the next */
} prefix;

static prefix find_prefix(const view *line) {
  pv_keyed *by_start = NULL;
  int32_t count = sort_operations(line, false, &by_start);
  int64_t *first_end = pv_scratch(line->space, (size_t)count + 1, sizeof *first_end);
  first_end[count] = INT64_MAX;
  for (int32_t place = count - 1; place >= 0; place--)
    first_end[place] = pv_least(first_end[place + 1], earliest_end(line, by_start[place].item));
  prefix found = {0, true, true};
  for (int32_t place = 0; place < count; place++) {
    int32_t j = by_start[place].item;
    if (!is_present(line, j) || by_start[place].key >= first_end[place + 1])
      return (prefix){found.setups, false, false};
    if (place == 0)
      continue;
    int32_t i = by_start[place - 1].item;
    int64_t time = setup(line, i, j);
    found.setups = pv_least(found.setups + time, PV_MAX_VALUE + 1);
    found.has_room &= time - pv_min(line->space, line->tails[i]) <= pv_min(line->space, line->heads[j]);
  }
  return found;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  view forwards = view_of(space, self, 0);
  view backwards = view_of(space, self, 1);
  if (pv_should_stop(space, 16 * (int64_t)forwards.count))
    return PV_RUNNABLE;
  if (!follow_anchors(&forwards) || !follow_anchors(&backwards))
    return PV_FAILED;
  prefix known = find_prefix(&forwards);
  pv_var total = self->parameters[self->count - 1];
  pv_reason reason = by_rule(&forwards, TOTAL, 0, 0);
  if (forwards.machine->has_total && (!pv_set_min(space, total, known.setups, reason) ||
                                      (known.is_whole && !pv_set_max(space, total, known.setups, reason))))
    return PV_FAILED;
  return known.has_room ? PV_ENTAILED : PV_SLEEP;
}

static void because_of_order(const view *line) {
  for (int32_t i = 0; i < line->count; i++) {
    if (pv_max_then(line->space, line->presences[i]) < 1) {
      pv_because_max(line->space, line->presences[i]);
      continue;
    }
    pv_because_min(line->space, line->presences[i]);
    pv_because_max(line->space, line->heads[i]);
    pv_because_max(line->space, line->tails[i]);
  }
}

/* That `k` cannot be next after the anchor, which ends no earlier than `end`, and be over before `time`. */
static void because_no_bridge(const view *line, int32_t anchor, int64_t end, int32_t k, int64_t time) {
  if (end + setup(line, anchor, k) + line->machine->durations[k] >= time)
    return;
  pv_literal late = pv_at_most(line->tails[k], -time);
  pv_literal early = pv_at_most(line->heads[k], end - 1);
  pv_because(line->space, pv_held_then(line->space, late)    ? late
                          : pv_held_then(line->space, early) ? early
                                                             : pv_at_most(line->presences[k], 0));
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  view line = view_of(space, self, (int)(note & 1));
  rule which = (rule)(note >> 1 & 3);
  if (which == TOTAL) {
    because_of_order(&line);
    return;
  }
  int32_t j = (int32_t)(note >> 3 & ((1 << 30) - 1));
  int32_t anchor = (int32_t)(note >> 33);
  int64_t time = which == DELAY ? line.heads[j].offset - needed.bound : pv_max_then(space, line.heads[j]) + 1;
  int64_t end = pv_least(time, -pv_max_then(space, line.tails[anchor]));
  int64_t latest_start = pv_max_then(space, line.heads[anchor]);
  pv_because(space, which == DELAY ? pv_is_true(line.presences[j]) : pv_at_most(line.heads[j], time - 1));
  pv_because(space, pv_is_true(line.presences[anchor]));
  pv_because(space, pv_at_most(line.heads[anchor], latest_start));
  pv_because(space, pv_at_most(line.tails[j], -latest_start - 1));
  pv_because(space, pv_at_most(line.tails[anchor], -end));
  for (int32_t k = 0; k < line.count && end < time; k++)
    if (k != anchor && k != j)
      because_no_bridge(&line, anchor, end, k, time);
}

static const pv_kind long_sequence = {
    .name = "sequence", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_HIGH, .explain = explain};

void pv_post_long_sequence(pv_space *space, const pv_machine_task *operations, int32_t count,
                           const pv_changeovers *changeovers, const pv_var *total) {
  pv_var *parameters = pv_scratch(space, 3 * (size_t)count + 1, sizeof *parameters);
  for (int32_t i = 0; i < count; i++) {
    parameters[i] = operations[i].start;
    parameters[count + i] = pv_negate(operations[i].end);
    parameters[2 * count + i] = pv_witness(operations[i].presence);
  }
  parameters[3 * (size_t)count] = total ? *total : pv_constant(0);
  size_t size = sizeof(sequence) + (size_t)count * sizeof(int64_t);
  sequence *machine = pv_post(space, &long_sequence, parameters, 3 * count + 1, size, 0)->data;
  machine->changeovers = changeovers;
  machine->has_total = total != NULL;
  for (int32_t i = 0; i < count; i++)
    machine->durations[i] = operations[i].duration;
}
