/* Every relation in a bare space, which is pruned at random, cloned and searched, against enumeration. */
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/generator.h"

#include "engine/model/language/shape.h"

#include <criterion/criterion.h>
#include <criterion/parameterized.h>
#include <math.h>
#include <proviso/library.h>
#include <proviso/narrowing.h>

enum { TRIALS = 60, MOST_VARIABLES = 64, MOST_OPERATORS = 200 };

typedef struct walk {
  generator make;
  enumeration all; /* its solutions are those that the prunings so far allow */
  pv_space *space;
  pv_var variables[MOST_VARIABLES];
  pv_solution solution;
} walk;

static pv_var view_of(const walk *state, const pv_expression *node) {
  if (node->op == PV_OP_ADD)
    return pv_shift(view_of(state, node->items[0]), node->items[1]->value);
  if (node->op == PV_OP_NEG)
    return pv_negate(view_of(state, node->items[0]));
  return node->op == PV_OP_VARIABLE ? state->variables[node->value] : pv_constant(node->value);
}

static pv_var *list_views(const walk *state, const pv_expression *node, pv_var *next) {
  if (node->op != PV_OP_ARRAY)
    *next++ = view_of(state, node);
  for (int32_t i = 0; node->op == PV_OP_ARRAY && i < node->count; i++)
    next = list_views(state, node->items[i], next);
  return next;
}

static void impose(walk *state, const pv_expression *relation, const pv_expression *truth, pv_consistency consistency) {
  pv_model *model = state->make.model;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    state->variables[d] = pv_new_int(state->space, declared->min, declared->max);
    if (declared->values)
      pv_restrict(state->space, state->variables[d], declared->values, declared->value_count, PV_UNEXPLAINED);
  }
  pv_argument arguments[PV_MOST_PARAMETERS];
  for (int32_t i = 0; i < relation->count; i++) {
    arguments[i] = pv_shape_of(relation->relation->parameters[i].shape, relation->items[i]);
    pv_var *views = pv_keep(&model->memory, (size_t)arguments[i].count, sizeof *views);
    list_views(state, relation->items[i], views);
    arguments[i].variables = views;
  }
  const char *fault = pv_impose_reified(state->space, pv_find_relation(relation->relation->name), arguments,
                                        relation->count, consistency, pv_is_true(view_of(state, truth)));
  EXPECT(model, !fault, "%s", fault);
}

typedef enum { REMOVE, AT_LEAST, AT_MOST, FIX, UNIFY } pruning;

static bool survives(pruning kind, int64_t x, int64_t value) {
  return kind == REMOVE ? x != value : kind == AT_LEAST ? x >= value : kind == AT_MOST ? x <= value : x == value;
}

static void prune(walk *state) {
  const pv_model *model = state->make.model;
  pv_random *random = &state->make.random;
  int32_t d = pv_random_below(random, model->value_count);
  int32_t other = pv_random_below(random, model->value_count);
  pruning kind = one_in(&state->make, 3) ? REMOVE : (pruning)pv_random_below(random, UNIFY + 1);
  assign(model, pv_random_below(random, INT32_MAX), &state->solution);
  int64_t value = state->solution.values[d];
  pv_var x = state->variables[d];
  if (kind == UNIFY)
    pv_unify(state->space, x, state->variables[other], PV_UNEXPLAINED);
  else if (pv_contains(state->space, x, value) && !pv_is_fixed(state->space, x))
    (kind == REMOVE     ? pv_remove
     : kind == AT_LEAST ? pv_set_min
     : kind == AT_MOST  ? pv_set_max
                        : pv_fix)(state->space, x, value, PV_UNEXPLAINED);
  else
    return;
  int32_t kept = 0;
  for (int32_t i = 0; i < state->all.solutions.count; i++) {
    assign(model, state->all.solutions.at[i], &state->solution);
    if (survives(kind, state->solution.values[d], kind == UNIFY ? state->solution.values[other] : value))
      state->all.solutions.at[kept++] = state->all.solutions.at[i];
  }
  state->all.solutions.count = kept;
}

/* Returns false once the space has failed. */
static bool expect_nothing_lost(walk *state) {
  const pv_model *model = state->make.model;
  bool stable = pv_space_propagate(state->space) == PV_SPACE_STABLE;
  for (int32_t i = 0; i < state->all.solutions.count; i++) {
    assign(model, state->all.solutions.at[i], &state->solution);
    for (int32_t d = 0; d < model->value_count; d++)
      EXPECT(model, stable && pv_contains(state->space, state->variables[d], state->solution.values[d]),
             "propagation lost a solution in which variable %d is %ld", d, state->solution.values[d]);
  }
  return stable;
}

