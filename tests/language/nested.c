/* Seeded problems of nested expressions, through the solver, against enumeration. */
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"

#include <criterion/criterion.h>

TestSuite(nested, .timeout = 900);

enum { TRIALS = 250, MOST_VARIABLES = 64 };

/* Random constraints are mostly unsatisfiable together, so most are negated if a chosen assignment breaks them. */
static void add_constraints(generator *make) {
  pv_model *model = make->model;
  int32_t first = model->constraints.count;
  for (int32_t left = 1 + pv_random_below(&make->random, 4); left > 0; left--) {
    const pv_expression *boolean = random_boolean(make, 1 + pv_random_below(&make->random, 3));
    require(model, boolean, (pv_consistency)pv_random_below(&make->random, 3));
  }
  pv_solution chosen = new_solution(model);
  assign(model, pv_random_below(&make->random, INT32_MAX), &chosen);
  pv_model alone = *model;
  alone.resources.count = alone.precedences.count = 0;
  for (int32_t c = first; c < model->constraints.count; c++) {
    pv_verdict verdict;
    pv_memory scratch = {0};
    alone.constraints.at = &model->constraints.at[c];
    alone.constraints.count = 1;
    alone.latest = LAST_END;
    if (!pv_check_solution(&alone, &chosen, &scratch, &verdict) && verdict.pointer[1] == 'c' && !one_in(make, 8))
      model->constraints.at[c].require = call(model, "not", model->constraints.at[c].require, NULL);
    pv_memory_clear(&scratch);
  }
}

static void add_objectives(generator *make, int32_t count) {
  for (; count > 0; count--) {
    pv_objective objective = {.expression = random_integer(make, pv_random_below(&make->random, 3))};
    objective.maximize = one_in(make, 2);
    PV_PUSH(&make->model->memory, make->model->objectives, objective);
  }
}

static generator random_problem(uint64_t seed, int32_t tasks, int32_t objectives) {
  generator make = new_generator(seed, tasks ? 1200 : 600);
  make.tidy = one_in(&make, 8);
  if (one_in(&make, 8))
    make.stretch = INT64_C(1) << (one_in(&make, 2) ? 14 : 40);
  if (tasks)
    add_tasks(&make, tasks);
  add_constraints(&make);
  add_objectives(&make, objectives);
  make.model->options.learning = seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
  make.model->strategy = seed / 2 % 2 ? PV_STRATEGY_DEPTH_FIRST : PV_STRATEGY_AUTO;
  return make;
}

static void hide_some(generator *make) {
  for (int32_t d = 0; d < make->model->declarations.count; d++)
    make->model->declarations.at[d].reported = one_in(make, 2);
}

static void add_phase(generator *make, const pv_expression **items, int32_t count, pv_selection select,
                      pv_value_order value) {
  pv_fault fault;
  pv_phase phase = {pv_make_array(make->model, items, count, &fault), select, value};
  PV_PUSH(&make->model->memory, make->model->phases, phase);
}

/* Search tries each value between a compound term's bounds, so those are kept to narrow problems. */
static void add_random_phases(generator *make) {
  make->room = 1;
  for (int32_t left = 1 + pv_random_below(&make->random, 2); left > 0; left--) {
    const pv_expression *items[4];
    int32_t count = 0;
    for (int32_t tries = pv_random_below(&make->random, 5); tries > 0; tries--) {
      items[count] = random_integer(make, make->stretch == 1 && one_in(make, 4));
      count += !items[count]->partial;
    }
    pv_selection select = (pv_selection)pv_random_below(&make->random, PV_SELECT_ACTIVITY + 1);
    add_phase(make, items, count, select, (pv_value_order)pv_random_below(&make->random, PV_VALUE_RANDOM + 1));
  }
  if (one_in(make, 3))
    hide_some(make);
}

/* Then another hint would make it another problem. */
static bool depends_on_hint(const pv_model *model) {
  return pv_model_mentions(model, PV_OP_MOVED_TASKS) || pv_model_mentions(model, PV_OP_TOTAL_SHIFT);
}

