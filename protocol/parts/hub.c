/* Reading findings and bounds for a hub. */
#include "engine/model/solving/hub.h"

#include "engine/model/solving/board.h"
#include "engine/support/integers.h"
#include "protocol/parts.h"
#include "protocol/parts/findings.h"

#include <stdio.h>

bool pv_wants_nodes(const pv_model *model) {
  return model->options.nodes > 1 && !model->options.on_demand && !model->improve && !model->situation &&
         !model->is_open && (model->strategy == PV_STRATEGY_AUTO || model->strategy == PV_STRATEGY_DEPTH_FIRST);
}

void pv_hub_begin(pv_solver *solver) {
  pv_become_hub(solver);
}

bool pv_hub_is_busy(const pv_solver *solver) {
  return pv_hub_is_explaining(solver);
}

static const char *const misfit = "does not fit the problem";

static void fail_at(pv_solver *solver, const char *what, const char *fault) {
  char cause[PV_LONGEST_FAULT];
  (void)snprintf(cause, sizeof cause, "%s from a part of the search is damaged: it %s", what, fault);
  pv_hub_fail(solver, cause);
}

typedef struct hearing {
  pv_solver *solver;
  const pv_model *model;
  pv_slice findings;
  size_t offset;
  pv_memory scratch;
  pv_solution solution;
} hearing;

static bool hear_work(pv_solver *solver, pv_line line) {
  int64_t numbers[4];
  bool fits = pv_read_numbers(line, numbers, 4);
  for (int i = 0; i < 4 && fits; i++)
    fits = numbers[i] >= 0 && numbers[i] <= PV_JSON_MAX;
  if (fits)
    pv_hub_count_work(solver, &(pv_statistics){0, numbers[0], numbers[1], numbers[2], numbers[3]});
  return fits;
}

static bool hear_proof(const hearing *job, pv_line line) {
  pv_score objective;
  if (!pv_read_score_line(line, job->model, &objective))
    return false;
  pv_hub_expect(job->solver, &objective);
  if (line.kind == PV_LINE_WHOLE)
    pv_hub_conclude(job->solver, true);
  return true;
}

static void hear_failure(pv_solver *solver, pv_slice words) {
  char cause[PV_LONGEST_FAULT];
  (void)snprintf(cause, sizeof cause, "a part of the search has failed:%.*s",
                 (int)(words.length < sizeof cause ? words.length : sizeof cause), words.at);
  pv_repair_utf8(cause);
  pv_hub_fail(solver, cause);
}

/* Returns whether it fits the problem. */
static bool hear_line(hearing *job, pv_line line) {
  switch (line.kind) {
  case PV_LINE_SOLUTION:
    if (!pv_read_solution_line(line, job->model, &job->solution))
      return false;
    pv_hub_take_solution(job->solver, &job->solution);
    return true;
  case PV_LINE_WORK:
    return hear_work(job->solver, line);
  case PV_LINE_PROOF:
  case PV_LINE_WHOLE:
    return hear_proof(job, line);
  case PV_LINE_GAP:
    pv_hub_note_gap(job->solver);
    return true;
  case PV_LINE_MEMORY:
    pv_hub_run_out_of_memory(job->solver);
    return true;
  case PV_LINE_FAILURE:
    hear_failure(job->solver, line.contents);
    return true;
  default:
    return false;
  }
}

static void hear(void *context) {
  hearing *job = context;
  const pv_model *model = job->model;
  job->solution = (pv_solution){pv_allocate(&job->scratch, (size_t)model->tasks.count, sizeof(pv_placement)),
                                pv_allocate(&job->scratch, (size_t)model->value_count, sizeof(int64_t)), NULL};
  while (job->offset < job->findings.length && !pv_hub_has_ended(job->solver) && !pv_hub_must_report(job->solver)) {
    pv_line line;
    const char *fault = pv_read_line(job->findings, &job->offset, &line);
    if (fault || !hear_line(job, line))
      fail_at(job->solver, "a finding", fault ? fault : misfit);
  }
}

void pv_hub_hear(pv_solver *solver, const pv_model *model, pv_slice findings, size_t *offset) {
  hearing job = {solver, model, findings, .offset = *offset};
  if (!pv_hub_has_ended(solver) && !pv_memory_try(hear, &job))
    pv_hub_run_out_of_memory(solver);
  pv_memory_clear(&job.scratch);
  *offset = pv_hub_has_ended(solver) ? findings.length : job.offset;
}

static bool read_bound(pv_solver *solver, const pv_model *model, pv_slice text, pv_score *bound) {
  size_t offset = 0;
  pv_line line;
  const char *fault = pv_read_line(text, &offset, &line);
  if (!fault && (line.kind != PV_LINE_BOUND || !pv_read_score_line(line, model, bound) || bound->count == 0))
    fault = misfit;
  if (fault)
    fail_at(solver, "a bound", fault);
  return !fault;
}

void pv_hub_hear_parts(pv_solver *solver, const pv_model *model, const pv_slice *bounds, int32_t count) {
  if (pv_hub_has_ended(solver))
    return;
  pv_score weakest = {0};
  for (int32_t p = 0; p < count; p++) {
    pv_score bound;
    if (bounds[p].length == 0 || !read_bound(solver, model, bounds[p], &bound))
      return;
    for (int32_t i = 0; i < weakest.count; i++)
      bound.at[i] = (model->objectives.at[i].maximize ? pv_most : pv_least)(bound.at[i], weakest.at[i]);
    weakest = bound;
  }
  if (count == 0)
    pv_hub_conclude(solver, false);
  else
    pv_hub_take_bound(solver, &weakest);
}

bool pv_hub_write_best(const pv_solver *solver, const pv_model *model, pv_text *best) {
  const pv_solution *solution = pv_solver_result(solver)->solution;
  if (!solution || model->objectives.count == 0)
    return false;
  pv_write_solution_line(best, model, solution);
  return true;
}
