#include "engine/model/lowering/schedule.h"

#include "engine/propagators/arithmetic.h"
#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/support/integers.h"

/* Past this many pairs in all, every machine orders its pairs only as search needs them. */
enum { MOST_PAIRS = 200000 };

typedef struct lowering {
  pv_schedule *schedule;
  const pv_model *model;
  pv_space *space;
  pv_memory *memory;
  pv_table shared_orders; /* of tasks that use several resources */
} lowering;

typedef PV_VECTOR(int32_t) task_list;

static int64_t duration_of(const pv_model *model, int32_t task) {
  return model->tasks.at[task].modes[0].duration;
}

static void lower_tasks(lowering *lower) {
  const pv_model *model = lower->model;
  pv_schedule *schedule = lower->schedule;
  int64_t horizon = model->horizon;
  schedule->makespan = model->tasks.count > 0 ? pv_new_int(lower->space, 0, horizon) : pv_constant(0);
  schedule->starts = pv_keep(lower->memory, (size_t)model->tasks.count, sizeof(pv_var));
  schedule->ends = pv_keep(lower->memory, (size_t)model->tasks.count, sizeof(pv_var));
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    schedule->starts[t] =
        pv_new_int(lower->space, task->release, pv_least(task->deadline, horizon) - duration_of(model, t));
    schedule->ends[t] = pv_shift(schedule->starts[t], duration_of(model, t));
  }
}

/* Only a task with no successor needs to bound the makespan. Tasks of no length may follow each other in a circle, so
 * they do not count as successors. */
static void lower_precedences(lowering *lower) {
  const pv_model *model = lower->model;
  const pv_schedule *schedule = lower->schedule;
  bool *followed = pv_allocate(lower->memory, (size_t)model->tasks.count, sizeof *followed);
  for (int32_t i = 0; i < model->precedences.count; i++) {
    pv_precedence precedence = model->precedences.at[i];
    pv_post_difference(lower->space, schedule->ends[precedence.before], schedule->starts[precedence.after], PV_TRUE);
    followed[precedence.before] |= duration_of(model, precedence.after) > 0;
  }
  pv_var *last_ends = pv_scratch(lower->space, (size_t)model->tasks.count, sizeof *last_ends);
  int32_t count = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (!followed[t]) {
      last_ends[count++] = schedule->ends[t];
      pv_post_difference(lower->space, schedule->ends[t], schedule->makespan, PV_TRUE);
    }
  /* Where it is only minimised, it is enough that nothing ends after it. */
  if (count > 0 && !pv_is_plain_schedule(model))
    pv_post_maximum(lower->space, last_ends, count, schedule->makespan);
  pv_release(lower->memory, followed);
}

static task_list *find_users(lowering *lower) {
  const pv_model *model = lower->model;
  task_list *users = pv_keep(lower->memory, (size_t)model->resources.count, sizeof *users);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_mode *mode = &model->tasks.at[t].modes[0];
    for (int32_t u = 0; u < mode->use_count && mode->duration > 0; u++) {
      pv_use use = mode->uses[u];
      if (use.amount > model->resources.at[use.resource].capacity)
        pv_fail(lower->space, PV_UNEXPLAINED);
      else if (use.amount > 0)
        PV_PUSH(lower->memory, users[use.resource], t);
    }
  }
  return users;
}

static pv_literal order_of(lowering *lower, int32_t first, int32_t second) {
  const pv_task *tasks = lower->model->tasks.at;
  bool may_meet_again = tasks[first].modes[0].use_count > 1 && tasks[second].modes[0].use_count > 1;
  pv_tuple key = {first, second, 0, 0};
  int32_t known = may_meet_again ? pv_table_get(&lower->shared_orders, key) : 0;
  if (known)
    return pv_side_literal(known);
  pv_literal literal = pv_new_bool(lower->space);
  PV_PUSH(lower->memory, lower->schedule->orders, (pv_order){literal, first, second});
  if (may_meet_again)
    pv_table_put(&lower->shared_orders, lower->memory, key, literal.index);
  return literal;
}

static const pv_literal *order_matrix(lowering *lower, task_list users) {
  pv_literal *before = pv_scratch(lower->space, (size_t)users.count * (size_t)users.count, sizeof *before);
  for (int32_t i = 0; i < users.count; i++)
    for (int32_t j = i + 1; j < users.count; j++) {
      before[i * users.count + j] = order_of(lower, users.at[i], users.at[j]);
      before[j * users.count + i] = pv_not(before[i * users.count + j]);
    }
  return before;
}

