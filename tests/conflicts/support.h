/* What the tests of conflicts share. */
#ifndef PV_TESTS_CONFLICTS_SUPPORT_H
#define PV_TESTS_CONFLICTS_SUPPORT_H

#include "engine/model/solver.h"

#include <criterion/criterion.h>

#define CONFLICT_SUITE(name) TestSuite(name, .timeout = 600)

/* Takes the shortest steps that there are, to the end. The caller frees the solver. */
pv_solver *solve_in_slices(const pv_model *model);

/* The number that follows the prefix in the member's pointer, or -1 if it begins otherwise. */
int number_after(const pv_culprit *member, const char *prefix);

#endif
