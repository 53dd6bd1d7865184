/* The public face of search: one that owns its space, keeps to its objective and gives each solution once. */
#include "engine/search/search.h"
#include "engine/support/clock.h"

#include <stdlib.h>

typedef struct owned_search {
  pv_search search;
  uint64_t seed;
  bool started;
  PV_VECTOR(pv_literal) exclusion; /* of the last solution */
  pv_finding finding;
  pv_search_phase phase;
  const pv_var *variables;
} owned_search;

static void exclude(pv_space *space, void *context) {
  const owned_search *owned = context;
  if (owned->search.goals.count == 0)
    pv_post_clause(space, owned->exclusion.at, owned->exclusion.count);
}

static void start(pv_space *space, void *context) {
  owned_search *owned = context;
  pv_search_start(&owned->search, space, owned->seed);
  owned->search.impose = exclude;
  owned->search.context = owned;
}

pv_search *pv_search_new(const pv_space *space, uint64_t seed) {
  owned_search *owned = calloc(1, sizeof *owned);
  if (!owned)
    return NULL;
  owned->seed = seed;
  owned->search.space = pv_space_clone(space);
  if (owned->search.space && pv_space_try(owned->search.space, start, owned))
    return &owned->search;
  pv_search_free(&owned->search);
  return NULL;
}

void pv_search_free(pv_search *search) {
  if (search)
    pv_space_free(search->space);
  free(search);
}

static void add_phase(pv_space *space, void *context) {
  owned_search *owned = context;
  (void)space;
  pv_search_add_phase(&owned->search, owned->variables, owned->phase.end, owned->phase.select, owned->phase.value);
}

void pv_search_branch(pv_search *search, const pv_var *variables, int32_t count, pv_selection select,
                      pv_value_order value) {
  owned_search *owned = (owned_search *)search;
  owned->variables = variables;
  owned->phase = (pv_search_phase){.end = count, .select = select, .value = value};
  pv_space_try(search->space, add_phase, owned);
}

static void add_goal(pv_space *space, void *context) {
  owned_search *owned = context;
  (void)space;
  pv_search_add_goal(&owned->search, *owned->variables);
}

void pv_search_minimize(pv_search *search, pv_var x) {
  ((owned_search *)search)->variables = &x;
  pv_space_try(search->space, add_goal, search);
  ((owned_search *)search)->variables = NULL;
}

static void note_solution(owned_search *owned) {
  pv_search *search = &owned->search;
  pv_space *space = search->space;
  if (search->goals.count > 0) {
    int64_t *values = pv_scratch(space, (size_t)search->goals.count, sizeof *values);
    for (int32_t i = 0; i < search->goals.count; i++)
      values[i] = pv_min(space, search->goals.at[i].x);
    pv_search_aim_here(search);
    pv_search_improve_on(search, values);
  } else if (space->learning) {
    owned->exclusion.count = 0;
    for (int32_t side = 2; side < 2 * space->store.permanent; side++)
      PV_PUSH(&space->memory, owned->exclusion, pv_not((pv_literal){side, space->head.bounds[side]}));
    pv_search_demand(search);
  }
}

static void run(pv_space *space, void *context) {
  owned_search *owned = context;
  (void)space;
  if (!owned->started)
    pv_search_rank_all(&owned->search);
  owned->started = true;
  pv_search_event event = pv_search_run(&owned->search, INT64_MAX);
  if (event == PV_SEARCH_SOLVED)
    note_solution(owned);
  owned->finding = event == PV_SEARCH_SOLVED   ? PV_FOUND_SOLUTION
                   : event == PV_SEARCH_PAUSED ? PV_FOUND_NOT_YET
                                               : PV_FOUND_ALL;
}

pv_finding pv_search_next(pv_search *search, double seconds) {
  search->space->scheduler.limits.pause = pv_now() + seconds;
  return pv_space_try(search->space, run, search) ? ((owned_search *)search)->finding : PV_FOUND_NO_MEMORY;
}

const pv_space *pv_search_space(const pv_search *search) {
  return search->space;
}
