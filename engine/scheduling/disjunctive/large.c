/* A machine with too many operations for a Boolean per pair: overload check, detectable precedences and edge finding
 * on bounds, in O(n log n) a run (Vilím, "Global Constraints in Scheduling", 2007). Search orders a pair only when the
 * machine suggests it, so the Booleans that exist are those that were needed.
 *
 * Only present operations count as work. One that may yet be absent is made so if it overloads them.
 *
 * The parameters are the starts, the negated ends, then the presences; the data is the durations. Direction 1 mirrors
 * time. Reasons are lazy: `explain` finds the window again from the bounds of the time. */
#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/scheduling/disjunctive/resting.h"
#include "engine/scheduling/disjunctive/theta_tree.h"
#include "engine/support/heap.h"
#include "engine/support/integers.h"

#include <math.h>

typedef enum { OVERLOAD, DETECTABLE, EDGE, ABSENCE } rule;

/* The machine in one direction, as it stood when the sweep began. Operations are named by their place in `by_head`. */
typedef struct sweep {
  pv_space *space;
  const pv_var *heads, *tails, *presences;
  const int64_t *durations;
  int32_t count;
  int direction;
  pv_keyed *by_head, *spare;
  int64_t *deadlines;
  bool *present;
  int32_t undecided; /* how many are not */
} sweep;

static sweep begin_sweep(pv_space *space, const pv_propagator *self, int direction) {
  int32_t total = self->count / 3;
  size_t room = (size_t)total;
  sweep run = {.space = space,
               .heads = self->parameters + (direction ? total : 0),
               .tails = self->parameters + (direction ? 0 : total),
               .presences = self->parameters + 2 * room,
               .durations = self->data,
               .direction = direction,
               .by_head = pv_scratch(space, room, sizeof(pv_keyed)),
               .spare = pv_scratch(space, room, sizeof(pv_keyed)),
               .deadlines = pv_scratch(space, room, sizeof(int64_t)),
               .present = pv_scratch(space, room, sizeof(bool))};
  for (int32_t i = 0; i < total; i++)
    if (pv_max_then(space, run.presences[i]) >= 1)
      run.by_head[run.count++] = (pv_keyed){pv_min_then(space, run.heads[i]), i};
  pv_sort_keyed(run.by_head, run.spare, run.count);
  for (int32_t place = 0; place < run.count; place++) {
    run.deadlines[place] = -pv_min_then(space, run.tails[run.by_head[place].item]);
    run.present[place] = pv_min_then(space, run.presences[run.by_head[place].item]) >= 1;
    run.undecided += !run.present[place];
  }
  return run;
}

static int64_t duration_at(const sweep *run, int32_t place) {
  return run->durations[run->by_head[place].item];
}

/* The places in order of head or deadline, plus so many durations. */
static pv_keyed *sorted_places(const sweep *run, bool by_deadline, int durations) {
  pv_keyed *places = pv_scratch(run->space, (size_t)run->count, sizeof *places);
  for (int32_t place = 0; place < run->count; place++) {
    int64_t time = by_deadline ? run->deadlines[place] : run->by_head[place].key;
    places[place] = (pv_keyed){time + durations * duration_at(run, place), place};
  }
  pv_sort_keyed(places, run->spare, run->count);
  return places;
}

static void put(const sweep *run, pv_theta_tree *tree, int32_t place, pv_membership membership) {
  if (run->present[place])
    pv_theta_set(tree, place, membership, run->by_head[place].key, duration_at(run, place));
}

/* A note names the rule, the direction, the operation that moved, and the one whose deadline closes the window. */
static pv_reason by_rule(const sweep *run, rule which, int32_t moved, int32_t due) {
  return pv_later((int64_t)run->by_head[due].item << 33 | (int64_t)run->by_head[moved].item << 3 | which << 1 |
                  run->direction);
}

static bool delay(const sweep *run, int32_t place, int64_t time, pv_reason reason) {
  return pv_set_min(run->space, run->heads[run->by_head[place].item], time, reason);
}

/* An operation follows all whose latest start comes before its earliest end. */
static bool follow_detectable(const sweep *run) {
  pv_theta_tree tree = pv_theta_new(run->space, run->count);
  const pv_keyed *by_end = sorted_places(run, false, 1);
  const pv_keyed *by_latest_start = sorted_places(run, true, -1);
  for (int32_t i = 0, next = 0; i < run->count; i++) {
    int32_t place = by_end[i].item;
    for (; next < run->count && by_latest_start[next].key < by_end[i].key; next++)
      put(run, &tree, by_latest_start[next].item, PV_IN_THETA);
    if (tree.nodes[1].end <= run->by_head[place].key || !run->present[place])
      continue;
    bool inside = tree.nodes[tree.leaves + place].work > 0;
    if (inside)
      put(run, &tree, place, PV_IN_NEITHER);
    if (!delay(run, place, tree.nodes[1].end, by_rule(run, DETECTABLE, place, place)))
      return false;
    if (inside)
      put(run, &tree, place, PV_IN_THETA);
  }
  return true;
}

