/* A project, as local search sees it: tasks in a network of precedences, which share resources and draw on budgets, and
 * the makespan to minimise.
 *
 * Resources are packed into banks. A bank is a 64-bit word with a field for each of its resources and a guard bit above
 * each field, so that one subtraction tries them all. */
#ifndef PV_SCHEDULING_PROJECT_H
#define PV_SCHEDULING_PROJECT_H

#include "engine/support/memory.h"

#include <stdint.h>

typedef struct pv_bank {
  uint64_t idle; /* the capacities and the guards */
  uint64_t guards;
  int32_t users; /* no more tasks than so many need it */
} pv_bank;

/* On a bank, with packed amounts, or on a budget. It is above 0 and within the capacity. */
typedef struct pv_demand {
  uint64_t amount;
  int32_t source;
} pv_demand;

/* One way to carry out a task. It names a bank or a budget at most once, and no bank if it takes no time. */
typedef struct pv_method {
  int64_t duration;
  const pv_demand *needs, *draws; /* on banks, and on budgets */
  int32_t need_count, draw_count;
} pv_method;

typedef struct pv_lagged_link {
  int64_t lag;
  int32_t task;
} pv_lagged_link;

typedef struct pv_project {
  int32_t count, bank_count, budget_count;
  const pv_bank *banks;
  const int64_t *budgets;      /* all the draws together fit in 62 bits */
  const int32_t *first_method; /* for each task, and one past the last; each has at least one */
  const pv_method *methods;
  /* Direction 0 gives predecessors and direction 1 successors. */
  const int32_t *first_link[2];
  const pv_lagged_link *links[2];
  const int32_t *sorted; /* the tasks, each after its predecessors */
  const int64_t *releases;
  const int64_t *deadlines; /* at least 0; or NULL if there are none */
  int64_t horizon;          /* the latest release, plus all the work and lags */
} pv_project;

/* Compared in this order. A schedule is a solution if the first two are 0. */
typedef struct pv_project_cost {
  int64_t overdraft, lateness, makespan;
} pv_project_cost;

/* An activity list, from which the decoder makes a schedule. */
typedef struct pv_project_plan {
  int32_t *order;   /* each task after its predecessors, or, to be decoded backward, after its successors */
  int32_t *methods; /* for each task, a place among the project's */
  int64_t *starts;  /* in the direction in which it was last decoded */
  pv_project_cost cost;
} pv_project_plan;

pv_project_plan pv_new_project_plan(const pv_project *project, pv_memory *memory);
void pv_copy_project_plan(const pv_project *project, pv_project_plan *to, const pv_project_plan *from);

static inline bool pv_costs_less(pv_project_cost a, pv_project_cost b) {
  if (a.overdraft != b.overdraft)
    return a.overdraft < b.overdraft;
  return a.lateness != b.lateness ? a.lateness < b.lateness : a.makespan < b.makespan;
}

static inline int32_t pv_method_count(const pv_project *project, int32_t task) {
  return project->first_method[task + 1] - project->first_method[task];
}

static inline bool pv_has_choices(const pv_project *project) {
  return project->first_method[project->count] > project->count;
}

#endif
