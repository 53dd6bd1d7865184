/* Seeded problems with variables, searched in parts, against enumeration. */
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"
#include "tests/language/sketch.h"
#include "tests/parts/cluster.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(variables, .timeout = 600);

static void vary(pv_model *model, uint64_t seed, pv_random *random) {
  for (int32_t d = 0; d < model->declarations.count; d++) {
    pv_text name = {.memory = &model->memory};
    pv_text_format(&name, seed % 7 ? "v%d" : "`v\" %d", d);
    model->declarations.at[d].name = name.at;
    model->declarations.at[d].reported = seed % 3 > 0 || pv_random_below(random, 2);
  }
  model->options.learning = seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
  model->options.explain = seed % 4 == 0;
  model->strategy = pv_random_below(random, 3) ? PV_STRATEGY_AUTO : PV_STRATEGY_DEPTH_FIRST;
  if (model->objectives.count + model->tasks.count == 0)
    model->options.solutions = pv_random_below(random, 5) ? PV_UNLIMITED : 1 + pv_random_below(random, 20);
}

static pv_model *random_problem(const void *problem) {
  uint64_t seed = *(const uint64_t *)problem;
  generator make = new_generator(seed, 150);
  pv_model *model = make.model;
  if (one_in(&make, 6))
    add_tasks(&make, 2);
  require(model, random_boolean(&make, 2), PV_CONSISTENCY_DEFAULT);
  for (int32_t left = one_in(&make, 2) ? 1 + one_in(&make, 2) : 0; left > 0; left--) {
    pv_objective objective = {.expression = random_integer(&make, 2), .maximize = one_in(&make, 2)};
    PV_PUSH(&model->memory, model->objectives, objective);
  }
  vary(model, seed, &make.random);
  pv_finish_model(model);
  return model;
}

/* Its variables have holes, some are views of others, and its phases take values from the middle. */
static pv_model *tangled_problem(const void *problem) {
  static const char *const orders[] = {"min", "max", "split", "random"};
  uint64_t seed = *(const uint64_t *)problem;
  sketch draft;
  begin_sketch(&draft, seed);
  for (int i = 0; i < 4; i++)
    sketch_integer(&draft, roll(&draft, -3, 0), roll(&draft, 3, 5), roll(&draft, 1, 2));
  sketch_boolean(&draft);
  sketch_constraint(&draft, roll(&draft, 0, 1) ? "all_different(v0, v1, v2)" : "v0 * v1 != v2 or v4");
  int32_t offset = roll(&draft, -2, 2);
  static const char *const links[] = {"v3 == v1 +", "v3 + v0 ==", "v0 + v1 - v3 ==", "v3 - v4 != v2 +"};
  sketch_constraint(&draft, "%s %d", links[roll(&draft, 0, 3)], offset);
  pv_text members = {.memory = &draft.memory};
  pv_text_format(&members, ",'search':{'branch':[{'variables':['v3','v2','-v1'],'value':'%s'}]}",
                 orders[roll(&draft, 0, 3)]);
  if (seed % 5 < 2)
    pv_text_add(&members, ",'objective':[{'maximize':'(v0 * v1 + v3) mod 3'},{'minimize':'v2 * v3 - v4'}]");
  pv_random random = draft.random;
  pv_model *model = end_sketch(&draft, members.at);
  vary(model, seed, &random);
  return model;
}

typedef struct trial {
  enumeration all;
  bool *wanted;
  int64_t outputs;
  pv_score best;
} trial;

static bool is_better(const pv_model *model, const pv_score *score, const pv_score *other) {
  for (int32_t i = 0; i < other->count; i++)
    if (score->at[i] != other->at[i])
      return (score->at[i] > other->at[i]) == model->objectives.at[i].maximize;
  return other->count == 0;
}