static bool find_edges(const sweep *run) {
  pv_theta_tree tree = pv_theta_new(run->space, run->count);
  const pv_keyed *by_deadline = sorted_places(run, true, 0);
  for (int32_t place = 0; place < run->count; place++)
    put(run, &tree, place, PV_IN_THETA);
  for (int32_t i = run->count - 1; i >= 0; i--) {
    int32_t due = by_deadline[i].item;
    if (tree.nodes[1].end > by_deadline[i].key)
      return pv_fail(run->space, by_rule(run, OVERLOAD, due, due));
    /* Ties leave theta together, so that it is always all those due by some time. */
    while ((i + 1 == run->count || by_deadline[i + 1].key > by_deadline[i].key) &&
           tree.nodes[1].end_with_one > by_deadline[i].key) {
      int32_t last = pv_theta_responsible(&tree);
      if (!delay(run, last, tree.nodes[1].end, by_rule(run, EDGE, last, due)))
        return false;
      put(run, &tree, last, PV_IN_NEITHER);
    }
    put(run, &tree, due, PV_IN_LAMBDA);
  }
  return true;
}

/* An overload check in which the undecided operations join one at a time. */
static bool find_absences(const sweep *run) {
  pv_theta_tree tree = pv_theta_new(run->space, run->count);
  const pv_keyed *by_deadline = sorted_places(run, true, 0);
  for (int32_t i = 0; i < run->count; i++) {
    int32_t due = by_deadline[i].item;
    pv_theta_set(&tree, due, run->present[due] ? PV_IN_THETA : PV_IN_LAMBDA, run->by_head[due].key,
                 duration_at(run, due));
    while (tree.nodes[1].end_with_one > by_deadline[i].key && tree.nodes[1].end <= by_deadline[i].key) {
      int32_t extra = pv_theta_responsible(&tree);
      if (!pv_set_max(run->space, run->presences[run->by_head[extra].item], 0, by_rule(run, ABSENCE, extra, due)))
        return false;
      pv_theta_set(&tree, extra, PV_IN_NEITHER, 0, 0);
    }
  }
  return true;
}

static bool is_apart(const sweep *run) {
  for (int32_t place = 1; place < run->count; place++)
    if (run->deadlines[place - 1] > run->by_head[place].key)
      return false;
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  if (pv_machine_rests(space, self, self->count / 3))
    return PV_SLEEP;
  for (int direction = 0; direction < 2; direction++) {
    sweep run = begin_sweep(space, self, direction);
    if (is_apart(&run))
      return PV_ENTAILED;
    if (pv_should_stop(space, 16 * (int64_t)run.count))
      return PV_RUNNABLE;
    if (!find_edges(&run) || !follow_detectable(&run) || (direction && run.undecided && !find_absences(&run)))
      return PV_FAILED;
  }
  return PV_SLEEP;
}

/* Which operations a reason may draw on: those whose deadline, less so many durations, is at most `limit`. */
typedef struct members {
  int64_t limit;
  int durations;
  int32_t except;
} members;

static bool is_member(const sweep *run, members set, int32_t place) {
  return run->by_head[place].item != set.except && run->present[place] &&
         run->deadlines[place] - set.durations * duration_at(run, place) <= set.limit;
}

typedef struct window {
  int32_t first; /* place */
  int64_t start;
} window;

/* The shortest run of members, and of the exception if `joined`, that ends after `time`. */
static window find_window(const sweep *run, members set, bool joined, int64_t time) {
  int64_t work = 0;
  for (int32_t place = run->count - 1; place >= 0; place--) {
    bool joins = joined && run->by_head[place].item == set.except;
    if (!joins && !is_member(run, set, place))
      continue;
    work += duration_at(run, place);
    if (run->by_head[place].key + work > time)
      return (window){place, run->by_head[place].key};
  }
  return (window){-1, -PV_MAX_VALUE};
}

