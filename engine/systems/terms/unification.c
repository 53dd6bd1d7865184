/* Unification of rational trees, after Huet: two nodes are merged before their children are compared, so it ends on
 * cycles, in almost linear time. The merges are only a trial. Carrying it out binds free nodes and unifies integers,
 * so comparing trees that are already equal leaves no mark. Of two free nodes the younger is bound, so a guard binds
 * an outer variable only if it must. */
#include "engine/systems/terms/nodes.h"

#include <proviso/relation.h>

typedef struct trial {
  pv_term_node *first, *last; /* the nodes that were merged, each into its partner */
  int outcome;
  int64_t steps;
} trial;

static pv_term_node *leader_of(const pv_space *space, int64_t index) {
  pv_term_node *node = pv_term_at(space, pv_term_handle(index));
  for (; node->leader; node = node->leader)
    if (node->leader->leader)
      node->leader = node->leader->leader;
  return node;
}

static bool have_one_label(const pv_term_node *one, const pv_term_node *other) {
  return one->arity == other->arity && one->label_words == other->label_words &&
         memcmp(one->words + one->arity, other->words + other->arity, (size_t)one->label_words * sizeof(int64_t)) == 0;
}

/* What it takes to make two leaders equal, apart from their children. */
static int compare(pv_space *space, const pv_term_node *left, const pv_term_node *right) {
  if (left->kind == PV_TERM_FREE && (right->kind != PV_TERM_FREE || left->index > right->index))
    return PV_NARROWS_LEFT;
  if (right->kind == PV_TERM_FREE)
    return PV_NARROWS_RIGHT;
  if (left->kind != right->kind)
    return PV_CLASHES;
  if (left->kind == PV_TERM_TREE)
    return have_one_label(left, right) ? 0 : PV_CLASHES;
  if (pv_same(space, left->integer, right->integer))
    return 0;
  int outcome = pv_unify_open(space, left->integer, right->integer, true);
  return outcome ? outcome : PV_NARROWS_LEFT | PV_NARROWS_RIGHT;
}

static void merge(pv_space *space, trial *merges, int64_t left_index, int64_t right_index) {
  pv_term_node *left = leader_of(space, left_index);
  pv_term_node *right = leader_of(space, right_index);
  merges->steps += 1 + left->label_words;
  if (left == right)
    return;
  int outcome = compare(space, left, right);
  merges->outcome |= outcome;
  /* An integer that is fixed stays the leader, so that all that meet it are compared with its value. */
  bool right_follows = left->kind == PV_TERM_INTEGER && right->kind == PV_TERM_INTEGER
                           ? pv_is_fixed(space, left->integer)
                           : outcome == PV_NARROWS_RIGHT;
  pv_term_node *follower = right_follows ? right : left;
  follower->leader = follower->partner = right_follows ? left : right;
  *(merges->last ? &merges->last->next : &merges->first) = follower;
  merges->last = follower;
}

static trial begin_trial(pv_space *space, pv_var x, pv_var y) {
  trial merges = {0};
  merge(space, &merges, x.index, y.index);
  for (const pv_term_node *node = merges.first; node; node = node->next)
    for (int32_t i = 0; i < node->arity && !(merges.outcome & PV_CLASHES); i++)
      merge(space, &merges, node->words[i], node->partner->words[i]);
  return merges;
}

static void end_trial(pv_space *space, trial merges) {
  for (pv_term_node *node = merges.first, *next = NULL; node; node = next) {
    next = node->next;
    node->next = node->partner = node->leader = NULL;
  }
  pv_should_stop(space, merges.steps);
}

static bool unify_integers(pv_space *space, pv_var x, pv_var y) {
  if (pv_is_fixed(space, x))
    return pv_fix(space, y, pv_min(space, x), PV_UNEXPLAINED);
  return pv_is_fixed(space, y) ? pv_fix(space, x, pv_min(space, y), PV_UNEXPLAINED)
                               : pv_unify(space, x, y, PV_UNEXPLAINED);
}

static bool carry_out(pv_space *space, pv_term_node *node) {
  if (node->kind != PV_TERM_FREE)
    return node->kind == PV_TERM_TREE || unify_integers(space, node->integer, node->partner->integer);
  pv_save(space, &node->bound, sizeof node->bound);
  node->bound = node->partner->index;
  return pv_tell(space, pv_is_true(pv_term_handle(node->index)), PV_UNEXPLAINED);
}

