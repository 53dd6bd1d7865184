/* What search has found out about each variable: how often it took part in failures, and which value it leans to. */
#ifndef PV_KERNEL_ACTIVITY_H
#define PV_KERNEL_ACTIVITY_H

#include "engine/support/vector.h"

#include <proviso/variables.h>

#define PV_NO_VALUE INT64_MIN

/* A value's Boolean is dormant until a failure involves it: there are many, and their variable is ranked too. */
enum { PV_OUT_OF_HEAP = -1, PV_NOT_RANKED = -2, PV_DORMANT = -3 };

typedef struct pv_reputation {
  double score;
  int32_t place;  /* in the heap, or one of the three above */
  int32_t bumped; /* the last failure that raised the score */
  int64_t phase;  /* its last value, or PV_NO_VALUE */
  int64_t target; /* its value in the solution that search is drawn to, or PV_NO_VALUE */
  int64_t pivot;  /* the last failure turned on whether it was at most this */
} pv_reputation;

typedef struct pv_activity {
  PV_VECTOR(pv_reputation) standings; /* one for each variable */
  PV_VECTOR(int32_t) heap;
  double bump, decay;
  double integer_weight; /* of a bump for a bound, against one for a Boolean */
  int32_t failure;
  bool in_use; /* some variable is ranked */
} pv_activity;

/* Lets pv_most_active choose the variable, starting from this score. */
void pv_rank_variable(pv_space *space, int32_t variable, double score);
/* Lets it choose a dormant one too. */
void pv_rouse_variable(pv_space *space, int32_t variable);
void pv_heap_insert(pv_space *space, int32_t variable);
/* The unfixed ranked variable with the highest score, or 0. */
int32_t pv_most_active(pv_space *space);
void pv_raise_score(pv_activity *activity, int32_t variable, double amount);
/* Credits a literal's variable, once for each failure. */
void pv_bump_activity(pv_activity *activity, pv_literal literal);
/* Ends a failure: later ones count for more. */
void pv_decay_activity(pv_activity *activity);

#endif
