/* Choosing the next branch: by activity, then by the propagators' suggestions, then in the variables' order. */
#include "engine/search/search.h"

#include "engine/support/integers.h"

bool pv_best_offer(pv_space *space, pv_offer *offer) {
  pv_scheduler *scheduler = &space->scheduler;
  offer->suggester = PV_NOBODY;
  for (int32_t i = 0; i < scheduler->suggesters.count; i++) {
    const pv_slot *slot = &scheduler->slots.at[scheduler->suggesters.at[i]];
    pv_suggestion suggestion = {.first = -1, .second = -1};
    pv_region_mark mark = scheduler->scratch.top;
    if (slot->state != PV_IS_ENTAILED && slot->record->id >= scheduler->floor &&
        slot->record->kind->suggest(space, &slot->record->self, &suggestion) &&
        (offer->suggester == PV_NOBODY || suggestion.slack < offer->suggestion.slack))
      *offer = (pv_offer){suggestion, slot->record->id};
    scheduler->scratch.top = mark;
    scheduler->work += 1 + slot->record->self.count / 8;
  }
  return offer->suggester != PV_NOBODY;
}

void pv_answer_offer(pv_space *space, const pv_offer *offer, int alternative) {
  pv_record *record = space->scheduler.slots.at[offer->suggester].record;
  if (record->kind->hear) {
    pv_save_state(space, record);
    record->kind->hear(space, &record->self, &offer->suggestion, alternative);
  }
}

static bool is_open(const pv_space *space, pv_literal literal) {
  return !pv_holds(space, literal) && !pv_is_refuted(space, literal);
}

/* Splits where the last failure turned, toward the best solution or else the variable's last value. */
static bool branch_by_activity(pv_space *space, pv_branch *branch) {
  int32_t variable = pv_most_active(space);
  if (!variable)
    return false;
  const pv_standing *standing = &space->activity.standings.at[variable];
  pv_var x = pv_variable_view(variable);
  int64_t min = pv_min(space, x);
  int64_t max = pv_max(space, x);
  int64_t wanted = standing->target != PV_NO_VALUE ? standing->target : standing->phase;
  int64_t pivot = standing->pivot;
  if (pivot < min || pivot >= max)
    pivot = pv_least(pv_most(wanted, min), max - 1);
  branch->literal = wanted <= pivot ? pv_at_most(x, pivot) : pv_at_least(x, pivot + 1);
  return true;
}

/* Whether the solution that search is drawn to takes the suggestion's second alternative. */
static bool target_disagrees(const pv_space *space, const pv_suggestion *suggestion) {
  int64_t values[2];
  for (int i = 0; i < 2; i++) {
    pv_var x = i ? suggestion->y : suggestion->x;
    int64_t target = x.index < 2 ? 0 : space->activity.standings.at[x.index >> 1].target;
    if (target == PV_NO_VALUE)
      return false;
    values[i] = (x.index & 1 ? -target : target) + x.offset;
  }
  return values[0] > values[1];
}

static bool branch_by_suggestion(pv_search *search, pv_branch *branch) {
  pv_space *space = search->space;
  if (space->scheduler.suggesters.count == 0 || (!search->has_offer && !pv_best_offer(space, &search->offer)))
    return false;
  search->has_offer = true;
  pv_suggestion *suggestion = &search->offer.suggestion;
  bool spawned = space->scheduler.slots.at[search->offer.suggester].flags & PV_SLOT_SPAWNED;
  suggestion->literal = pv_suggested_literal(space, suggestion, spawned);
  if (!is_open(space, suggestion->literal))
    return false;
  pv_search_rank(search, pv_witness(suggestion->literal));
  bool overruled = space->learning && target_disagrees(space, suggestion);
  *branch = (pv_branch){overruled ? pv_not(suggestion->literal) : suggestion->literal, search->offer.suggester};
  return true;
}

static bool branch_in_order(pv_search *search, pv_branch *branch) {
  const pv_space *space = search->space;
  int32_t *unfixed = &search->nodes.at[pv_level_of(space)].unfixed;
  while (*unfixed < pv_variable_count(space) && pv_is_fixed(space, pv_variable_view(*unfixed)))
    ++*unfixed;
  if (*unfixed == pv_variable_count(space))
    return false;
  pv_var x = pv_variable_view(*unfixed);
  branch->literal = pv_at_most(x, pv_min(space, x));
  return true;
}

bool pv_choose_branch(pv_search *search, pv_branch *branch) {
  branch->suggester = PV_NOBODY;
  return branch_by_activity(search->space, branch) || branch_by_suggestion(search, branch) ||
         branch_in_order(search, branch);
}
