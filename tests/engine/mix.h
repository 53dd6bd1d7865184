/* Random mixes of all that a propagator can tell the kernel, each with a plain predicate to compare against. */
#ifndef PV_TESTS_ENGINE_MIX_H
#define PV_TESTS_ENGINE_MIX_H

#include "engine/support/random.h"

#include <proviso/propagator.h>

enum { MIX_VARIABLES = 5, MIX_VALUES = 4, MIX_ASSIGNMENTS = 1024, MOST_RULES = 16 };

typedef enum {
  CLAUSE,
  DIFFERENCE,
  REMOVE,
  REMOVE_RANGE,
  RESTRICT,
  FIX,
  UNIFY,
  DIFFER,
  EQUALS,
  AS_INT,
  FRESH_VARIABLE,
  ACTIONS
} action;

typedef enum { UNEXPLAINED, STATED, LAZY, STYLES } reason_style;

/* Once `trigger` holds, a propagator takes the action. With PV_TRUE it is taken at the root. */
typedef struct rule {
  action action;
  reason_style style;
  pv_literal trigger, first, second;
  pv_var x, y;
  int64_t values[3]; /* ascending, and near those of x */
} rule;

/* Its variables are the first of a space. */
typedef struct mix {
  int64_t domains[MIX_VARIABLES][MIX_VALUES];
  bool expects_holes[MIX_VARIABLES];
  rule rules[MOST_RULES];
  int rule_count;
} mix;

static inline pv_var mix_variable(int variable) {
  return (pv_var){2 * variable + 2, 0};
}

mix random_mix(uint64_t seed);
pv_literal random_literal(const mix *problem, pv_random *random);
/* Posts the mix in `context` into a new space. */
void post_mix(pv_space *space, void *context);

/* An assignment is a number whose digits, in base MIX_VALUES, are places in the domains. */
int64_t mix_value(const mix *problem, int assignment, pv_var x);
bool mix_allows(const mix *problem, int assignment);

#endif
