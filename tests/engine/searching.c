#include "tests/engine/searching.h"

bool decide(pv_space *space, pv_literal literal) {
  pv_push_level(space);
  pv_tell(space, literal, PV_UNEXPLAINED);
  return pv_space_propagate(space) == PV_SPACE_STABLE;
}

typedef struct exclusion {
  pv_literal literals[32];
  int32_t count;
} exclusion;

static void exclude(pv_space *space, void *context) {
  const exclusion *last = context;
  pv_post_clause(space, last->literals, last->count);
}

/* Depth-first search moves on by itself. A learning search needs a clause against each solution. */
void take_census(pv_space *space, census *all, uint64_t seed) {
  pv_search search;
  exclusion last = {.count = 2 * all->count};
  pv_search_start(&search, space, seed);
  search.impose = exclude;
  search.context = &last;
  /* Far more often than usual, so that small problems restart and forget too. */
  search.restart_gap = 3;
  search.next_restart = 3;
  search.clause_limit = 4;
  for (int32_t i = 0; i < all->count; i++)
    if (seed >> i & 1)
      pv_search_rank(&search, all->variables[i]);
  for (; pv_search_run(&search, INT64_MAX) == PV_SEARCH_SOLVED; all->solutions++) {
    all->visit(space, all->context);
    for (int32_t i = 0; i < all->count; i++) {
      pv_var x = all->variables[i];
      last.literals[2 * i] = pv_at_most(x, pv_min(space, x) - 1);
      last.literals[2 * i + 1] = pv_at_least(x, pv_min(space, x) + 1);
    }
    if (space->learning)
      pv_search_demand(&search);
  }
  all->failures += search.failure_count;
}
