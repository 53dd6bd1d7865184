/* A part's solver, and its events as findings. */
#include "engine/model/solving/state.h"
#include "engine/support/clock.h"
#include "engine/support/random.h"
#include "protocol/parts/findings.h"
#include "protocol/parts/state.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_BYTES = 1 << 18 };
static const double seconds_between_counts = 0.25;
/* A better solution waits so long for a better one still, which then takes its place in the findings. */
static const double longest_wait = 0.005;

/* The hub keeps the other limits, and knows what a search without a solution proves. */
static void set_options(pv_model *model, uint64_t variation) {
  pv_options *options = &model->options;
  options->time_limit = options->stall_limit = INFINITY;
  options->failure_limit = PV_UNLIMITED;
  options->gap = 0;
  options->threads = 1;
  options->suggestions = options->explain = false;
  options->seed = (int64_t)((uint64_t)options->seed + variation);
  model->assumes_worst_objective = false;
}

typedef struct making {
  pv_part *part;
  pv_model *model;
  const pv_catalogue *catalogue;
  pv_slice constraints;
  pv_error *error;
  bool is_made;
} making;

static void make(void *context) {
  making *job = context;
  pv_part *part = job->part;
  if (!pv_read_part_constraints(part, job->model, job->catalogue, job->constraints, job->error))
    return;
  part->heard = pv_new_solution(part->model, &part->memory);
  pv_solver *solver = part->solver = pv_solver_new(part->model, part->memory.budget);
  if (!solver)
    pv_memory_exhausted();
  solver->opening.is_part = solver->board.is_checked_later = true;
  solver->opening.confinement = part->confinement;
  solver->team.leaves_sweep = !pv_is_first_heir(part);
  pv_solver_step(solver, 0);
  job->is_made = true;
}

pv_part *pv_part_new(pv_model *model, const pv_catalogue *catalogue, pv_slice constraints, int64_t number,
                     pv_budget *budget, pv_error *error) {
  double began = pv_now();
  pv_part *part = malloc(sizeof *part);
  if (part)
    *part = (pv_part){.model = model, .memory = {.budget = budget}, .counted_at = began, .patience = 1};
  set_options(model, constraints.length > 0 ? pv_mix((uint64_t)number) >> 12 : 0);
  making job = {part, model, catalogue, constraints, error, false};
  if (!part || !pv_memory_try(make, &job))
    pv_refuse(error, 413, "there is not enough memory for a part of the search");
  if (!part || !job.is_made) {
    pv_part_free(part);
    return NULL;
  }
  part->set_up = pv_now() - began;
  return part;
}

void pv_part_free(pv_part *part) {
  if (!part)
    return;
  pv_solver_free(part->solver);
  pv_memory_clear(&part->memory);
  free(part);
}

static bool differ(const pv_score *one, const pv_score *other) {
  return one->count != other->count || memcmp(one->at, other->at, (size_t)one->count * sizeof *one->at) != 0;
}

static bool has_news(const pv_part *part) {
  const pv_score *own = &part->solver->result.objective;
  for (int32_t i = 0; i < own->count && i < part->known.count; i++)
    if (own->at[i] != part->known.at[i])
      return (own->at[i] > part->known.at[i]) == part->model->objectives.at[i].maximize;
  return own->count > part->known.count;
}

static void write_work(pv_part *part, pv_text *findings) {
  pv_statistics now = part->solver->result.statistics;
  const pv_statistics *then = &part->counted;
  int64_t numbers[] = {now.nodes - then->nodes, now.failures - then->failures, now.propagations - then->propagations,
                       now.memory_bytes};
  pv_write_line(findings, PV_LINE_WORK, numbers, sizeof numbers / sizeof *numbers);
  part->counted = now;
  part->counted_at = pv_now();
}

static void write_closing(const pv_part *part, pv_text *findings) {
  const pv_result *result = &part->solver->result;
  if (result->error)
    pv_write_failure_line(findings, result->error);
  else if (result->complete)
    pv_write_line(findings, part->solver->team.proves_whole ? PV_LINE_WHOLE : PV_LINE_PROOF, result->objective.at,
                  result->objective.count);
  else if (part->is_spoilt || (result->stopped_by && strcmp(result->stopped_by, "memory_limit_mb") == 0))
    pv_write_line(findings, PV_LINE_MEMORY, NULL, 0);
  else
    pv_write_line(findings, PV_LINE_GAP, NULL, 0);
}

/* Takes one step at least, and leaves no solution on the board, so that a bound or a split can follow. */
static void take_steps(pv_part *part, double until, pv_text *findings) {
  pv_solver *solver = part->solver;
  size_t full = findings->length + MOST_BYTES;
  double now = pv_now();
  do {
    double before = now;
    bool is_opening = solver->stage < PV_SOLVE_WORKING;
    const pv_report *report = pv_solver_step(solver, is_opening ? 0 : until);
    now = pv_now();
    part->worked += now - before;
    part->set_up += is_opening ? now - before : 0;
    part->is_closed = report && report->type == PV_REPORT_DONE;
    if (!report || report->type != PV_REPORT_SOLUTION)
      continue;
    if (part->model->objectives.count == 0)
      pv_write_solution_line(findings, part->model, report->result->solution);
    else if (has_news(part))
      until = fmin(until, now + longest_wait);
  } while (!part->is_closed && ((now < until && findings->length < full) || solver->board.found > solver->taken));
}

bool pv_part_work(pv_part *part, double until, pv_text *findings) {
  if (part->is_closed)
    return false;
  part->is_closed = part->is_spoilt;
  if (!part->is_closed)
    take_steps(part, until, findings);
  if (has_news(part)) {
    pv_write_solution_line(findings, part->model, part->solver->result.solution);
    part->known = part->solver->result.objective;
  }
  if (part->is_closed || pv_now() >= part->counted_at + seconds_between_counts)
    write_work(part, findings);
  if (part->is_closed)
    write_closing(part, findings);
  return !part->is_closed;
}

void pv_part_write_failure(pv_text *findings, const char *cause) {
  pv_write_failure_line(findings, cause);
}

bool pv_part_write_bound(pv_part *part, pv_text *bound) {
  const pv_score *proved = &part->solver->result.bound;
  if (part->is_closed || proved->count == 0 || !differ(proved, &part->bound))
    return false;
  pv_write_line(bound, PV_LINE_BOUND, proved->at, proved->count);
  part->bound = *proved;
  return true;
}

static void offer(void *context) {
  pv_part *part = context;
  pv_solver *solver = part->solver;
  int64_t found = solver->board.found;
  pv_solver_offer(solver, &part->heard);
  if (solver->board.found > found)
    part->known = solver->board.objective;
}

/* It is only a help, so one that is damaged is dropped. */
void pv_part_hear_best(pv_part *part, pv_slice best) {
  size_t offset = 0;
  pv_line line;
  if (!part->is_closed && !part->is_spoilt && part->model->objectives.count > 0 && best.length > 0 &&
      !pv_read_line(best, &offset, &line) && line.kind == PV_LINE_SOLUTION &&
      pv_read_solution_line(line, part->model, &part->heard))
    part->is_spoilt = !pv_memory_try(offer, part);
}
