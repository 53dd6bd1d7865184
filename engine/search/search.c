#include "engine/search/search.h"

#include "engine/support/integers.h"

static const double first_restart_gap = 128;
static const double restart_growth = 1.05;
static const double first_clause_limit = 2000;
static const double clause_limit_growth = 1.02;

/* In work, so that a seed repeats: from about a millisecond to about a second. */
enum { FIRST_SAMPLE_GAP = 1 << 16, LAST_SAMPLE_GAP = 1 << 25 };

void pv_search_start(pv_search *search, pv_space *space, uint64_t seed) {
  *search = (pv_search){.space = space,
                        .random = {seed},
                        .sample_gap = FIRST_SAMPLE_GAP,
                        .restart_gap = first_restart_gap,
                        .next_restart = (int64_t)first_restart_gap,
                        .clause_limit = first_clause_limit};
  PV_PUSH(&space->memory, search->nodes, (pv_node){.unfixed = 1});
}

void pv_search_rank(pv_search *search, pv_var x) {
  /* Far below any bump: it only breaks ties. */
  double score = (double)pv_random_bits(&search->random) * 1e-30;
  if (search->space->learning && x.index >= 2)
    pv_rank_variable(search->space, x.index >> 1, score);
}

void pv_search_aim(pv_search *search, pv_var x, int64_t value) {
  search->space->activity.standings.at[x.index >> 1].target = x.index & 1 ? x.offset - value : value - x.offset;
}

void pv_search_aim_here(pv_search *search) {
  pv_space *space = search->space;
  for (int32_t variable = 1; variable < pv_variable_count(space); variable++)
    space->activity.standings.at[variable].target = pv_min(space, pv_variable_view(variable));
}

void pv_search_demand(pv_search *search) {
  search->demands++;
}

static pv_node *current_node(const pv_search *search) {
  return &search->nodes.at[pv_level_of(search->space)];
}

static void descend(pv_search *search, pv_branch branch) {
  pv_space *space = search->space;
  search->nodes.count = pv_level_of(space) + 1;
  current_node(search)->branch = branch;
  pv_node child = *current_node(search);
  PV_PUSH(&space->memory, search->nodes, child);
  pv_push_level(space);
  pv_tell(space, branch.literal, PV_UNEXPLAINED);
  search->node_count++;
  space->scheduler.work += 4;
  if (!search->has_offer)
    return;
  pv_literal suggested = search->offer.suggestion.literal;
  bool about_it = suggested.index >= 2 && suggested.index >> 1 == branch.literal.index >> 1;
  pv_answer_offer(space, &search->offer, about_it ? suggested.index != branch.literal.index : -1);
  if (branch.suggester != PV_NOBODY && !space->learning)
    PV_PUSH(&space->memory, search->offers, search->offer);
  search->has_offer = false;
}

/* Takes the newest branch's other alternative. It is the last, so it needs no level of its own. */
static bool take_alternative(pv_search *search) {
  pv_space *space = search->space;
  if (pv_level_of(space) == 0)
    return false;
  pv_backtrack(space, pv_level_of(space) - 1);
  pv_branch branch = current_node(search)->branch;
  pv_tell(space, pv_not(branch.literal), PV_UNEXPLAINED);
  if (branch.suggester != PV_NOBODY)
    pv_answer_offer(space, &search->offers.at[--search->offers.count], 1);
  search->node_count++;
  return true;
}

static void recover(pv_search *search) {
  search->failure_count++;
  search->has_offer = false;
  search->exhausted = !(search->space->learning ? pv_learn(search->space) : take_alternative(search));
}

static bool demands_are_due(const pv_search *search) {
  return current_node(search)->demands < search->demands;
}

static void impose_demands(pv_search *search) {
  if (search->space->learning)
    pv_backtrack(search->space, 0);
  current_node(search)->demands = search->demands;
  search->has_offer = false;
  search->impose(search->space, search->context);
}

static bool restart_is_due(const pv_search *search) {
  return search->space->learning && search->failure_count >= search->next_restart;
}

static void restart(pv_search *search) {
  search->restart_gap *= restart_growth;
  search->next_restart = search->failure_count + (int64_t)search->restart_gap;
  pv_backtrack(search->space, 0);
}

static bool reduction_is_due(const pv_search *search) {
  return search->space->clauses.forgettable > search->clause_limit;
}

/* Clauses are forgotten at the root only, where none is a reason. */
static void reduce(pv_search *search) {
  if (pv_level_of(search->space) > 0) {
    pv_backtrack(search->space, 0);
    return;
  }
  pv_reduce_clauses(search->space);
  search->clause_limit *= clause_limit_growth;
}

static bool take_sample(pv_search *search) {
  pv_space *space = search->space;
  if (!search->samples || space->scheduler.work < search->next_sample || search->has_offer)
    return false;
  search->has_offer = pv_best_offer(space, &search->offer);
  if (search->has_offer) {
    search->next_sample = space->scheduler.work + search->sample_gap;
    search->sample_gap = pv_least(2 * search->sample_gap, LAST_SAMPLE_GAP);
  }
  return search->has_offer;
}

static void leave_solution(pv_search *search) {
  search->solved = false;
  if (!search->space->learning)
    search->exhausted = !take_alternative(search);
}

pv_search_event pv_search_run(pv_search *search, int64_t work_limit) {
  pv_space *space = search->space;
  if (search->solved)
    leave_solution(search);
  while (!search->exhausted) {
    if (space->scheduler.work > work_limit)
      return PV_SEARCH_PAUSED;
    if (demands_are_due(search))
      impose_demands(search);
    pv_space_status status = pv_propagate(space);
    pv_branch branch;
    if (status == PV_SPACE_INTERRUPTED)
      return PV_SEARCH_PAUSED;
    if (status == PV_SPACE_FAILED)
      recover(search);
    else if (restart_is_due(search))
      restart(search);
    else if (reduction_is_due(search))
      reduce(search);
    else if (take_sample(search))
      return PV_SEARCH_SUGGESTED;
    else if (pv_choose_branch(search, &branch))
      descend(search, branch);
    else
      break;
  }
  search->solved = !search->exhausted;
  return search->solved ? PV_SEARCH_SOLVED : PV_SEARCH_EXHAUSTED;
}