static void lower_machine(lowering *lower, int32_t resource, task_list users, bool paired) {
  pv_space *space = lower->space;
  pv_region_mark mark = space->scheduler.scratch.top;
  pv_operation *operations = pv_scratch(space, (size_t)users.count, sizeof *operations);
  for (int32_t i = 0; i < users.count; i++) {
    int32_t t = users.at[i];
    operations[i] = (pv_operation){lower->schedule->starts[t], lower->schedule->ends[t], duration_of(lower->model, t)};
  }
  const pv_propagator *posted = paired
                                    ? pv_post_paired_machine(space, operations, users.count, order_matrix(lower, users),
                                                             lower->model->options.vector_path)
                                    : pv_post_large_machine(space, operations, users.count);
  PV_PUSH(lower->memory, lower->schedule->resources,
          (pv_posted_resource){((const pv_record *)posted)->id, resource, users.at});
  space->scheduler.scratch.top = mark;
}

static bool lower_resources(lowering *lower) {
  const task_list *users = find_users(lower);
  int64_t pairs = 0;
  for (int32_t r = 0; r < lower->model->resources.count; r++)
    if (users[r].count <= PV_MOST_PAIRED)
      pairs += users[r].count * (users[r].count - 1) / 2;
  for (int32_t r = 0; r < lower->model->resources.count; r++) {
    if (pv_should_stop(lower->space, 16 * (int64_t)users[r].count))
      return false;
    if (users[r].count > 1)
      lower_machine(lower, r, users[r], users[r].count <= PV_MOST_PAIRED && pairs <= MOST_PAIRS);
  }
  return true;
}

bool pv_lower_schedule(pv_schedule *schedule, const pv_model *model, pv_space *space, pv_memory *memory) {
  *schedule = (pv_schedule){.model = model};
  lowering lower = {.schedule = schedule, .model = model, .space = space, .memory = memory};
  lower_tasks(&lower);
  lower_precedences(&lower);
  bool finished = lower_resources(&lower);
  pv_release(memory, lower.shared_orders.entries.at);
  return finished;
}

bool pv_is_plain_schedule(const pv_model *model) {
  const pv_objective *objective = model->objectives.at;
  return model->tasks.count > 0 && model->value_count == 0 && model->constraints.count == 0 &&
         model->phases.count == 0 && model->objectives.count == 1 && objective->expression->op == PV_OP_MAKESPAN &&
         !objective->maximize;
}

pv_var pv_task_term(const pv_schedule *schedule, const pv_expression *term) {
  if (term->op == PV_OP_MAKESPAN)
    return schedule->makespan;
  int32_t task = (int32_t)term->items[0]->value;
  switch (term->op) {
  case PV_OP_START:
    return schedule->starts[task];
  case PV_OP_END:
    return schedule->ends[task];
  case PV_OP_DURATION:
    return pv_constant(duration_of(schedule->model, task));
  default:
    return pv_constant(term->op == PV_OP_PRESENT);
  }
}

void pv_rank_schedule(const pv_schedule *schedule, pv_search *search) {
  for (int32_t i = 0; i < schedule->orders.count; i++)
    pv_search_rank(search, pv_witness(schedule->orders.at[i].literal));
}

void pv_aim_at_schedule(const pv_schedule *schedule, pv_search *search, const pv_solution *solution) {
  for (int32_t t = 0; t < schedule->model->tasks.count; t++)
    if (solution->tasks[t].start != PV_NOT_GIVEN)
      pv_search_aim(search, schedule->starts[t], solution->tasks[t].start);
  for (int32_t i = 0; i < schedule->orders.count; i++) {
    const pv_order *order = &schedule->orders.at[i];
    int64_t first = solution->tasks[order->first].start;
    int64_t second = solution->tasks[order->second].start;
    if (first != PV_NOT_GIVEN && second != PV_NOT_GIVEN)
      pv_search_aim(search, pv_witness(order->literal), first <= second);
  }
}

void pv_read_schedule(const pv_schedule *schedule, const pv_space *space, pv_solution *solution) {
  for (int32_t t = 0; t < schedule->model->tasks.count; t++)
    solution->tasks[t] = (pv_placement){pv_min(space, schedule->starts[t]), pv_min(space, schedule->ends[t]), 0, true};
}
