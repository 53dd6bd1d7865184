/* From a constraint item to an expression. */
#ifndef PV_FLATZINC_PREDICATES_H
#define PV_FLATZINC_PREDICATES_H

#include "engine/model/language/build.h"

/* A variable or a constant, a constant set of integers, or an array of those. */
typedef struct pv_flat_argument {
  const pv_expression *node; /* an array's too; NULL for a constant set, or an array with one among its items */
  const pv_span *ranges;     /* of a constant set: ascending and apart, each with its `to` past the last member */
  const struct pv_flat_argument *items; /* of such an array */
  int32_t count;                        /* of the ranges or the items */
  bool is_array;
} pv_flat_argument;

typedef struct pv_flat_predicate pv_flat_predicate;

/* NULL if there is none of that name, which may end in _reif or _imp. */
const pv_flat_predicate *pv_find_flat_predicate(const char *name, size_t length);
/* The Boolean that must hold, or NULL with the fault. It may unwind. */
const pv_expression *pv_make_flat_constraint(pv_model *model, const pv_flat_predicate *predicate,
                                             const pv_flat_argument *arguments, int32_t count, pv_fault *fault);

#endif
