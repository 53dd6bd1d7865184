/* Threads that are lent to a solve. */
#include "engine/model/solving/state.h"
#include "engine/model/solving/strategy.h"
#include "engine/support/clock.h"

#include <math.h>
#include <time.h>

enum { RECALL_POLL_NS = 20000 };

/* An assistant counts itself before it looks at the flag, so either it sees the flag or this sees it. */
void pv_recall_assistants(pv_solver *solver) {
  solver->recalled = true;
  while (solver->assistants > 0)
    nanosleep(&(struct timespec){.tv_nsec = RECALL_POLL_NS}, NULL);
}

static bool has_work(pv_solver *solver) {
  pv_team *team = &solver->team;
  return !solver->recalled && !solver->cancelled && solver->stage == PV_SOLVE_WORKING && solver->allowance > 0 &&
         team->shares && team->state == PV_TEAM_WORKING && team->failures < solver->model->options.failure_limit &&
         pv_board_has_room(&solver->board);
}

/* The time limit can move, so assistants leave it to the steps, which recall them. */
pv_assistance pv_solver_assist(pv_solver *solver, double until) {
  if (solver->replanner)
    return pv_replanner_assist(solver->replanner, until);
  const pv_model *model = solver->model;
  pv_strategy last = model->strategy != PV_STRATEGY_GUIDED ? model->strategy : PV_STRATEGY_AUTO;
  if (solver->is_hub || !pv_can_use_threads(model, last) || solver->stage == PV_SOLVE_FINISHED || solver->cancelled)
    return PV_ASSIST_NEVER;
  pv_memory memory = {.budget = &solver->budget};
  solver->assistants++;
  bool busy = has_work(solver);
  while (busy) {
    pv_team_turn(&solver->team, (pv_turn){.limits = {&solver->recalled, INFINITY, until}, .memory = &memory});
    pv_memory_clear(&memory);
    busy = has_work(solver);
    if (pv_now() >= until)
      break;
  }
  solver->assistants--;
  return busy ? PV_ASSIST_AGAIN : PV_ASSIST_LATER;
}
