#include "engine/model/solving/listing.h"

#include "engine/model/lists/dispatch.h"
#include "engine/model/lists/mending.h"
#include "engine/model/lists/tying.h"

/* With fewer tasks, search finds a better first schedule soon enough. */
enum { FEWEST_TO_MEND = 500 };

void pv_offer_list_schedule(const pv_problem *problem, const pv_space *space, pv_board *board, pv_memory *memory) {
  pv_workload load;
  if (!pv_open_workload(&load, problem->model, memory))
    return;
  int64_t *latest_ends = pv_keep(memory, (size_t)load.count, sizeof *latest_ends);
  bool *barred = pv_keep(memory, (size_t)load.options.count, sizeof *barred);
  for (int32_t t = 0; t < load.count; t++) {
    const pv_task_variables *task = &problem->schedule.tasks[t];
    latest_ends[t] = pv_max(space, task->end);
    for (int32_t o = load.chores[t].first_option; o < load.chores[t + 1].first_option; o++) {
      int32_t mode = load.options.at[o].mode;
      barred[o] = pv_is_refuted(space, mode == PV_ABSENT ? pv_not(task->present) : task->modes[mode]);
    }
  }
  pv_booking *slots = pv_keep(memory, (size_t)load.count, sizeof *slots);
  if (!pv_dispatch(&load, latest_ends, barred, memory, slots) &&
      (load.count < FEWEST_TO_MEND || board->found > 0 ||
       !(pv_mend_slots(&load, memory, slots) || pv_tie_tasks(&load, memory, slots))))
    return;
  pv_solution solution = pv_new_solution(problem->model, memory);
  pv_solution_from_slots(&load, slots, &solution);
  pv_submit(board, &solution, pv_is_plain_schedule(problem->model) ? PV_SUBMIT_PLAIN : PV_SUBMIT_MAY_BE_WRONG, memory);
}
