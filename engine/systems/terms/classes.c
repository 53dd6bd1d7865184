/* Which vertices unfold to the same tree: Hopcroft's refinement of a partition, as for the states of an automaton whose
 * letters are the children's positions. It takes time m log^2 m for m edges. */
#include "engine/systems/terms/graph.h"

#include <stdlib.h>

typedef struct edge {
  int32_t position, parent;
} edge;

/* A class is a stretch of `members`, which begins with those that are marked. */
typedef struct stretch {
  int32_t first, end, marked;
} stretch;

typedef struct partition {
  int32_t *members, *places, *classes;
  int32_t *touched; /* the classes with marks */
  stretch *stretches;
  int32_t count, touched_count;
} partition;

static int by_content(const void *left, const void *right) {
  return pv_compare_term_vertices(*(const pv_term_vertex *const *)left, *(const pv_term_vertex *const *)right);
}

static int by_position(const void *left, const void *right) {
  return ((const edge *)left)->position - ((const edge *)right)->position;
}

static partition partition_by_content(pv_term_graph graph, pv_sink *sink) {
  size_t count = (size_t)graph.count;
  int32_t *numbers = pv_sink_scratch(sink, 4 * count, sizeof *numbers);
  partition parts = {.members = numbers,
                     .places = numbers + count,
                     .classes = numbers + 2 * count,
                     .touched = numbers + 3 * count,
                     .stretches = pv_sink_scratch(sink, count, sizeof(stretch))};
  const pv_term_vertex **sorted = pv_sink_scratch(sink, count, sizeof *sorted);
  for (int32_t v = 0; v < graph.count; v++)
    sorted[v] = &graph.vertices[v];
  qsort((void *)sorted, count, sizeof *sorted, by_content);
  for (int32_t place = 0; place < graph.count; place++) {
    if (place == 0 || pv_compare_term_vertices(sorted[place - 1], sorted[place]) != 0)
      parts.stretches[parts.count++].first = place;
    parts.stretches[parts.count - 1].end = place + 1;
    int32_t v = (int32_t)(sorted[place] - graph.vertices);
    parts.members[place] = v;
    parts.places[v] = place;
    parts.classes[v] = parts.count - 1;
  }
  return parts;
}

static void mark(partition *parts, int32_t v) {
  stretch *own = &parts->stretches[parts->classes[v]];
  if (own->marked == 0)
    parts->touched[parts->touched_count++] = parts->classes[v];
  int32_t place = own->first + own->marked++;
  int32_t displaced = parts->members[place];
  parts->members[parts->places[v]] = displaced;
  parts->places[displaced] = parts->places[v];
  parts->members[place] = v;
  parts->places[v] = place;
}

/* The smaller part becomes the new class, so a vertex changes class at most log n times. */
static void split_at_marks(partition *parts) {
  while (parts->touched_count > 0) {
    stretch *old = &parts->stretches[parts->touched[--parts->touched_count]];
    stretch marked = {old->first, old->first + old->marked, 0};
    stretch rest = {marked.end, old->end, 0};
    bool keeps_marked = marked.end - marked.first > rest.end - rest.first;
    *old = keeps_marked ? marked : rest;
    stretch fresh = keeps_marked ? rest : marked;
    if (fresh.first == fresh.end)
      continue;
    for (int32_t place = fresh.first; place < fresh.end; place++)
      parts->classes[parts->members[place]] = parts->count;
    parts->stretches[parts->count++] = fresh;
  }
}

/* The edges into vertex v are those from starts[v] up to starts[v + 1]. `starts` has two more places than vertices. */
static edge *list_incoming(pv_term_graph graph, size_t *starts, pv_sink *sink) {
  for (int32_t v = 0; v < graph.count; v++)
    for (int32_t i = 0; i < graph.vertices[v].arity; i++)
      starts[pv_term_child(&graph.vertices[v], i) + 2]++;
  for (int32_t v = 0; v < graph.count; v++)
    starts[v + 2] += starts[v + 1];
  edge *edges = pv_sink_scratch(sink, starts[graph.count + 1] + 1, sizeof *edges);
  for (int32_t v = 0; v < graph.count; v++)
    for (int32_t i = 0; i < graph.vertices[v].arity; i++)
      edges[starts[pv_term_child(&graph.vertices[v], i) + 1]++] = (edge){i, v};
  return edges;
}

int32_t *pv_term_classes(pv_term_graph graph, pv_sink *sink) {
  partition parts = partition_by_content(graph, sink);
  size_t *starts = pv_sink_scratch(sink, (size_t)graph.count + 2, sizeof *starts);
  const edge *incoming = list_incoming(graph, starts, sink);
  edge *edges = pv_sink_scratch(sink, starts[graph.count] + 1, sizeof *edges);
  for (int32_t splitter = 0; splitter < parts.count && parts.count < graph.count; splitter++) {
    size_t count = 0;
    for (int32_t place = parts.stretches[splitter].first; place < parts.stretches[splitter].end; place++)
      for (size_t e = starts[parts.members[place]]; e < starts[parts.members[place] + 1]; e++)
        edges[count++] = incoming[e];
    qsort(edges, count, sizeof *edges, by_position);
    for (size_t e = 0; e < count; e++) {
      mark(&parts, edges[e].parent);
      if (e + 1 == count || edges[e + 1].position != edges[e].position)
        split_at_marks(&parts);
    }
  }
  return parts.classes;
}
