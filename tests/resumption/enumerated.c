/* Seeded problems that crash again and again, against enumeration. */
#include "tests/engine/shop.h"
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"
#include "tests/resumption/lives.h"

#include <criterion/criterion.h>

TestSuite(enumerated, .timeout = 600);

enum { TRIALS = 60 };

static pv_model *random_problem(uint64_t seed) {
  generator make = new_generator(seed, 100);
  pv_model *model = make.model;
  if (one_in(&make, 5))
    add_tasks(&make, 2);
  require(model, random_boolean(&make, 2), PV_CONSISTENCY_DEFAULT);
  for (int32_t left = one_in(&make, 2) ? 1 + one_in(&make, 2) : 0; left > 0; left--) {
    pv_objective objective = {.expression = random_integer(&make, 2), .maximize = one_in(&make, 2)};
    PV_PUSH(&model->memory, model->objectives, objective);
  }
  for (int32_t d = 0; d < model->declarations.count; d++) {
    pv_text name = {.memory = &model->memory};
    pv_text_format(&name, "v%d", d);
    model->declarations.at[d].name = name.at;
    model->declarations.at[d].reported = seed % 3 > 0 || one_in(&make, 2);
  }
  model->options.learning = (pv_learning_option)pv_random_below(&make.random, 3);
  model->options.on_demand = one_in(&make, 4);
  if (model->objectives.count + model->tasks.count == 0)
    model->options.solutions = one_in(&make, 4) ? 1 + pv_random_below(&make.random, 8) : PV_UNLIMITED;
  return model;
}

typedef struct trial {
  const enumeration *all;
  stored_job job;
  pv_random random;
  bool *wanted;
  int64_t outputs, allowed;
  pv_score best;
  bool went_auto;
} trial;

static bool is_better(const pv_model *model, const pv_score *score, const pv_score *other) {
  for (int32_t i = 0; i < other->count; i++)
    if (score->at[i] != other->at[i])
      return (score->at[i] > other->at[i]) == model->objectives.at[i].maximize;
  return other->count == 0;
}

static void take_solution(trial *test, const pv_result *result) {
  const pv_model *model = test->all->model;
  int32_t number = number_of(model, result->solution, true);
  EXPECT(model, test->wanted[number], "a solution is wrong or repeated");
  EXPECT(model, is_better(model, &result->objective, &test->best), "a solution is no better than the last");
  EXPECT(model, !model->options.on_demand || result->solution_count <= test->allowed, "a solution came unasked");
  test->wanted[number] = model->objectives.count > 0;
  test->best = result->objective;
}

static void answer(trial *test, const pv_report *report) {
  pv_solver *solver = test->job.life.solver;
  int32_t draw = pv_random_below(&test->random, 20);
  if (strcmp(report->waiting_for, "next") == 0) {
    pv_solver_allow(solver, 1 + draw % 2);
    test->allowed += 1 + draw % 2;
    return;
  }
  EXPECT(test->all->model, !test->went_auto, "it asks after `auto`");
  test->went_auto = draw == 0;
  pv_decision decision = {test->went_auto ? PV_DECIDE_AUTO : PV_DECIDE_ALTERNATIVE, test->job.last_suggestion,
                          .alternative = draw % 2};
  EXPECT(test->all->model, pv_solver_decide(solver, decision) == PV_DECISION_TAKEN, "a decision is refused");
}

/* Returns false at the end. */
static bool take_event(trial *test) {
  const pv_model *model = test->all->model;
  const pv_report *report = next_event(&test->job);
  EXPECT(model, report, "it waits, and has not said so");
  EXPECT(model,
         report->result->bound.count == 0 || test->all->best.count == 0 ||
             !is_better(model, &test->all->best, &report->result->bound),
         "the bound is past the optimum");
  if (report->type == PV_REPORT_SOLUTION)
    take_solution(test, report->result);
  if (report->type == PV_REPORT_WAITING && pv_random_below(&test->random, 2))
    answer(test, report);
  return report->type != PV_REPORT_DONE;
}

static void expect_end(trial *test) {
  const pv_model *model = test->all->model;
  const pv_result *result = pv_solver_result(test->job.life.solver);
  const pv_score *best = &test->all->best;
  bool is_capped = best->count == 0 && test->outputs >= model->options.solutions;
  pv_status status = test->outputs == 0 ? PV_STATUS_INFEASIBLE : best->count ? PV_STATUS_OPTIMAL : PV_STATUS_FEASIBLE;
  EXPECT(model, result->status == status, "the status is %d, not %d", result->status, status);
  EXPECT(model, result->complete ? best->count || test->outputs <= model->options.solutions : is_capped,
         "complete is %d", result->complete);
  EXPECT(model, best->count || result->solution_count == (is_capped ? model->options.solutions : test->outputs),
         "%ld solutions of %ld", result->solution_count, test->outputs);
  EXPECT(model, !is_better(model, best, &result->objective) || best->count == 0, "it misses the optimum");
}

