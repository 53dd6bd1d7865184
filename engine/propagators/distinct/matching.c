/* all_different on domains (Régin, 1994): a value stays only if some matching of variables to values uses it.
 *
 * Given one matching, draw an arc from each variable to the holders of its values. What a variable reaches without
 * meeting a free value is a Hall set, whose values are closed to all others. A variable with as many values as there
 * are open variables, or one that may be an exempt 0, is in no Hall set that matters: it stays out of the graph and
 * only loses values, so a wide domain costs nothing. A run takes linear time in the arcs, plus as much again for each
 * variable that has lost its value of the last matching. */
#include "engine/propagators/common/graph.h"
#include "engine/propagators/common/sorting.h"
#include "engine/propagators/distinct/distinct.h"
#include "engine/support/integers.h"

/* Variables whose domains would take the graph past this stay out of it too. */
enum { MOST_ARCS = 1 << 22, NONE = -1 };

typedef struct memory {
  bool except_0;
  int64_t matched[]; /* each parameter's value in the last matching */
} memory;

typedef struct matching {
  const pv_var *parameters;
  pv_graph graph;     /* a node for each variable in it. Arcs lead to values' numbers, and later to their holders */
  int32_t *positions; /* the parameters of the nodes, then those that stay out */
  int64_t *values;    /* by number, ascending */
  int32_t value_count;
  int32_t *held, *holders;          /* each node's value, and each value's node */
  int32_t *queue, *parents, *marks; /* for walks over the nodes */
  int32_t walks;
} matching;

static pv_var variable_of(const matching *now, int32_t node) {
  return now->parameters[now->positions[node]];
}

/* Returns the number of arcs. */
static int32_t choose_nodes(const pv_space *space, const pv_propagator *self, matching *now) {
  bool except_0 = ((const memory *)self->data)->except_0;
  int32_t open = 0;
  for (int32_t i = 0; i < self->count; i++)
    open += !pv_is_fixed(space, self->parameters[i]);
  int64_t largest = pv_most(1, pv_least(open - 1, MOST_ARCS / self->count));
  int32_t arcs = 0;
  for (int32_t i = 0, outside = self->count; i < self->count; i++) {
    int64_t size = pv_size(space, self->parameters[i]);
    bool stays_out = size > largest || (except_0 && pv_contains(space, self->parameters[i], 0));
    now->positions[stays_out ? --outside : now->graph.count++] = i;
    arcs += stays_out ? 0 : (int32_t)size;
  }
  return arcs;
}

static void build_graph(pv_space *space, matching *now, int32_t arcs) {
  pv_graph *graph = &now->graph;
  graph->starts = pv_scratch(space, (size_t)graph->count + 2, sizeof(int32_t));
  graph->targets = pv_scratch(space, (size_t)arcs + (size_t)graph->count, sizeof(int32_t));
  int64_t *listed = pv_scratch(space, (size_t)arcs, sizeof *listed);
  int64_t low = INT64_MAX;
  int64_t high = INT64_MIN;
  for (int32_t node = 0, arc = 0; node < graph->count; node++) {
    pv_var x = variable_of(now, node);
    graph->starts[node] = arc;
    PV_EACH_VALUE (space, x, value)
      listed[arc++] = value;
    low = pv_least(low, pv_min(space, x));
    high = pv_most(high, pv_max(space, x));
  }
  graph->starts[graph->count] = arcs;
  bool dense = high - low < 4 * (int64_t)arcs;
  now->value_count = dense ? (int32_t)(high - low + 1) : arcs;
  now->values = pv_scratch(space, (size_t)now->value_count, sizeof(int64_t));
  for (int32_t k = 0; k < now->value_count; k++)
    now->values[k] = dense ? low + k : listed[k];
  if (!dense)
    now->value_count = pv_sort_distinct(now->values, arcs);
  for (int32_t arc = 0; arc < arcs; arc++)
    graph->targets[arc] = dense ? (int32_t)(listed[arc] - low) : pv_rank(now->values, now->value_count, listed[arc]);
}

static void start_walk(matching *now, int32_t node) {
  now->queue[0] = node;
  now->parents[node] = NONE;
  now->marks[node] = ++now->walks;
}

/* Returns the new length of the queue. */
static int32_t visit(matching *now, int32_t node, int32_t parent, int32_t length) {
  if (now->marks[node] == now->walks)
    return length;
  now->marks[node] = now->walks;
  now->parents[node] = parent;
  now->queue[length] = node;
  return length + 1;
}

/* States that the first `count` nodes of the queue have no values but those that they hold. */
static pv_reason because_confined(pv_space *space, const matching *now, int32_t count) {
  if (!pv_explaining(space))
    return PV_UNEXPLAINED;
  int64_t *values = pv_scratch(space, (size_t)count, sizeof *values);
  int32_t held = 0;
  for (int32_t k = 0; k < count; k++)
    if (now->held[now->queue[k]] != NONE)
      values[held++] = now->values[now->held[now->queue[k]]];
  pv_sort_distinct(values, held);
  for (int32_t k = 0; k < count; k++) {
    pv_var x = variable_of(now, now->queue[k]);
    pv_because(space, pv_at_least(x, values[0]));
    pv_because(space, pv_at_most(x, values[held - 1]));
    for (int32_t next = 1; next < held; next++)
      pv_because_gaps(space, x, values[next - 1] + 1, values[next] - 1);
  }
  return pv_stated(space);
}

