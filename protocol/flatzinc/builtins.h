/* What the families of FlatZinc predicates share: the shape of their tables, and a short way to make expressions. */
#ifndef PV_FLATZINC_BUILTINS_H
#define PV_FLATZINC_BUILTINS_H

#include "protocol/flatzinc/predicates.h"

/* clang-format off */
#define PV_FLAT_OPERATORS(X) \
  X(add) X(sub) X(mul) X(neg) X(div) X(mod) X(pow) X(abs) X(min) X(max) X(dot) \
  X(eq) X(ne) X(lt) X(le) X(in) X(not) X(and) X(or) X(xor) X(implies) X(iff) X(if) X(element) X(count) X(nvalue) \
  X(all_different) X(all_different_except_0) X(all_equal) X(increasing) X(lex_le) X(lex_lt) X(global_cardinality) \
  X(table) X(regular) X(circuit) X(subcircuit) X(inverse) X(bin_packing) X(no_overlap) X(cumulative) X(no_overlap_2d) \
  X(divide) X(sqrt) X(exp) X(log) X(sin) X(cos) \
  X(card) X(union) X(intersect) X(difference) X(symmetric_difference) X(subset)
#define PV_FLAT_ENUMERATOR(name) PV_FLAT_##name,
typedef enum { PV_FLAT_OPERATORS(PV_FLAT_ENUMERATOR) PV_FLAT_OPERATOR_COUNT } pv_flat_operator;
/* clang-format on */

typedef const pv_expression *pv_flat_node;

/* A constraint item whose arguments have been checked. */
typedef struct pv_flat_call {
  pv_model *model;
  pv_fault *fault;
  const char *name;
  pv_flat_operator op; /* the builtin's */
  const pv_flat_argument *arguments;
  int32_t count;                          /* without the truth of a reified form */
  pv_flat_node nodes[PV_MOST_PARAMETERS]; /* each argument's */
} pv_flat_call;

typedef struct pv_flat_builtin {
  const char *name;
  /* A letter for each argument: Boolean, integer, constant integer (k), float or set. A capital is an array of them. */
  const char *takes;
  pv_flat_node (*make)(const pv_flat_call *call);
  pv_flat_operator op;
  bool may_take_truth; /* with one more argument it is reified, though its name has no suffix */
} pv_flat_builtin;

/* Each ends with an entry that has no name. */
extern const pv_flat_builtin pv_flat_logic[], pv_flat_numbers[], pv_flat_sets[], pv_flat_globals[];

const pv_operator *pv_flat_operator_of(pv_flat_operator op);

/* These give NULL, with the fault, if they are refused or are given a NULL. */
pv_flat_node pv_flat_apply(const pv_flat_call *call, pv_flat_operator op, const pv_flat_node *operands, int32_t count);
pv_flat_node pv_flat_array(const pv_flat_call *call, const pv_flat_node *items, int32_t count);
#define PV_FLAT(call, op, ...)                                                                                         \
  pv_flat_apply(call, op, (pv_flat_node[]){__VA_ARGS__},                                                               \
                (int32_t)(sizeof((pv_flat_node[]){__VA_ARGS__}) / sizeof(pv_flat_node)))

static inline pv_flat_node pv_flat_integer(const pv_flat_call *call, int64_t value) {
  return pv_make_integer(call->model, value);
}

/* Room for a list that is about to be copied. pv_flat_gather applies the operator to it, and releases it. */
pv_flat_node *pv_flat_list(const pv_flat_call *call, int64_t count);
pv_flat_node pv_flat_gather(const pv_flat_call *call, pv_flat_operator op, pv_flat_node *list, int32_t count);
pv_flat_node pv_flat_gather_array(const pv_flat_call *call, pv_flat_node *list, int32_t count);

/* Meanings that several families have. With the builtin's operator as f: */
pv_flat_node pv_flat_test(const pv_flat_call *call);     /* f(all the arguments) */
pv_flat_node pv_flat_function(const pv_flat_call *call); /* the last argument = f(the others) */
pv_flat_node pv_flat_element(const pv_flat_call *call);  /* the third argument = the second[the first], from 1 */

#endif
