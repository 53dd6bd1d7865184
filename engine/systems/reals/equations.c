/* A redundant propagator for each group of equations that share variables. It takes an interval Newton step, in cubic
 * time, and where that gains little it shaves the variables against all the equations at once. */
#include "engine/systems/reals/box.h"

enum { MOST_EQUATIONS = 200, MOST_LEAVES = 400, MOST_SHAVED_LEAVES = 32 };

static bool has_halved(const pv_box *box, const pv_interval *before) {
  for (int32_t i = 0; i < box->program.leaf_count; i++)
    if (pv_width(box->leaves[i]) < pv_width(before[i]) / 2)
      return true;
  return false;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_real_program program = pv_real_program_of(self);
  if (pv_should_stop(space, (int64_t)program.test_count * (program.step_count + program.test_count * self->count / 8)))
    return PV_RUNNABLE;
  pv_box box = pv_load_box(space, program);
  pv_evaluate_box(&box);
  int32_t settled = 0;
  while (settled < program.test_count && pv_judge_box(&box, program.tests[settled]) == PV_YES)
    settled++;
  if (settled == program.test_count)
    return PV_ENTAILED;
  size_t size = (size_t)program.leaf_count * sizeof *box.leaves;
  const pv_interval *before = memcpy(pv_scratch(space, 1, size), box.leaves, size);
  bool is_possible = pv_newton_step(&box) && (program.leaf_count > MOST_SHAVED_LEAVES || has_halved(&box, before) ||
                                              pv_shave_box(&box, program.tests, program.test_count));
  return is_possible && pv_store_box(&box, self->state) ? PV_SLEEP : PV_FAILED;
}

static const pv_kind equations_kind = {
    .name = "real_equations", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_HIGH};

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

static void post_group(pv_space *space, const pv_formula *equations, int32_t count) {
  pv_real_compiler compiler = pv_new_real_compiler(space, equations, count);
  for (int32_t i = 0; i < count; i++)
    pv_compile_real_test(&compiler, &equations[i]);
  if (compiler.program.leaf_count > 0 && compiler.program.leaf_count <= MOST_LEAVES)
    pv_post_real_program(space, &equations_kind, &compiler.program, PV_TRUE);
}

void pv_strengthen_reals(pv_space *space, const pv_formula *tests, int32_t count) {
  pv_refute_real_cycles(space, tests, count);
  pv_real_compiler all = pv_new_real_compiler(space, tests, count);
  const pv_real_program *program = &all.program;
  pv_formula *equations = pv_scratch(space, (size_t)count, sizeof *equations);
  for (int32_t i = 0; i < count; i++)
    if (tests[i].operation->code == PV_REAL_EQ) {
      equations[program->test_count] = tests[i];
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
      group[members++] = equations[t];
    if (members > 1 && members <= MOST_EQUATIONS)
      post_group(space, group, members);
  }
}
