/* The stages of a solve, and the events between them. */
#include "engine/model/solver.h"

#include "engine/model/advice.h"
#include "engine/model/dispatch.h"
#include "engine/search/shaving.h"
#include "engine/support/clock.h"
#include "engine/support/integers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef enum { NEW, LOWERING, SETTLING, DISPATCHING, BOUNDING, SHAVING, SEARCHING, FINISHED } stage;

struct pv_solver {
  const pv_model *model;
  pv_budget budget;
  pv_memory memory;  /* for the whole solve */
  pv_memory passing; /* for one step */
  atomic_bool cancelled;
  stage stage;
  double began, next_progress;
  pv_space *space;
  pv_schedule schedule;
  pv_search search;
  pv_shaving shaving;
  pv_solution best, candidate;
  int64_t suggestions, reported_bound;
  pv_result result;
  pv_report report;
  bool has_report;
  char error[512];
};

static const double progress_gap = 1;
/* How much search runs between looks at the bound. */
enum { TURN = 1 << 17 };

pv_solver *pv_solver_new(const pv_model *model, pv_budget *budget) {
  pv_solver *solver = calloc(1, sizeof *solver);
  if (!solver)
    return NULL;
  solver->model = model;
  solver->budget.parent = budget;
  if (model->options.memory_limit_mb < (int64_t)(SIZE_MAX >> 21))
    solver->budget.limit = (size_t)model->options.memory_limit_mb << 20;
  solver->memory.budget = solver->passing.budget = &solver->budget;
  solver->report.result = &solver->result;
  solver->reported_bound = INT64_MIN;
  return solver;
}

void pv_solver_free(pv_solver *solver) {
  if (!solver)
    return;
  pv_space_free(solver->space);
  pv_memory_clear(&solver->memory);
  pv_memory_clear(&solver->passing);
  free(solver);
}

void pv_solver_cancel(pv_solver *solver) {
  atomic_store(&solver->cancelled, true);
}

const pv_result *pv_solver_result(const pv_solver *solver) {
  return &solver->result;
}

static void report(pv_solver *solver, pv_report_type type) {
  solver->report.type = type;
  solver->has_report = true;
}

static bool optimises(const pv_solver *solver) {
  return solver->model->tasks.count > 0;
}

static void stop(pv_solver *solver, const char *cause) {
  solver->result.stopped_by = cause;
  solver->stage = FINISHED;
}

static void conclude(pv_solver *solver) {
  pv_result *result = &solver->result;
  result->complete = true;
  result->bound = result->objective;
  if (!result->solution)
    result->status = PV_STATUS_INFEASIBLE;
  else if (optimises(solver))
    result->status = PV_STATUS_OPTIMAL;
  solver->stage = FINISHED;
}

/* What is left of the root holds every solution better than the best. */
static void read_bound(pv_solver *solver) {
  pv_result *result = &solver->result;
  if (!optimises(solver) || solver->stage == FINISHED)
    return;
  int64_t bound = pv_root_min(solver->space, solver->schedule.makespan);
  result->bound = (pv_score){1, {result->solution ? pv_least(bound, result->objective.at[0]) : bound}};
}

static void demand_better(pv_space *space, void *context) {
  const pv_solver *solver = context;
  if (optimises(solver))
    pv_set_max(space, solver->schedule.makespan, solver->result.objective.at[0] - 1, PV_UNEXPLAINED);
  else
    pv_fail(space, PV_UNEXPLAINED);
}

/* Makes the candidate the best solution, if the checker agrees that it is one, and a better one. */
static void accept_candidate(pv_solver *solver) {
  pv_result *result = &solver->result;
  pv_verdict verdict = {.pointer = "/objective", .detail = "it is no better than the one before"};
  if (!pv_check_solution(solver->model, &solver->candidate, &solver->passing, &verdict) ||
      (result->solution && verdict.objective.at[0] >= result->objective.at[0])) {
    (void)snprintf(solver->error, sizeof solver->error, "the solver's own solution failed its check at %.100s: %.300s",
                   verdict.pointer ? verdict.pointer : "/objective", verdict.detail ? verdict.detail : "no better");
    result->error = solver->error;
    solver->stage = FINISHED;
    return;
  }
  pv_solution spare = solver->best;
  solver->best = solver->candidate;
  solver->candidate = spare;
  result->solution = &solver->best;
  result->objective = verdict.objective;
  result->status = PV_STATUS_FEASIBLE;
  result->solution_count++;
  read_bound(solver);
  solver->reported_bound = result->bound.at[0];
  pv_search_demand(&solver->search);
  report(solver, PV_REPORT_SOLUTION);
}

static void begin(pv_solver *solver) {
  solver->began = pv_now();
  solver->next_progress = solver->began + progress_gap;
  solver->report.size =
      (pv_problem_size){.tasks = solver->model->tasks.count, .resources = solver->model->resources.count};
  solver->stage = LOWERING;
  report(solver, PV_REPORT_STARTED);
}

static double deadline(const pv_solver *solver) {
  return solver->began + solver->model->options.time_limit;
}

static void lower(pv_solver *solver) {
  const pv_model *model = solver->model;
  solver->best.tasks = pv_keep(&solver->memory, (size_t)model->tasks.count, sizeof(pv_placement));
  solver->candidate.tasks = pv_keep(&solver->memory, (size_t)model->tasks.count, sizeof(pv_placement));
  solver->space = pv_space_new_in(&solver->budget, model->options.learning != PV_LEARNING_OFF);
  if (!solver->space)
    pv_memory_exhausted();
  solver->space->scheduler.limits = (pv_limits){&solver->cancelled, deadline(solver), INFINITY};
  if (!pv_lower_schedule(&solver->schedule, model, solver->space, &solver->memory))
    return;
  pv_search_start(&solver->search, solver->space, (uint64_t)model->options.seed);
  solver->search.impose = demand_better;
  solver->search.context = solver;
  solver->search.samples = model->options.suggestions;
  pv_rank_schedule(&solver->schedule, &solver->search);
  solver->stage = SETTLING;
}

