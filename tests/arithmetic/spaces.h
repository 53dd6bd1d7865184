/* Short ways to build a space by hand and to look at it. */
#ifndef PV_TESTS_ARITHMETIC_SPACES_H
#define PV_TESTS_ARITHMETIC_SPACES_H

#include "engine/propagators/arithmetic.h"
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

/* Posts that the terms, each {coefficient, variable}, compare so with the constant. */
#define POST_SUM(space, comparison, constant, ...)                                                                     \
  pv_post_linear(space, (pv_term[]){__VA_ARGS__}, sizeof((pv_term[]){__VA_ARGS__}) / sizeof(pv_term), comparison,      \
                 constant, PV_TRUE, PV_CONSISTENCY_DEFAULT)

#define ASSERT_BOUNDS(space, x, min, max)                                                                              \
  cr_assert(pv_min(space, x) == (min) && pv_max(space, x) == (max), "%ld to %ld", pv_min(space, x), pv_max(space, x))

static inline bool is_stable(pv_space *space) {
  return pv_space_propagate(space) == PV_SPACE_STABLE;
}

/* Decides the literal, and asserts that this fails after few steps. */
static inline void assert_refuted_quickly(pv_space *space, pv_literal literal) {
  cr_assert(is_stable(space));
  cr_assert(!decide(space, literal));
  cr_assert_lt(space->scheduler.runs, 20000);
  pv_space_free(space);
}

#endif
