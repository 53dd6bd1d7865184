#include "engine/search/combinator.h"

#include <math.h>

pv_space_status pv_propagate_to_offer(pv_space *space, pv_offer *offer) {
  for (;;) {
    pv_space_status status = pv_propagate(space);
    if (status != PV_SPACE_STABLE || !pv_best_offer(space, offer))
      return status;
    int32_t known = pv_variable_count(space);
    bool spawned = space->scheduler.slots.at[offer->suggester].flags & PV_SLOT_SPAWNED;
    offer->suggestion.literal = pv_suggested_literal(space, &offer->suggestion, spawned);
    /* Propagation may yet decide a literal that has just been made. */
    if (pv_variable_count(space) > known)
      continue;
    if (!pv_is_open(space, offer->suggestion.literal))
      offer->suggester = PV_NOBODY;
    return status;
  }
}

bool pv_offer_own_branch(pv_search *search, pv_offer *offer) {
  *offer = (pv_offer){.suggester = PV_NOBODY, .branch = {.suggester = PV_NOBODY}};
  if (pv_branch_in_phase(search, true, &offer->branch))
    return true;
  for (int32_t variable = 1; variable < pv_variable_count(search->space); variable++)
    if (pv_is_unfixed_integer(search->space, variable)) {
      offer->branch.literal = pv_lowest_first(search, pv_variable_view(variable));
      return true;
    }
  return pv_split_open(search->space, 0, &offer->branch.literal);
}

void pv_end_preview(pv_search *search) {
  pv_release(&search->space->memory, search->nodes.at);
  pv_release(&search->space->memory, search->phases.at);
  pv_release(&search->space->memory, search->phased.at);
}

pv_alternatives pv_alternatives_of(pv_space *space, const pv_offer *offer) {
  pv_literal literal = offer->branch.literal;
  if (offer->suggester != PV_NOBODY)
    literal = offer->suggestion.literal;
  else if (offer->branch.exact)
    literal = pv_equals(space, (pv_var){literal.index, 0}, literal.bound);
  return (pv_alternatives){
      .count = 2, .literal = literal, .suggester = offer->suggester, .suggestion = offer->suggestion};
}

typedef struct solving {
  const pv_var *variables;
  int32_t count;
  pv_alternatives *alternatives;
  pv_step step;
} solving;

static void solve(pv_space *space, void *context) {
  solving *call = context;
  pv_offer offer = {0};
  if (pv_propagate_to_offer(space, &offer) != PV_SPACE_STABLE)
    return;
  bool open = offer.suggester != PV_NOBODY;
  if (!open) {
    pv_search search;
    pv_search_start(&search, space, 0);
    pv_search_add_phase(&search, call->variables, call->count, PV_SELECT_FIRST_FAIL, PV_VALUE_MIN);
    open = pv_offer_own_branch(&search, &offer);
    pv_end_preview(&search);
  }
  call->step = open ? PV_STEP_DISTRIBUTABLE : PV_STEP_SOLVED;
  if (open)
    *call->alternatives = pv_alternatives_of(space, &offer);
}

pv_step pv_space_solve(pv_space *space, const pv_var *variables, int32_t count, pv_alternatives *alternatives) {
  solving call = {variables, count, alternatives, PV_STEP_FAILED};
  *alternatives = (pv_alternatives){.suggester = PV_NOBODY};
  /* A clone of a search's space has that search's limits. */
  space->scheduler.limits = (pv_limits){.deadline = INFINITY, .pause = INFINITY};
  return pv_space_try(space, solve, &call) ? call.step : PV_STEP_NO_MEMORY;
}

typedef struct decision {
  const pv_alternatives *alternatives;
  int32_t taken;
} decision;

static void commit(pv_space *space, void *context) {
  const decision *call = context;
  const pv_alternatives *alternatives = call->alternatives;
  pv_offer offer = {.suggestion = alternatives->suggestion, .suggester = alternatives->suggester};
  pv_tell(space, call->taken == 0 ? alternatives->literal : pv_not(alternatives->literal), PV_UNEXPLAINED);
  if (offer.suggester != PV_NOBODY && !space->failed)
    pv_answer_offer(space, &offer, call->taken);
}

bool pv_space_commit(pv_space *space, const pv_alternatives *alternatives, int32_t alternative) {
  if (alternative < 0 || alternative >= alternatives->count)
    return false;
  pv_space_try(space, commit, &(decision){alternatives, alternative});
  return true;
}
