/* The partition behind canonical values, against the plain fixed point on pairs of vertices. */
#include "engine/kernel/sink.h"
#include "engine/systems/terms/graph.h"
#include "tests/terms/support.h"

TERM_SUITE(classes);

enum { VERTICES = 24, GRAPHS = 400 };

static int draw(uint64_t *state, int below) {
  *state = *state * UINT64_C(6364136223846793005) + 1;
  return (int)((*state >> 33) % (uint64_t)below);
}

static bool tell_more_apart(const pv_term_vertex *vertices, bool apart[VERTICES][VERTICES]) {
  bool changed = false;
  for (int a = 0; a < VERTICES; a++)
    for (int b = 0; b < VERTICES; b++) {
      bool differ = vertices[a].arity != vertices[b].arity;
      for (int i = 0; !differ && i < vertices[a].arity; i++)
        differ = apart[vertices[a].children[i]][vertices[b].children[i]];
      changed |= differ != apart[a][b];
      apart[a][b] = differ;
    }
  return changed;
}

Test(classes, join_exactly_the_vertices_with_equal_trees) {
  pv_memory memory = {0};
  pv_sink sink = pv_sink_in(&memory);
  uint64_t state = 1;
  int joined = 0;
  for (int g = 0; g < GRAPHS; g++) {
    int64_t children[VERTICES][2];
    pv_term_vertex vertices[VERTICES];
    for (int v = 0; v < VERTICES; v++) {
      for (int i = 0; i < 2; i++)
        children[v][i] = draw(&state, VERTICES);
      vertices[v] = pv_tree_vertex("f", children[v], draw(&state, 8) ? 1 + g % 2 : draw(&state, 3), &sink);
    }
    bool apart[VERTICES][VERTICES] = {0};
    while (tell_more_apart(vertices, apart)) {
    }
    const int32_t *classes = pv_term_classes((pv_term_graph){vertices, VERTICES}, &sink);
    int wrong = 0;
    for (int a = 0; a < VERTICES; a++)
      for (int b = 0; b < a; b++) {
        wrong += apart[a][b] == (classes[a] == classes[b]);
        joined += !apart[a][b];
      }
    cr_assert_eq(wrong, 0, "graph %d", g);
  }
  cr_expect_gt(joined, GRAPHS);
  pv_memory_clear(&memory);
}
