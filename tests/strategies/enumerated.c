/* Seeded problems under every strategy, against enumeration. */
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(enumerated, .timeout = 600);

enum { TRIALS = 150, OWN_BRANCHES = 6 };

/* Takes any alternative or one of a few constraints, which soon are all decided, and now and then gives up. */
static pv_decision decide_at_random(run *job, const pv_advice *suggestion) {
  const pv_expression *const *own = job->context;
  int32_t draw = pv_random_below(&job->random, 100);
  EXPECT(job->model, suggestion->alternatives[0][0] && suggestion->alternatives[1][0], "a branch has no words");
  return (pv_decision){.kind = draw < 2    ? PV_DECIDE_AUTO
                               : draw < 40 ? PV_DECIDE_CONSTRAINT
                                           : PV_DECIDE_ALTERNATIVE,
                       .suggestion = suggestion->id,
                       .alternative = draw % 2,
                       .constraint = own[draw % OWN_BRANCHES]};
}

static generator random_problem(uint64_t seed, const pv_expression **own) {
  generator make = new_generator(seed, 600);
  pv_model *model = make.model;
  if (one_in(&make, 4))
    add_tasks(&make, 2);
  for (int32_t left = 1 + pv_random_below(&make.random, 2); left > 0; left--)
    require(model, random_boolean(&make, 2), PV_CONSISTENCY_DEFAULT);
  for (int32_t left = one_in(&make, 2) ? 1 + one_in(&make, 3) : 0; left > 0; left--) {
    pv_objective objective = {.expression = random_integer(&make, 2), .maximize = one_in(&make, 2)};
    PV_PUSH(&model->memory, model->objectives, objective);
  }
  for (int i = 0; i < OWN_BRANCHES; i++)
    own[i] = random_boolean(&make, 1 + i % 3);
  for (int32_t d = 0; d < model->declarations.count && seed % 3 == 0; d++)
    model->declarations.at[d].reported = one_in(&make, 2);
  model->options.learning = (pv_learning_option)pv_random_below(&make.random, 3);
  model->options.on_demand = one_in(&make, 4);
  model->options.solutions = model->objectives.count ? 1 : PV_UNLIMITED;
  return make;
}

static void expect_answers(const enumeration *all, run *job) {
  pv_model *model = all->model;
  bool *wanted = pv_keep(&model->memory, (size_t)all->assignments, sizeof *wanted);
  pv_solution each = new_solution(model);
  int32_t outputs = 0;
  for (int32_t i = 0; i < all->solutions.count; i++) {
    assign(model, all->solutions.at[i], &each);
    outputs += !wanted[number_of(model, &each, true)];
    wanted[number_of(model, &each, true)] = true;
  }
  for (const pv_solution *found = NULL; (found = run_next_solution(job));) {
    EXPECT(model, wanted[number_of(model, found, true)], "a solution is wrong or repeated");
    wanted[number_of(model, found, true)] = model->objectives.count > 0;
  }
  pv_result result = run_finish(job);
  EXPECT(model, result.complete && (result.status == PV_STATUS_INFEASIBLE) == (outputs == 0), "status %d",
         result.status);
  EXPECT(model, model->objectives.count || result.solution_count == outputs, "%ld solutions, not %d",
         result.solution_count, outputs);
  for (int32_t i = 0; i < all->best.count; i++)
    EXPECT(model, result.objective.at[i] == all->best.at[i], "objective %d is %ld, not %ld", i, result.objective.at[i],
           all->best.at[i]);
}

static void try_problems(pv_strategy strategy, int assistants) {
  uint64_t branching = 0;
  for (uint64_t trial = 0; trial < seeds(TRIALS); trial++) {
    const pv_expression *own[OWN_BRANCHES];
    pv_model *model = random_problem((uint64_t)(strategy + 8 * assistants) << 32 | trial, own).model;
    model->strategy = strategy;
    model->options.threads = 1 + assistants;
    enumeration all = enumerate(model);
    branching += all.solutions.count > 4;
    run job;
    describe_on_abort(model);
    run_start(&job, model, assistants);
    job.decide = strategy == PV_STRATEGY_GUIDED ? decide_at_random : NULL;
    job.context = own;
    job.random = (pv_random){trial};
    expect_answers(&all, &job);
    describe_on_abort(NULL);
    pv_model_free(model);
  }
  cr_expect(branching > seeds(TRIALS) / 4, "only %lu problems had several solutions", branching);
}

Test(enumerated, breadth_first) {
  try_problems(PV_STRATEGY_BREADTH_FIRST, 0);
}

Test(enumerated, iterative_deepening) {
  try_problems(PV_STRATEGY_ITERATIVE_DEEPENING, 0);
}

Test(enumerated, guided_by_a_careless_client) {
  try_problems(PV_STRATEGY_GUIDED, 0);
}

Test(enumerated, guided_on_two_threads) {
  try_problems(PV_STRATEGY_GUIDED, 1);
}

Test(enumerated, depth_first_on_three_threads) {
  try_problems(PV_STRATEGY_DEPTH_FIRST, 2);
}

Test(enumerated, auto_on_two_threads) {
  try_problems(PV_STRATEGY_AUTO, 1);
}
