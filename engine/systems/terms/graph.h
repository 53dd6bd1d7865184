/* Terms outside a space: graphs, and their canonical words.
 *
 * The words list the vertices of the smallest graph that unfolds to the same tree, in preorder. Each has a word for its
 * kind and sizes, a word for each child's place in the list, and its content. */
#ifndef PV_SYSTEMS_TERMS_GRAPH_H
#define PV_SYSTEMS_TERMS_GRAPH_H

#include "engine/systems/systems.h"

#include <string.h>

/* With the content of each. */
typedef enum {
  PV_TERM_FREE,    /* its number */
  PV_TERM_TREE,    /* its label, padded with at least one zero byte */
  PV_TERM_INTEGER, /* its value */
  PV_TERM_RANGES   /* an integer that is not fixed: its variable's index and offset, then the ends of its ranges */
} pv_term_kind;

/* The codes of the operations. */
enum { PV_TERM_BUILD, PV_TERM_CONVERT, PV_TERM_IF, PV_TERM_ELEMENT, PV_TERM_EQ, PV_TERM_NE };

typedef struct pv_term_vertex {
  pv_term_kind kind;
  int32_t arity, length;
  int32_t base; /* added to each of `children` */
  const int64_t *children, *content;
} pv_term_vertex;

typedef struct pv_term_graph {
  pv_term_vertex *vertices;
  int32_t count;
} pv_term_graph;

static inline int32_t pv_term_child(const pv_term_vertex *vertex, int32_t position) {
  return vertex->base + (int32_t)vertex->children[position];
}

static inline int32_t pv_label_words(const char *label) {
  return (int32_t)(strlen(label) / sizeof(int64_t)) + 1;
}

/* Graphs live in the sink's working space, and point into the words that they were made from. */
int32_t pv_count_term_vertices(pv_attribute value);
/* Adds the value's vertices to a graph that has room, and returns the place of its root. */
int32_t pv_add_term_vertices(pv_term_graph *graph, pv_attribute value);
pv_term_graph pv_term_graph_of(pv_attribute value, pv_sink *sink);
pv_term_vertex pv_tree_vertex(const char *label, const int64_t *children, int32_t arity, pv_sink *sink);

/* Orders vertices by all but their children. */
int pv_compare_term_vertices(const pv_term_vertex *one, const pv_term_vertex *other);
/* For each vertex a number below their count, which two share exactly if they unfold to the same tree. */
int32_t *pv_term_classes(pv_term_graph graph, pv_sink *sink);
/* Puts the canonical words of the tree at `root`. With `renumbers`, free parts take the sink's numbers. */
void pv_put_term(pv_term_graph graph, int32_t root, bool renumbers, pv_sink *sink);
/* The same, but faster, within the graph of one value. */
void pv_put_subterm(pv_term_graph canonical, int32_t root, pv_sink *sink);

/* Handlers of the system. */
void pv_write_term(pv_attribute domain, bool as_value, pv_sink *json);
void pv_print_term(pv_attribute domain, pv_sink *text);
bool pv_read_term(const pv_datum *json, pv_sink *value);
extern const pv_operation pv_term_operations[];

/* What is written of one term. Two levels of JSON for each level stay within the 2,048 that jansson reads. */
enum { PV_DEEPEST_TERM = 1000, PV_LARGEST_TERM = 100000 };

#endif
