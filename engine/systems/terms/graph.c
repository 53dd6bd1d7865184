#include "engine/systems/terms/graph.h"

enum { KIND_BITS = 2, LENGTH_SHIFT = 33 };

static int64_t heading_of(const pv_term_vertex *vertex) {
  return (int64_t)((uint64_t)vertex->kind | (uint64_t)vertex->arity << KIND_BITS |
                   (uint64_t)vertex->length << LENGTH_SHIFT);
}

static pv_term_vertex vertex_at(const int64_t *words) {
  uint64_t heading = (uint64_t)words[0];
  int32_t arity = (int32_t)(heading >> KIND_BITS & INT32_MAX);
  return (pv_term_vertex){.kind = (pv_term_kind)(heading % (1U << KIND_BITS)),
                          .arity = arity,
                          .length = (int32_t)(heading >> LENGTH_SHIFT),
                          .children = words + 1,
                          .content = words + 1 + arity};
}

int32_t pv_count_term_vertices(pv_attribute value) {
  int32_t count = 0;
  for (const int64_t *words = value.words; words < value.words + value.count; count++) {
    pv_term_vertex vertex = vertex_at(words);
    words = vertex.content + vertex.length;
  }
  return count;
}

int32_t pv_add_term_vertices(pv_term_graph *graph, pv_attribute value) {
  int32_t root = graph->count;
  for (const int64_t *words = value.words; words < value.words + value.count;) {
    pv_term_vertex vertex = vertex_at(words);
    vertex.base = root;
    graph->vertices[graph->count++] = vertex;
    words = vertex.content + vertex.length;
  }
  return root;
}

pv_term_graph pv_term_graph_of(pv_attribute value, pv_sink *sink) {
  pv_term_graph graph = {pv_sink_scratch(sink, (size_t)pv_count_term_vertices(value), sizeof(pv_term_vertex)), 0};
  pv_add_term_vertices(&graph, value);
  return graph;
}

pv_term_vertex pv_tree_vertex(const char *label, const int64_t *children, int32_t arity, pv_sink *sink) {
  int32_t length = pv_label_words(label);
  int64_t *content = pv_sink_scratch(sink, (size_t)length, sizeof *content);
  memcpy(content, label, strlen(label) + 1);
  return (pv_term_vertex){
      .kind = PV_TERM_TREE, .arity = arity, .length = length, .children = children, .content = content};
}

int pv_compare_term_vertices(const pv_term_vertex *one, const pv_term_vertex *other) {
  if (heading_of(one) != heading_of(other))
    return heading_of(one) < heading_of(other) ? -1 : 1;
  return memcmp(one->content, other->content, (size_t)one->length * sizeof *one->content);
}

/* Lists a vertex of each class below the root, in preorder, and gives each such class its place in the list, from 1. */
static int32_t list_in_preorder(pv_term_graph graph, int32_t root, const int32_t *classes, int32_t *list,
                                int32_t *places, pv_sink *sink) {
  size_t room = 1;
  for (int32_t v = 0; v < graph.count; v++)
    room += (size_t)graph.vertices[v].arity;
  int32_t *stack = pv_sink_scratch(sink, room, sizeof *stack);
  int32_t count = 0;
  stack[0] = root;
  for (size_t height = 1; height > 0;) {
    int32_t v = stack[--height];
    if (places[classes[v]])
      continue;
    list[count++] = v;
    places[classes[v]] = count;
    for (int32_t i = graph.vertices[v].arity - 1; i >= 0; i--)
      stack[height++] = pv_term_child(&graph.vertices[v], i);
  }
  return count;
}

static void put_classes(pv_term_graph graph, int32_t root, const int32_t *classes, bool renumbers, pv_sink *sink) {
  int32_t *list = pv_sink_scratch(sink, 2 * (size_t)graph.count, sizeof *list);
  int32_t *places = list + graph.count;
  int32_t count = list_in_preorder(graph, root, classes, list, places, sink);
  for (int32_t k = 0; k < count; k++) {
    const pv_term_vertex *vertex = &graph.vertices[list[k]];
    pv_put_word(sink, heading_of(vertex));
    for (int32_t i = 0; i < vertex->arity; i++)
      pv_put_word(sink, places[classes[pv_term_child(vertex, i)]] - 1);
    for (int32_t i = 0; i < vertex->length; i++)
      pv_put_word(sink, renumbers && vertex->kind == PV_TERM_FREE ? pv_number_of(sink, vertex->content[i])
                                                                  : vertex->content[i]);
  }
}

void pv_put_term(pv_term_graph graph, int32_t root, bool renumbers, pv_sink *sink) {
  put_classes(graph, root, pv_term_classes(graph, sink), renumbers, sink);
}

void pv_put_subterm(pv_term_graph canonical, int32_t root, pv_sink *sink) {
  int32_t *classes = pv_sink_scratch(sink, (size_t)canonical.count, sizeof *classes);
  for (int32_t v = 0; v < canonical.count; v++)
    classes[v] = v;
  put_classes(canonical, root, classes, false, sink);
}
