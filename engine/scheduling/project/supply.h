/* What is left of one bank of resources over time, as tasks are placed. It has two forms. The dense one has a word for
 * each unit of time. The stepped one has a word for each change, so that its cost does not depend on the horizon. */
#ifndef PV_SCHEDULING_SUPPLY_H
#define PV_SCHEDULING_SUPPLY_H

#include "engine/scheduling/project/project.h"

typedef struct pv_supply {
  pv_bank bank;
  uint64_t *left;
  int64_t *times;    /* where each step begins, then INT64_MAX; NULL in the dense form */
  int64_t count;     /* of steps; the last has no end, and nothing in it is taken */
  int64_t latest;    /* the step at which the task that starts last starts */
  int64_t look_back; /* no task is put further before that one than so many steps */
  int64_t visits;    /* to words, as a measure of work */
} pv_supply;

/* No task will end after `horizon`. */
pv_supply pv_new_dense_supply(pv_bank bank, int64_t horizon, pv_memory *memory);
pv_supply pv_new_stepped_supply(pv_bank bank, int64_t look_back, pv_memory *memory);
/* Gives everything back. No task ended after `until`. */
void pv_refill_supply(pv_supply *supply, int64_t until);

/* The first start from `start` on at which the amount is there for the whole duration, which is above 0. */
int64_t pv_stepped_fit(pv_supply *supply, uint64_t amount, int64_t start, int64_t duration);
void pv_stepped_take(pv_supply *supply, uint64_t amount, int64_t start, int64_t duration);

/* It tries each window from its end, so that one shortage rules out the whole of it. */
static inline int64_t pv_supply_fit(pv_supply *supply, uint64_t amount, int64_t start, int64_t duration) {
  if (supply->times)
    return pv_stepped_fit(supply, amount, start, duration);
  const uint64_t *left = supply->left;
  uint64_t guards = supply->bank.guards;
  int64_t visits = duration;
  for (int64_t untried = start;; visits += 4) {
    int64_t end = start + duration;
    int64_t time = end;
    while (time > untried && (~(left[time - 1] - amount) & guards) == 0)
      time--;
    if (time == untried)
      break;
    start = time;
    untried = end;
  }
  supply->visits += visits;
  return start;
}

static inline void pv_supply_take(pv_supply *supply, uint64_t amount, int64_t start, int64_t duration) {
  if (supply->times) {
    pv_stepped_take(supply, amount, start, duration);
    return;
  }
  uint64_t *left = supply->left + start;
  for (int64_t time = 0; time < duration; time++)
    left[time] -= amount;
}

#endif
