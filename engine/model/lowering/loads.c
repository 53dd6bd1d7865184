/* Redundant bounds on the makespan from the work that resources must do: each resource's alone, where modes decide how
 * much that is, and all the machines' together. */
#include "engine/model/lowering/planner.h"
#include "engine/propagators/arithmetic.h"
#include "engine/support/integers.h"

/* Work that cannot be stated within this is left out, which only weakens the bound. */
static const int64_t most_work = INT64_C(1) << 58;

typedef struct load {
  PV_VECTOR(pv_term) terms;
  int64_t certain;    /* the work of tasks that have no choice */
  int64_t head, tail; /* the least time before any of the work, and after it */
} load;

static void add_work(pv_planner *planner, load *sum, pv_user user, int64_t amount) {
  pv_space *space = planner->space;
  pv_machine_task operation = pv_operation_of(planner, user);
  int64_t work = 0;
  if (pv_is_refuted(space, operation.presence) || __builtin_mul_overflow(operation.duration, amount, &work) ||
      work > most_work - sum->certain)
    return;
  sum->head = pv_least(sum->head, planner->heads[user.task]);
  sum->tail = pv_least(sum->tail, planner->tails[user.task]);
  if (pv_holds(space, operation.presence))
    sum->certain += work;
  else
    PV_PUSH(planner->memory, sum->terms, (pv_term){work, pv_as_int(space, operation.presence)});
}

/* capacity * (makespan - head - tail) >= work, if there is sure to be some work. */
static void post_load(pv_planner *planner, load *sum, int64_t capacity) {
  if (capacity > 0 && capacity <= most_work / (planner->model->horizon + 1) && sum->head != INT64_MAX) {
    int64_t idle = sum->certain > 0 ? pv_least(sum->head + sum->tail, planner->model->horizon) : 0;
    PV_PUSH(planner->memory, sum->terms, (pv_term){-capacity, planner->schedule->makespan});
    pv_post_linear(planner->space, sum->terms.at, sum->terms.count, PV_AT_MOST, -sum->certain - capacity * idle,
                   PV_TRUE, PV_CONSISTENCY_BOUNDS);
  }
  pv_release(planner->memory, sum->terms.at);
}

static bool counts_as_machine(const pv_resource *resource) {
  return !resource->is_budget && resource->capacity == 1;
}

/* A task's work counts once, whichever machine it is on. */
static void bound_all_machines(pv_planner *planner) {
  const pv_model *model = planner->model;
  int64_t machines = 0;
  for (int32_t r = 0; r < model->resources.count; r++)
    machines += counts_as_machine(&model->resources.at[r]) && planner->demands[r].count > 0;
  load sum = {.head = INT64_MAX, .tail = INT64_MAX};
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    int64_t *works = pv_scratch(planner->space, (size_t)task->mode_count, sizeof *works);
    for (int32_t m = 0; m < task->mode_count; m++) {
      const pv_mode *mode = &task->modes[m];
      works[m] = 0;
      for (int32_t u = 0; u < mode->use_count; u++)
        if (mode->uses[u].amount > 0 && counts_as_machine(&model->resources.at[mode->uses[u].resource]))
          works[m] = mode->duration;
    }
    pv_var work = pv_by_mode(planner->space, &planner->schedule->tasks[t], task->mode_count, works, 0);
    PV_PUSH(planner->memory, sum.terms, (pv_term){1, work});
  }
  sum.head = sum.tail = 0;
  post_load(planner, &sum, machines);
}

void pv_bound_loads(pv_planner *planner) {
  const pv_model *model = planner->model;
  bool has_choices = false;
  for (int32_t r = 0; r < model->resources.count; r++) {
    const pv_demands *demands = &planner->demands[r];
    load sum = {.head = INT64_MAX, .tail = INT64_MAX};
    for (int32_t i = 0; i < demands->count && !model->resources.at[r].is_budget; i++)
      add_work(planner, &sum, demands->at[i].user, demands->at[i].amount);
    has_choices |= sum.terms.count > 0 && counts_as_machine(&model->resources.at[r]);
    post_load(planner, &sum, model->resources.at[r].capacity);
  }
  if (has_choices)
    bound_all_machines(planner);
  pv_lower_surrogate(planner);
}