int pv_unify_terms(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  trial merges = begin_trial(space, x, y);
  for (pv_term_node *node = merges.first; node && !only_ask && !(merges.outcome & PV_CLASHES); node = node->next)
    if (!carry_out(space, node))
      merges.outcome = PV_CLASHES;
  end_trial(space, merges);
  if (merges.outcome & PV_CLASHES)
    return PV_CLASHES;
  return merges.outcome | (only_ask && merges.outcome ? 0 : PV_IDENTICAL);
}

/* Whether all that the trial would do is give one integer variable one value. */
static bool hangs_on_one_value(const pv_space *space, trial merges, pv_var *x, int64_t *value) {
  bool found = false;
  for (const pv_term_node *node = merges.first; node; node = node->next) {
    if (node->kind == PV_TERM_FREE)
      return false;
    if (node->kind == PV_TERM_TREE || pv_same(space, node->integer, node->partner->integer))
      continue;
    pv_var other = node->partner->integer;
    if (!pv_is_fixed(space, other) || (found && !(pv_same(space, *x, node->integer) && *value == pv_min(space, other))))
      return false;
    *x = node->integer;
    *value = pv_min(space, other);
    found = true;
  }
  return found;
}

pv_outcome pv_keep_terms_apart(pv_space *space, pv_var x, pv_var y) {
  trial merges = begin_trial(space, x, y);
  pv_var integer = pv_constant(0);
  int64_t value = 0;
  bool removes = !(merges.outcome & PV_CLASHES) && hangs_on_one_value(space, merges, &integer, &value);
  end_trial(space, merges);
  if (removes)
    return pv_remove(space, integer, value, PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
  return merges.outcome & PV_CLASHES ? PV_ENTAILED : merges.outcome ? PV_SLEEP : PV_FAILED;
}

/* A canonical value has each free part once. An integer that was not fixed has only its bounds. */
static pv_var build_value(pv_space *space, pv_attribute value) {
  size_t count = (size_t)pv_count_term_vertices(value);
  pv_term_graph graph = {pv_scratch(space, count, sizeof(pv_term_vertex)), 0};
  pv_add_term_vertices(&graph, value);
  pv_var *parts = pv_scratch(space, count, sizeof *parts);
  for (int32_t v = 0; v < graph.count; v++) {
    const pv_term_vertex *vertex = &graph.vertices[v];
    if (vertex->kind == PV_TERM_INTEGER)
      parts[v] = pv_new_integer_term(space, pv_constant(vertex->content[0]));
    else if (vertex->kind == PV_TERM_RANGES)
      parts[v] = pv_new_integer_term(space, pv_new_int(space, vertex->content[2], vertex->content[vertex->length - 1]));
    else
      parts[v] = pv_new_free_term(space);
  }
  for (int32_t v = 0; v < graph.count; v++) {
    const pv_term_vertex *vertex = &graph.vertices[v];
    if (vertex->kind != PV_TERM_TREE)
      continue;
    pv_var *children = pv_scratch(space, (size_t)vertex->arity + 1, sizeof *children);
    for (int32_t i = 0; i < vertex->arity; i++)
      children[i] = parts[pv_term_child(vertex, i)];
    pv_unify_terms(space, parts[v], pv_new_tree(space, (const char *)vertex->content, children, vertex->arity), false);
  }
  return parts[0];
}

typedef struct equation {
  pv_var x;
  pv_attribute value;
} equation;

static void post_equation(pv_space *space, const void *context) {
  const equation *asked = context;
  pv_unify_open(space, asked->x, build_value(space, asked->value), false);
}

int pv_unify_term_value(pv_space *space, pv_var x, pv_attribute value, bool only_ask) {
  if (!only_ask)
    return pv_unify_terms(space, x, build_value(space, value), false);
  pv_answer answer = pv_ask(space, post_equation, &(equation){x, value}, false);
  return answer == PV_ASKED_DISENTAILED ? PV_CLASHES : answer == PV_ASKED_ENTAILED ? PV_IDENTICAL : PV_NARROWS_LEFT;
}
