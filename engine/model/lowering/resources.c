/* Lowering resources: budgets, machines, and those that tasks share. */
#include "engine/model/lowering/planner.h"
#include "engine/propagators/arithmetic.h"
#include "engine/scheduling/cumulative/cumulative.h"
#include "engine/support/integers.h"

/* Past this many pairs in all, every machine orders its pairs only as search needs them. */
enum { MOST_PAIRS = 200000 };

static void gather_demands(pv_planner *planner) {
  const pv_model *model = planner->model;
  planner->demands = pv_keep(planner->memory, (size_t)model->resources.count, sizeof *planner->demands);
  for (int32_t t = 0; t < model->tasks.count; t++)
    for (int32_t m = 0; m < model->tasks.at[t].mode_count; m++) {
      const pv_mode *mode = &model->tasks.at[t].modes[m];
      for (int32_t u = 0; u < mode->use_count; u++) {
        pv_use use = mode->uses[u];
        const pv_resource *resource = &model->resources.at[use.resource];
        if (use.amount == 0 || (mode->duration == 0 && !resource->is_budget))
          continue;
        if (use.amount > resource->capacity)
          pv_tell(planner->space, pv_not(planner->schedule->tasks[t].modes[m]), PV_UNEXPLAINED);
        else
          PV_PUSH(planner->memory, planner->demands[use.resource], (pv_demand){{t, m}, use.amount});
      }
    }
}

/* What the task of the demand at `*next` takes, by its mode. Moves past its demands. */
static pv_var amount_of(pv_planner *planner, const pv_demands *demands, int32_t *next, bool zero_if_absent) {
  int32_t t = demands->at[*next].user.task;
  int32_t mode_count = planner->model->tasks.at[t].mode_count;
  int64_t *amounts = pv_scratch(planner->space, (size_t)mode_count, sizeof *amounts);
  int64_t otherwise = zero_if_absent ? 0 : demands->at[*next].amount;
  memset(amounts, 0, (size_t)mode_count * sizeof *amounts);
  for (; *next < demands->count && demands->at[*next].user.task == t; ++*next)
    amounts[demands->at[*next].user.mode] = demands->at[*next].amount;
  return pv_by_mode(planner->space, &planner->schedule->tasks[t], mode_count, amounts, otherwise);
}

static void lower_budget(pv_planner *planner, int32_t resource) {
  const pv_demands *demands = &planner->demands[resource];
  pv_term *terms = pv_scratch(planner->space, (size_t)demands->count, sizeof *terms);
  int32_t count = 0;
  for (int32_t next = 0; next < demands->count;)
    terms[count++] = (pv_term){1, amount_of(planner, demands, &next, true)};
  pv_post_linear(planner->space, terms, count, PV_AT_MOST, planner->model->resources.at[resource].capacity, PV_TRUE,
                 PV_CONSISTENCY_DEFAULT);
}

/* How long it holds its resources, pauses included. */
static pv_var length_of(pv_planner *planner, int32_t t) {
  pv_space *space = planner->space;
  const pv_task_variables *task = &planner->schedule->tasks[t];
  if (!planner->model->tasks.at[t].pausable || task->start.index == task->end.index)
    return task->duration;
  pv_var length =
      pv_new_int(space, pv_min(space, task->duration), pv_max(space, task->end) - pv_min(space, task->start));
  pv_post_linear(space, (pv_term[]){{1, task->start}, {1, length}, {-1, task->end}}, 3, PV_EQUAL, 0, PV_TRUE,
                 PV_CONSISTENCY_BOUNDS);
  return length;
}

pv_claim pv_claim_of(pv_planner *planner, int32_t task, pv_var demand) {
  const pv_task_variables *variables = &planner->schedule->tasks[task];
  return (pv_claim){variables->start, variables->end, length_of(planner, task), demand, variables->present};
}

void pv_post_claims(pv_planner *planner, int32_t resource, const pv_claim *claims, const pv_user *users, int32_t count,
                    int64_t capacity) {
  const pv_propagator *posted = pv_post_cumulative_resource(planner->space, claims, count, pv_constant(capacity));
  if (!posted)
    return;
  planner->schedule->orders_suffice = false;
  planner->shares_resources = true;
  PV_PUSH(planner->memory, planner->schedule->resources,
          (pv_posted_resource){((const pv_record *)posted)->id, resource, users});
}