/* It crashes after `first_cut` events. If it does so `again`, then after each solution, and otherwise ever later.
 * Returns how many lives it had. */
static int64_t try_cuts(uint64_t seed, pv_strategy strategy, int threads, int first_cut, bool again) {
  pv_model *model = random_problem(seed);
  model->strategy = strategy;
  model->options.threads = threads;
  enumeration all = enumerate(model);
  trial test = {&all, .random = {seed}, .wanted = pv_keep(&model->memory, (size_t)all.assignments, 1), .allowed = 1};
  pv_solution each = new_solution(model);
  for (int32_t i = 0; i < all.solutions.count; i++) {
    assign(model, all.solutions.at[i], &each);
    test.outputs += !test.wanted[number_of(model, &each, true)];
    test.wanted[number_of(model, &each, true)] = true;
  }
  describe_on_abort(model);
  start_job(&test.job, model);
  pv_report waiting = {0};
  for (int events = 0, cut = first_cut;; events++) {
    if (events == cut || (again && test.job.last == PV_REPORT_SOLUTION && events > 0)) {
      crash(&test.job);
      cut = !again ? -1 : test.job.last == PV_REPORT_SOLUTION ? 1 + pv_random_below(&test.random, 4) : 2 * cut + 1;
      events = 0;
    }
    waiting.waiting_for = model->options.on_demand && test.job.solution_events.count == test.allowed ? "next" : "";
    if (pv_solver_is_waiting(test.job.life.solver))
      answer(&test, &waiting);
    if (!take_event(&test))
      break;
  }
  expect_end(&test);
  int64_t lives = test.job.lives;
  describe_on_abort(NULL);
  end_job(&test.job);
  return lives;
}

static void try_problems(pv_strategy strategy, int threads) {
  enum { MOST_SINGLE_CUTS = 40 };
  uint64_t lives = 0;
  for (uint64_t i = 0; i < seeds(TRIALS); i++) {
    uint64_t seed = (uint64_t)(strategy + 8 * threads) << 32 | i;
    lives += (uint64_t)try_cuts(seed, strategy, threads, 0, true);
    for (int cut = 1; i % 5 == 0 && cut < MOST_SINGLE_CUTS && try_cuts(seed, strategy, threads, cut, false) > 1;)
      cut++;
  }
  cr_expect_gt(lives, 5 * seeds(TRIALS));
}

Test(enumerated, auto_on_one_thread) {
  try_problems(PV_STRATEGY_AUTO, 1);
}

Test(enumerated, auto_on_two_threads) {
  try_problems(PV_STRATEGY_AUTO, 2);
}

Test(enumerated, depth_first_on_three_threads) {
  try_problems(PV_STRATEGY_DEPTH_FIRST, 3);
}

Test(enumerated, breadth_first) {
  try_problems(PV_STRATEGY_BREADTH_FIRST, 1);
}

Test(enumerated, iterative_deepening) {
  try_problems(PV_STRATEGY_ITERATIVE_DEEPENING, 1);
}

Test(enumerated, guided) {
  try_problems(PV_STRATEGY_GUIDED, 1);
}

Test(enumerated, shops_reach_the_optimum_from_each_solution) {
  for (uint64_t seed = 0; seed < seeds(TRIALS); seed++) {
    pv_model *model = random_shop(seed, 1);
    int64_t optimum = brute_force(model);
    pv_finish_model(model);
    model->options.learning = seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
    if (seed % 3 == 0) {
      model->hidden_tasks = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof(bool));
      model->hidden_tasks[0] = true;
    }
    stored_job job;
    start_job(&job, model);
    const pv_report *report = NULL;
    for (int64_t best = INT64_MAX; (report = next_event(&job))->type != PV_REPORT_DONE;) {
      if (report->type == PV_REPORT_SOLUTION) {
        EXPECT(model, report->result->objective.at[0] < best, "a schedule is no better than the last");
        best = report->result->objective.at[0];
      }
      if (report->type == PV_REPORT_SOLUTION || report->type == PV_REPORT_BOUND)
        crash(&job);
    }
    const pv_result *result = report->result;
    EXPECT(model, result->complete && (result->solution ? result->objective.at[0] : NO_SCHEDULE) == optimum,
           "seed %lu misses %ld", seed, optimum);
    end_job(&job);
  }
}
