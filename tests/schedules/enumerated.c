/* The solver against enumeration: every solution and bound that it reports, and its last word.
 *
 * PROVISO_TEST_SEEDS="FIRST COUNT" tries other samples. */
#include "engine/model/solving/finders.h"
#include "engine/model/solving/state.h"
#include "tests/schedules/sample.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <inttypes.h>
#include <math.h>

TestSuite(enumerated, .timeout = 900);

/* No sample takes nearly so many, unless a bound creeps. */
enum { MOST_FAILURES = 200000, FEW_FAILURES = 2000, MOST_REPORTS = 5000, PATIENCE = 120 };

typedef struct trial {
  sample problem;
  enumerated truth;
  int64_t best[SUMS];
  int64_t failure_limit; /* it may stop there only if that is FEW_FAILURES */
} trial;

/* Returns how it compares with the best. */
static int rank_score(const trial *job, const pv_score *score, int64_t costs[SUMS]) {
  int64_t scaled[SUMS];
  for (int i = 0; i < job->problem.objective_count; i++) {
    scaled[i] = job->best[i] * job->problem.scale;
    costs[i] = i >= score->count ? INT64_MIN : job->problem.objectives[i].maximize ? -score->at[i] : score->at[i];
  }
  return compare_costs(&job->problem, costs, scaled);
}

static const char *judge_solution(const trial *job, const pv_model *model, const pv_result *result) {
  int64_t reported[SUMS];
  if (job->truth == NO_SOLUTION || rank_score(job, &result->objective, reported) < 0)
    return "a solution is better than the best";
  if (job->problem.scale > 1)
    return NULL;
  timetable plan = {.variable = model->value_count ? result->solution->values[0] : 0};
  for (int t = 0; t < job->problem.task_count; t++) {
    pv_placement placed = result->solution->tasks[t];
    plan.tasks[t].present = placed.present;
    plan.tasks[t].mode = placed.present ? placed.mode : 0;
    plan.tasks[t].start = placed.start;
    plan.tasks[t].end = placed.end;
  }
  int64_t costs[SUMS];
  if (!score_timetable(&job->problem, &plan, costs))
    return "a solution breaks a rule";
  return compare_costs(&job->problem, costs, reported) ? "a solution has another objective" : NULL;
}

static const char *judge_report(const trial *job, const pv_model *model, const pv_report *report) {
  const pv_result *result = report->result;
  int64_t costs[SUMS];
  if (result->error)
    return result->error;
  if (job->truth == SOLVED && result->bound.count > 0 && rank_score(job, &result->bound, costs) > 0)
    return "a bound is past the best";
  if (report->type == PV_REPORT_SOLUTION)
    return judge_solution(job, model, result);
  if (report->type != PV_REPORT_DONE)
    return NULL;
  if (result->stopped_by)
    return job->failure_limit == FEW_FAILURES && !strcmp(result->stopped_by, "failure_limit") ? NULL
                                                                                              : result->stopped_by;
  if (result->status != (job->truth == SOLVED ? PV_STATUS_OPTIMAL : PV_STATUS_INFEASIBLE))
    return "the status is wrong";
  return job->truth == SOLVED && rank_score(job, &result->objective, costs) ? "the optimum is wrong" : NULL;
}

/* The prover would otherwise finish a sample before any finder had a turn. Returns whether that is arranged. */
static bool let_finders_lead(pv_solver *solver, bool with_neighbourhoods) {
  const double head_start = 4e5;
  pv_agent *prover = solver->team.agents;
  if (solver->stage != PV_SOLVE_WORKING || !prover || (with_neighbourhoods && solver->board.found == 0))
    return false;
  pv_agent *finder =
      with_neighbourhoods ? pv_new_neighbourhood_finder(&solver->team, ((pv_prover *)prover)->search.space, 0) : NULL;
  if (finder)
    pv_enlist(finder, 1, false);
  prover->charged += with_neighbourhoods ? 1 : head_start;
  return true;
}

