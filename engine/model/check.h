/* The solution checker: plain evaluation of the model, sharing no code with the propagators. */
#ifndef PV_MODEL_CHECK_H
#define PV_MODEL_CHECK_H

#include "engine/model/language/oracle.h"

/* The most objectives that a problem may list. */
enum { PV_MAX_OBJECTIVES = 16 };

/* One value for each objective, most important first. `count` is 0 where there is none, or none is known. */
typedef struct pv_score {
  int32_t count;
  int64_t at[PV_MAX_OBJECTIVES];
} pv_score;

typedef struct pv_verdict {
  pv_score objective;  /* of a valid solution */
  const char *pointer; /* of an invalid one: the JSON Pointer of the first rule that it breaks */
  const char *detail;  /* and how, in a sentence */
  bool undecided;      /* it breaks no rule for sure, but a guard in that one was too hard or too deep to settle */
  bool is_only_wide;   /* undecided, and only because its values stand for many */
} pv_verdict;

/* Whether the solution satisfies the model, in O(n log n) but for guards. Working space and the verdict's text come
 * from `memory`, which the caller clears. */
bool pv_check_solution(const pv_model *model, const pv_solution *solution, pv_memory *memory, pv_verdict *verdict);

typedef struct pv_check_aids {
  const pv_solution *previous; /* a valid solution, against which it must satisfy the model's `improve`; or NULL */
  const pv_oracle *oracle;     /* or NULL */
} pv_check_aids;

/* The same, with those. Guards take a search, whose effort is bounded. */
bool pv_check_solution_with(const pv_model *model, const pv_solution *solution, pv_check_aids aids, pv_memory *memory,
                            pv_verdict *verdict);

#endif
