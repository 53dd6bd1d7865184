/* Optimising through the public search, and the root's bounds as seen from inside search. */
#include "tests/interface/relations.h"

#include <proviso/search.h>

#include <math.h>

TestSuite(searching, .timeout = 120);

Test(searching, each_solution_is_better_and_the_last_is_the_best) {
  for (int learning = 0; learning < 2; learning++) {
    pv_space *space = pv_space_new(learning, 0);
    pv_var x = pv_new_int(space, 0, 100);
    pv_var y = pv_new_int(space, 2, 100);
    pv_post_linear(space, (pv_term[]){{3, x}, {5, y}}, 2, PV_EQUAL, 101, PV_TRUE, PV_CONSISTENCY_DEFAULT);
    pv_search *search = pv_search_new(space, 0);
    pv_search_minimize(search, pv_negate(x));
    int64_t best = -1;
    while (pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION) {
      cr_assert_gt(pv_min(pv_search_space(search), x), best);
      best = pv_min(pv_search_space(search), x);
    }
    cr_assert_eq(best, 27);
    pv_search_free(search);
    pv_space_free(space);
  }
}

Test(searching, the_roots_bounds_are_known_at_any_depth_and_in_a_clone) {
  pv_space *space = pv_space_new(true, 0);
  pv_var x = pv_new_int(space, 0, 100);
  for (int64_t root = 90; root >= 70; root -= 10) {
    pv_set_max(space, x, root, PV_UNEXPLAINED);
    /* Once, the root's event is still on the trail. */
    cr_assert(root == 80 || pv_space_propagate(space) == PV_SPACE_STABLE);
    for (int depth = 1; depth < 5; depth++) {
      pv_push_level(space);
      pv_set_max(space, x, root - depth, PV_UNEXPLAINED);
    }
    pv_space *copy = pv_space_clone(space);
    cr_assert(pv_root_max(space, x) == root && pv_root_max(copy, x) == root && pv_root_min(copy, x) == 0);
    pv_space_free(copy);
    pv_backtrack(space, 0);
  }
  pv_space_free(space);
}