/* With no window, every bound is the reason. */
static void because_within(const sweep *run, members set, window span) {
  if (span.first < 0) {
    for (int32_t place = 0; place < run->count; place++) {
      int32_t i = run->by_head[place].item;
      pv_because_min(run->space, run->presences[i]);
      pv_because_min(run->space, run->heads[i]);
      pv_because_min(run->space, run->tails[i]);
    }
    return;
  }
  for (int32_t place = span.first; place < run->count; place++)
    if (is_member(run, set, place)) {
      int32_t i = run->by_head[place].item;
      pv_because(run->space, pv_is_true(run->presences[i]));
      pv_because(run->space, pv_at_least(run->heads[i], span.start));
      pv_because(run->space, pv_at_least(run->tails[i], -set.limit - set.durations * run->durations[i]));
    }
}

/* The bounds are those just before the narrowing, which may be tighter than the sweep saw, and so fill a window as
 * well. Only if the deadline that closed it has moved, as it can where operations share variables, may there be none.
 */
static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  sweep run = begin_sweep(space, self, (int)(note & 1));
  rule which = (rule)(note >> 1 & 3);
  int32_t moved = (int32_t)(note >> 3 & ((1 << 30) - 1));
  int64_t head = pv_min_then(space, run.heads[moved]);
  members set = {-pv_min_then(space, run.tails[note >> 33]), 0, which == OVERLOAD ? -1 : moved};
  if (which == DETECTABLE || which == EDGE)
    pv_because(space, pv_is_true(run.presences[moved]));
  if (which == DETECTABLE) {
    set = (members){head + run.durations[moved] - 1, 1, moved};
    pv_because(space, pv_at_least(run.heads[moved], head));
  } else {
    window full = find_window(&run, set, which != OVERLOAD, set.limit);
    because_within(&run, set, full);
    if (which == OVERLOAD)
      return;
    pv_because(space, pv_at_least(run.heads[moved], pv_least(head, full.start)));
    if (which == ABSENCE) {
      pv_because(space, pv_at_least(run.tails[moved], pv_least(-set.limit, pv_min_then(space, run.tails[moved]))));
      return;
    }
  }
  because_within(&run, set, find_window(&run, set, false, run.heads[moved].offset - needed.bound - 1));
}

/* The first two operations that overlap if each starts as early as it can. */
static bool suggest(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion) {
  sweep run = begin_sweep(space, self, 0);
  pv_should_stop(space, run.count);
  for (int32_t place = 0, last = -1; place < run.count; place++) {
    int32_t earlier = last;
    last = run.present[place] ? place : last;
    if (!run.present[place] || earlier < 0 ||
        run.by_head[earlier].key + duration_at(&run, earlier) <= run.by_head[place].key)
      continue;
    int64_t forwards = run.deadlines[place] - run.by_head[earlier].key;
    int64_t backwards = run.deadlines[earlier] - run.by_head[place].key;
    int32_t first = run.by_head[forwards >= backwards ? earlier : place].item;
    int32_t second = run.by_head[forwards >= backwards ? place : earlier].item;
    int64_t work = run.durations[first] + run.durations[second];
    *suggestion = (pv_suggestion){
        .x = pv_negate(run.tails[first]),
        .y = run.heads[second],
        .reversible = pv_root_min(space, run.presences[first]) >= 1 && pv_root_min(space, run.presences[second]) >= 1,
        .other_x = pv_negate(run.tails[second]),
        .other_y = run.heads[first],
        .slack = sqrt(fabs(((double)(forwards - work) + 1) * ((double)(backwards - work) + 1))),
        .reason = "these two are the first to clash, and this order leaves more room",
        .first = first,
        .second = second};
    return true;
  }
  return false;
}

static const pv_kind large_machine = {.name = "disjunctive",
                                      .propagate = propagate,
                                      .events = PV_ON_MIN,
                                      .cost = PV_COST_HIGH,
                                      .explain = explain,
                                      .suggest = suggest};

pv_propagator *pv_post_large_machine(pv_space *space, const pv_machine_task *operations, int32_t count) {
  pv_var *parameters = pv_scratch(space, 3 * (size_t)count, sizeof *parameters);
  for (int32_t i = 0; i < count; i++) {
    parameters[i] = operations[i].start;
    parameters[count + i] = pv_negate(operations[i].end);
    parameters[2 * count + i] = pv_witness(operations[i].presence);
  }
  pv_propagator *self = pv_post(space, &large_machine, parameters, 3 * count, (size_t)count * sizeof(int64_t), 0);
  for (int32_t i = 0; i < count; i++) {
    ((int64_t *)self->data)[i] = operations[i].duration;
    pv_subscribe(space, self, 2 * count + i, PV_ON_MAX);
  }
  return self;
}
