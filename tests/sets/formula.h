/* Random formulas over the sets a, b and c and the integer x, each with its value under every assignment. */
#ifndef PV_TESTS_SETS_FORMULA_H
#define PV_TESTS_SETS_FORMULA_H

#include "engine/support/random.h"
#include "engine/support/text.h"

/* From the lowest bit, an assignment says whether a has 0, 1 and 2; b has 1, 2 and 3; c has 0 and 3; and then x + 1. */
enum { ASSIGNMENTS = 1024, UNDEFINED = INT32_MIN };

#define VARIABLES                                                                                                      \
  "'variables':{'a':{'type':'set','min':0,'max':2},'b':{'type':'set','min':1,'max':3},"                                \
  "'c':{'type':'set','values':[3,0,2],'required':[2]},'x':{'min':-1,'max':2}}"
#define DEFINITIONS                                                                                                    \
  "'definitions':{'meet':{'parameters':['s','t'],'constraints':['card(intersect(s, t)) >= 1']},"                       \
  "'within':{'parameters':['s','t'],'variables':{'rest':{'type':'set','min':1,'max':3}},"                              \
  "'constraints':['union(s, rest) == union(t, [])']}}"

typedef struct generator {
  pv_random random;
  pv_text text;
} generator;

/* A set's values are bit masks. */
typedef struct meaning {
  int32_t at[ASSIGNMENTS];
} meaning;

/* Each writes its formula: the first in the text syntax, and the second as JSON. */
meaning random_size(generator *made, int depth);
meaning random_constraint(generator *made);

#endif