static void lower_shared(pv_planner *planner, int32_t resource) {
  const pv_demands *demands = &planner->demands[resource];
  pv_claim *claims = pv_scratch(planner->space, (size_t)demands->count, sizeof *claims);
  pv_user *users = pv_keep(planner->memory, (size_t)demands->count, sizeof *users);
  int32_t count = 0;
  for (int32_t next = 0; next < demands->count; count++) {
    users[count] = (pv_user){demands->at[next].user.task, -1};
    claims[count] = pv_claim_of(planner, users[count].task, amount_of(planner, demands, &next, false));
  }
  pv_post_claims(planner, resource, claims, users, count, planner->model->resources.at[resource].capacity);
}

/* Whether no two of its demands fit together. */
static bool is_machine(const pv_planner *planner, int32_t resource) {
  const pv_demands *demands = &planner->demands[resource];
  int64_t least[2] = {PV_MAX_VALUE, PV_MAX_VALUE};
  for (int32_t i = 0; i < demands->count; i++) {
    least[1] = pv_least(least[1], pv_most(least[0], demands->at[i].amount));
    least[0] = pv_least(least[0], demands->at[i].amount);
  }
  const pv_resource *described = &planner->model->resources.at[resource];
  return !described->is_budget && least[0] + least[1] > described->capacity;
}

static void lower_exclusive(pv_planner *planner, int32_t resource) {
  const pv_demands *demands = &planner->demands[resource];
  pv_user *users = pv_keep(planner->memory, (size_t)demands->count, sizeof *users);
  for (int32_t i = 0; i < demands->count; i++) {
    users[i] = demands->at[i].user;
    if (planner->model->tasks.at[users[i].task].mode_count == 1)
      users[i].mode = -1;
  }
  if (demands->count > 1)
    pv_lower_machine(planner, resource, users, demands->count);
}

static void lower_total_setup(pv_planner *planner) {
  int32_t count = planner->setup_totals.count;
  pv_term *terms = pv_scratch(planner->space, (size_t)count + 1, sizeof *terms);
  int64_t most = 0;
  for (int32_t i = 0; i < count; i++) {
    terms[i] = (pv_term){1, planner->setup_totals.at[i]};
    most = pv_least(most + pv_max(planner->space, terms[i].variable), PV_MAX_VALUE);
  }
  if (most == 0)
    return;
  terms[count] = (pv_term){-1, planner->schedule->total_setup = pv_new_int(planner->space, 0, most)};
  pv_post_linear(planner->space, terms, count + 1, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_BOUNDS);
}

static bool lower_budgets_alone(pv_planner *planner) {
  for (int32_t r = 0; r < planner->model->resources.count; r++)
    if (planner->model->resources.at[r].is_budget)
      lower_budget(planner, r);
  planner->schedule->total_setup = pv_constant(0);
  return true;
}

bool pv_lower_resources(pv_planner *planner) {
  const pv_model *model = planner->model;
  gather_demands(planner);
  if (model->is_relaxed)
    return lower_budgets_alone(planner);
  int64_t pairs = 0;
  for (int32_t r = 0; r < model->resources.count; r++) {
    int64_t count = planner->demands[r].count;
    pairs += count <= PV_MOST_PAIRED && is_machine(planner, r) ? count * (count - 1) / 2 : 0;
  }
  bool *is_shared = pv_keep(planner->memory, (size_t)model->resources.count, sizeof *is_shared);
  planner->spare_pairs = pairs <= MOST_PAIRS ? MOST_PAIRS : 0;
  for (int32_t r = 0; r < model->resources.count; r++) {
    pv_region_mark mark = planner->space->scheduler.scratch.top;
    if (pv_should_stop(planner->space, 16 * (int64_t)planner->demands[r].count))
      return false;
    is_shared[r] = !model->resources.at[r].is_budget && !is_machine(planner, r);
    if (model->resources.at[r].is_budget)
      lower_budget(planner, r);
    else if (is_shared[r])
      lower_shared(planner, r);
    else
      lower_exclusive(planner, r);
    planner->space->scheduler.scratch.top = mark;
  }
  pv_lower_exclusions(planner, is_shared);
  lower_total_setup(planner);
  return true;
}
