/* Constraints that list their values: places in a grid, elements of constants, and long tables. */
#include "engine/kernel/space.h"
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/sketch.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(lookups, .timeout = 900);

static bool is_left(const pv_space *space, const pv_problem *problem, const pv_solution *solution) {
  for (int32_t i = 0; i < problem->model->value_count; i++)
    if (!pv_contains(space, problem->variables[i], solution->values[i]))
      return false;
  return true;
}

static bool has_support(const enumeration *all, const pv_space *space, const pv_problem *problem, int32_t variable,
                        int64_t value) {
  pv_solution solution = new_solution(all->model);
  for (int32_t i = 0; i < all->solutions.count; i++) {
    assign(all->model, all->solutions.at[i], &solution);
    if (solution.values[variable] == value && is_left(space, problem, &solution))
      return true;
  }
  return false;
}

/* At the root, and as values go one by one. */
static void expect_domain_consistency(const enumeration *all, bool learning, pv_random *random) {
  pv_problem problem;
  pv_space *space = lower_model(all->model, learning, &problem);
  EXPECT(all->model, space->failed == (all->solutions.count == 0), "it has %d solutions", all->solutions.count);
  for (int round = 0; round < 4 && !space->failed; round++) {
    for (int32_t i = 0; i < all->model->value_count; i++)
      PV_EACH_VALUE (space, problem.variables[i], value)
        EXPECT(all->model, has_support(all, space, &problem, i, value), "v%d keeps %ld in round %d", i, value, round);
    pv_var x = problem.variables[pv_random_below(random, all->model->value_count)];
    pv_remove(space, x, pv_next_value(space, x, pv_random_between(random, pv_min(space, x), pv_max(space, x)) - 1),
              PV_UNEXPLAINED);
    pv_space_propagate(space);
  }
  pv_space_free(space);
}

static void try_seeds(pv_model *(*generate)(sketch *draft), uint64_t trials) {
  uint64_t solvable = 0;
  for (uint64_t seed = 0; seed < trials; seed++) {
    sketch draft;
    begin_sketch(&draft, seed);
    pv_model *model = generate(&draft);
    model->constraints.at[1].consistency = PV_CONSISTENCY_DOMAIN;
    enumeration all = enumerate(model);
    solvable += all.solutions.count > 0;
    for (int learning = 0; learning < 2; learning++) {
      model->options.learning = learning ? PV_LEARNING_ON : PV_LEARNING_OFF;
      expect_same_answers(&all);
      expect_domain_consistency(&all, learning, &draft.random);
    }
    pv_model_free(model);
  }
  cr_expect_gt(solvable, trials / 2);
}

/* With short rows, some places are reached twice. */
static pv_model *random_grid(sketch *draft) {
  int64_t far = roll(draft, 0, 3) ? 0 : INT64_C(1) << 48;
  int32_t row = sketch_integer(draft, far + roll(draft, -2, 1), roll(draft, 2, 4), roll(draft, 1, 2));
  int32_t column = sketch_integer(draft, roll(draft, -2, 1), roll(draft, 2, 4), roll(draft, 1, 2));
  int32_t place = sketch_integer(draft, roll(draft, -14, -4), roll(draft, 12, 20), roll(draft, 1, 2));
  int32_t length = roll(draft, 2, 7) * (roll(draft, 0, 2) ? 1 : -1);
  sketch_constraint(draft, "v%d == %d * v%d + %d * v%d + %ld", place, length, row, roll(draft, 0, 1) ? 1 : -2, column,
                    roll(draft, -2, 2) - length * far);
  return end_sketch(draft, "");
}

Test(lookups, a_grid_is_domain_consistent) {
  try_seeds(random_grid, seeds(80));
}

Test(lookups, a_sparse_grid_takes_little_memory) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':2},'y':{'min':0,'max':2},'z':{'min':0,'max':60002}},"
                             "'constraints':[{'require':'z == 30000 * x + y','consistency':'domain'}]}");
  pv_space *space = pv_space_new(false, 1 << 20);
  pv_problem problem;
  cr_assert(pv_lower_problem(&problem, model, space, &model->memory));
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_expect_eq(pv_size(space, problem.variables[2]), 9);
  pv_space_free(space);
  pv_model_free(model);
}

