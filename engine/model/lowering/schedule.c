/* A lowered schedule as a whole: making it, steering search over it, and reading it back. */
#include "engine/model/lowering/planner.h"

bool pv_lower_schedule(pv_schedule *schedule, const pv_model *model, pv_space *space, pv_memory *memory) {
  *schedule = (pv_schedule){.model = model, .orders_suffice = true};
  if (model->tasks.count == 0)
    return true;
  bool has_makespan = pv_model_mentions(model, PV_OP_MAKESPAN);
  pv_planner planner = {.schedule = schedule, .model = model, .space = space, .memory = memory};
  if (has_makespan)
    schedule->makespan = pv_new_int(space, 0, model->horizon);
  if (!pv_lower_tasks(&planner))
    return false;
  pv_lower_precedences(&planner);
  if (!pv_lower_resources(&planner))
    return false;
  if (has_makespan && !model->is_relaxed)
    pv_bound_loads(&planner);
  for (int32_t r = 0; r < model->resources.count; r++)
    pv_release(memory, planner.demands[r].at);
  pv_release(memory, planner.orders.entries.at);
  pv_release(memory, planner.successors);
  pv_release(memory, planner.heads);
  return true;
}

bool pv_earlier_is_no_worse(const pv_model *model) {
  for (int32_t i = 0; i < model->objectives.count; i++)
    if (model->objectives.at[i].expression->trend & (model->objectives.at[i].maximize ? PV_RISES : PV_FALLS))
      return false;
  return true;
}

bool pv_is_regular_schedule(const pv_model *model) {
  return pv_earlier_is_no_worse(model) && model->tasks.count > 0 && model->objectives.count > 0 &&
         model->value_count == 0 && model->constraints.count == 0 && model->phases.count == 0;
}

bool pv_is_plain_schedule(const pv_model *model) {
  return pv_is_regular_schedule(model) && model->objectives.count == 1 &&
         model->objectives.at[0].expression->op == PV_OP_MAKESPAN;
}

bool pv_bounds_shift(const pv_model *model) {
  enum { MOST_TASKS = 1000 };
  return model->hint.tasks && pv_model_mentions(model, PV_OP_TOTAL_SHIFT) && model->tasks.count > 0 &&
         model->tasks.count <= MOST_TASKS;
}

/* Modes come before times, and each mode is tried before it is ruled out. */
static void branch_on_modes(const pv_schedule *schedule, pv_search *search) {
  const pv_model *model = schedule->model;
  size_t total = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    total += (size_t)model->tasks.at[t].mode_count;
  pv_var *choices = pv_scratch(search->space, total, sizeof *choices);
  int32_t count = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    for (int32_t m = 0; m < model->tasks.at[t].mode_count; m++)
      if (pv_is_open(search->space, schedule->tasks[t].modes[m])) {
        choices[count] = pv_witness(pv_not(schedule->tasks[t].modes[m]));
        pv_search_rank(search, choices[count++]);
      }
  pv_search_fall_back_on(search, choices, count);
}

void pv_direct_schedule_search(const pv_schedule *schedule, pv_search *search) {
  branch_on_modes(schedule, search);
  search->scouts = schedule->model->tasks.count > 0 && search->goals.count > 0;
  search->leaves_times = schedule->model->tasks.count > 0 && schedule->orders_suffice;
  /* A start is in most failures, but an order that is in fewer says more. So does a constraint's Boolean. */
  if (schedule->orders.count > 0 || (schedule->model->tasks.count > 0 && schedule->model->constraints.count > 0))
    search->space->activity.integer_weight = 0.3;
  for (int32_t i = 0; i < schedule->orders.count; i++)
    pv_search_rank(search, pv_witness(schedule->orders.at[i].literal));
  for (int32_t t = 0; t < schedule->model->tasks.count && !schedule->orders_suffice; t++)
    pv_search_rank(search, schedule->tasks[t].start);
}

static void aim(pv_search *search, pv_literal literal, bool truth) {
  if (literal.index >= 2)
    pv_search_aim(search, pv_witness(literal), truth);
}

static bool is_placed(const pv_solution *solution, pv_user user) {
  const pv_placement *placement = &solution->tasks[user.task];
  return placement->present && (user.mode < 0 || placement->mode == user.mode);
}

void pv_aim_at_schedule(const pv_schedule *schedule, pv_search *search, const pv_solution *solution) {
  for (int32_t t = 0; t < schedule->model->tasks.count; t++) {
    const pv_placement *placement = &solution->tasks[t];
    if (placement->present && placement->start != PV_NOT_GIVEN)
      pv_search_aim(search, schedule->tasks[t].start, placement->start);
    for (int32_t m = 0; m < schedule->model->tasks.at[t].mode_count && (placement->mode >= 0 || !placement->present);
         m++)
      aim(search, schedule->tasks[t].modes[m], is_placed(solution, (pv_user){t, m}));
  }
  for (int32_t i = 0; i < schedule->orders.count; i++) {
    const pv_order *order = &schedule->orders.at[i];
    int64_t first = solution->tasks[order->first.task].start;
    int64_t second = solution->tasks[order->second.task].start;
    if (first != PV_NOT_GIVEN && second != PV_NOT_GIVEN)
      aim(search, order->literal,
          first <= second && is_placed(solution, order->first) && is_placed(solution, order->second));
  }
}

void pv_read_schedule(const pv_schedule *schedule, const pv_space *space, pv_solution *solution) {
  for (int32_t t = 0; t < schedule->model->tasks.count; t++) {
    const pv_task_variables *task = &schedule->tasks[t];
    int32_t mode = 0;
    while (mode < schedule->model->tasks.at[t].mode_count && !pv_holds(space, task->modes[mode]))
      mode++;
    solution->tasks[t] = pv_holds(space, task->present)
                             ? (pv_placement){pv_min(space, task->start), pv_min(space, task->end), mode, true}
                             : (pv_placement){0};
  }
}
