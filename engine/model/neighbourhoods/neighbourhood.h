/* Neighbourhoods of a solution: which of its variables and tasks are set free, and how the others are held. */
#ifndef PV_NEIGHBOURHOODS_NEIGHBOURHOOD_H
#define PV_NEIGHBOURHOODS_NEIGHBOURHOOD_H

#include "engine/model/lowering/problem.h"

typedef PV_VECTOR(int32_t) pv_numbers;

typedef struct pv_timed_task {
  int64_t start;
  int32_t task;
} pv_timed_task;

typedef struct pv_neighbourhood {
  const pv_problem *problem;
  pv_memory *memory;
  pv_random random;
  pv_solution centre;
  bool *free_values, *free_tasks;
  /* Variables are named by their places among a solution's values. */
  pv_numbers decisions;    /* the variables that may be held, ascending; the others follow from them */
  bool *is_decision;       /* for each variable */
  pv_numbers arrays;       /* the declarations with several decisions */
  pv_numbers successors;   /* those among them whose values are places in the array itself */
  pv_numbers *scopes;      /* for each constraint, its decisions */
  pv_numbers *mentions;    /* for each variable, its constraints */
  pv_numbers reached;      /* working space */
  uint64_t *groups;        /* for each task, a hash of its group, or 0 */
  pv_timed_task *timeline; /* the centre's tasks by start. An absent one has a random time */
  int64_t reach;           /* how far past the end of the centre a task may move */
} pv_neighbourhood;

/* One way to choose. It sets free about that fraction of the decisions or tasks, all of which were held. */
typedef struct pv_neighbourhood_kind {
  bool (*suits)(const pv_neighbourhood *around);
  void (*choose)(pv_neighbourhood *around, double fraction);
} pv_neighbourhood_kind;

enum { PV_VARIABLE_NEIGHBOURHOODS = 6, PV_TASK_NEIGHBOURHOODS = 4 };
extern const pv_neighbourhood_kind pv_variable_neighbourhoods[PV_VARIABLE_NEIGHBOURHOODS];
extern const pv_neighbourhood_kind pv_task_neighbourhoods[PV_TASK_NEIGHBOURHOODS];

/* Each fills its part of a neighbourhood that has its problem and memory. */
void pv_survey_variables(pv_neighbourhood *around);
void pv_survey_tasks(pv_neighbourhood *around);
/* Renews the timeline, before tasks are chosen or held. */
void pv_sort_timeline(pv_neighbourhood *around);

/* In a root, gives the decisions that are not free their values in the centre. */
void pv_hold_variables(const pv_neighbourhood *around, pv_space *space);
/* In a root, gives the tasks that are not free their modes in the centre, and their order on each resource. */
void pv_hold_tasks(const pv_neighbourhood *around, pv_space *space);

/* Whether these random bits fall within a fraction of all. */
static inline bool pv_falls_within(uint64_t bits, double fraction) {
  return (double)(bits >> 11) < fraction * 0x1p53;
}

/* That fraction of `count`, but at least two if there are so many. */
static inline int32_t pv_part_of(int32_t count, double fraction) {
  int32_t part = (int32_t)(fraction * count) + 2;
  return part < count ? part : count;
}

#endif
