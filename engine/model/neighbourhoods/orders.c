/* Holding tasks to their modes and their order, but not their times.
 *
 * On each resource, a task takes its units from tasks that had ended when it started, and must follow those. That is a
 * chain on a machine, and on a shared resource a partial order within which no times exceed the capacity. */
#include "engine/model/neighbourhoods/neighbourhood.h"
#include "engine/support/integers.h"

/* Units of a resource that a task was the last to use. */
typedef struct holding {
  int32_t task;
  int64_t amount;
} holding;

typedef struct ledger {
  PV_VECTOR(holding) holdings; /* in order of start */
  int64_t used;                /* units that some task has had */
} ledger;

/* A task looks so far back for units. One that finds too few is only held less tightly. */
enum { MOST_HOLDINGS_READ = 256 };

static void take_units(const pv_neighbourhood *around, pv_space *space, ledger *book, int32_t task, pv_use use) {
  const pv_task_variables *variables = around->problem->schedule.tasks;
  const pv_placement *placed = around->centre.tasks;
  int64_t fresh = pv_least(use.amount, around->problem->model->resources.at[use.resource].capacity - book->used);
  int64_t lacking = use.amount - fresh;
  book->used += fresh;
  int32_t first = (int32_t)pv_most(0, book->holdings.count - MOST_HOLDINGS_READ);
  int32_t kept = first;
  for (int32_t i = first; i < book->holdings.count; i++) {
    holding giver = book->holdings.at[i];
    if (lacking > 0 && placed[giver.task].end <= placed[task].start) {
      int64_t given = pv_least(lacking, giver.amount);
      lacking -= given;
      giver.amount -= given;
      pv_post_difference(space, variables[giver.task].end, variables[task].start, PV_TRUE);
    }
    if (giver.amount > 0)
      book->holdings.at[kept++] = giver;
  }
  space->scheduler.work += 4 + (kept - first) / 4;
  book->holdings.count = kept;
  PV_PUSH(&space->memory, book->holdings, (holding){task, use.amount});
}

static bool is_held(const pv_neighbourhood *around, pv_user user) {
  const pv_placement *placed = &around->centre.tasks[user.task];
  return !around->free_tasks[user.task] && placed->present && (user.mode < 0 || user.mode == placed->mode);
}

static void hold_order_booleans(const pv_neighbourhood *around, pv_space *space) {
  const pv_schedule *schedule = &around->problem->schedule;
  for (int32_t i = 0; i < schedule->orders.count; i++) {
    const pv_order *order = &schedule->orders.at[i];
    if (!is_held(around, order->first) || !is_held(around, order->second))
      continue;
    bool in_order = around->centre.tasks[order->first.task].end <= around->centre.tasks[order->second.task].start;
    pv_tell(space, in_order ? order->literal : pv_not(order->literal), PV_UNEXPLAINED);
  }
}

/* With general constraints the model's horizon may be vast, and bounds that chase each other would run to it. */
static void limit_times(const pv_neighbourhood *around, pv_space *space) {
  int32_t count = around->problem->model->tasks.count;
  int64_t last = 0;
  for (int32_t t = 0; t < count; t++)
    last = pv_most(last, around->centre.tasks[t].present ? around->centre.tasks[t].end : 0);
  for (int32_t t = 0; t < count; t++) {
    pv_var end = around->problem->schedule.tasks[t].end;
    pv_tell(space, pv_at_most(end, pv_most(last, pv_min(space, end)) + around->reach), PV_UNEXPLAINED);
  }
}

void pv_hold_tasks(const pv_neighbourhood *around, pv_space *space) {
  const pv_model *model = around->problem->model;
  limit_times(around, space);
  ledger *books = pv_keep(&space->memory, (size_t)model->resources.count, sizeof *books);
  for (int32_t i = 0; i < model->tasks.count && !space->failed; i++) {
    int32_t t = around->timeline[i].task;
    const pv_placement *placed = &around->centre.tasks[t];
    const pv_task_variables *task = &around->problem->schedule.tasks[t];
    if (around->free_tasks[t])
      continue;
    pv_tell(space, placed->present ? task->modes[placed->mode] : pv_not(task->present), PV_UNEXPLAINED);
    if (!placed->present || placed->end == placed->start)
      continue;
    const pv_mode *mode = &model->tasks.at[t].modes[placed->mode];
    for (int32_t u = 0; u < mode->use_count; u++)
      if (mode->uses[u].amount > 0 && !model->resources.at[mode->uses[u].resource].is_budget)
        take_units(around, space, &books[mode->uses[u].resource], t, mode->uses[u]);
  }
  hold_order_booleans(around, space);
}
