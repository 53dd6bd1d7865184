/* Going on with a solve that another solver began. */
#include "engine/model/solving/state.h"
#include "engine/model/solving/strategy.h"

#include <math.h>

pv_checkpoint pv_solver_checkpoint(const pv_solver *solver) {
  const pv_result *result = pv_solver_result(solver);
  return (pv_checkpoint){.statistics = result->statistics,
                         .stalled = solver->stalled,
                         .solution_count = result->solution_count,
                         .objective = result->objective,
                         .bound = result->bound,
                         .suggestions = solver->suggestions,
                         .allowance = solver->model->options.on_demand ? solver->allowance : 0,
                         .unguided = solver->team.unguided,
                         .landmark = solver->landmark};
}

typedef struct reminder {
  pv_solver *solver;
  const pv_solution *solution;
} reminder;

static void inherit(void *context) {
  const reminder *job = context;
  job->solver->shown = pv_new_solution(job->solver->model, &job->solver->inherited);
  pv_copy_solution(job->solver->model, &job->solver->shown, job->solution);
}

pv_result pv_result_at(const pv_checkpoint *checkpoint, const pv_solution *solution) {
  return (pv_result){.status = solution ? PV_STATUS_FEASIBLE : PV_STATUS_UNKNOWN,
                     .objective = checkpoint->objective,
                     .bound = checkpoint->bound,
                     .solution_count = checkpoint->solution_count,
                     .solution = solution,
                     .statistics = checkpoint->statistics};
}

bool pv_solver_resume(pv_solver *solver, const pv_checkpoint *checkpoint, const pv_solution *solution) {
  if (solver->replanner)
    return pv_replanner_resume(solver->replanner, checkpoint, solution);
  const pv_model *model = solver->model;
  if (solution && !pv_memory_try(inherit, &(reminder){solver, solution}))
    return false;
  solver->result = pv_result_at(checkpoint, solution ? &solver->shown : NULL);
  solver->is_resumed = true;
  solver->reported_bound = checkpoint->bound;
  solver->stalled = checkpoint->stalled;
  solver->suggestions = checkpoint->suggestions;
  solver->landmark = checkpoint->landmark;
  if (model->options.on_demand)
    solver->allowance = checkpoint->allowance;
  solver->team.unguided = checkpoint->unguided;
  solver->team.nodes = checkpoint->statistics.nodes;
  solver->team.failures = checkpoint->statistics.failures;
  solver->team.propagations = checkpoint->statistics.propagations;
  if (solution && pv_enumerates(model) && checkpoint->statistics.seconds < model->options.time_limit &&
      checkpoint->stalled < model->options.stall_limit)
    solver->grace = checkpoint->statistics.seconds;
  return true;
}

static void note_earlier(void *context) {
  const reminder *job = context;
  pv_solver *solver = job->solver;
  pv_add_fingerprint(&solver->board.earlier, &solver->recalled_memory,
                     pv_output_fingerprint(solver->model, job->solution));
}

void pv_solver_exclude(pv_solver *solver, const pv_solution *solution) {
  if (solver->team.state != PV_TEAM_OUT_OF_MEMORY && !pv_memory_try(note_earlier, &(reminder){solver, solution}))
    solver->team.state = PV_TEAM_OUT_OF_MEMORY;
}

void pv_restore_board(pv_solver *solver) {
  pv_board_restore(&solver->board, &solver->result, solver->stalled);
  solver->taken = solver->board.found;
  if (solver->landmark.number > 0 && solver->landmark.number < solver->result.solution_count)
    pv_board_visit(&solver->board, solver->landmark.hash);
}

void pv_spend_grace(pv_solver *solver, double now) {
  double spent = fmin(solver->grace, now - solver->graced_at);
  solver->graced_at = now;
  solver->began += spent;
  solver->grace -= spent;
  if (!solver->board.model)
    return;
  pv_board_excuse(&solver->board, spent);
  if (pv_board_has_caught_up(&solver->board))
    solver->grace = 0;
}