static bool solves_alike(const trial *job, uint64_t seed, bool learning, int threads) {
  pv_memory memory = {0};
  pv_text document = {.memory = &memory};
  write_sample(&job->problem, &document);
  pv_model *model = read_document(document.at);
  model->options.learning = learning ? PV_LEARNING_ON : PV_LEARNING_OFF;
  model->options.vector_path = (pv_vector_path)(PV_PATH_PORTABLE + (seed + learning) % 3);
  if (!job->problem.is_open && !job->problem.padding && seed % 5 == 0)
    model->strategy = (pv_strategy)(PV_STRATEGY_DEPTH_FIRST + seed % 3);
  model->options.threads = threads;
  model->options.seed = (int64_t)seed;
  model->options.failure_limit = job->failure_limit;
  model->options.time_limit = PATIENCE;
  model->options.explain = false;
  run solve;
  run_start(&solve, model, threads - 1);
  const char *fault = NULL;
  bool arranged = !learning || threads > 1 || seed % 2 || model->strategy != PV_STRATEGY_AUTO;
  for (int reports = 0, done = false; !done && !fault; reports++) {
    const pv_report *report = pv_solver_step(solve.solver, arranged ? INFINITY : 0);
    arranged = arranged || let_finders_lead(solve.solver, seed % 4 == 2);
    fault = reports > MOST_REPORTS ? "it creeps" : report ? judge_report(job, model, report) : NULL;
    done = report && report->type == PV_REPORT_DONE;
  }
  const pv_result *result = pv_solver_result(solve.solver);
  if (fault)
    cr_expect_fail("%s: seed %" PRIu64 ", learning %d, objective %" PRId64 ", bound %" PRId64 ", %s %" PRId64
                   "\n%.3000s",
                   fault, seed, learning, result->objective.at[0], result->bound.at[0],
                   job->truth == SOLVED ? "best" : "infeasible", job->best[0], document.at);
  pv_solver_cancel(solve.solver);
  run_finish(&solve);
  pv_model_free(model);
  pv_memory_clear(&memory);
  return !fault;
}

/* Where there are too many timetables, other ways of solving must agree with the usual one. */
static enumerated solve_usually(trial *job) {
  pv_memory memory = {0};
  pv_text document = {.memory = &memory};
  job->problem.is_paired = true;
  write_sample(&job->problem, &document);
  pv_model *model = read_document(document.at);
  model->options.failure_limit = job->failure_limit = FEW_FAILURES;
  model->options.time_limit = PATIENCE;
  model->options.explain = false;
  run solve;
  run_start(&solve, model, 0);
  pv_result result = run_finish(&solve);
  int64_t costs[SUMS];
  rank_score(job, &result.objective, costs);
  memcpy(job->best, costs, (size_t)job->problem.objective_count * sizeof *costs);
  pv_model_free(model);
  pv_memory_clear(&memory);
  return result.stopped_by ? TOO_MANY : result.status == PV_STATUS_OPTIMAL ? SOLVED : NO_SOLUTION;
}

static bool all_solve_alike(trial *job, flavour kind, uint64_t seed, int threads) {
  if (!solves_alike(job, seed, true, kind == LARGER ? 2 : threads))
    return false;
  /* Without learning, search may have to try every start up to the horizon. */
  if (kind == SCALED || (job->problem.is_open && job->problem.objectives[0].terms[0].what > TARDY_TASKS))
    job->failure_limit = FEW_FAILURES;
  if (!solves_alike(job, seed, false, threads))
    return false;
  job->problem.is_paired = false;
  return kind != LARGER || solves_alike(job, seed, true, threads);
}

static void compare(flavour kind, uint64_t first, uint64_t count, int threads) {
  const char *wanted = getenv("PROVISO_TEST_SEEDS"); /* NOLINT(concurrency-mt-unsafe): no thread has started */
  if (wanted) {
    char *rest = NULL;
    first = strtoull(wanted, &rest, 10);
    count = strtoull(rest, NULL, 10);
  }
  uint64_t outcomes[TOO_MANY + 1] = {0};
  for (uint64_t seed = first, faults = 0; seed < first + count && faults < 3; seed++) {
    trial job = {.problem = make_sample(kind, seed), .failure_limit = MOST_FAILURES};
    job.truth = kind == LARGER ? solve_usually(&job) : enumerate_sample(&job.problem, job.best);
    outcomes[job.truth]++;
    faults += job.truth != TOO_MANY && !all_solve_alike(&job, kind, seed, threads);
  }
  cr_expect(wanted || (outcomes[SOLVED] > count / 3), "%" PRIu64 " solved and %" PRIu64 " infeasible", outcomes[SOLVED],
            outcomes[NO_SOLUTION]);
}

Test(enumerated, every_feature_and_measure) {
  compare(MIXED, 0, 1000, 1);
}

Test(enumerated, on_two_threads) {
  compare(MIXED, 10000, 120, 2);
}

Test(enumerated, on_large_machines) {
  compare(PADDED, 0, 150, 1);
}

Test(enumerated, without_deadlines) {
  compare(OPEN, 0, 400, 1);
}

Test(enumerated, in_fine_units_of_time) {
  compare(SCALED, 0, 200, 1);
}

Test(enumerated, larger_samples_agree) {
  compare(LARGER, 0, 15, 1);
}

Test(enumerated, shops) {
  compare(SHOP, 0, 200, 1);
}

Test(enumerated, projects) {
  compare(PROJECT, 0, 200, 1);
}
