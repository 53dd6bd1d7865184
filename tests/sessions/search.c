/* Search programmed on clone and commit alone finds what it should. */
#include "tests/sessions/support.h"

#include <stdio.h>

SESSION_SUITE(search);

/* Reading a space's own document back must give the same solutions, so that is done near the top of the tree. */
static int count_solutions(pv_session *space, int depth) {
  if (!has_status(space, "distributable"))
    return has_status(space, "solved");
  int count = 0;
  for (int alternative = 0; alternative < 2; alternative++) {
    pv_session *copy = pv_session_clone(space, &last_error);
    commit(copy, alternative);
    int below = count_solutions(copy, depth + 1);
    if (depth == 1 && !has_status(copy, "failed"))
      cr_expect_eq(count_solutions(open_session(document_of(copy, "")), depth + 1), below);
    pv_session_free(copy);
    count += below;
  }
  return count;
}

Test(search, eight_queens_have_92_solutions) {
  char text[2048] = {0};
  FILE *file = fopen(PV_SOURCE_DIR "/examples/queens.json", "r");
  cr_assert(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
  cr_expect_eq(count_solutions(open_session(text), 0), 92);
}

/* Six orders, each with one idle unit in any of four places. */
Test(search, suggestions_lose_no_schedule) {
  pv_session *space = open_session(small_shop);
  require(space, "makespan() <= 10");
  cr_expect_eq(count_solutions(space, 0), 6 * 4);
}

Test(search, every_value_order_gives_each_solution_once) {
  static const char *const orders[] = {"min", "max", "split", "random"};
  for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
    pv_text problem = {.memory = &test_memory};
    pv_text_format(&problem,
                   "{'variables': {'x': {'min': 0, 'max': 5}, 'y': {'values': [1, 3, 9000]}}, 'constraints': "
                   "['x != y'], 'search': {'branch': [{'variables': ['x + y', 'y'], 'value': '%s'}]}}",
                   orders[i]);
    cr_expect_eq(count_solutions(open_session(problem.at), 0), 16, "%s", orders[i]);
  }
}
