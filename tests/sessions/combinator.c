/* The solve combinator, through its public header. */
#include <proviso/solve.h>

#include <criterion/criterion.h>

static int count_solutions(pv_space *space, const pv_var *first) {
  pv_alternatives alternatives;
  int count = pv_space_solve(space, first, first ? 1 : 0, &alternatives) == PV_STEP_SOLVED;
  for (int32_t i = 0; i < alternatives.count; i++) {
    pv_space *copy = pv_space_clone(space);
    cr_assert(pv_space_commit(copy, &alternatives, i));
    count += count_solutions(copy, first);
  }
  pv_space_free(space);
  return count;
}

Test(combinator, alternatives_split_the_given_variables_and_then_the_rest) {
  pv_space *space = pv_space_new(false, 0);
  pv_var x = pv_new_int(space, 1, 4);
  pv_var y = pv_new_int(space, 1, 4);
  pv_post_difference(space, pv_shift(x, 1), y, PV_TRUE);
  cr_expect_eq(count_solutions(pv_space_clone(space), NULL), 6);
  cr_expect_eq(count_solutions(pv_space_clone(space), &y), 6);

  pv_alternatives alternatives;
  cr_assert_eq(pv_space_solve(space, &y, 1, &alternatives), PV_STEP_DISTRIBUTABLE);
  cr_expect_not(pv_space_commit(space, &alternatives, 2));
  cr_expect_not(pv_space_commit(space, &alternatives, -1));
  cr_expect(pv_space_commit(space, &alternatives, 0));
  cr_expect_eq(pv_max(space, y), 2);
  cr_expect_eq(pv_space_solve(space, &y, 1, &alternatives), PV_STEP_SOLVED);
  cr_expect_not(pv_space_commit(space, &alternatives, 0));
  pv_post_difference(space, y, x, PV_TRUE);
  cr_expect_eq(pv_space_solve(space, &y, 1, &alternatives), PV_STEP_FAILED);
  pv_space_free(space);
}
