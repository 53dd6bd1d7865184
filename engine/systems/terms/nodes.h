/* Terms in a space. Each node is an open variable. Trees and integer leaves never change; a free node is bound once,
 * which raises its handle from 0 to 1, so that waking and entailment see it. */
#ifndef PV_SYSTEMS_TERMS_NODES_H
#define PV_SYSTEMS_TERMS_NODES_H

#include "engine/systems/terms/graph.h"

typedef struct pv_term_node {
  pv_term_kind kind;
  int32_t index; /* of its handle */
  int32_t bound; /* of a free node: the index of the handle that it is bound to, or 0 */
  int32_t arity, label_words;
  int32_t number; /* its place in the current walk, from 1 */
  pv_var integer;
  /* Walks and unification keep their lists here, so they need neither memory nor the C stack. At rest, all are NULL. */
  struct pv_term_node *next, *partner, *leader;
  int64_t words[]; /* the indexes of the children's handles, then the label */
} pv_term_node;

static inline pv_var pv_term_handle(int64_t index) {
  return (pv_var){(int32_t)index, 0};
}

pv_var pv_new_free_term(pv_space *space);
pv_var pv_new_integer_term(pv_space *space, pv_var integer);
pv_var pv_new_tree(pv_space *space, const char *label, const pv_var *children, int32_t count);

/* The node that `x` stands for, past all bindings. */
pv_term_node *pv_term_at(const pv_space *space, pv_var x);

/* Handlers of the system. */
bool pv_is_term_determined(const pv_space *space, pv_var x);
double pv_count_free_parts(const pv_space *space, pv_var x);
bool pv_word_term(const pv_space *space, pv_var x, const char *name, pv_literal literal, pv_sink *text);
void pv_reach_term(pv_space *space, pv_var x, pv_propagator *watcher);
void pv_describe_term(const pv_space *space, pv_var x, pv_sink *domain);
int pv_unify_terms(pv_space *space, pv_var x, pv_var y, bool only_ask);
int pv_unify_term_value(pv_space *space, pv_var x, pv_attribute value, bool only_ask);
void pv_impose_term_test(pv_space *space, const pv_formula *test, pv_literal truth);
pv_var pv_compute_term(pv_space *space, const pv_formula *formula, pv_literal *defined);

/* Narrows as far as x != y allows, and answers as a propagator does. */
pv_outcome pv_keep_terms_apart(pv_space *space, pv_var x, pv_var y);

#endif
