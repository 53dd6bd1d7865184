/* Redundant propagators for each group of required tests that share variables, both of cubic cost. For its equations,
 * an interval Newton step, and where that gains little, shaving against them all at once. With inequalities or an
 * objective, a linear relaxation. */
#include "engine/systems/reals/box.h"

enum { MOST_TESTS = 200, MOST_LEAVES = 400, MOST_SHAVED_LEAVES = 32 };

static bool has_halved(const pv_box *box, const pv_interval *before) {
  for (int32_t i = 0; i < box->program.leaf_count; i++)
    if (pv_width(box->leaves[i]) < pv_width(before[i]) / 2)
      return true;
  return false;
}

static bool solve_equations(pv_box *box) {
  const pv_real_program *program = &box->program;
  size_t size = (size_t)program->leaf_count * sizeof *box->leaves;
  const pv_interval *before = memcpy(pv_scratch(box->space, 1, size), box->leaves, size);
  return pv_newton_step(box) && (program->leaf_count > MOST_SHAVED_LEAVES || has_halved(box, before) ||
                                 pv_shave_box(box, program->tests, program->test_count));
}

static pv_outcome propagate(pv_space *space, pv_propagator *self, bool (*narrow)(pv_box *box)) {
  pv_real_program program = pv_real_program_of(self);
  if (pv_should_stop(space, (int64_t)program.test_count * (program.step_count + program.test_count * self->count / 8)))
    return PV_RUNNABLE;
  pv_box box = pv_load_box(space, program);
  pv_evaluate_box(&box);
  int32_t open = 0;
  for (int32_t t = 0; t < program.test_count && open < 2; t++)
    open += pv_judge_box(&box, program.tests[t]) != PV_YES;
  if (open < 2)
    return PV_ENTAILED;
  return narrow(&box) && pv_store_box(&box, self->state) ? PV_SLEEP : PV_FAILED;
}

static pv_outcome propagate_equations(pv_space *space, pv_propagator *self) {
  return propagate(space, self, solve_equations);
}

static pv_outcome propagate_relaxation(pv_space *space, pv_propagator *self) {
  return propagate(space, self, pv_relax_box);
}

static const pv_kind equations_kind = {
    .name = "real_equations", .propagate = propagate_equations, .events = PV_ON_BOUNDS, .cost = PV_COST_HIGH};
static const pv_kind relaxation_kind = {
    .name = "real_relaxation", .propagate = propagate_relaxation, .events = PV_ON_BOUNDS, .cost = PV_COST_HIGH};

static int32_t leader_of(int32_t *leaders, int32_t step) {
  while (leaders[step] != step)
    step = leaders[step] = leaders[leaders[step]];
  return step;
}

static void connect(const pv_real_program *program, int32_t *leaders, int32_t one, int32_t other) {
  if (program->steps[one].code != PV_REAL_CONSTANT && program->steps[other].code != PV_REAL_CONSTANT)
    leaders[leader_of(leaders, one)] = leader_of(leaders, other);
}

/* Steps that are connected other than through constants get the same leader. */
static int32_t *find_groups(pv_space *space, const pv_real_program *program) {
  int32_t *leaders = pv_scratch(space, (size_t)program->step_count, sizeof *leaders);
  for (int32_t i = 0; i < program->step_count; i++) {
    const pv_real_step *step = &program->steps[i];
    leaders[i] = i;
    for (int32_t item = 0; item < step->count; item++)
      connect(program, leaders, i, step->left + item);
    if (step->code >= PV_REAL_NEG) {
      connect(program, leaders, i, step->left);
      connect(program, leaders, i, step->right);
    }
  }
  for (int32_t t = 0; t < program->test_count; t++)
    connect(program, leaders, program->tests[t].left, program->tests[t].right);
  return leaders;
}

/* One that only names a value, such as the objective, does not count. */
static bool is_equation(const pv_space *space, const pv_formula *test) {
  const pv_formula *left = &test->items[0];
  return test->operation->code == PV_REAL_EQ &&
         (left->operation || left->value.words || pv_precision_of(space, left->variable) > 0);
}

static bool is_relaxable(const pv_formula *test) {
  return test->operation->code != PV_REAL_NE && test->operation->code != PV_REAL_IN;
}

static void post_group(pv_space *space, const pv_kind *kind, const pv_formula *tests, int32_t count) {
  pv_real_compiler compiler = pv_new_real_compiler(space, tests, count);
  bool is_of_use = kind == &equations_kind;
  for (int32_t i = 0; i < count; i++) {
    pv_compile_real_test(&compiler, &tests[i]);
    is_of_use |= !is_equation(space, &tests[i]);
  }
  if (is_of_use && compiler.program.leaf_count > 0 && compiler.program.leaf_count <= MOST_LEAVES)
    pv_post_real_program(space, kind, &compiler.program, PV_TRUE);
}

static void post_groups(pv_space *space, const pv_kind *kind, const pv_formula *tests, int32_t count) {
  pv_real_compiler all = pv_new_real_compiler(space, tests, count);
  const pv_real_program *program = &all.program;
  pv_formula *chosen = pv_scratch(space, (size_t)count, sizeof *chosen);
  for (int32_t i = 0; i < count; i++)
    if (kind == &equations_kind ? is_equation(space, &tests[i]) : is_relaxable(&tests[i])) {
      chosen[program->test_count] = tests[i];
      pv_compile_real_test(&all, &tests[i]);
    }
  int32_t *leaders = find_groups(space, program);
  size_t size = (size_t)program->step_count * sizeof(int32_t);
  int32_t *first = memset(pv_scratch(space, 1, size), -1, size);
  int32_t *next = pv_scratch(space, (size_t)count, sizeof *next);
  for (int32_t t = program->test_count - 1; t >= 0; t--) {
    pv_real_test test = program->tests[t];
    int32_t leader = leader_of(leaders, program->steps[test.left].code == PV_REAL_CONSTANT ? test.right : test.left);
    next[t] = first[leader];
    if (test.left != test.right)
      first[leader] = t;
  }
  pv_formula *group = pv_scratch(space, (size_t)count, sizeof *group);
  for (int32_t leader = 0; leader < program->step_count; leader++) {
    int32_t members = 0;
    for (int32_t t = first[leader]; t >= 0; t = next[t])
      group[members++] = chosen[t];
    if (members > 1 && members <= MOST_TESTS)
      post_group(space, kind, group, members);
  }
}

void pv_strengthen_reals(pv_space *space, const pv_formula *tests, int32_t count) {
  pv_refute_real_cycles(space, tests, count);
  post_groups(space, &equations_kind, tests, count);
  post_groups(space, &relaxation_kind, tests, count);
}
