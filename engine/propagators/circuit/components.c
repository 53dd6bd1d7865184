/* Component reasoning for circuits, in linear time in the arcs (after Schulte and Tack, 2009, and Francis and Stuckey,
 * 2014).
 *
 * Cut the tour open at a required node, the root, which is another in each run. What remains is a path, and it passes
 * through the strongly connected components of the other nodes in their order. So no arc may skip a component that has
 * a required node; the only way into or out of such a component is taken; and one with no way in or out is left out. */
#include "engine/propagators/circuit/circuit.h"
#include "engine/propagators/common/graph.h"

enum {
  NONE = -1,
  DENSE = 4096,        /* arcs, beyond so many for each node, at which a run is unlikely to repay its time */
  ARCS_PER_NODE = 16,  /* see DENSE */
  MOST_EXPLAINED = 512 /* nodes. A reason takes quadratic time, so a larger graph gives the default */
};

/* The arcs that cross a component's border in one direction. */
typedef struct crossing {
  int32_t count, from, to; /* and one of them */
} crossing;

typedef struct component {
  int32_t required;      /* one such node of it, or NONE */
  int32_t next_required; /* the lowest component from this one on that has one, or the root's */
  crossing ways[2];      /* in, and out */
  bool explained;
  pv_reason reason; /* that it cannot be skipped */
} component;

typedef struct tour {
  const pv_propagator *self;
  pv_graph graph;    /* without loops */
  int32_t root, top; /* and its component, which is the highest */
  int32_t *numbers;  /* of the nodes' components */
  component *components;
} tour;

static int32_t choose_root(const pv_space *space, pv_propagator *self) {
  int32_t *root = self->data;
  for (int32_t tries = 0; tries < self->count; tries++) {
    *root = *root + 1 < self->count ? *root + 1 : 0;
    if (!pv_is_fixed(space, self->parameters[*root]) && pv_is_required(space, self, *root))
      return *root;
  }
  return NONE;
}

static void build_graph(pv_space *space, tour *now, int32_t arcs) {
  pv_graph *graph = &now->graph;
  *graph = (pv_graph){now->self->count, pv_scratch(space, (size_t)now->self->count + 1, sizeof(int32_t)),
                      pv_scratch(space, (size_t)arcs, sizeof(int32_t))};
  int32_t arc = 0;
  for (int32_t node = 0; node < graph->count; node++) {
    graph->starts[node] = arc;
    PV_EACH_VALUE (space, now->self->parameters[node], next)
      if (next != node)
        graph->targets[arc++] = (int32_t)next;
  }
  graph->starts[graph->count] = arc;
}

/* While its own arcs lead back to itself, the root is a component alone. It then moves to the top. */
static void number_components(pv_space *space, tour *now) {
  const pv_graph *graph = &now->graph;
  int32_t *own = graph->targets + graph->starts[now->root];
  int32_t own_count = graph->starts[now->root + 1] - graph->starts[now->root];
  int32_t *kept = pv_scratch(space, (size_t)own_count, sizeof *kept);
  for (int32_t k = 0; k < own_count; k++) {
    kept[k] = own[k];
    own[k] = now->root;
  }
  now->numbers = pv_scratch(space, (size_t)graph->count, sizeof(int32_t));
  now->top = pv_find_components(space, graph, now->numbers) - 1;
  for (int32_t k = 0; k < own_count; k++)
    own[k] = kept[k];
  for (int32_t node = 0, vacated = now->numbers[now->root]; node < graph->count; node++)
    now->numbers[node] -= now->numbers[node] > vacated;
  now->numbers[now->root] = now->top;
}

static void describe_components(pv_space *space, tour *now) {
  component *components = now->components = pv_scratch(space, (size_t)now->top + 1, sizeof *components);
  for (int32_t number = 0; number <= now->top; number++)
    components[number] = (component){.required = NONE};
  for (int32_t node = 0; node < now->graph.count; node++) {
    component *own = &components[now->numbers[node]];
    if (own->required == NONE && pv_is_required(space, now->self, node))
      own->required = node;
    for (int32_t arc = now->graph.starts[node]; arc < now->graph.starts[node + 1]; arc++) {
      int32_t next = now->graph.targets[arc];
      component *other = &components[now->numbers[next]];
      if (other != own) {
        other->ways[0] = (crossing){other->ways[0].count + 1, node, next};
        own->ways[1] = (crossing){own->ways[1].count + 1, node, next};
      }
    }
  }
  for (int32_t number = now->top, next = number; number >= 0; number--)
    next = components[number].next_required = components[number].required == NONE ? next : number;
}

