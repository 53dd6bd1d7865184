/* Search strategies of a program's own, on the solve combinator alone: depth first, and branch and bound. They find a
 * Golomb ruler, whose marks are all at different distances from each other, and then the shortest.
 *
 *   cc strategy.c $(pkg-config --cflags --libs proviso) -o strategy */
#include <proviso/library.h>
#include <proviso/solve.h>

#include <stdio.h>
#include <stdlib.h>

enum { MARKS = 6, PAIRS = MARKS * (MARKS - 1) / 2 };

static pv_space *present(pv_space *space) {
  if (!space)
    abort();
  return space;
}

static pv_step solve(pv_space *space, const pv_var *marks, pv_alternatives *alternatives) {
  pv_step step = pv_space_solve(space, marks, MARKS, alternatives);
  if (step == PV_STEP_NO_MEMORY)
    abort();
  return step;
}

/* A new space, which has taken one alternative. */
static pv_space *child(const pv_space *space, const pv_alternatives *alternatives, int32_t i) {
  pv_space *copy = present(pv_space_clone(space));
  pv_space_commit(copy, alternatives, i);
  return copy;
}

/* Uses up the space, and returns its first solution or NULL. */
static pv_space *depth(pv_space *space, const pv_var *marks) {
  pv_alternatives alternatives;
  if (solve(space, marks, &alternatives) == PV_STEP_SOLVED)
    return space;
  pv_space *found = NULL;
  for (int32_t i = 0; i < alternatives.count && !found; i++)
    found = depth(child(space, &alternatives, i), marks);
  pv_space_free(space);
  return found;
}

/* Uses up both spaces, and returns the best solution: `so_far`, unless `space` has a shorter one. */
static pv_space *best(pv_space *space, pv_space *so_far, const pv_var *marks) {
  pv_alternatives alternatives;
  if (so_far)
    pv_set_max(space, marks[MARKS - 1], pv_min(so_far, marks[MARKS - 1]) - 1, PV_UNEXPLAINED);
  bool solved = solve(space, marks, &alternatives) == PV_STEP_SOLVED;
  for (int32_t i = 0; i < alternatives.count; i++)
    so_far = best(child(space, &alternatives, i), so_far, marks);
  pv_space_free(solved ? so_far : space);
  return solved ? space : so_far;
}

static void build(pv_space *space, void *context) {
  pv_var *marks = context;
  pv_var distances[PAIRS];
  int count = 0;
  for (int j = 0; j < MARKS; j++) {
    marks[j] = pv_new_int(space, 0, j ? MARKS * MARKS : 0);
    for (int i = 0; i < j; i++) {
      distances[count] = pv_new_int(space, 1, MARKS * MARKS);
      pv_term terms[] = {{1, marks[j]}, {-1, marks[i]}, {-1, distances[count++]}};
      pv_post_linear(space, terms, 3, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_DEFAULT);
    }
  }
  pv_argument all = {.variables = distances, .count = PAIRS};
  pv_impose(space, pv_find_relation("all_different"), &all, 1, PV_CONSISTENCY_DEFAULT);
}

static void print(const char *title, pv_space *ruler, const pv_var *marks) {
  printf("%s:", title);
  for (int i = 0; ruler && i < MARKS; i++)
    printf(" %d", (int)pv_min(ruler, marks[i]));
  printf("\n");
  pv_space_free(ruler);
}

int main(void) {
  pv_var marks[MARKS];
  pv_space *space = present(pv_space_new(false, 0));
  if (!pv_space_try(space, build, marks))
    abort();
  print("first", depth(present(pv_space_clone(space)), marks), marks);
  print("shortest", best(space, NULL, marks), marks);
  return 0;
}
