/* One propagator for each real test, reified. It evaluates the test, and once its truth is known projects it back, in
 * time linear in its size. Where a variable is repeated, that loses much, so it adds the mean value form and shaving.
 * A tie between fixed leaves is decided in fractions. */
#include "engine/systems/reals/box.h"

/* Shaving costs an evaluation or more for each end of each repeated variable. For an objective that does not pay. */
enum { MOST_SHAVED = 32 };

static pv_real_test negation_of(pv_real_test test) {
  if (test.code == PV_REAL_LE || test.code == PV_REAL_LT)
    return (pv_real_test){test.code == PV_REAL_LE ? PV_REAL_LT : PV_REAL_LE, test.right, test.left};
  test.code = test.code == PV_REAL_IN ? PV_REAL_NOT_IN : test.code == PV_REAL_EQ ? PV_REAL_NE : PV_REAL_EQ;
  return test;
}

static bool enforce(pv_box *box, pv_real_test test) {
  int32_t repeated = 0;
  for (int32_t i = 0; i < box->program.leaf_count; i++)
    repeated += box->program.is_repeated[i];
  const pv_real_step *left = &box->program.steps[test.left];
  bool only_names = left->code == PV_REAL_VARIABLE && pv_precision_of(box->space, box->program.leaves[left->left]) == 0;
  return pv_project_box(box, &test, 1) && (repeated == 0 || pv_linearise_box(box, test)) &&
         (repeated == 0 || repeated > MOST_SHAVED || only_names || pv_shave_box(box, &test, 1));
}

/* Its own narrowing wakes it, so it has always evaluated the box on which it sleeps. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_literal truth = pv_is_true(self->parameters[self->count - 1]);
  pv_box box = pv_load_box(space, pv_real_program_of(self));
  if (pv_should_stop(space, box.program.step_count))
    return PV_RUNNABLE;
  pv_real_test test = box.program.tests[0];
  pv_evaluate_box(&box);
  pv_certainty holds = pv_judge_box(&box, test);
  if (holds == PV_MAYBE && pv_may_be_exact(&box, test)) {
    const pv_fraction *values = pv_evaluate_exactly(&box);
    holds = pv_judge_exactly(&box, values, test);
    if (holds == PV_MAYBE && test.code == PV_REAL_EQ && pv_holds(space, truth) &&
        !(pv_equate_exactly(&box, test.left, values[test.right]) &&
          pv_equate_exactly(&box, test.right, values[test.left])))
      return PV_FAILED;
    pv_evaluate_box(&box); /* The mean value form expects plain intervals. */
  }
  if (holds != PV_MAYBE)
    return pv_tell(space, holds == PV_YES ? truth : pv_not(truth), PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
  if (pv_is_refuted(space, truth) && box.is_total[test.left] && box.is_total[test.right])
    test = negation_of(test);
  else if (!pv_holds(space, truth))
    return PV_SLEEP;
  return enforce(&box, test) && pv_store_box(&box, self->state) ? PV_SLEEP : PV_FAILED;
}

static const pv_kind test_kind = {
    .name = "real", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_LINEAR};

void pv_impose_real(pv_space *space, const pv_formula *test, pv_literal truth) {
  pv_real_compiler compiler = pv_new_real_compiler(space, test, 1);
  pv_compile_real_test(&compiler, test);
  if (!pv_post_real_order(space, &compiler.program, truth))
    pv_post_real_program(space, &test_kind, &compiler.program, truth);
}

static void post_equation(pv_real_compiler *compiler, int32_t left, int32_t right, pv_literal truth) {
  compiler->program.tests[0] = (pv_real_test){PV_REAL_EQ, left, right};
  compiler->program.test_count = 1;
  pv_post_real_program(compiler->space, &test_kind, &compiler->program, truth);
}

/* Inside search it must not rely on the present bounds, which no reason would name. */
static bool is_always_defined(const pv_real_compiler *compiler, int32_t step) {
  pv_box box = pv_load_box(compiler->space, compiler->program);
  for (int32_t i = 0; i < box.program.leaf_count && !pv_at_root(compiler->space); i++)
    box.leaves[i] = PV_ALL_REALS;
  pv_evaluate_box(&box);
  return box.is_total[step];
}

/* A formula equals itself exactly where it is defined. */
pv_var pv_compute_real(pv_space *space, const pv_formula *formula, pv_literal *defined) {
  if (!formula->operation && !formula->value.words)
    return formula->variable;
  pv_real_compiler compiler = pv_new_real_compiler(space, formula, 1);
  int32_t value = pv_compile_real(&compiler, formula);
  if (!is_always_defined(&compiler, value)) {
    *defined = pv_new_bool(space);
    post_equation(&compiler, value, value, *defined);
    value = pv_compile_real_if(&compiler, *defined, value);
  }
  pv_var result = pv_new_open(space, &pv_real_system, -PV_LAST_CODE, PV_LAST_CODE, NULL, 0, sizeof(double));
  post_equation(&compiler, pv_compile_real_leaf(&compiler, result, false), value, PV_TRUE);
  return result;
}
