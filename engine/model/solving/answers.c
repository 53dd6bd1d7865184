/* What a solve's client tells it between steps. */
#include "engine/model/solving/state.h"
#include "engine/support/clock.h"
#include "engine/support/integers.h"

#include <math.h>

bool pv_solver_is_waiting(const pv_solver *solver) {
  return solver->waiting_for && !solver->cancelled;
}

void pv_solver_allow(pv_solver *solver, int64_t count) {
  if (count <= 0)
    return;
  if (solver->allowance == 0)
    solver->waiting_for = NULL;
  solver->allowance += pv_least(count, PV_UNLIMITED - solver->allowance);
}

pv_decision_outcome pv_solver_decide(pv_solver *solver, pv_decision decision) {
  pv_team *team = &solver->team;
  if (solver->model->strategy != PV_STRATEGY_GUIDED || team->unguided || solver->stage == PV_SOLVE_FINISHED)
    return PV_DECISION_STALE;
  if (decision.kind == PV_DECIDE_AUTO) {
    team->unguided = true;
  } else if (!solver->asks || decision.suggestion != solver->suggestions) {
    return PV_DECISION_STALE;
  } else if (decision.kind == PV_DECIDE_ALTERNATIVE &&
             (decision.alternative < 0 || decision.alternative >= solver->report.suggestion.alternative_count)) {
    return PV_DECISION_NO_SUCH_ALTERNATIVE;
  } else {
    team->decision = decision;
    team->has_decision = true;
  }
  if (solver->asks)
    solver->waiting_for = NULL;
  solver->asks = false;
  return PV_DECISION_TAKEN;
}

/* Only time since the last step is excused, and only once, so the clock never runs backwards. A solve that the time
 * limit has interrupted cannot go on. */
void pv_solver_excuse(pv_solver *solver, double seconds) {
  if (solver->replanner)
    pv_replanner_excuse(solver->replanner, seconds);
  seconds = fmin(seconds, pv_now() - solver->stepped_at);
  if (solver->stage == PV_SOLVE_NEW || seconds <= 0 ||
      solver->result.statistics.seconds >= solver->model->options.time_limit)
    return;
  solver->began += seconds;
  solver->stepped_at += seconds;
  solver->graced_at += seconds;
  solver->next_progress += seconds;
  if (solver->board.model)
    pv_board_excuse(&solver->board, seconds);
}

void pv_solver_cancel(pv_solver *solver) {
  if (solver->replanner)
    pv_replanner_cancel(solver->replanner);
  solver->cancelled = true;
  solver->recalled = true;
}
