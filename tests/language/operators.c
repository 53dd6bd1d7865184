/* Every operator of the catalogue, through the solver, against enumeration. */
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"

#include <criterion/criterion.h>
#include <criterion/parameterized.h>
#include <string.h>

typedef enum { IMPOSED, NEGATED, REIFIED, IMPLIED, USES } use;
enum { CONSISTENCIES = 3, SETTINGS = USES * CONSISTENCIES * 2 * 2, MOST_OPERATORS = 200 };

static const pv_expression *statement_about(generator *make, const pv_operator *callee) {
  static const char *const comparisons[] = {"eq", "eq", "eq", "ne", "le", "ge"};
  const pv_expression *made = NULL;
  while (!made)
    made = random_call(make, recipe_for(callee->name), 0);
  if (made->type == PV_TYPE_BOOL)
    return made;
  make->room *= 4;
  const pv_expression *other = random_integer(make, 0);
  return call(make->model, comparisons[pv_random_below(&make->random, 6)], made, other);
}

/* Returns whether the statement is true of some assignments and false of others. */
static bool try_operator(const pv_operator *callee, uint64_t seed, uint64_t setting) {
  generator make = new_generator(seed, callee->relation ? 700 : 200);
  pv_model *model = make.model;
  if (one_in(&make, 10))
    make.stretch = INT64_C(1) << 27;
  if (strcmp(callee->group, "task") == 0)
    add_tasks(&make, 2);
  const pv_expression *statement = statement_about(&make, callee);
  require(model, statement, (pv_consistency)(setting / USES % CONSISTENCIES));
  enumeration plain = enumerate(model);
  const pv_expression **required = &model->constraints.at[model->constraints.count - 1].require;
  if (setting % USES == NEGATED)
    *required = call(model, "not", statement, NULL);
  else if (setting % USES != IMPOSED)
    *required = call(model, setting % USES == REIFIED ? "iff" : "implies", new_boolean(&make), statement);
  setting /= USES * CONSISTENCIES;
  model->options.learning = setting % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
  model->strategy = setting / 2 % 2 ? PV_STRATEGY_DEPTH_FIRST : PV_STRATEGY_AUTO;
  enumeration all = *required == statement ? plain : enumerate(model);
  expect_same_answers(&all);
  pv_model_free(model);
  return plain.solutions.count > 0 && plain.solutions.count < plain.assignments;
}

ParameterizedTestParameters(operators, agree_with_enumeration) {
  static int32_t positions[MOST_OPERATORS];
  int32_t count = 0;
  const pv_operator *callee = NULL;
  for (int32_t position = 0; (callee = pv_operator_at(NULL, position)); position++)
    if (!callee->system && (callee->op < PV_OP_EXISTS || callee->op > PV_OP_PREVIOUS)) /* those have their own tests */
      positions[count++] = position;
  return cr_make_param_array(int32_t, positions, (size_t)count);
}

ParameterizedTest(const int32_t *position, operators, agree_with_enumeration, .timeout = 900) {
  const pv_operator *callee = pv_operator_at(NULL, *position);
  cr_assert_not_null(recipe_for(callee->name), "%s has no recipe", callee->name);
  uint64_t trials = seeds(SETTINGS);
  uint64_t telling = 0;
  for (uint64_t trial = 0; trial < trials; trial++)
    telling += try_operator(callee, trial * MOST_OPERATORS + (uint64_t)*position, trial % SETTINGS);
  cr_expect_geq(telling, trials / 6, "only %lu problems about %s could go either way", telling, callee->name);
}