/* States which arcs are missing from the components `from` up to `from_end` to those `to` up to `to_end`. */
static void because_no_arcs(pv_space *space, const tour *now, int32_t from, int32_t from_end, int32_t to,
                            int32_t to_end) {
  if (!pv_explaining(space) || now->graph.count > MOST_EXPLAINED || to >= to_end)
    return;
  for (int32_t node = 0; node < now->graph.count; node++) {
    pv_var x = now->self->parameters[node];
    if (now->numbers[node] < from || now->numbers[node] >= from_end)
      continue;
    for (int32_t next = 0; next < now->graph.count; next++)
      if (now->numbers[next] >= to && now->numbers[next] < to_end && !pv_contains(space, x, next))
        pv_because_lacks(space, x, next);
  }
}

/* Completes a reason with the fact that the root, and a component's node if it has one, are required. */
static pv_reason given_required(pv_space *space, const tour *now, int32_t node) {
  if (now->graph.count > MOST_EXPLAINED)
    return PV_UNEXPLAINED;
  pv_because_lacks(space, now->self->parameters[now->root], now->root);
  if (node != NONE)
    pv_because_lacks(space, now->self->parameters[node], node);
  return pv_stated(space);
}

static pv_reason because_unskippable(pv_space *space, const tour *now, int32_t number) {
  component *skipped = &now->components[number];
  if (!skipped->explained) {
    because_no_arcs(space, now, 0, number, number, now->top);
    because_no_arcs(space, now, number, number + 1, number + 1, now->top);
    skipped->reason = given_required(space, now, skipped->required);
    skipped->explained = true;
  }
  return skipped->reason;
}

/* An arc into the root ends the path, and so skips all that lies below. */
static bool remove_skipping_arcs(pv_space *space, const tour *now) {
  for (int32_t node = 0; node < now->graph.count; node++) {
    for (int32_t arc = now->graph.starts[node]; arc < now->graph.starts[node + 1]; arc++) {
      int32_t next = now->graph.targets[arc];
      int32_t skipped = now->components[next == now->root ? 0 : now->numbers[next] + 1].next_required;
      if (skipped < now->numbers[node] &&
          !pv_remove(space, now->self->parameters[node], next, because_unskippable(space, now, skipped)))
        return false;
    }
  }
  return true;
}

static pv_reason because_border(pv_space *space, const tour *now, int32_t number, bool out) {
  for (int above = 0; above < 2; above++) {
    int32_t first = above ? number + 1 : 0;
    int32_t end = above ? now->top + 1 : number;
    if (out)
      because_no_arcs(space, now, number, number + 1, first, end);
    else
      because_no_arcs(space, now, first, end, number, number + 1);
  }
  return given_required(space, now, now->components[number].required);
}

static bool cross_borders(pv_space *space, const tour *now, bool out) {
  const pv_var *successors = now->self->parameters;
  for (int32_t number = 0; number <= now->top; number++) {
    const component *own = &now->components[number];
    crossing way = own->ways[out];
    if (own->required == NONE || way.count > 1)
      continue;
    if (way.count == 0)
      return pv_fail(space, because_border(space, now, number, out));
    if (!pv_is_fixed(space, successors[way.from]) &&
        !pv_fix(space, successors[way.from], way.to, because_border(space, now, number, out)))
      return false;
  }
  for (int32_t node = 0; node < now->graph.count; node++)
    if (now->components[now->numbers[node]].ways[out].count == 0 && !pv_is_fixed(space, successors[node]) &&
        !pv_fix(space, successors[node], node, because_border(space, now, now->numbers[node], out)))
      return false;
  return true;
}

pv_outcome pv_order_components(pv_space *space, pv_propagator *self) {
  tour now = {.self = self, .root = choose_root(space, self)};
  if (now.root == NONE)
    return pv_prevent_subtours(space, self);
  int64_t arcs = 0;
  for (int32_t node = 0; node < self->count; node++)
    arcs += pv_size(space, self->parameters[node]);
  if (arcs > DENSE + (int64_t)ARCS_PER_NODE * self->count && !pv_at_root(space))
    return PV_SLEEP;
  if (pv_should_stop(space, arcs))
    return PV_RUNNABLE;
  build_graph(space, &now, (int32_t)arcs);
  number_components(space, &now);
  describe_components(space, &now);
  if (!cross_borders(space, &now, false) || !cross_borders(space, &now, true) || !remove_skipping_arcs(space, &now))
    return PV_FAILED;
  return PV_SLEEP;
}
