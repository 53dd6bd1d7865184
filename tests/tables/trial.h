/* Comparing a relation's propagators with its plain predicate, on seeded small domains. */
#ifndef PV_TESTS_TABLES_TRIAL_H
#define PV_TESTS_TABLES_TRIAL_H

#include "engine/support/random.h"

#include <proviso/relation.h>

enum { MOST_UNKNOWNS = 16, MOST_VALUES = 64, MOST_TERMS = 4096 };

/* An unknown times `sign`, plus `offset`. A constant has the sign 0. */
typedef struct term {
  int32_t unknown, sign;
  int64_t offset;
} term;

typedef struct trial {
  pv_random random;
  uint64_t seed;
  int64_t assignments, most_assignments;
  int32_t unknown_count, term_count, argument_count;
  struct {
    int64_t values[MOST_VALUES];
    int32_t count;
  } unknowns[MOST_UNKNOWNS];
  term terms[MOST_TERMS];
  pv_argument arguments[PV_MOST_PARAMETERS]; /* without their pointers */
} trial;

int64_t draw(trial *made, int64_t low, int64_t high);
/* The terms that are added from now on belong to a new argument. `columns` is 0 but for a matrix. */
void begin_argument(trial *made, int32_t rows, int32_t columns);
void add_constant(trial *made, int64_t value);
/* A new unknown with most of the values from `low` to `high`, times `scale`; or a constant, if there are too many. */
void add_unknown(trial *made, int64_t low, int64_t high, int64_t scale);
/* Mostly that, but also a constant, or a view of an earlier unknown. */
void add_any(trial *made, int64_t low, int64_t high, int64_t scale);

typedef struct family {
  const pv_relation *relation;
  void (*generate)(trial *made);
  int32_t trials;
  int64_t most_assignments;
  bool domain_consistent; /* after the first propagation, every value has a solution */
} family;

/* Imposes each trial at the root, and reified, which posts it inside search and in local spaces too; both with learning
 * on and off. Search must find each solution once. Some trials must have solutions and some must have failures. */
void try_family(family all);

#endif
