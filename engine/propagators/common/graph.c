/* Tarjan's algorithm (1972), with a stack of its own in place of recursion. */
#include "engine/propagators/common/graph.h"

enum { UNSEEN = -1, FINISHED = INT32_MAX };

typedef struct frame {
  int32_t node, arc, place; /* the next arc to follow, and the node's place among the waiting */
} frame;

typedef struct walk {
  const pv_graph *graph;
  int32_t *lowest;  /* for each node, the earliest waiting place that it is known to reach */
  int32_t *waiting; /* nodes that have no component yet */
  frame *frames;
  int32_t waiting_count, depth, found;
} walk;

static void descend(walk *state, int32_t node) {
  state->frames[state->depth++] = (frame){node, state->graph->starts[node], state->waiting_count};
  state->lowest[node] = state->waiting_count;
  state->waiting[state->waiting_count++] = node;
}

static void step(walk *state, int32_t *components) {
  frame *top = &state->frames[state->depth - 1];
  int32_t *lowest = state->lowest;
  for (int32_t end = state->graph->starts[top->node + 1]; top->arc < end; top->arc++) {
    int32_t target = state->graph->targets[top->arc];
    if (lowest[target] == UNSEEN) {
      descend(state, target);
      return;
    }
    if (lowest[target] < lowest[top->node])
      lowest[top->node] = lowest[target];
  }
  state->depth--;
  if (lowest[top->node] < top->place)
    return;
  while (state->waiting_count > top->place) {
    int32_t member = state->waiting[--state->waiting_count];
    components[member] = state->found;
    lowest[member] = FINISHED;
  }
  state->found++;
}

int32_t pv_find_components(pv_space *space, const pv_graph *graph, int32_t *components) {
  walk state = {.graph = graph,
                .lowest = pv_scratch_filled(space, graph->count, UNSEEN),
                .waiting = pv_scratch(space, (size_t)graph->count, sizeof(int32_t)),
                .frames = pv_scratch(space, (size_t)graph->count, sizeof(frame))};
  for (int32_t node = 0; node < graph->count; node++) {
    if (state.lowest[node] == UNSEEN)
      descend(&state, node);
    while (state.depth > 0)
      step(&state, components);
  }
  return state.found;
}
