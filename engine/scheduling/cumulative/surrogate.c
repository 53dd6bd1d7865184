/* The weights are the prices of a linear programme: run sets of modes that fit together, for as short a time in all as
 * gives each task its duration within the budgets (Mingozzi, Maniezzo, Ricciardelli and Bianco, 1998). Sets are found
 * as they are needed, by branch and bound in integers. Its last search finds no set that is too heavy, and so proves
 * the weights, whatever rounding has done to the programme. */
#include "engine/scheduling/cumulative/surrogate.h"

#include "engine/scheduling/cumulative/simplex.h"
#include "engine/support/heap.h"
#include "engine/support/integers.h"

#include <math.h>
#include <string.h>

/* Once a set is too heavy, the search for a heavier one goes on for so long. */
enum { STEPS_FOR_HEAVIER = 300 };

static const double tolerance = 1e-7;

/* The rows are the modes, the tasks and the budgets. Times are in units of the longest duration, and spending is a
 * fraction of its budget. */
typedef struct weighing {
  pv_surrogate *surrogate;
  pv_simplex simplex;
  int32_t first_budget;
  double unit;
  int64_t allowance, search_until;
  int64_t heaviest_weight;
  pv_mode_set heaviest;
} weighing;

typedef struct partial_set {
  pv_mode_set members;
  int64_t weight, room[PV_MOST_WEIGHED_RESOURCES];
} partial_set;

static bool fits(const pv_surrogate *surrogate, const partial_set *set, const pv_weighed_mode *mode) {
  bool fitting = !(mode->apart & set->members);
  for (int32_t r = 0; r < surrogate->resource_count; r++)
    fitting &= mode->demands[r] <= set->room[r];
  return fitting;
}

/* Tries each candidate as the next member. They all fit, and weigh `rest` together. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_MOST_WEIGHED */
static void extend(weighing *job, const partial_set *set, const uint8_t *candidates, int32_t count, int64_t rest) {
  const pv_surrogate *surrogate = job->surrogate;
  if (set->weight > job->heaviest_weight) {
    job->heaviest_weight = set->weight;
    job->heaviest = set->members;
    job->search_until = pv_most(job->search_until, job->allowance - STEPS_FOR_HEAVIER);
  }
  for (int32_t i = 0; i < count && set->weight + rest > job->heaviest_weight && job->allowance > job->search_until;
       i++) {
    const pv_weighed_mode *mode = &surrogate->modes[candidates[i]];
    partial_set larger = {set->members | (pv_mode_set)1 << candidates[i], set->weight + mode->weight, {0}};
    for (int32_t r = 0; r < surrogate->resource_count; r++)
      larger.room[r] = set->room[r] - mode->demands[r];
    uint8_t others[PV_MOST_WEIGHED];
    int32_t kept = 0;
    int64_t weight = 0;
    for (int32_t k = i + 1; k < count; k++) {
      bool fitting = fits(surrogate, &larger, &surrogate->modes[candidates[k]]);
      others[kept] = candidates[k];
      kept += fitting;
      weight += fitting * surrogate->modes[candidates[k]].weight;
    }
    job->allowance -= 2 + count - i;
    extend(job, &larger, others, kept, weight);
    rest -= mode->weight;
  }
}

/* Weighs the modes by their prices, and looks for a set that passes the capacity. */
static bool find_heavy_set(weighing *job) {
  pv_surrogate *surrogate = job->surrogate;
  pv_keyed order[2 * PV_MOST_WEIGHED];
  int32_t count = 0;
  int64_t total = 0;
  for (int32_t i = 0; i < surrogate->count; i++) {
    pv_weighed_mode *mode = &surrogate->modes[i];
    double price = mode->duration > 0 ? fmin(fmax(job->simplex.prices[i], 0), 2) : 0;
    total += mode->weight = (int64_t)(price * PV_SURROGATE_CAPACITY + 1e-3);
    if (mode->weight > 0)
      order[count++] = (pv_keyed){-mode->weight, i};
  }
  pv_sort_keyed(order, order + count, count);
  uint8_t candidates[PV_MOST_WEIGHED];
  for (int32_t i = 0; i < count; i++)
    candidates[i] = (uint8_t)order[i].item;
  partial_set empty = {0};
  memcpy(empty.room, surrogate->capacities, sizeof empty.room);
  job->heaviest = 0;
  job->heaviest_weight = PV_SURROGATE_CAPACITY;
  job->search_until = 0;
  extend(job, &empty, candidates, count, total);
  return job->heaviest != 0;
}

