/* A program that embeds the engine. It prints every solution of SEND + MORE = MONEY.
 *
 *   cc embed.c $(pkg-config --cflags --libs proviso) -o embed */
#include <proviso/library.h>
#include <proviso/search.h>

#include <math.h>
#include <stdio.h>

enum { S, E, N, D, M, O, R, Y, LETTERS };

static void build(pv_space *space, void *context) {
  /* What each letter adds to SEND + MORE - MONEY. */
  static const int64_t weights[LETTERS] = {1000, 100 + 1 - 10, 10 - 100, 1, 1000 - 10000, 100 - 1000, 10, -1};
  pv_var *digits = context;
  pv_term terms[LETTERS];
  for (int i = 0; i < LETTERS; i++) {
    digits[i] = pv_new_int(space, i == S || i == M ? 1 : 0, 9);
    terms[i] = (pv_term){weights[i], digits[i]};
  }
  pv_post_linear(space, terms, LETTERS, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_DEFAULT);
  pv_argument all = {.variables = digits, .count = LETTERS};
  pv_impose(space, pv_find_relation("all_different"), &all, 1, PV_CONSISTENCY_DEFAULT);
}

static pv_finding print_solutions(pv_search *search, const pv_var *digits) {
  pv_search_branch(search, digits, LETTERS, PV_SELECT_FIRST_FAIL, PV_VALUE_MIN);
  for (;;) {
    pv_finding finding = pv_search_next(search, INFINITY);
    if (finding != PV_FOUND_SOLUTION)
      return finding;
    for (int i = 0; i < LETTERS; i++)
      printf("%c=%d%c", "SENDMORY"[i], (int)pv_min(pv_search_space(search), digits[i]), i == Y ? '\n' : ' ');
  }
}

int main(void) {
  pv_var digits[LETTERS];
  pv_space *space = pv_space_new(false, 0);
  pv_search *search = space && pv_space_try(space, build, digits) ? pv_search_new(space, 0) : NULL;
  bool complete = search && print_solutions(search, digits) == PV_FOUND_ALL;
  if (search)
    pv_search_free(search);
  pv_space_free(space);
  return complete ? 0 : 1;
}
