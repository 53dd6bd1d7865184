/* A solve as its caller sees it: the limits that end it, and the events between. */
#include "engine/model/solver.h"

#include "engine/model/open_values.h"
#include "engine/model/solving/state.h"
#include "engine/support/clock.h"
#include "engine/support/integers.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static const double progress_gap = 1;

pv_solver *pv_solver_new(const pv_model *model, pv_budget *budget) {
  pv_solver *solver = calloc(1, sizeof *solver);
  if (!solver)
    return NULL;
  solver->model = model;
  solver->stop = &solver->cancelled;
  solver->budget.parent = solver->recalled_memory.budget = budget;
  if (model->options.memory_limit_mb < (int64_t)(SIZE_MAX >> 21))
    solver->budget.limit = (size_t)model->options.memory_limit_mb << 20;
  solver->memory.budget = solver->passing.budget = solver->tidier.memory.budget = &solver->budget;
  solver->opening = (pv_opening){.model = model, .strategy = model->strategy, .memory = &solver->memory};
  solver->allowance = model->options.on_demand ? 1 : PV_UNLIMITED;
  solver->report.result = &solver->result;
  if (!model->situation || (solver->replanner = pv_replanner_new(model, &solver->budget)))
    return solver;
  free(solver);
  return NULL;
}

static void end_work(pv_solver *solver) {
  pv_recall_assistants(solver);
  pv_team_close(&solver->team);
  pv_end_opening(&solver->opening);
  pv_memory_clear(&solver->tidier.memory);
}

void pv_solver_free(pv_solver *solver) {
  if (!solver)
    return;
  pv_replanner_free(solver->replanner);
  end_work(solver);
  pv_explainer_free(solver->explainer);
  pv_board_close(&solver->board);
  pv_memory_clear(&solver->memory);
  pv_memory_clear(&solver->recalled_memory);
  pv_memory_clear(&solver->passing);
  pv_memory_clear(&solver->inherited);
  free(solver);
}

void pv_solver_obey(pv_solver *solver, const atomic_bool *cancelled) {
  solver->stop = cancelled;
}

const pv_result *pv_solver_result(const pv_solver *solver) {
  return solver->replanner ? pv_replanner_result(solver->replanner) : &solver->result;
}

static bool report(pv_solver *solver, pv_report_type type) {
  solver->report.type = type;
  return solver->has_report = true;
}

static void begin(pv_solver *solver) {
  const pv_model *model = solver->model;
  double now = solver->graced_at = pv_now();
  solver->began = now - solver->result.statistics.seconds;
  solver->next_progress = now + progress_gap;
  solver->report.size =
      (pv_problem_size){model->tasks.count, model->resources.count, model->value_count, model->constraints.count};
  solver->stage = PV_SOLVE_PREPARING;
  report(solver, solver->is_resumed ? PV_REPORT_PROGRESS : PV_REPORT_STARTED);
}

void pv_prepare_solver(pv_solver *solver) {
  if (solver->stage != PV_SOLVE_PREPARING)
    return;
  if (!solver->result.solution)
    solver->shown = pv_new_solution(solver->model, &solver->memory);
  pv_board_open(&solver->board, solver->model, &solver->budget, (int32_t)solver->model->options.threads);
  pv_team_open(&solver->team, &solver->opening.problem, &solver->board, &solver->budget);
  if (solver->is_resumed)
    pv_restore_board(solver);
  solver->stage = solver->is_hub ? PV_SOLVE_WORKING : PV_SOLVE_OPENING;
}

void pv_solver_offer(pv_solver *solver, const pv_solution *solution) {
  pv_prepare_solver(solver);
  if (solver->stage < PV_SOLVE_FINISHED)
    pv_submit(&solver->board, solution, PV_SUBMIT_MAY_BE_WRONG, &solver->passing);
}

