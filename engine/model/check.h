/* The solution checker: plain evaluation of the model, sharing no code with the propagators. */
#ifndef PV_MODEL_CHECK_H
#define PV_MODEL_CHECK_H

#include "engine/model/model.h"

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
} pv_verdict;

/* Whether the solution satisfies the model, in O(n log n). Working space and the verdict's text come from `memory`,
 * which the caller clears. */
bool pv_check_solution(const pv_model *model, const pv_solution *solution, pv_memory *memory, pv_verdict *verdict);

#endif
