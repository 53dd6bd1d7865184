#include "engine/scheduling/project/ledger.h"

#include "engine/support/integers.h"

enum { TRIES_PER_TASK = 6, MOST_TRIES = 1 << 18 };

pv_ledger pv_new_ledger(const pv_project *project, pv_memory *memory) {
  return (pv_ledger){.project = project,
                     .balances = pv_keep(memory, (size_t)project->budget_count + 1, sizeof(int64_t))};
}

static void book(pv_ledger *ledger, int32_t method, int64_t sign) {
  const pv_method *booked = &ledger->project->methods[method];
  for (int32_t i = 0; i < booked->draw_count; i++) {
    int64_t *balance = &ledger->balances[booked->draws[i].source];
    ledger->overdraft += pv_least(*balance, 0);
    *balance -= sign * (int64_t)booked->draws[i].amount;
    ledger->overdraft -= pv_least(*balance, 0);
  }
  ledger->entries += booked->draw_count + 1;
}

void pv_load_ledger(pv_ledger *ledger, const int32_t *methods) {
  const pv_project *project = ledger->project;
  ledger->overdraft = 0;
  for (int32_t b = 0; b < project->budget_count; b++)
    ledger->balances[b] = project->budgets[b];
  ledger->entries += project->budget_count;
  for (int32_t t = 0; project->budget_count > 0 && t < project->count; t++)
    book(ledger, methods[t], 1);
}

bool pv_try_exchange(pv_ledger *ledger, int32_t from, int32_t to, int64_t allowed) {
  book(ledger, from, -1);
  book(ledger, to, 1);
  if (ledger->overdraft <= allowed)
    return true;
  book(ledger, to, -1);
  book(ledger, from, 1);
  return false;
}

void pv_balance_ledger(pv_ledger *ledger, int32_t *methods, pv_random *random) {
  const pv_project *project = ledger->project;
  pv_load_ledger(ledger, methods);
  int64_t most_tries = pv_least((int64_t)project->count * TRIES_PER_TASK, MOST_TRIES);
  for (int64_t tries = 0; tries < most_tries && ledger->overdraft > 0; tries++) {
    int32_t task = pv_random_below(random, project->count);
    int32_t method = pv_random_method(project, task, random);
    ledger->entries += 2;
    /* A change that gains nothing spoils a good choice, so it is a last resort. */
    int64_t allowed = ledger->overdraft - (tries < most_tries / 2);
    if (method != methods[task] && pv_try_exchange(ledger, methods[task], method, allowed))
      methods[task] = method;
  }
}
