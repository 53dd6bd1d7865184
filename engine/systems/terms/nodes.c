/* Making nodes, and walking over all that lie below one. */
#include "engine/systems/terms/nodes.h"

static pv_term_node *new_node(pv_space *space, pv_term_kind kind, size_t words) {
  pv_var handle = pv_new_open(space, &pv_term_system, 0, kind == PV_TERM_FREE, NULL, 0,
                              sizeof(pv_term_node) + words * sizeof(int64_t));
  pv_term_node *node = pv_data_of(space, handle);
  node->kind = kind;
  node->index = handle.index;
  return node;
}

pv_var pv_new_free_term(pv_space *space) {
  return pv_term_handle(new_node(space, PV_TERM_FREE, 0)->index);
}

pv_var pv_new_integer_term(pv_space *space, pv_var integer) {
  pv_term_node *node = new_node(space, PV_TERM_INTEGER, 0);
  node->integer = integer;
  return pv_term_handle(node->index);
}

pv_var pv_new_tree(pv_space *space, const char *label, const pv_var *children, int32_t count) {
  int32_t label_words = pv_label_words(label);
  pv_term_node *node = new_node(space, PV_TERM_TREE, (size_t)count + (size_t)label_words);
  node->arity = count;
  node->label_words = label_words;
  for (int32_t i = 0; i < count; i++)
    node->words[i] = pv_term_at(space, children[i])->index;
  memcpy(node->words + count, label, strlen(label) + 1);
  return pv_term_handle(node->index);
}

pv_term_node *pv_term_at(const pv_space *space, pv_var x) {
  pv_term_node *node = pv_data_of(space, x);
  while (node->bound)
    node = pv_data_of(space, pv_term_handle(node->bound));
  return node;
}

typedef struct walk {
  pv_term_node *first;
  int32_t count;
  size_t edges;
} walk;

/* Numbers the nodes below `x` and chains them. Until end_walk, nothing may allocate unless the space would be lost. */
static walk begin_walk(const pv_space *space, pv_var x) {
  walk found = {.first = pv_term_at(space, x), .count = 1};
  pv_term_node *last = found.first;
  last->number = 1;
  for (const pv_term_node *node = found.first; node; node = node->next) {
    found.edges += (size_t)node->arity;
    for (int32_t i = 0; i < node->arity; i++) {
      pv_term_node *child = pv_term_at(space, pv_term_handle(node->words[i]));
      if (child->number)
        continue;
      child->number = ++found.count;
      last = last->next = child;
    }
  }
  return found;
}

static void end_walk(walk found) {
  for (pv_term_node *node = found.first, *next = NULL; node; node = next) {
    next = node->next;
    node->next = NULL;
    node->number = 0;
  }
}

static bool is_open_integer(const pv_space *space, const pv_term_node *node) {
  return node->kind == PV_TERM_INTEGER && !pv_is_fixed(space, node->integer);
}

bool pv_is_term_determined(const pv_space *space, pv_var x) {
  walk found = begin_walk(space, x);
  const pv_term_node *node = found.first;
  while (node && !is_open_integer(space, node))
    node = node->next;
  end_walk(found);
  return !node;
}

double pv_count_free_parts(const pv_space *space, pv_var x) {
  walk found = begin_walk(space, x);
  int32_t count = 0;
  for (const pv_term_node *node = found.first; node; node = node->next)
    count += node->kind == PV_TERM_FREE;
  end_walk(found);
  return count;
}

void pv_reach_term(pv_space *space, pv_var x, pv_propagator *watcher) {
  walk found = begin_walk(space, x);
  for (const pv_term_node *node = found.first; node; node = node->next)
    if (node->kind == PV_TERM_FREE)
      pv_depend_on(space, watcher, pv_term_handle(node->index));
    else if (is_open_integer(space, node))
      pv_depend_on(space, watcher, node->integer);
  end_walk(found);
  pv_should_stop(space, (int64_t)found.edges);
}

/* Fills `ends`, unless it is NULL, and returns how many there are. */
static int32_t list_ranges(const pv_space *space, pv_var x, int64_t *ends) {
  int32_t count = 0;
  for (int64_t low = pv_min(space, x); low != INT64_MAX; count += 2) {
    int64_t high = pv_next_gap(space, x, low) - 1;
    if (ends) {
      ends[count] = low;
      ends[count + 1] = high;
    }
    low = pv_next_value(space, x, high);
  }
  return count;
}

/* Its content so far is its variable. */
static void add_ranges(const pv_space *space, pv_term_vertex *vertex, pv_sink *sink) {
  pv_var x = {(int32_t)vertex->content[0], vertex->content[1]};
  vertex->length += list_ranges(space, x, NULL);
  int64_t *content = pv_sink_scratch(sink, (size_t)vertex->length, sizeof *content);
  content[0] = x.index;
  content[1] = x.offset;
  list_ranges(space, x, content + 2);
  vertex->content = content;
}

/* Takes a word for each child, or up to two for a leaf. */
static pv_term_vertex vertex_of(const pv_space *space, const pv_term_node *node, int64_t *words) {
  if (node->kind == PV_TERM_TREE) {
    for (int32_t i = 0; i < node->arity; i++)
      words[i] = pv_term_at(space, pv_term_handle(node->words[i]))->number - 1;
    return (pv_term_vertex){.kind = PV_TERM_TREE,
                            .arity = node->arity,
                            .length = node->label_words,
                            .children = words,
                            .content = node->words + node->arity};
  }
  if (is_open_integer(space, node)) {
    pv_var x = pv_representative(space, node->integer);
    words[0] = x.index;
    words[1] = x.offset;
    return (pv_term_vertex){.kind = PV_TERM_RANGES, .length = 2, .content = words};
  }
  words[0] = node->kind == PV_TERM_FREE ? node->index : pv_min(space, node->integer);
  return (pv_term_vertex){.kind = node->kind, .length = 1, .content = words};
}

void pv_describe_term(const pv_space *space, pv_var x, pv_sink *domain) {
  walk found = begin_walk(space, x);
  end_walk(found);
  pv_term_graph graph = {pv_sink_scratch(domain, (size_t)found.count, sizeof(pv_term_vertex)), 0};
  int64_t *words = pv_sink_scratch(domain, found.edges + 2 * (size_t)found.count, sizeof *words);
  found = begin_walk(space, x);
  for (const pv_term_node *node = found.first; node; node = node->next) {
    graph.vertices[graph.count++] = vertex_of(space, node, words);
    words += node->arity + 2;
  }
  end_walk(found);
  for (int32_t v = 0; v < graph.count; v++)
    if (graph.vertices[v].kind == PV_TERM_RANGES)
      add_ranges(space, &graph.vertices[v], domain);
  pv_put_term(graph, 0, true, domain);
}