static void watch(void *context, const pv_model *model, const pv_report *report) {
  trial *test = context;
  const pv_result *result = report->result;
  EXPECT(model, !result->error, "%s", result->error);
  EXPECT(model,
         result->bound.count == 0 || test->all.best.count == 0 || !is_better(model, &test->all.best, &result->bound),
         "the bound is past the optimum");
  if (report->type != PV_REPORT_SOLUTION)
    return;
  int32_t number = number_of(model, result->solution, true);
  EXPECT(model, test->wanted[number], "a solution is wrong or repeated");
  EXPECT(model, is_better(model, &result->objective, &test->best), "a solution is no better than the last");
  test->wanted[number] = model->objectives.count > 0;
  test->best = result->objective;
}

static void expect_end(const trial *test, const cluster *nodes, const pv_result *result) {
  const pv_model *model = nodes->model;
  const pv_score *best = &test->all.best;
  bool is_capped = best->count == 0 && test->outputs >= model->options.solutions;
  pv_status status = test->outputs == 0 ? PV_STATUS_INFEASIBLE : best->count ? PV_STATUS_OPTIMAL : PV_STATUS_FEASIBLE;
  EXPECT(model, result->status == status, "the status is %d, not %d", result->status, status);
  EXPECT(model, result->complete ? best->count || test->outputs <= model->options.solutions : is_capped,
         "complete is %d", result->complete);
  EXPECT(model, best->count || result->solution_count == (is_capped ? model->options.solutions : test->outputs),
         "%ld solutions of %ld", result->solution_count, test->outputs);
  EXPECT(model, best->count == 0 || !is_better(model, best, &result->objective), "it misses the optimum");
  EXPECT(model, !result->conflict == !(test->outputs == 0 && model->options.explain), "the explanation is amiss");
  EXPECT(model, best->count || is_capped || result->statistics.failures == nodes->failures_found,
         "it counts %ld failures of %ld", result->statistics.failures, nodes->failures_found);
}

static void try_problems(pv_model *(*read)(const void *), uint64_t count) {
  cluster total = {0};
  for (uint64_t seed = 0; seed < count; seed++) {
    pv_model *model = read(&seed);
    trial test = {.all = enumerate(model)};
    test.wanted = pv_keep(&model->memory, (size_t)test.all.assignments, 1);
    pv_solution each = new_solution(model);
    for (int32_t i = 0; i < test.all.solutions.count; i++) {
      assign(model, test.all.solutions.at[i], &each);
      test.outputs += !test.wanted[number_of(model, &each, true)];
      test.wanted[number_of(model, &each, true)] = true;
    }
    cluster nodes = {read, &seed, watch, &test, {seed}, .mishaps = 6, .most_splits = 12};
    expect_end(&test, &nodes, run_cluster(&nodes));
    total.splits += nodes.splits;
    total.kills += nodes.kills;
    total.resumptions += nodes.resumptions;
    end_cluster(&nodes);
    pv_model_free(model);
  }
  cr_expect(total.splits > (int64_t)count && total.kills > (int64_t)count / 3 && total.resumptions > (int64_t)count / 8,
            "%ld splits, %ld kills and %ld resumptions", total.splits, total.kills, total.resumptions);
}

Test(variables, every_operator) {
  try_problems(random_problem, seeds(300));
}

Test(variables, views_holes_and_phases) {
  try_problems(tangled_problem, seeds(120));
}

static pv_model *eight_queens(const void *learning) {
  return queens(8, "auto", learning);
}

Test(variables, parts_that_live_repeat_no_solution) {
  for (uint64_t seed = 0; seed < 4; seed++) {
    cluster nodes = {eight_queens, seed % 2 ? ",'learning':false" : "", .random = {seed}, .most_splits = 30};
    const pv_result *result = run_cluster(&nodes);
    cr_expect(result->complete && result->solution_count == 92);
    cr_expect_eq(nodes.solutions_found, 92);
    cr_expect_gt(nodes.splits, 10);
    end_cluster(&nodes);
  }
}

Test(variables, lemmas_rule_out_no_solution) {
  for (uint64_t seed = 0; seed < seeds(3); seed++) {
    cluster nodes = {eight_queens, ",'learning':true", .random = {seed}, .mishaps = 5, .most_splits = 12};
    const pv_result *result = run_cluster(&nodes);
    cr_expect(result->complete && result->solution_count == 92 && nodes.lessons > 0);
    end_cluster(&nodes);
  }
}