/* A relation may have variables of its own, so the same assignment may be found again. */
static void expect_search_finds_the_rest(walk *state) {
  pv_model *model = state->make.model;
  enum { WRONG, MISSING, FOUND } *marks = pv_keep(&model->memory, (size_t)state->all.assignments, sizeof *marks);
  for (int32_t i = 0; i < state->all.solutions.count; i++)
    marks[state->all.solutions.at[i]] = MISSING;
  int32_t missing = state->all.solutions.count;
  pv_search *search = pv_search_new(state->space, pv_random_bits(&state->make.random));
  pv_search_branch(search, state->variables, model->value_count,
                   (pv_selection)pv_random_below(&state->make.random, PV_SELECT_ACTIVITY + 1), PV_VALUE_RANDOM);
  while (pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION) {
    for (int32_t d = 0; d < model->value_count; d++)
      state->solution.values[d] = pv_min(pv_search_space(search), state->variables[d]);
    int32_t number = number_of(model, &state->solution, false);
    EXPECT(model, marks[number] != WRONG, "search found assignment %d, which is no solution", number);
    missing -= marks[number] == MISSING;
    marks[number] = FOUND;
  }
  pv_search_free(search);
  EXPECT(model, missing == 0, "search missed %d solutions", missing);
}

/* The one that is left behind is narrowed first, which must not show in the other. */
static void clone_space(walk *state) {
  pv_space *spaces[] = {state->space, pv_space_clone(state->space)};
  int kept = one_in(&state->make, 2);
  pv_fix(spaces[!kept], state->variables[0], pv_max(spaces[!kept], state->variables[0]), PV_UNEXPLAINED);
  pv_space_propagate(spaces[!kept]);
  pv_space_free(spaces[!kept]);
  state->space = spaces[kept];
}

static void try_relation(const char *name, uint64_t seed, uint64_t setting) {
  walk state = {.make = new_generator(seed, 1500), .space = pv_space_new(setting % 2, 0)};
  pv_model *model = state.make.model;
  model->options.learning = setting % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
  pv_consistency consistency = (pv_consistency)(setting % 3);
  const pv_expression *relation = random_call(&state.make, recipe_for(name), 0);
  const pv_expression *truth =
      setting % 5 == 0 || model->value_count == 0 ? new_boolean(&state.make) : pv_make_boolean(model, true);
  require(model, call(model, "iff", truth, relation), consistency);
  state.all = enumerate(model);
  state.solution = new_solution(model);
  describe_on_abort(model);
  impose(&state, relation, truth, consistency);
  for (int step = 0; step < 12 && expect_nothing_lost(&state); step++) {
    if (step % 4 == 1)
      expect_search_finds_the_rest(&state);
    if (one_in(&state.make, 2))
      clone_space(&state);
    prune(&state);
  }
  pv_space_free(state.space);
  describe_on_abort(NULL);
  pv_model_free(model);
}

ParameterizedTestParameters(spaces, keep_exactly_the_solutions) {
  static int32_t positions[MOST_OPERATORS];
  size_t count = 0;
  for (int32_t position = 0; pv_operator_at(NULL, position); position++)
    if (pv_operator_at(NULL, position)->relation)
      positions[count++] = position;
  return cr_make_param_array(int32_t, positions, count);
}

ParameterizedTest(const int32_t *position, spaces, keep_exactly_the_solutions, .timeout = 900) {
  const char *name = pv_operator_at(NULL, *position)->name;
  cr_assert_not_null(recipe_for(name), "%s has no recipe", name);
  for (uint64_t trial = 0; trial < seeds(TRIALS); trial++)
    try_relation(name, (trial * MOST_OPERATORS + (uint64_t)*position) << 16, trial);
}

static pv_outcome remove_odd_values(pv_space *space, pv_propagator *self) {
  if (!pv_is_fixed(space, self->parameters[0]))
    return PV_SLEEP;
  for (int64_t value = 1; value < 400; value += 2)
    if (!pv_remove(space, self->parameters[1], value << 20, PV_UNEXPLAINED))
      return PV_FAILED;
  return PV_ENTAILED;
}

Test(spaces, unexplained_holes_in_a_wide_domain_take_little_memory) {
  static const pv_kind sieve = {.name = "sieve", .propagate = remove_odd_values, .events = PV_ON_FIXED};
  pv_space *space = pv_space_new(true, 16 << 20);
  pv_var variables[] = {pv_new_int(space, 0, 1), pv_new_int(space, 0, INT64_C(1) << 40)};
  pv_post(space, &sieve, variables, 2, 0, 0);
  pv_search *search = pv_search_new(space, 0);
  pv_search_branch(search, variables, 2, PV_SELECT_INPUT_ORDER, PV_VALUE_MIN);
  cr_expect_eq(pv_search_next(search, INFINITY), PV_FOUND_SOLUTION);
  pv_search_free(search);
  pv_space_free(space);
}