/* Each of these three writes a column that is worth entering and returns its gain, or else returns 0. */

static double offer_set(weighing *job) {
  if (!find_heavy_set(job))
    return 0;
  double gain = -1;
  for (int32_t i = 0; i < job->surrogate->count; i++)
    if (job->heaviest >> i & 1) {
      job->simplex.column[i] = 1;
      gain += job->simplex.prices[i];
    }
  return gain;
}

static double offer_surplus(weighing *job) {
  const double *prices = job->simplex.prices;
  int32_t best = 0;
  for (int32_t row = 1; row < job->simplex.rows; row++)
    best = prices[row] < prices[best] ? row : best;
  if (prices[best] >= -tolerance)
    return 0;
  job->simplex.column[best] = -1;
  return -prices[best];
}

static double fraction_spent(const pv_surrogate *surrogate, int32_t mode, int32_t budget) {
  return (double)surrogate->modes[mode].spending[budget] / (double)pv_most(surrogate->budgets[budget], 1);
}

static double offer_mode(weighing *job) {
  const pv_surrogate *surrogate = job->surrogate;
  const double *prices = job->simplex.prices;
  int32_t best = -1;
  double most = tolerance;
  for (int32_t i = 0; i < surrogate->count; i++) {
    const pv_weighed_mode *mode = &surrogate->modes[i];
    double gain = prices[surrogate->count + mode->task] - prices[i] * (double)mode->duration / job->unit;
    for (int32_t b = 0; b < surrogate->budget_count; b++)
      gain -= prices[job->first_budget + b] * fraction_spent(surrogate, i, b);
    best = gain > most ? i : best;
    most = fmax(most, gain);
  }
  if (best < 0)
    return 0;
  job->simplex.column[best] = -(double)surrogate->modes[best].duration / job->unit;
  job->simplex.column[surrogate->count + surrogate->modes[best].task] = 1;
  for (int32_t b = 0; b < surrogate->budget_count; b++)
    job->simplex.column[job->first_budget + b] = -fraction_spent(surrogate, best, b);
  return most;
}

/* Slightly uneven bounds keep the method from stalling. Leaving a task out costs more than all the tasks in a row. */
static void set_rows(weighing *job) {
  int32_t count = job->surrogate->count;
  for (int32_t row = 0; row < job->simplex.rows; row++)
    if (row < count)
      pv_simplex_set_row(&job->simplex, row, 1e-6 * (1 + row * 37 % 101 / 101.0), 1);
    else
      pv_simplex_set_row(&job->simplex, row, row < job->first_budget ? 1 : -1, count + 1);
}

static void read_prices(const weighing *job) {
  pv_surrogate *surrogate = job->surrogate;
  surrogate->makespan = 0;
  for (int32_t row = surrogate->count; row < job->simplex.rows; row++)
    surrogate->makespan += job->simplex.prices[row] * (row < job->first_budget ? job->unit : -job->unit);
  for (int32_t b = 0; b < surrogate->budget_count; b++)
    surrogate->prices[b] =
        fmax(job->simplex.prices[job->first_budget + b], 0) * job->unit / (double)pv_most(surrogate->budgets[b], 1);
}

/* Returns whether it came to a search that was complete and found no heavy set. */
static bool optimise(weighing *job) {
  int32_t rows = job->simplex.rows;
  for (; job->allowance > 0; job->allowance -= rows + rows * rows / 32) {
    double gain = offer_surplus(job);
    gain = gain > 0 ? gain : offer_mode(job);
    gain = gain > 0 ? gain : offer_set(job);
    if (gain <= 0)
      return !job->heaviest && job->allowance > 0;
    if (!pv_simplex_enter(&job->simplex, gain))
      return false;
  }
  return false;
}

bool pv_weigh_modes(pv_surrogate *surrogate, int64_t *allowance, pv_memory *memory) {
  int32_t first_budget = surrogate->count + surrogate->modes[surrogate->count - 1].task + 1;
  int32_t rows = first_budget + surrogate->budget_count;
  weighing job = {.surrogate = surrogate,
                  .simplex = pv_new_simplex(rows, memory),
                  .first_budget = first_budget,
                  .unit = 1,
                  .allowance = *allowance};
  for (int32_t i = 0; i < surrogate->count; i++)
    job.unit = fmax(job.unit, (double)surrogate->modes[i].duration);
  set_rows(&job);
  bool is_proved = optimise(&job);
  read_prices(&job);
  *allowance = job.allowance;
  pv_release(memory, job.simplex.values);
  return is_proved;
}
