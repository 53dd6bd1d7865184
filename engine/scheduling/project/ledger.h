/* The balance of a project's budgets under one choice of methods. */
#ifndef PV_SCHEDULING_LEDGER_H
#define PV_SCHEDULING_LEDGER_H

#include "engine/scheduling/project/project.h"
#include "engine/support/random.h"

typedef struct pv_ledger {
  const pv_project *project;
  int64_t *balances;
  int64_t overdraft; /* over all the budgets */
  int64_t entries;   /* made so far, as a measure of work */
} pv_ledger;

pv_ledger pv_new_ledger(const pv_project *project, pv_memory *memory);
void pv_load_ledger(pv_ledger *ledger, const int32_t *methods);
/* Books one method in place of another, unless the overdraft would then be above `allowed`. */
bool pv_try_exchange(pv_ledger *ledger, int32_t from, int32_t to, int64_t allowed);
/* Loads the methods, and changes some at random until there is no overdraft, or for a bounded time. */
void pv_balance_ledger(pv_ledger *ledger, int32_t *methods, pv_random *random);

static inline int32_t pv_random_method(const pv_project *project, int32_t task, pv_random *random) {
  return project->first_method[task] + pv_random_below(random, pv_method_count(project, task));
}

#endif