/* A hint, which comes before there is a prover, is reported as it was given. */
static void take_solution(pv_solver *solver) {
  enum { MOST_TIDYINGS = 4 };
  pv_score *objective = &solver->result.objective;
  int tidyings = solver->opening.prover ? 0 : MOST_TIDYINGS;
  do
    pv_board_take(&solver->board, &solver->shown, objective, &solver->taken);
  while (tidyings++ < MOST_TIDYINGS && pv_tidy(&solver->tidier, &solver->board, &solver->shown, objective));
}

static bool report_solution(pv_solver *solver) {
  pv_result *result = &solver->result;
  if (solver->board.found == solver->taken || solver->allowance == 0)
    return false;
  /* First, so that no assistant takes the room on the board for leave to go on. */
  solver->allowance -= solver->model->options.on_demand;
  take_solution(solver);
  result->solution = &solver->shown;
  result->status = PV_STATUS_FEASIBLE;
  result->solution_count++;
  solver->reported_bound = result->bound = pv_board_bound(&solver->board, &result->objective);
  return report(solver, PV_REPORT_SOLUTION);
}

static bool report_bound(pv_solver *solver) {
  pv_result *result = &solver->result;
  if (solver->model->objectives.count == 0)
    return false;
  result->bound = pv_board_bound(&solver->board, &result->objective);
  if (memcmp(result->bound.at, solver->reported_bound.at, sizeof result->bound.at) == 0 &&
      result->bound.count == solver->reported_bound.count)
    return false;
  solver->reported_bound = result->bound;
  return report(solver, PV_REPORT_BOUND);
}

static bool report_progress(pv_solver *solver, double now) {
  if (now < solver->next_progress)
    return false;
  solver->next_progress = now + progress_gap;
  return report(solver, PV_REPORT_PROGRESS);
}

static bool report_waiting(pv_solver *solver) {
  if (!solver->asks && solver->allowance > 0)
    return false;
  solver->report.waiting_for = solver->waiting_for = solver->asks ? "decision" : "next";
  solver->clock_stands = true;
  return report(solver, PV_REPORT_WAITING);
}

static bool is_within_gap(const pv_solver *solver) {
  const pv_result *result = &solver->result;
  if (solver->model->options.gap <= 0 || result->objective.count == 0 || result->bound.count == 0)
    return false;
  /* Among several objectives, the first that is not settled counts. */
  int32_t i = 0;
  while (i + 1 < result->objective.count && result->objective.at[i] == result->bound.at[i])
    i++;
  double objective = pv_number_of_score(solver->model, i, result->objective.at[i]);
  return fabs(objective - pv_number_of_score(solver->model, i, result->bound.at[i])) <=
         solver->model->options.gap * fmax(1, fabs(objective));
}

static double deadline(const pv_solver *solver) {
  return solver->began + solver->grace + solver->model->options.time_limit;
}

double pv_solver_deadline(const pv_solver *solver) {
  if (solver->replanner)
    return pv_replanner_deadline(solver->replanner);
  return solver->stage == PV_SOLVE_NEW || solver->clock_stands ? INFINITY : deadline(solver);
}

static double stall_deadline(pv_solver *solver) {
  double limit = solver->model->options.stall_limit;
  return isinf(limit) ? limit : pv_board_improved_at(&solver->board) + solver->grace + limit;
}

/* The name of what ends the solve now, or NULL. */
static const char *reason_to_stop(pv_solver *solver, double now) {
  const pv_options *options = &solver->model->options;
  if (solver->team.state == PV_TEAM_OUT_OF_MEMORY)
    return "memory_limit_mb";
  if (solver->model->objectives.count == 0 && !solver->model->improve &&
      solver->result.solution_count >= options->solutions)
    return "solutions";
  if (atomic_load(solver->stop))
    return "cancel";
  if (now >= deadline(solver))
    return "time_limit";
  if (now >= stall_deadline(solver))
    return "stall_limit";
  if (solver->team.failures >= options->failure_limit && solver->stage == PV_SOLVE_WORKING)
    return "failure_limit";
  return is_within_gap(solver) ? "gap" : NULL;
}