static void report_offer(pv_solver *solver, const pv_offer *offer) {
  if (!pv_word_offer(&solver->schedule, solver->space, offer, &solver->passing, &solver->report.suggestion))
    return;
  solver->report.suggestion.id = ++solver->suggestions;
  report(solver, PV_REPORT_SUGGESTION);
}

/* Propagates at the root. Returns true once it is stable. */
static bool settle_root(pv_solver *solver) {
  pv_space_status status = pv_propagate(solver->space);
  if (status == PV_SPACE_FAILED) {
    solver->search.failure_count++;
    conclude(solver);
  }
  return status == PV_SPACE_STABLE;
}

/* The first suggestion is the root's, so that there is one even if no search turns out to be needed. */
static void settle(pv_solver *solver) {
  if (!settle_root(solver))
    return;
  solver->stage = DISPATCHING;
  read_bound(solver);
  pv_offer offer;
  if (solver->model->options.suggestions && pv_best_offer(solver->space, &offer))
    report_offer(solver, &offer);
}

static void dispatch(pv_solver *solver) {
  const pv_model *model = solver->model;
  solver->stage = BOUNDING;
  int64_t *urgency = pv_keep(&solver->passing, (size_t)model->tasks.count, sizeof *urgency);
  for (int32_t t = 0; t < model->tasks.count; t++)
    urgency[t] = pv_max(solver->space, solver->schedule.ends[t]);
  if (!pv_dispatch(model, urgency, &solver->passing, &solver->candidate))
    return;
  pv_aim_at_schedule(&solver->schedule, &solver->search, &solver->candidate);
  accept_candidate(solver);
  if (solver->result.solution)
    demand_better(solver->space, solver);
}

static void bound(pv_solver *solver) {
  if (!settle_root(solver))
    return;
  solver->shaving =
      (pv_shaving){.x = solver->schedule.makespan, .allowed = pv_max(solver->space, solver->schedule.makespan)};
  solver->stage = SHAVING;
}

static void shave(pv_solver *solver) {
  if (pv_shave(solver->space, &solver->shaving))
    solver->stage = SEARCHING;
}

static void search(pv_solver *solver) {
  switch (pv_search_run(&solver->search, solver->space->scheduler.work + TURN)) {
  case PV_SEARCH_SOLVED:
    pv_read_schedule(&solver->schedule, solver->space, &solver->candidate);
    pv_search_aim_here(&solver->search);
    accept_candidate(solver);
    break;
  case PV_SEARCH_SUGGESTED:
    report_offer(solver, &solver->search.offer);
    break;
  case PV_SEARCH_EXHAUSTED:
    conclude(solver);
    break;
  case PV_SEARCH_PAUSED:
    break;
  }
}

static bool bound_has_risen(pv_solver *solver) {
  if (solver->stage != SEARCHING)
    return false;
  read_bound(solver);
  return solver->result.bound.count > 0 && solver->result.bound.at[0] > solver->reported_bound;
}

typedef struct step {
  pv_solver *solver;
  double until;
} step;

static void advance(void *context) {
  static void (*const stages[])(pv_solver *) = {[LOWERING] = lower, [SETTLING] = settle, [DISPATCHING] = dispatch,
                                                [BOUNDING] = bound, [SHAVING] = shave,   [SEARCHING] = search};
  pv_solver *solver = ((step *)context)->solver;
  double until = ((step *)context)->until;
  for (bool first = true; !solver->has_report && solver->stage != FINISHED; first = false) {
    double now = pv_now();
    if (atomic_load(&solver->cancelled)) {
      stop(solver, "cancel");
    } else if (now >= deadline(solver)) {
      stop(solver, "time_limit");
    } else if (bound_has_risen(solver)) {
      solver->reported_bound = solver->result.bound.at[0];
      report(solver, PV_REPORT_BOUND);
    } else if (now >= solver->next_progress) {
      solver->next_progress = now + progress_gap;
      report(solver, PV_REPORT_PROGRESS);
    } else if (now >= until && !first) {
      return;
    } else {
      if (solver->stage != LOWERING)
        solver->space->scheduler.limits.pause = fmin(until, solver->next_progress);
      stages[solver->stage](solver);
    }
  }
}

static void read_statistics(pv_solver *solver) {
  solver->result.statistics.seconds = pv_now() - solver->began;
  solver->result.statistics.nodes = solver->search.node_count;
  solver->result.statistics.failures = solver->search.failure_count;
  solver->result.statistics.propagations = solver->space ? solver->space->scheduler.runs : 0;
  solver->result.statistics.memory_bytes = (int64_t)atomic_load(&solver->budget.peak);
}

const pv_report *pv_solver_step(pv_solver *solver, double until) {
  if (solver->report.type == PV_REPORT_DONE)
    return &solver->report;
  pv_memory_clear(&solver->passing);
  solver->has_report = false;
  if (solver->stage == NEW)
    begin(solver);
  else if (!pv_memory_try(advance, &(step){solver, until}))
    stop(solver, "memory_limit_mb");
  read_statistics(solver);
  if (solver->stage == FINISHED && !solver->has_report) {
    /* The space goes first, so that there is memory to write the result with. */
    pv_space_free(solver->space);
    solver->space = NULL;
    report(solver, PV_REPORT_DONE);
  }
  return solver->has_report ? &solver->report : NULL;
}