/* Finds the node a value, by a shortest chain of nodes that each move on to another. */
static bool augment(pv_space *space, matching *now, int32_t first) {
  start_walk(now, first);
  int32_t length = 1;
  for (int32_t k = 0; k < length; k++) {
    int32_t node = now->queue[k];
    for (int32_t arc = now->graph.starts[node]; arc < now->graph.starts[node + 1]; arc++) {
      int32_t value = now->graph.targets[arc];
      if (now->holders[value] != NONE) {
        length = visit(now, now->holders[value], node, length);
        continue;
      }
      for (; node != NONE; node = now->parents[node]) {
        int32_t released = now->held[node];
        now->held[node] = value;
        now->holders[value] = node;
        value = released;
      }
      return true;
    }
  }
  return pv_fail(space, because_confined(space, now, length));
}

static pv_outcome match(pv_space *space, matching *now, int64_t *matched) {
  for (int32_t node = 0; node < now->graph.count; node++) {
    int64_t last = matched[now->positions[node]];
    int32_t value = pv_rank(now->values, now->value_count, last);
    if (pv_contains(space, variable_of(now, node), last) && now->holders[value] == NONE) {
      now->held[node] = value;
      now->holders[value] = node;
    }
  }
  for (int32_t node = 0; node < now->graph.count; node++) {
    if (now->held[node] != NONE)
      continue;
    if (pv_should_stop(space, now->graph.count))
      return PV_RUNNABLE;
    if (!augment(space, now, node))
      return PV_FAILED;
  }
  for (int32_t node = 0; node < now->graph.count; node++)
    matched[now->positions[node]] = now->values[now->held[node]];
  return PV_SLEEP;
}

/* One more node holds all free values and has an arc to every node, so its component is all that is in no Hall set. */
static int32_t *find_hall_sets(pv_space *space, matching *now) {
  pv_graph whole = now->graph;
  int32_t spare = whole.count++;
  int32_t arcs = whole.starts[spare];
  for (int32_t arc = 0; arc < arcs; arc++)
    whole.targets[arc] = now->holders[whole.targets[arc]] == NONE ? spare : now->holders[whole.targets[arc]];
  for (int32_t node = 0; node < spare; node++)
    whole.targets[arcs + node] = node;
  whole.starts[whole.count] = arcs + spare;
  int32_t *components = pv_scratch(space, (size_t)whole.count, sizeof *components);
  pv_find_components(space, &whole, components);
  return components;
}

typedef struct hall_sets {
  int32_t *components;
  int32_t *explained; /* for each component, whether its reason is known */
  pv_reason *reasons;
} hall_sets;

/* Takes the value that a node of a Hall set holds from a variable outside that set. */
static bool withhold(pv_space *space, matching *now, const hall_sets *sets, int32_t holder, pv_var x) {
  int64_t value = now->values[now->held[holder]];
  int32_t component = sets->components[holder];
  if (!pv_explaining(space) || !pv_contains(space, x, value))
    return pv_remove(space, x, value, PV_UNEXPLAINED);
  if (!sets->explained[component]) {
    start_walk(now, holder);
    int32_t length = 1;
    for (int32_t k = 0; k < length; k++)
      for (int32_t arc = now->graph.starts[now->queue[k]]; arc < now->graph.starts[now->queue[k] + 1]; arc++)
        length = visit(now, now->graph.targets[arc], NONE, length);
    sets->reasons[component] = because_confined(space, now, length);
    sets->explained[component] = true;
  }
  return pv_remove(space, x, value, sets->reasons[component]);
}

static bool prune(pv_space *space, matching *now, int32_t count) {
  int32_t nodes = now->graph.count;
  hall_sets sets = {find_hall_sets(space, now), pv_scratch_filled(space, nodes + 1, false),
                    pv_scratch(space, (size_t)nodes + 1, sizeof(pv_reason))};
  for (int32_t node = 0; node < nodes; node++) {
    for (int32_t arc = now->graph.starts[node]; arc < now->graph.starts[node + 1]; arc++) {
      int32_t holder = now->graph.targets[arc];
      if (sets.components[holder] != sets.components[node] &&
          !withhold(space, now, &sets, holder, variable_of(now, node)))
        return false;
    }
    /* The value of a variable that was fixed is left to the propagator of values. */
    if (sets.components[node] == sets.components[nodes] || now->graph.starts[node + 1] - now->graph.starts[node] == 1)
      continue;
    for (int32_t outside = nodes; outside < count; outside++)
      if (!withhold(space, now, &sets, node, variable_of(now, outside)))
        return false;
  }
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  matching now = {.parameters = self->parameters, .positions = pv_scratch(space, (size_t)self->count, sizeof(int32_t))};
  int32_t arcs = choose_nodes(space, self, &now);
  if (pv_should_stop(space, arcs))
    return PV_RUNNABLE;
  if (arcs == 0)
    return pv_sleep_unless_fixed(space, self);
  build_graph(space, &now, arcs);
  now.held = pv_scratch_filled(space, now.graph.count, NONE);
  now.holders = pv_scratch_filled(space, now.value_count, NONE);
  now.marks = pv_scratch_filled(space, now.graph.count, 0);
  now.queue = pv_scratch(space, (size_t)now.graph.count, sizeof(int32_t));
  now.parents = pv_scratch(space, (size_t)now.graph.count, sizeof(int32_t));
  pv_outcome outcome = match(space, &now, ((memory *)self->data)->matched);
  if (outcome != PV_SLEEP)
    return outcome;
  return prune(space, &now, self->count) ? pv_sleep_unless_fixed(space, self) : PV_FAILED;
}

static const pv_kind by_matching = {
    .name = "all_different (domain)", .propagate = propagate, .cost = PV_COST_HIGH, .idempotent = true};

void pv_post_distinct_matching(pv_space *space, const pv_var *variables, int32_t count, bool except_0) {
  size_t size = sizeof(memory) + (size_t)count * sizeof(int64_t);
  ((memory *)pv_post(space, &by_matching, variables, count, size, 0)->data)->except_0 = except_0;
}
