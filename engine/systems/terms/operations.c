/* The operations on terms, and their plain meaning for the checker. A value with free parts stands for all its
 * instances, so a test of it is sure only if it comes out the same for all. */
#include "engine/systems/terms/graph.h"

/* The operands side by side, with room for one more vertex. Fills in the places of their roots. */
static pv_term_graph gather(const pv_formula *operands, int32_t count, int64_t *roots, pv_sink *sink) {
  size_t room = 1;
  for (int32_t i = 0; i < count; i++)
    room += (size_t)pv_count_term_vertices(operands[i].value);
  pv_term_graph graph = {pv_sink_scratch(sink, room, sizeof(pv_term_vertex)), 0};
  for (int32_t i = 0; i < count; i++)
    roots[i] = pv_add_term_vertices(&graph, operands[i].value);
  return graph;
}

static pv_certainty evaluate_tree(const pv_operation *self, const pv_formula *operands, int32_t count,
                                  pv_sink *result) {
  (void)self;
  int64_t *children = pv_sink_scratch(result, (size_t)count, sizeof *children);
  pv_term_graph graph = gather(operands + 1, count - 1, children, result);
  graph.vertices[graph.count++] = pv_tree_vertex(operands[0].text, children, count - 1, result);
  pv_put_term(graph, graph.count - 1, false, result);
  return PV_YES;
}

static pv_certainty take_tree_apart(const pv_formula *operands, int32_t count, pv_attribute value, int32_t position,
                                    pv_sink *operand) {
  pv_term_graph graph = pv_term_graph_of(value, operand);
  pv_term_vertex pattern = pv_tree_vertex(operands[0].text, NULL, count - 1, operand);
  if (pv_compare_term_vertices(&pattern, graph.vertices) != 0)
    return graph.vertices[0].kind == PV_TERM_FREE ? PV_MAYBE : PV_NO;
  pv_put_subterm(graph, pv_term_child(graph.vertices, position - 1), operand);
  return PV_YES;
}

static pv_certainty evaluate_integer(const pv_operation *self, const pv_formula *operands, int32_t count,
                                     pv_sink *result) {
  (void)self;
  (void)count;
  pv_term_vertex leaf = {.kind = PV_TERM_INTEGER, .length = 1, .content = &operands[0].integer};
  pv_put_term((pv_term_graph){&leaf, 1}, 0, false, result);
  return PV_YES;
}

static pv_certainty take_integer_apart(const pv_formula *operands, int32_t count, pv_attribute value, int32_t position,
                                       pv_sink *operand) {
  (void)operands;
  (void)count;
  (void)position;
  const pv_term_vertex *root = pv_term_graph_of(value, operand).vertices;
  if (root->kind != PV_TERM_INTEGER)
    return root->kind == PV_TERM_TREE ? PV_NO : PV_MAYBE;
  pv_put_word(operand, root->content[0]);
  return PV_YES;
}

static pv_certainty evaluate_element(const pv_operation *self, const pv_formula *operands, int32_t count,
                                     pv_sink *result) {
  (void)self;
  (void)count;
  if (operands[1].integer < 0 || operands[1].integer >= operands[0].count)
    return PV_NO;
  pv_attribute item = operands[0].items[operands[1].integer].value;
  for (int32_t i = 0; i < item.count; i++)
    pv_put_word(result, item.words[i]);
  return PV_YES;
}

static int32_t find(int32_t *leaders, int32_t v) {
  while (leaders[v] != v)
    v = leaders[v] = leaders[leaders[v]];
  return v;
}

/* `leaders` begins with the vertices that are known to be equal. */
static bool can_unify(pv_term_graph graph, int32_t *leaders, const int64_t *roots, pv_sink *sink) {
  size_t room = 2;
  for (int32_t v = 0; v < graph.count; v++)
    room += 2 * (size_t)graph.vertices[v].arity;
  int32_t *pairs = pv_sink_scratch(sink, room, sizeof *pairs);
  pairs[0] = (int32_t)roots[0];
  pairs[1] = (int32_t)roots[1];
  for (size_t height = 2; height > 0;) {
    int32_t a = find(leaders, pairs[--height]);
    int32_t b = find(leaders, pairs[--height]);
    const pv_term_vertex *one = &graph.vertices[a];
    const pv_term_vertex *other = &graph.vertices[b];
    if (a == b || other->kind == PV_TERM_FREE) {
      leaders[b] = a;
      continue;
    }
    if (one->kind != PV_TERM_FREE && pv_compare_term_vertices(one, other) != 0)
      return false;
    leaders[a] = b;
    for (int32_t i = 0; i < one->arity; i++) {
      pairs[height++] = pv_term_child(one, i);
      pairs[height++] = pv_term_child(other, i);
    }
  }
  return true;
}

static pv_certainty evaluate_comparison(const pv_operation *self, const pv_formula *operands, int32_t count,
                                        pv_sink *result) {
  (void)count;
  bool wants_equal = self->code == PV_TERM_EQ;
  pv_attribute one = operands[0].value;
  pv_attribute other = operands[1].value;
  if (one.count == other.count && memcmp(one.words, other.words, (size_t)one.count * sizeof *one.words) == 0)
    return wants_equal ? PV_YES : PV_NO;
  int64_t roots[2];
  pv_term_graph graph = gather(operands, 2, roots, result);
  int32_t *leaders = pv_term_classes(graph, result);
  int32_t *member_of = pv_sink_scratch(result, (size_t)graph.count, sizeof *member_of);
  for (int32_t v = 0; v < graph.count; v++)
    member_of[leaders[v]] = v;
  for (int32_t v = 0; v < graph.count; v++)
    leaders[v] = member_of[leaders[v]];
  if (can_unify(graph, leaders, roots, result))
    return PV_MAYBE;
  return wants_equal ? PV_NO : PV_YES;
}

const pv_operation pv_term_operations[] = {
    {.name = "tree", .takes = "ts*", .code = PV_TERM_BUILD, .evaluate = evaluate_tree, .take_apart = take_tree_apart},
    {.takes = "i", .code = PV_TERM_CONVERT, .evaluate = evaluate_integer, .take_apart = take_integer_apart},
    {.name = "if", .takes = "bss", .code = PV_TERM_IF},
    {.name = "element", .takes = "Si", .partial = true, .code = PV_TERM_ELEMENT, .evaluate = evaluate_element},
    {.name = "eq", .takes = "ss", .gives = PV_SORT_BOOLEAN, .code = PV_TERM_EQ, .evaluate = evaluate_comparison},
    {.name = "ne", .takes = "ss", .gives = PV_SORT_BOOLEAN, .code = PV_TERM_NE, .evaluate = evaluate_comparison},
    {0}};
