/* Choosing the next branch, among the goals, the phases, activity, the propagators' suggestions and all that is left.
 */
#include "engine/search/search.h"

#include "engine/support/integers.h"

/* Scores far below any bump, which only order the variables that no failure has involved. */
static const double tie_break = 1e-30;
static const double aimed_score = 1e-9;

/* Clauses that overlap lead to each solution in very many ways. So after this many nodes, an enumeration that may
 * choose its order labels the reported variables before it distributes. */
enum { NODES_FOR_CHOICES = 2000 };

void pv_search_rank(pv_search *search, pv_var x) {
  double score = (double)pv_random_bits(&search->random) * tie_break;
  if (search->space->learning && x.index >= 2)
    pv_rank_variable(search->space, x.index >> 1, score);
}

void pv_search_rank_all(pv_search *search) {
  for (int32_t variable = 1; variable < pv_variable_count(search->space); variable++)
    if (!pv_is_fixed(search->space, pv_variable_view(variable)))
      pv_search_rank(search, pv_variable_view(variable));
}

void pv_search_aim(pv_search *search, pv_var x, int64_t value) {
  pv_activity *activity = &search->space->activity;
  pv_reputation *standing = &activity->standings.at[x.index >> 1];
  if (standing->target == PV_NO_VALUE)
    pv_raise_score(activity, x.index >> 1, aimed_score);
  standing->target = x.index & 1 ? x.offset - value : value - x.offset;
}

void pv_search_aim_here(pv_search *search) {
  pv_space *space = search->space;
  for (int32_t variable = 1; space->learning && variable < pv_variable_count(space); variable++)
    space->activity.standings.at[variable].target = pv_min(space, pv_variable_view(variable));
}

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
      *offer = (pv_offer){.suggestion = suggestion, .suggester = slot->record->id};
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

/* Splits where the last failure turned, or else in the middle, toward the best solution or else the variable's last
 * value. It declines if it knows nothing of the variable. */
static bool branch_by_activity(pv_space *space, pv_branch *branch) {
  int32_t variable = pv_most_active(space);
  const pv_reputation *standing = &space->activity.standings.at[variable];
  if (!variable || (standing->pivot == PV_NO_VALUE && standing->target == PV_NO_VALUE))
    return false;
  pv_var x = pv_variable_view(variable);
  int64_t min = pv_min(space, x);
  int64_t max = pv_max(space, x);
  /* To take a value says far more than to rule it out. */
  int64_t usual = pv_traits(space, x.index) & PV_TRAIT_VALUE_LITERAL ? 1 : standing->phase;
  int64_t wanted = standing->target != PV_NO_VALUE ? standing->target : usual;
  int64_t pivot = standing->pivot;
  if (pivot == PV_NO_VALUE)
    pivot = pv_least(pv_most(wanted, min), max - 1);
  else if (pivot < min || pivot >= max)
    pivot = min + (max - min) / 2;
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

static bool take_offer(pv_search *search, pv_branch *branch) {
  pv_space *space = search->space;
  search->has_offer = true;
  pv_suggestion *suggestion = &search->offer.suggestion;
  bool spawned = space->scheduler.slots.at[search->offer.suggester].flags & PV_SLOT_SPAWNED;
  suggestion->literal = pv_suggested_literal(space, suggestion, spawned);
  if (!pv_is_open(space, suggestion->literal))
    return false;
  pv_search_rank(search, pv_witness(suggestion->literal));
  bool overruled = space->learning && !search->is_steered && suggestion->slack > PV_CHOICE_SLACK &&
                   target_disagrees(space, suggestion);
  *branch = (pv_branch){overruled ? pv_not(suggestion->literal) : suggestion->literal, false, search->offer.suggester};
  return true;
}

static bool branch_by_suggestion(pv_search *search, pv_branch *branch) {
  return search->space->scheduler.suggesters.count > 0 && pv_best_offer(search->space, &search->offer) &&
         take_offer(search, branch);
}

/* A choice comes after the phases that were asked for, and before the search's own. */
static bool branch_on_choice(pv_search *search, pv_branch *branch) {
  bool labels_first = search->projects && !search->follows_phases && search->node_count > NODES_FOR_CHOICES;
  return search->space->has_choices && !labels_first &&
         (pv_branch_in_phase(search, false, branch) ||
          (pv_best_offer(search->space, &search->offer) && search->offer.suggestion.slack <= PV_CHOICE_SLACK &&
           take_offer(search, branch)));
}

static bool branch_in_order(pv_search *search, pv_branch *branch) {
  const pv_space *space = search->space;
  int32_t *unfixed = &pv_current_node(search)->unfixed;
  while (*unfixed < pv_variable_count(space) && !pv_is_unfixed_integer(space, *unfixed))
    ++*unfixed;
  search->origin = PV_ORIGIN_LEFTOVER;
  if (*unfixed == pv_variable_count(space))
    return pv_split_open(search->space, 0, &branch->literal);
  branch->literal = pv_lowest_first(search, pv_variable_view(*unfixed));
  return true;
}

bool pv_choose_branch(pv_search *search, pv_branch *branch) {
  *branch = (pv_branch){.suggester = PV_NOBODY};
  search->origin = PV_ORIGIN_ADVICE;
  bool phases_lead = search->follows_phases || search->restarts % 2 == 0;
  return pv_branch_on_goal(search, branch) || (phases_lead && pv_branch_in_phase(search, false, branch)) ||
         (search->follows_phases && branch_on_choice(search, branch)) ||
         (!search->is_steered && branch_by_activity(search->space, branch)) || branch_on_choice(search, branch) ||
         pv_branch_in_phase(search, search->projects, branch) || branch_by_suggestion(search, branch) ||
         pv_branch_in_phase(search, true, branch) || branch_in_order(search, branch);
}

void pv_avoid_creeping(pv_search *search) {
  if (search->origin == PV_ORIGIN_ADVICE)
    return;
  bool wide = pv_is_wide(search->space, search->pending);
  bool is_time = search->origin == PV_ORIGIN_LEFTOVER && search->leaves_times;
  pv_current_node(search)->plunges |= search->walks_by_levels && (wide || is_time);
  if (wide)
    pv_halve_goal(search);
}

bool pv_search_preview(pv_search *search, pv_offer *offer) {
  if (pv_best_offer(search->space, offer))
    return true;
  offer->branch = (pv_branch){.suggester = PV_NOBODY};
  pv_random random = search->random;
  bool found = pv_branch_in_phase(search, true, &offer->branch) || branch_in_order(search, &offer->branch);
  search->random = random;
  return found;
}
