/* Lowering the resource that stands in for all of a project's resources and precedences. It is redundant, but its work
 * bounds the makespan where no real resource is full. Its time-table pays only where modes vary. Optional tasks, and
 * resources past the first few, are left out, which only weakens it. */
#include "engine/model/lowering/planner.h"
#include "engine/propagators/arithmetic.h"
#include "engine/scheduling/cumulative/cumulative.h"
#include "engine/scheduling/cumulative/surrogate.h"
#include "engine/support/integers.h"

#include <math.h>

enum { PRICE_BITS = 20 };
/* Easy projects pay for it too: about a millisecond, and more where it has modes to choose from. */
enum { LEAST_STEPS = 200000, STEPS_FOR_A_CHOICE = 30000 };

/* These keep every sum far within a variable's range. */
static const int64_t longest_horizon = INT64_C(1) << 32;
static const double most_worth = 0x1p46;

typedef struct project {
  pv_planner *planner;
  pv_surrogate surrogate;
  pv_user users[PV_MOST_WEIGHED];
  int64_t prices[PV_MOST_WEIGHED_RESOURCES]; /* of the budgets, in work, with PRICE_BITS after the point */
} project;

static bool gather_modes(project *whole) {
  const pv_planner *planner = whole->planner;
  pv_surrogate *surrogate = &whole->surrogate;
  for (int32_t t = 0, number = 0; t < planner->model->tasks.count; t++) {
    const pv_task *task = &planner->model->tasks.at[t];
    int32_t first = surrogate->count;
    for (int32_t m = 0; m < task->mode_count && !task->optional; m++) {
      if (pv_is_refuted(planner->space, planner->schedule->tasks[t].modes[m]))
        continue;
      if (surrogate->count == PV_MOST_WEIGHED || task->modes[m].duration > longest_horizon)
        return false;
      whole->users[surrogate->count] = (pv_user){t, m};
      surrogate->modes[surrogate->count++] = (pv_weighed_mode){.task = number, .duration = task->modes[m].duration};
    }
    number += surrogate->count > first;
  }
  for (int32_t i = 0; i < surrogate->count; i++)
    for (int32_t k = 0; k < surrogate->count; k++) {
      int32_t one = whole->users[i].task;
      int32_t other = whole->users[k].task;
      if (one == other || pv_must_precede(planner, one, other) || pv_must_precede(planner, other, one))
        surrogate->modes[i].apart |= (pv_mode_set)1 << k;
    }
  return surrogate->count > 0;
}

static void gather_resource(project *whole, int32_t resource) {
  pv_surrogate *surrogate = &whole->surrogate;
  const pv_resource *described = &whole->planner->model->resources.at[resource];
  const pv_demands *demands = &whole->planner->demands[resource];
  int32_t *count = described->is_budget ? &surrogate->budget_count : &surrogate->resource_count;
  if (*count == PV_MOST_WEIGHED_RESOURCES || demands->count == 0)
    return;
  (described->is_budget ? surrogate->budgets : surrogate->capacities)[*count] = described->capacity;
  for (int32_t k = 0; k < demands->count; k++)
    for (int32_t i = 0; i < surrogate->count; i++)
      if (whole->users[i].task == demands->at[k].user.task && whole->users[i].mode == demands->at[k].user.mode)
        (described->is_budget ? surrogate->modes[i].spending : surrogate->modes[i].demands)[*count] =
            demands->at[k].amount;
  ++*count;
}

static int64_t longest_path(const pv_planner *planner) {
  int64_t longest = 0;
  for (int32_t t = 0; t < planner->model->tasks.count; t++)
    longest = pv_most(longest, planner->heads[t] + pv_min(planner->space, planner->schedule->tasks[t].duration));
  return longest;
}

/* Rounded down, so that the parts of a budget are never worth more than the whole. */
static int64_t worth_of(const project *whole, const int64_t *amounts) {
  int64_t worth = 0;
  for (int32_t b = 0; b < whole->surrogate.budget_count; b++)
    worth += (int64_t)((__int128)whole->prices[b] * amounts[b] >> PRICE_BITS);
  return worth;
}

/* The weight, or else the cost, of the task whose modes begin at `*next`. Moves past them. */
static pv_var measure_task(const project *whole, int32_t *next, bool is_cost) {
  const pv_planner *planner = whole->planner;
  int32_t t = whole->users[*next].task;
  int32_t mode_count = planner->model->tasks.at[t].mode_count;
  int64_t *values = pv_scratch(planner->space, (size_t)mode_count, sizeof *values);
  memset(values, 0, (size_t)mode_count * sizeof *values);
  for (; *next < whole->surrogate.count && whole->users[*next].task == t; ++*next) {
    const pv_weighed_mode *mode = &whole->surrogate.modes[*next];
    values[whole->users[*next].mode] =
        is_cost ? mode->weight * mode->duration + worth_of(whole, mode->spending) : mode->weight;
  }
  return pv_by_mode(planner->space, &planner->schedule->tasks[t], mode_count, values, 0);
}

/* The work, and what is spent at the budgets' prices, are within the resource's time and what the budgets are worth. */
static void post_cost(project *whole) {
  const pv_surrogate *surrogate = &whole->surrogate;
  for (int32_t b = 0; b < surrogate->budget_count; b++) {
    double price = fmin(surrogate->prices[b] * PV_SURROGATE_CAPACITY, most_worth / ((double)surrogate->budgets[b] + 1));
    whole->prices[b] = (int64_t)fmin(ldexp(price, PRICE_BITS), 0x1p62);
  }
  pv_term terms[PV_MOST_WEIGHED + 1] = {{-PV_SURROGATE_CAPACITY, whole->planner->schedule->makespan}};
  int32_t count = 1;
  for (int32_t next = 0; next < surrogate->count;)
    terms[count++] = (pv_term){1, measure_task(whole, &next, true)};
  pv_post_linear(whole->planner->space, terms, count, PV_AT_MOST, worth_of(whole, surrogate->budgets), PV_TRUE,
                 PV_CONSISTENCY_BOUNDS);
}

static void post_resource(const project *whole) {
  pv_planner *planner = whole->planner;
  pv_claim *claims = pv_scratch(planner->space, (size_t)whole->surrogate.count, sizeof *claims);
  pv_user *users = pv_keep(planner->memory, (size_t)whole->surrogate.count, sizeof *users);
  int32_t count = 0;
  for (int32_t next = 0; next < whole->surrogate.count; count++) {
    users[count] = (pv_user){whole->users[next].task, -1};
    claims[count] = pv_claim_of(planner, users[count].task, measure_task(whole, &next, false));
  }
  pv_post_claims(planner, -1, claims, users, count, PV_SURROGATE_CAPACITY);
}

void pv_lower_surrogate(pv_planner *planner) {
  const pv_model *model = planner->model;
  if (!planner->shares_resources || model->horizon > longest_horizon)
    return;
  project *whole = memset(pv_scratch(planner->space, 1, sizeof *whole), 0, sizeof *whole);
  whole->planner = planner;
  if (!gather_modes(whole))
    return;
  for (int32_t r = 0; r < model->resources.count; r++)
    gather_resource(whole, r);
  int32_t choices = whole->surrogate.count - 1 - whole->surrogate.modes[whole->surrogate.count - 1].task;
  int64_t steps = LEAST_STEPS + (int64_t)STEPS_FOR_A_CHOICE * choices;
  if (!pv_weigh_modes(&whole->surrogate, &steps, planner->memory) ||
      whole->surrogate.makespan < (double)longest_path(planner) + 0.01)
    return;
  post_cost(whole);
  if (choices > 0)
    post_resource(whole);
}
