/* The built-in constraints, for programs that embed the engine and for plugins that decompose. */
#ifndef PROVISO_LIBRARY_H
#define PROVISO_LIBRARY_H

#include <proviso/relation.h>

typedef struct pv_term {
  int64_t coefficient;
  pv_var variable;
} pv_term;

typedef enum { PV_AT_MOST, PV_EQUAL, PV_UNEQUAL } pv_comparison;

/* If the condition holds, the sum of the terms compares so with `constant`; if that cannot be, the condition is
 * refuted. Neither a coefficient, a term's value nor the constant may pass 4 * PV_MAX_VALUE in magnitude. Sums are
 * exact. */
PV_API void pv_post_linear(pv_space *space, const pv_term *terms, int32_t count, pv_comparison comparison,
                           int64_t constant, pv_literal condition, pv_consistency consistency);

/* The global constraint of that name in the problem language, such as "all_different", or NULL. */
PV_API const pv_relation *pv_find_relation(const char *name);

#endif
