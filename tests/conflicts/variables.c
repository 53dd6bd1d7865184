/* Conflicts among seeded constraints on variables, against enumeration. */
#include "tests/conflicts/support.h"
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"

#include <stdio.h>

CONFLICT_SUITE(variables);

enum { CONSTRAINTS = 8 };

/* With only the conflict's members, but for one of them. */
static bool can_hold(pv_model *model, const pv_explanation *conflict, int32_t spared) {
  pv_constraint kept[CONSTRAINTS];
  pv_model part = *model;
  part.memory = (pv_memory){0};
  part.constraints.at = kept;
  part.constraints.count = part.objectives.count = 0;
  for (int32_t i = 0; i < conflict->count; i++) {
    int c = number_after(&conflict->members[i], "/constraints/");
    cr_assert(c >= 0 || strcmp(conflict->members[i].pointer, "/objective") == 0);
    if (i != spared && c >= 0)
      kept[part.constraints.count++] = model->constraints.at[c];
    else if (i != spared)
      part.objectives = model->objectives;
  }
  bool can = enumerate(&part).solutions.count > 0;
  pv_memory_clear(&part.memory);
  return can;
}

/* Few of its constraints are false by themselves. */
static pv_model *random_problem(uint64_t seed) {
  generator make = new_generator(seed, 200);
  pv_model *model = make.model;
  for (int tries = 0; tries < 2 * CONSTRAINTS && model->constraints.count < CONSTRAINTS; tries++) {
    require(model, random_boolean(&make, 1 + pv_random_below(&make.random, 2)), PV_CONSISTENCY_DEFAULT);
    char pointer[32];
    (void)snprintf(pointer, sizeof pointer, "/constraints/%d", model->constraints.count - 1);
    pv_explanation alone = {.members = &(pv_culprit){.pointer = pointer}, .count = 1};
    model->constraints.count -= !can_hold(model, &alone, -1) && !one_in(&make, 30);
  }
  if (one_in(&make, 2)) {
    pv_objective objective = {.expression = random_integer(&make, 2)};
    PV_PUSH(&model->memory, model->objectives, objective);
  }
  model->options.learning = seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
  model->strategy = seed % 3 ? PV_STRATEGY_AUTO : PV_STRATEGY_DEPTH_FIRST;
  return model;
}

Test(variables, conflicts_are_infeasible_and_minimal) {
  uint64_t several = 0;
  for (uint64_t seed = 0; seed < seeds(150); seed++) {
    pv_model *model = random_problem(seed);
    bool is_feasible = enumerate(model).solutions.count > 0;
    pv_solver *solver = solve_in_slices(model);
    const pv_explanation *conflict = pv_solver_result(solver)->conflict;
    cr_assert_eq(!conflict, is_feasible, "seed %lu", seed);
    for (int32_t spared = -1; conflict && spared < conflict->count; spared++)
      cr_assert(conflict->is_minimal && can_hold(model, conflict, spared) == (spared >= 0),
                "seed %lu, without member %d: %s", seed, spared, conflict->sentence);
    several += conflict && conflict->count > 1;
    pv_solver_free(solver);
    pv_model_free(model);
  }
  cr_expect_gt(several, seeds(150) / 3, "only %lu have several members", several);
}