static bool is_proved(const pv_solver *solver) {
  const pv_result *result = &solver->result;
  size_t bytes = (size_t)result->objective.count * sizeof *result->objective.at;
  return (solver->team.state == PV_TEAM_PROVED && !solver->board.left_out) ||
         (bytes > 0 && !solver->team.lost && result->bound.count > 0 &&
          memcmp(result->objective.at, result->bound.at, bytes) == 0);
}

/* A real objective that has run off the end of the numbers may have no best value at all. */
static bool is_off_the_scale(const pv_solver *solver) {
  const pv_score *objective = &solver->result.objective;
  bool is = false;
  for (int32_t i = 0; i < objective->count; i++)
    is |= fabs(pv_number_of_score(solver->model, i, objective->at[i])) >= DBL_MAX;
  return is;
}

static void conclude(pv_solver *solver) {
  pv_result *result = &solver->result;
  if (is_off_the_scale(solver) || (solver->model->assumes_worst_objective && !result->solution)) {
    result->bound = (pv_score){0};
    return;
  }
  result->complete = true;
  result->bound = result->objective;
  if (!result->solution)
    result->status = PV_STATUS_INFEASIBLE;
  else if (solver->model->objectives.count > 0 || solver->model->improve)
    result->status = PV_STATUS_OPTIMAL;
}

static bool round_is_over(const pv_solver *solver) {
  return solver->model->improve && solver->taken == solver->board.wanted;
}

static bool finish_if_due(pv_solver *solver, double now) {
  pv_result *result = &solver->result;
  if (solver->team.lost & PV_LOST_TO_OVERFLOW)
    pv_board_fail(&solver->board, "an intermediate value in a recursive definition is too large to hold");
  result->error = pv_board_fault(&solver->board);
  bool proved = is_proved(solver);
  bool spent = solver->team.state == PV_TEAM_SPENT;
  /* Read after those, since an agent submits its last solution before it retires. */
  bool all_reported = solver->board.found == solver->taken && !round_is_over(solver);
  if (!result->error && proved && all_reported)
    conclude(solver);
  else if (!result->error && !(result->stopped_by = reason_to_stop(solver, now)) && !(spent && all_reported))
    return false;
  solver->stage = PV_SOLVE_FINISHED;
  return true;
}

/* Dismisses the team, for the opening to make another. */
static void regroup(pv_solver *solver) {
  pv_recall_assistants(solver);
  solver->stage = PV_SOLVE_OPENING;
  pv_team_dismiss(&solver->team);
  solver->recalled = false;
}

static void begin_next_round(pv_solver *solver) {
  regroup(solver);
  pv_open_next_round(&solver->opening);
  pv_landmark latest = {solver->result.solution_count, pv_board_next_round(&solver->board)};
  if (!pv_board_visit(&solver->board, latest.hash))
    solver->team.state = PV_TEAM_SPENT;
  else if ((latest.number & (latest.number - 1)) == 0)
    solver->landmark = latest;
}

static void work(pv_solver *solver) {
  pv_turn turn = {.limits = {solver->stop, deadline(solver),
                             fmin(fmin(solver->until, solver->next_progress), stall_deadline(solver))},
                  .memory = &solver->passing,
                  .advice = &solver->report.suggestion};
  pv_turn_outcome outcome = solver->stage == PV_SOLVE_OPENING ? pv_open(&solver->opening, &solver->team, &turn)
                                                              : pv_team_turn(&solver->team, turn);
  if (outcome == PV_TURN_RETIRED)
    solver->stage = PV_SOLVE_WORKING;
  if (outcome == PV_TURN_GAVE_WAY) {
    regroup(solver);
    pv_open_afresh(&solver->opening);
  }
  if (outcome == PV_TURN_SUGGESTED || outcome == PV_TURN_ASKED) {
    solver->asks = outcome == PV_TURN_ASKED;
    solver->report.suggestion.id = ++solver->suggestions;
    report(solver, PV_REPORT_SUGGESTION);
  }
}

