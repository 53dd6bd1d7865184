/* Formulas as programs: lists of steps, each after its operands, in which equal parts are one step. */
#ifndef PV_SYSTEMS_REALS_PROGRAM_H
#define PV_SYSTEMS_REALS_PROGRAM_H

#include "engine/systems/reals/fraction.h"
#include "engine/systems/reals/operations.h"
#include "engine/systems/reals/variable.h"

/* A variable's `left` is its position among the leaves. `if`, `element` and a list have `count` items from `left` on,
 * and the first two their index in `right`. A step with one operand has it on both sides. */
typedef struct pv_real_step {
  pv_real_code code;
  int32_t left, right, count;
  pv_interval constant;
  pv_fraction exact; /* of a constant */
} pv_real_step;

/* Never `gt` or `ge`, whose sides are swapped. */
typedef struct pv_real_test {
  pv_real_code code;
  int32_t left, right;
} pv_real_test;

typedef struct pv_real_program {
  pv_real_step *steps;
  pv_real_test *tests;
  pv_var *leaves;    /* with room for one more */
  bool *is_repeated; /* for each leaf: whether the tests reach it in more than one way */
  int32_t step_count, test_count, leaf_count;
} pv_real_program;

/* Builds a program in the space's scratch memory. */
typedef struct pv_real_compiler {
  pv_space *space;
  pv_real_program program;
  int32_t *table; /* one more than a step's position, by its hash */
  size_t mask;
} pv_real_compiler;

/* Has room for these formulas, a test of each, and a few steps more. */
pv_real_compiler pv_new_real_compiler(pv_space *space, const pv_formula *formulas, int32_t count);
/* These three give the position of the step that has the value. */
int32_t pv_compile_real(pv_real_compiler *compiler, const pv_formula *formula);
int32_t pv_compile_real_leaf(pv_real_compiler *compiler, pv_var x, bool is_integer);
/* The step where the condition holds, and otherwise zero. */
int32_t pv_compile_real_if(pv_real_compiler *compiler, pv_literal condition, int32_t step);
void pv_compile_real_test(pv_real_compiler *compiler, const pv_formula *test);

/* Posts a propagator whose parameters are the leaves and the truth, and whose data is the program. */
void pv_post_real_program(pv_space *space, const pv_kind *kind, const pv_real_program *program, pv_literal truth);
pv_real_program pv_real_program_of(const pv_propagator *self);

#endif
