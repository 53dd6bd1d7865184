#include "engine/scheduling/project/supply.h"

#include "engine/support/integers.h"

#include <string.h>

/* What a binary search, and the shifts for a new step, cost in visits. */
enum { SEARCH_VISITS = 6, SHIFTS_PER_VISIT = 8 };

pv_supply pv_new_dense_supply(pv_bank bank, int64_t horizon, pv_memory *memory) {
  pv_supply supply = {.bank = bank, .left = pv_keep(memory, (size_t)horizon + 1, sizeof(uint64_t))};
  pv_refill_supply(&supply, horizon);
  return supply;
}

pv_supply pv_new_stepped_supply(pv_bank bank, int64_t look_back, pv_memory *memory) {
  size_t room = 2 * (size_t)bank.users + 2;
  pv_supply supply = {.bank = bank,
                      .left = pv_keep(memory, room, sizeof(uint64_t)),
                      .times = pv_keep(memory, room, sizeof(int64_t)),
                      .look_back = look_back};
  pv_refill_supply(&supply, 0);
  return supply;
}

void pv_refill_supply(pv_supply *supply, int64_t until) {
  uint64_t idle = supply->bank.idle;
  int64_t words = supply->times ? 1 : until;
  for (int64_t i = 0; i < words; i++)
    supply->left[i] = idle;
  supply->visits += words / 2 + 1;
  if (!supply->times)
    return;
  supply->times[1] = INT64_MAX;
  supply->count = 1;
  supply->latest = 0;
}

static int64_t first_open_step(const pv_supply *supply) {
  return pv_most(0, supply->latest - supply->look_back);
}

/* The open step that holds a time, or else the first. */
static int64_t step_at(pv_supply *supply, int64_t time) {
  int64_t step = first_open_step(supply);
  for (int64_t width = supply->count - step; width > 1; width -= width / 2)
    step += supply->times[step + width / 2] <= time ? width / 2 : 0;
  supply->visits += SEARCH_VISITS;
  return step;
}

int64_t pv_stepped_fit(pv_supply *supply, uint64_t amount, int64_t start, int64_t duration) {
  const int64_t *times = supply->times;
  int64_t first = step_at(supply, start);
  int64_t step = first;
  for (start = pv_most(start, times[step]); times[step] < start + duration; step++) {
    int64_t next = times[step + 1];
    start = ~(supply->left[step] - amount) & supply->bank.guards ? next : start;
  }
  supply->visits += step - first;
  return start;
}

/* Cuts a step at a time within it, and returns the step that begins there. */
static int64_t cut(pv_supply *supply, int64_t step, int64_t time) {
  if (supply->times[step] == time)
    return step;
  size_t later = (size_t)(supply->count++ - step);
  memmove(supply->times + step + 2, supply->times + step + 1, later * sizeof *supply->times);
  memmove(supply->left + step + 1, supply->left + step, later * sizeof *supply->left);
  supply->times[step + 1] = time;
  supply->latest += supply->latest > step;
  supply->visits += SEARCH_VISITS + (int64_t)later / SHIFTS_PER_VISIT;
  return step + 1;
}

void pv_stepped_take(pv_supply *supply, uint64_t amount, int64_t start, int64_t duration) {
  int64_t first = cut(supply, step_at(supply, start), start);
  int64_t last = first;
  while (supply->times[last + 1] <= start + duration)
    last++;
  last = cut(supply, last, start + duration);
  for (int64_t step = first; step < last; step++)
    supply->left[step] -= amount;
  supply->latest = pv_most(supply->latest, first);
  supply->visits += last - first;
}