/* Any assignment, with some values left out and some outside their domains. */
static void add_careless_hint(generator *make) {
  if (depends_on_hint(make->model))
    return;
  pv_model *model = make->model;
  model->hint = new_solution(model);
  assign(model, pv_random_below(&make->random, INT32_MAX), &model->hint);
  for (int32_t d = 0; d < model->value_count; d++)
    if (one_in(make, 6))
      model->hint.values[d] = one_in(make, 2) ? PV_NOT_GIVEN : model->hint.values[d] + 5;
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (one_in(make, 4))
      model->hint.tasks[t] = (pv_placement){PV_NOT_GIVEN, one_in(make, 2) ? PV_NOT_GIVEN : 3, -1, !one_in(make, 3)};
  if (one_in(make, 3))
    hide_some(make);
}

/* A count below 0 stands for any up to its opposite. */
static int32_t so_many(uint64_t seed, int32_t count) {
  return count < 0 ? (int32_t)(pv_mix(seed - (uint64_t)count) % (uint64_t)(1 - count)) : count;
}

static void try_problems(uint64_t family, int32_t tasks, int32_t objectives, void (*vary)(generator *make)) {
  uint64_t feasible = 0;
  for (uint64_t trial = 0; trial < seeds(TRIALS); trial++) {
    uint64_t seed = family << 32 | trial;
    generator make = random_problem(seed, so_many(~seed, tasks), so_many(seed, objectives));
    if (vary)
      vary(&make);
    enumeration all = enumerate(make.model);
    expect_same_answers(&all);
    feasible += all.solutions.count > 0;
    pv_model_free(make.model);
  }
  cr_expect(feasible > seeds(TRIALS) / 4 && feasible < seeds(TRIALS), "%lu problems were feasible", feasible);
}

Test(nested, all_solutions) {
  try_problems(1, 0, 0, NULL);
}

Test(nested, each_assignment_of_the_output_once) {
  try_problems(2, 0, 0, hide_some);
}

Test(nested, one_objective) {
  try_problems(3, 0, 1, NULL);
}

Test(nested, lexicographic_objectives) {
  try_problems(4, 0, 3, NULL);
}

Test(nested, tasks_in_expressions) {
  try_problems(5, 2, -2, NULL);
}

/* A reified no_overlap spawns a machine, whose suggestion can be denied without moving any bound. */
Test(nested, a_denied_suggestion_is_not_made_for_ever) {
  uint64_t seed = UINT64_C(5) << 32 | 2224;
  generator make = random_problem(seed, 2, so_many(seed, -2));
  enumeration all = enumerate(make.model);
  expect_same_answers(&all);
  pv_model_free(make.model);
}

Test(nested, phases_change_no_answer) {
  try_problems(6, -1, -1, add_random_phases);
}

Test(nested, a_wrong_hint_is_only_a_hint) {
  try_problems(7, -1, -2, add_careless_hint);
}

Test(nested, a_whole_valid_hint_is_the_first_solution) {
  for (uint64_t trial = 0; trial < seeds(TRIALS); trial++) {
    generator make = random_problem(UINT64_C(8) << 32 | trial, so_many(~trial, -2), so_many(trial, -2));
    enumeration all = enumerate(make.model);
    if (all.solutions.count && !depends_on_hint(make.model)) {
      int32_t hinted = all.solutions.at[pv_random_below(&make.random, all.solutions.count)];
      make.model->hint = new_solution(make.model);
      assign(make.model, hinted, &make.model->hint);
      EXPECT(make.model, expect_same_answers(&all)[0] == hinted, "the hint did not come first");
    }
    pv_model_free(make.model);
  }
}

Test(nested, depth_first_follows_its_phases_exactly) {
  for (uint64_t trial = 0; trial < seeds(TRIALS); trial++) {
    generator make = random_problem(UINT64_C(9) << 32 | trial, 0, 0);
    pv_model *model = make.model;
    const pv_expression *items[MOST_VARIABLES];
    for (int32_t d = 0; d < model->declarations.count; d++)
      items[d] = model->declarations.at[d].expression;
    pv_value_order value = (pv_value_order)(trial % PV_VALUE_RANDOM);
    add_phase(&make, items, model->declarations.count, PV_SELECT_INPUT_ORDER, value);
    model->strategy = PV_STRATEGY_DEPTH_FIRST;
    enumeration all = enumerate(model);
    const int32_t *order = expect_same_answers(&all);
    for (int32_t i = 0, last = all.solutions.count - 1; i <= last; i++)
      EXPECT(model, order[i] == all.solutions.at[value == PV_VALUE_MAX ? last - i : i], "solution %d is out of order",
             i);
    pv_model_free(model);
  }
}
