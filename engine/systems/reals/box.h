/* A propagator's working copy of its variables' intervals, and the ways to narrow it. Those return false if no solution
 * is left in it. */
#ifndef PV_SYSTEMS_REALS_BOX_H
#define PV_SYSTEMS_REALS_BOX_H

#include "engine/systems/reals/program.h"

typedef struct pv_box {
  pv_space *space;
  pv_real_program program;
  pv_interval *leaves;
  pv_interval *values; /* of each step, where it is defined */
  bool *is_total;      /* of each step: it is defined on the whole box */
  bool *is_needed;     /* of each step: it is defined in every solution */
} pv_box;

/* A propagator's state: how often it has told a narrowing that was hardly worth it. */
typedef struct pv_patience {
  int32_t small_steps;
} pv_patience;

/* box.c */

pv_box pv_load_box(pv_space *space, pv_real_program program);
/* Tells the store. Once patience is used up, it tells only what is real progress. */
bool pv_store_box(const pv_box *box, pv_patience *patience);
/* Cuts from the ends of each repeated variable the slices in which the tests cannot hold. */
bool pv_shave_box(pv_box *box, const pv_real_test *tests, int32_t count);

/* forward.c */

pv_interval pv_apply_real(pv_real_code code, pv_interval x, pv_interval y);
bool pv_is_real_total(pv_real_code code, pv_interval x, pv_interval y);
/* The positions of the items that a step may select. */
pv_interval pv_selectable(const pv_box *box, const pv_real_step *step);
/* Gives a step its value, from its operands. */
void pv_evaluate_step(pv_box *box, int32_t position);
/* Gives each step its value, from the leaves. */
void pv_evaluate_box(pv_box *box);
/* After evaluation: whether the test is defined and holds. */
pv_certainty pv_judge_box(const pv_box *box, pv_real_test test);

/* exact.c */

/* Whether enough leaves are fixed for fractions to be worth trying. */
bool pv_may_be_exact(const pv_box *box, pv_real_test test);
/* Evaluates the box more sharply, and gives each step's fraction, in scratch memory. */
const pv_fraction *pv_evaluate_exactly(pv_box *box);
/* After that: whether the test, which is not PV_REAL_NOT_IN, is defined and holds. */
pv_certainty pv_judge_exactly(const pv_box *box, const pv_fraction *values, pv_real_test test);
/* If that step is a real variable and the value is known, tells the store its code. */
bool pv_equate_exactly(const pv_box *box, int32_t side, pv_fraction value);

/* backward.c */

/* After evaluation, which it spoils: narrows the leaves toward where the tests are defined and hold. */
bool pv_project_box(pv_box *box, const pv_real_test *tests, int32_t count);

/* slopes.c */

/* The mean value forms of those tests that have one: slopes * (x - centre) lies in a target. */
typedef struct pv_linear_tests {
  pv_interval *rows; /* each has a slope for each leaf, and then its target */
  int32_t count, width;
  const pv_interval *centre;
  pv_interval *room;
} pv_linear_tests;

static inline pv_interval *pv_row_of(const pv_linear_tests *system, int32_t row) {
  return &system->rows[(ptrdiff_t)row * system->width];
}

/* After evaluation: encloses the slopes of the test's left side less its right, or returns false if it may jump. */
bool pv_find_slopes(const pv_box *box, pv_real_test test, pv_interval *slopes);
/* Narrows by the mean value form of one test. */
bool pv_linearise_box(pv_box *box, pv_real_test test);
/* The program's tests are equations and inequalities. */
pv_linear_tests pv_linearise_tests(pv_box *box);
/* Narrows by the sum of these multiples of the rows. Any multiples are sound. */
bool pv_narrow_by_sum(pv_box *box, const pv_linear_tests *system, const double *multiples);

/* newton.c */

/* One interval Newton step on the program's tests, which are equations. */
bool pv_newton_step(pv_box *box);

/* relaxation.c */

/* Looks for a sum of the program's tests whose mean value form cannot hold. */
bool pv_relax_box(pv_box *box);

/* orders.c */

/* Posts the program's test, and returns true, if it compares a variable with another or with a constant. */
bool pv_post_real_order(pv_space *space, const pv_real_program *program, pv_literal truth);

/* cycles.c */

/* Fails the space if tests such as x + 1 <= y form a cycle that cannot hold. */
void pv_refute_real_cycles(pv_space *space, const pv_formula *tests, int32_t count);

#endif