static void advance(void *context) {
  pv_solver *solver = context;
  pv_prepare_solver(solver);
  for (bool first = true; !solver->has_report && solver->stage != PV_SOLVE_FINISHED; first = false) {
    double now = pv_now();
    if (solver->grace > 0)
      pv_spend_grace(solver, now);
    /* Assistants could otherwise keep the board full, and put off the end for ever. */
    if (now >= deadline(solver))
      solver->recalled = true;
    if (report_solution(solver) || finish_if_due(solver, now) || (!solver->asks && report_bound(solver)) ||
        report_waiting(solver) || report_progress(solver, now) || solver->is_hub || (now >= solver->until && !first))
      return;
    pv_memory_clear(&solver->passing);
    if (round_is_over(solver))
      begin_next_round(solver);
    else
      work(solver);
  }
}

static void read_statistics(pv_solver *solver) {
  solver->stepped_at = pv_now();
  if (solver->grace > 0)
    pv_spend_grace(solver, solver->stepped_at);
  if (solver->stage > PV_SOLVE_PREPARING && solver->board.model && !isinf(solver->model->options.stall_limit))
    solver->stalled = solver->stepped_at - pv_board_improved_at(&solver->board);
  pv_statistics *statistics = &solver->result.statistics;
  statistics->seconds = fmax(statistics->seconds, solver->stepped_at - solver->began);
  statistics->nodes = solver->team.nodes;
  statistics->failures = solver->team.failures;
  statistics->propagations = solver->team.propagations;
  statistics->memory_bytes = pv_most(statistics->memory_bytes, (int64_t)atomic_load(&solver->budget.peak));
}

/* Returns whether the result has all the explanation that it will get. */
static bool explain(pv_solver *solver) {
  pv_result *result = &solver->result;
  if (result->status != PV_STATUS_INFEASIBLE || !solver->model->options.explain)
    return true;
  if (!solver->explainer)
    solver->explainer = pv_explainer_new(solver->model, &solver->budget, solver->stop, result->statistics.seconds);
  if (!solver->explainer)
    result->conflict = &pv_whole_problem_conflict;
  while (!result->conflict) {
    pv_explainer_step(solver->explainer, fmin(solver->until, solver->next_progress), deadline(solver));
    result->conflict = pv_explainer_conflict(solver->explainer);
    read_statistics(solver);
    if (!result->conflict && (report_progress(solver, solver->stepped_at) || solver->stepped_at >= solver->until))
      return false;
  }
  return true;
}

const pv_report *pv_solver_step(pv_solver *solver, double until) {
  if (solver->replanner)
    return pv_replanner_step(solver->replanner, until);
  if (solver->report.type == PV_REPORT_DONE)
    return &solver->report;
  if (pv_solver_is_waiting(solver))
    return NULL;
  if (solver->clock_stands)
    pv_solver_excuse(solver, INFINITY);
  solver->clock_stands = solver->has_report = false;
  solver->until = until;
  if (solver->stage == PV_SOLVE_NEW) {
    begin(solver);
  } else if (solver->stage != PV_SOLVE_FINISHED && !pv_memory_try(advance, solver)) {
    solver->result.stopped_by = "memory_limit_mb";
    solver->stage = PV_SOLVE_FINISHED;
  }
  read_statistics(solver);
  if (solver->stage == PV_SOLVE_FINISHED && !solver->has_report) {
    /* The spaces go first, so that there is memory to explain and write the result with. */
    end_work(solver);
    if (explain(solver))
      report(solver, PV_REPORT_DONE);
  }
  return solver->has_report ? &solver->report : NULL;
}
