/* One arithmetic constraint over views of a few variables: making one at random, posting it and evaluating it. */
#ifndef PV_TESTS_ARITHMETIC_CONSTRAINT_H
#define PV_TESTS_ARITHMETIC_CONSTRAINT_H

#include "engine/propagators/arithmetic.h"
#include "engine/support/random.h"

enum { VARIABLES = 5, MOST_VIEWS = 8, MOST_MEMBERS = 6 };

typedef enum {
  AT_MOST,
  EQUAL,
  UNEQUAL,
  PRODUCT,
  QUOTIENT,
  REMAINDER,
  POWER,
  ABSOLUTE,
  MAXIMUM,
  ELEMENT,
  MEMBERSHIP,
  NVALUE,
  FUNCTIONS
} function;

/* sign * variable + offset, which is a constant if the sign is 0. */
typedef struct view {
  int variable, sign;
  int64_t offset;
} view;

typedef struct constraint {
  function name;
  view views[MOST_VIEWS]; /* the result is the first; then come the operands, or the index and the array */
  int count;
  int64_t coefficients[MOST_VIEWS], constant;
  int64_t members[MOST_MEMBERS];
  int member_count;
  view condition; /* it holds where this is at least 1 */
  bool both_ways;
  pv_consistency consistency;
} constraint;

/* The constraint tends to hold near `sample`, a value for each variable. */
constraint random_constraint(pv_random *random, function name, const int64_t *sample);
void post_constraint(pv_space *space, const constraint *made, const pv_var *variables);
bool constraint_holds(const constraint *made, const int64_t *values);

#endif