/* The items are close enough for Booleans, or nearly so, or too far apart. */
static pv_model *random_element(sketch *draft) {
  static const int32_t steps[] = {1, 1, 1, 3, 3, 100, 9000, 1000000};
  int32_t step = steps[roll(draft, 0, 7)];
  int32_t index = sketch_integer(draft, roll(draft, -1, 1), roll(draft, 2, 6), roll(draft, 1, 2));
  pv_text items = {.memory = &draft->memory};
  for (int32_t left = roll(draft, 2, 8); left > 0; left--)
    pv_text_format(&items, ",%d", step * roll(draft, -2, 2));
  pv_text_format(&draft->variables, ",'v1':{'values':[%d,%d,0,%d,%d]}", -2 * step, -step, step,
                 roll(draft, 2, 3) * step);
  sketch_constraint(draft, "v1 == element([%s], %sv%d)", items.at + 1, roll(draft, 0, 1) ? "" : "4 - ", index);
  return end_sketch(draft, "");
}

Test(lookups, an_element_of_constants_is_domain_consistent) {
  try_seeds(random_element, seeds(80));
}

Test(lookups, many_wide_elements_take_little_memory) {
  enum { ELEMENTS = 600 };
  sketch draft;
  begin_sketch(&draft, 0);
  pv_text_format(&draft.variables, ",'i':{'min':0,'max':2,'size':%d},'e':{'min':0,'max':65000,'size':%d}", ELEMENTS,
                 ELEMENTS);
  for (int32_t i = 0; i < ELEMENTS; i++)
    sketch_constraint(&draft, "e[%d] == element([0, 7, 65000], i[%d])", i, i);
  pv_model *model = end_sketch(&draft, "");
  pv_space *space = pv_space_new(true, 100 << 20);
  pv_problem problem;
  cr_assert(pv_lower_problem(&problem, model, space, &model->memory));
  cr_expect_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  pv_space_free(space);
  pv_model_free(model);
}

enum { ROWS = 1100, SPACING = 3 };

/* Each multiple of the spacing goes to another. */
static void sketch_permutation(sketch *draft, const char *columns, int32_t *image) {
  for (int32_t i = 0; i < ROWS; i++) {
    int32_t other = roll(draft, 0, i);
    image[i] = image[other];
    image[other] = i;
  }
  pv_text rows = {.memory = &draft->memory};
  for (int32_t i = 0; i < ROWS; i++)
    pv_text_format(&rows, ",[%d,%d]", SPACING * i, SPACING * image[i]);
  sketch_constraint(draft, "table(%s, [%s])", columns, rows.at + 1);
}

static void expect_best_row(uint64_t seed, bool learning) {
  int32_t y_of[ROWS] = {0};
  int32_t z_of[ROWS] = {0};
  sketch draft;
  begin_sketch(&draft, seed);
  pv_text_add(&draft.variables, ",'v':{'min':-5,'max':100000,'size':3}");
  sketch_permutation(&draft, "[v[0], v[1]]", y_of);
  sketch_permutation(&draft, "[v[1], v[2]]", z_of);
  sketch_constraint(&draft, "mod(v[0] + v[2], 5) == 0");
  pv_model *model = end_sketch(&draft, ",'objective':{'minimize':'v[0] + v[1] + v[2]'}");
  model->options.learning = learning ? PV_LEARNING_ON : PV_LEARNING_OFF;
  int64_t best = INT64_MAX;
  for (int32_t x = 0; x < ROWS; x++) {
    int64_t total = (int64_t)SPACING * (x + y_of[x] + z_of[y_of[x]]);
    if (SPACING * (x + z_of[y_of[x]]) % 5 == 0 && total < best)
      best = total;
  }
  run job;
  run_start(&job, model, 0);
  pv_result result = run_finish(&job);
  cr_expect(result.status == PV_STATUS_OPTIMAL && result.objective.at[0] == best, "seed %lu", seed);
  cr_expect_gt(result.statistics.failures, 1);
  pv_model_free(model);
}

Test(lookups, tables_over_more_than_a_thousand_values_give_the_optimum) {
  for (uint64_t seed = 0; seed < seeds(1); seed++)
    for (int learning = 0; learning < 2; learning++)
      expect_best_row(seed, learning);
}
