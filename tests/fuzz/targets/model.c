/* The builder, lowering and a short solve, on generated problems. Solves with and without learning must agree with each
 * other and, where the problem is small enough, with trying every assignment on the checker. */
#include "engine/model/solver.h"
#include "protocol/report.h"
#include "tests/fuzz/generator.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SOLUTIONS = 40, MOST_FAILURES = 300, MOST_ASSIGNMENTS = 400, DECISIONS = 4 };
static const double seconds_of_work = 0.15; /* on the clock of support.c */

typedef struct answer {
  const char *source;
  bool complete;
  int64_t solutions;
  pv_score objective, bound;
} answer;

static void decide(pv_solver *solver, int64_t suggestion) {
  pv_decision decision = {suggestion > DECISIONS ? PV_DECIDE_AUTO : PV_DECIDE_ALTERNATIVE, suggestion, suggestion % 2,
                          NULL};
  if (pv_solver_decide(solver, decision) != PV_DECISION_TAKEN)
    pv_solver_decide(solver, (pv_decision){.kind = PV_DECIDE_AUTO});
}

static answer solve(pv_model *model, pv_learning_option learning, const char *problem) {
  model->options.learning = learning;
  pv_solver *solver = pv_solver_new(model, &input_budget);
  const pv_report *report = NULL;
  int64_t suggestion = 0;
  while (!report || report->type != PV_REPORT_DONE) {
    report = pv_solver_step(solver, INFINITY);
    if (report && report->type == PV_REPORT_SUGGESTION)
      suggestion = report->suggestion.id;
    if (report && report->type == PV_REPORT_WAITING)
      decide(solver, suggestion);
  }
  const pv_result *result = report->result;
  answer found = {learning == PV_LEARNING_ON ? "learning" : "plain search", result->complete, result->solution_count,
                  result->objective, result->bound};
  require(!result->error, "%s fails with \"%s\" on %s", found.source, result->error, problem);
  pv_text json = {.memory = &input_memory};
  pv_write_report(&json, model, report, 1);
  require_json((pv_slice){json.at, json.length});
  pv_solver_free(solver);
  return found;
}

static bool is_better(const pv_model *model, const pv_score *a, const pv_score *b) {
  for (int32_t i = 0; i < a->count && i < b->count; i++)
    if (a->at[i] != b->at[i])
      return (a->at[i] > b->at[i]) == model->objectives.at[i].maximize;
  return false;
}

/* Moves to the next assignment, and returns false after the last. */
static bool step(const pv_model *model, int64_t *values) {
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    for (int32_t i = declared->first; i < declared->first + pv_values_in(declared); i++) {
      if (values[i]++ < declared->max)
        return true;
      values[i] = declared->min;
    }
  }
  return false;
}

/* It is not complete if there are tasks, or too many assignments. The checker refuses values in a domain's holes. */
static answer enumerate(const pv_model *model) {
  answer found = {.source = "enumeration", .complete = model->tasks.count == 0};
  pv_solution solution = {.values = pv_keep(&input_memory, (size_t)model->value_count, sizeof(int64_t))};
  double assignments = 1;
  for (int32_t d = 0; d < model->declarations.count; d++)
    for (int32_t i = 0; i < pv_values_in(&model->declarations.at[d]); i++) {
      const pv_declaration *declared = &model->declarations.at[d];
      solution.values[declared->first + i] = declared->min;
      assignments *= (double)(declared->max - declared->min + 1);
    }
  found.complete &= assignments <= MOST_ASSIGNMENTS;
  for (bool more = found.complete; more; more = step(model, solution.values)) {
    pv_memory memory = {0};
    pv_verdict verdict = {0};
    bool valid = pv_check_solution(model, &solution, &memory, &verdict);
    if (valid && (found.solutions++ == 0 || is_better(model, &verdict.objective, &found.objective)))
      found.bound = found.objective = verdict.objective;
    found.complete &= !verdict.undecided;
    pv_memory_clear(&memory);
  }
  if (!found.complete)
    found.bound.count = 0;
  return found;
}

static bool reports_all(const pv_model *model) {
  for (int32_t d = 0; d < model->declarations.count; d++)
    if (!model->declarations.at[d].reported)
      return false;
  return true;
}

/* Whether what one has found refutes what the other claims. */
static bool refutes(const pv_model *model, const answer *finder, const answer *claimant) {
  if (finder->solutions && is_better(model, &finder->objective, &claimant->bound))
    return true;
  bool counts = model->objectives.count == 0 && !model->improve &&
                (reports_all(model) || strcmp(finder->source, "enumeration") != 0);
  return claimant->complete && finder->solutions > claimant->solutions && (counts || claimant->solutions == 0);
}

void fuzz(pv_slice input) {
  pv_text problem = generate_problem(input);
  pv_error error = {0};
  pv_model *model = pv_read_problem(
      &(pv_problem_source){.bytes = problem.at, .length = problem.length, .budget = &input_budget}, NULL, &error);
  if (getenv("PROVISO_FUZZ_PRINT"))
    (void)fprintf(stderr, "%s\n%s\n", problem.at, error.detail);
  if (!model) {
    require(error.status == 422, "%s in %s", error.detail, problem.at);
    require_placed_error(&error);
    return;
  }
  model->options.time_limit = seconds_of_work;
  model->options.failure_limit = MOST_FAILURES;
  model->options.memory_limit_mb = 16;
  if (model->objectives.count == 0 && !model->improve)
    model->options.solutions = MOST_SOLUTIONS;
  answer answers[3] = {enumerate(model)};
  answers[1] = solve(model, PV_LEARNING_OFF, problem.at);
  answers[2] = solve(model, PV_LEARNING_ON, problem.at);
  for (int finder = 0; finder < 3; finder++)
    for (int claimant = 0; claimant < 3; claimant++)
      require(!refutes(model, &answers[finder], &answers[claimant]), "%s refutes %s on %s", answers[finder].source,
              answers[claimant].source, problem.at);
  pv_model_free(model);
}
