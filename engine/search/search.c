#include "engine/search/search.h"

#include "engine/support/integers.h"

static const double first_restart_gap = 128;
static const double restart_growth = 1.05;
static const double phases_share = 0.5; /* of a gap, where the phases that were asked for lead */
static const double first_clause_limit = 1200;
static const double clause_limit_growth = 1.02;

enum { GLUE_MEMORY = 512 }; /* in failures */
enum { SCOUTING_FAILURES = 4096 };
enum { MOST_SHARED_GLUE = 10 };
enum { MOST_TAKEN = 4096 };

/* In work, so that a seed repeats: from about a millisecond to about a second. */
enum { FIRST_SAMPLE_GAP = 1 << 16, LAST_SAMPLE_GAP = 1 << 25 };

void pv_search_start(pv_search *search, pv_space *space, uint64_t seed) {
  *search = (pv_search){.space = space,
                        .random = {seed},
                        .depth_limit = INT32_MAX,
                        .sample_gap = FIRST_SAMPLE_GAP,
                        .restart_gap = first_restart_gap,
                        .next_restart = (int64_t)first_restart_gap,
                        .clause_limit = first_clause_limit,
                        .failure_limit = INT64_MAX};
  PV_PUSH(&space->memory, search->nodes, (pv_node){.unfixed = 1});
}

void pv_search_restart_by(pv_search *search, pv_restart_rule rule) {
  search->restart_rule = rule;
  search->next_restart = pv_restart_gap(rule, 0);
}

void pv_search_demand(pv_search *search) {
  search->demands++;
}

void pv_tell_alternative(pv_space *space, pv_branch branch, bool first) {
  pv_var x = {branch.literal.index, 0};
  if (!branch.exact)
    pv_tell(space, first ? branch.literal : pv_not(branch.literal), PV_UNEXPLAINED);
  else if (first)
    pv_fix(space, x, branch.literal.bound, PV_UNEXPLAINED);
  else
    pv_remove(space, x, branch.literal.bound, PV_UNEXPLAINED);
}

static void answer_offer(pv_search *search, pv_branch branch) {
  pv_literal suggested = search->offer.suggestion.literal;
  bool about_it = suggested.index >= 2 && suggested.index >> 1 == branch.literal.index >> 1;
  pv_answer_offer(search->space, &search->offer,
                  about_it ? (suggested.index != branch.literal.index) != search->reverses : -1);
  if (branch.suggester != PV_NOBODY && !search->space->learning)
    PV_PUSH(&search->space->memory, search->offers, search->offer);
}

static void forget_taken_past(pv_search *search, int32_t level) {
  while (search->taken.count > 0 && search->taken.at[search->taken.count - 1].level > level)
    search->taken.count--;
}

/* A bound makes the one before it needless, if that is on the same side. */
static void note_taken(pv_search *search, pv_half taken) {
  forget_taken_past(search, taken.level);
  const pv_half *last = search->taken.count > 0 ? &search->taken.at[search->taken.count - 1] : NULL;
  if (last && last->level == taken.level && last->is_first == taken.is_first && !last->branch.exact &&
      !taken.branch.exact && last->branch.literal.index == taken.branch.literal.index)
    search->taken.count--;
  if (search->taken.count < MOST_TAKEN)
    PV_PUSH(&search->space->memory, search->taken, taken);
}

void pv_search_descend(pv_search *search) {
  pv_space *space = search->space;
  pv_branch branch = search->pending;
  forget_taken_past(search, pv_level_of(space));
  search->nodes.count = pv_level_of(space) + 1;
  if (search->projects)
    pv_track_projection(search, branch);
  pv_node *node = pv_current_node(search);
  node->branch = branch;
  node->closed = false;
  node->reversed = search->reverses;
  node->depth++;
  pv_node child = *node;
  PV_PUSH(&space->memory, search->nodes, child);
  pv_push_level(space);
  pv_tell_alternative(space, branch, !search->reverses);
  search->node_count++;
  space->scheduler.work += 4;
  if (search->has_offer && search->offer.suggester != PV_NOBODY)
    answer_offer(search, branch);
  search->has_offer = search->has_pending = false;
}

/* The other alternative is the last, so it needs no level of its own. */
void pv_search_resume_at(pv_search *search, int32_t level) {
  pv_space *space = search->space;
  const pv_node *node = &search->nodes.at[level];
  for (int32_t left = pv_level_of(space) - 1; left >= level; left--)
    search->offers.count -= search->nodes.at[left].branch.suggester != PV_NOBODY;
  pv_backtrack(space, level);
  pv_tell_alternative(space, node->branch, node->reversed);
  if (search->keeps_track)
    note_taken(search, (pv_half){node->branch, node->reversed, level});
  if (node->branch.suggester != PV_NOBODY)
    pv_answer_offer(space, &search->offers.at[search->offers.count], !node->reversed);
  search->node_count++;
}

/* Of the newest branch that has one. */
static bool take_alternative(pv_search *search, bool after_solution) {
  for (int32_t level = pv_level_of(search->space) - 1; level >= 0; level--) {
    const pv_node *node = &search->nodes.at[level];
    if (!node->closed && !(after_solution && node->completes)) {
      pv_search_resume_at(search, level);
      return true;
    }
  }
  return false;
}

void pv_search_cut_off(pv_search *search) {
  search->has_offer = search->has_pending = false;
  search->exhausted = !take_alternative(search, false);
}

/* Without a learnt clause, the blame goes to the last branch and the variable that was emptied. */
static void weigh_failure(pv_search *search) {
  pv_space *space = search->space;
  pv_reputation *standings = space->activity.standings.at;
  standings[space->reasons.conflict.literal.index >> 1].score += space->activity.bump;
  standings[pv_current_node(search)->branch.literal.index >> 1].score += space->activity.bump;
  pv_decay_activity(&space->activity);
}

static void copy_to_outbox(pv_search *search) {
  const pv_analysis *analysis = &search->space->analysis;
  pv_short_clause shared = {.count = analysis->clause.count, .glue = analysis->glue};
  if (shared.count > PV_LONGEST_SHARED || shared.glue > MOST_SHARED_GLUE)
    return;
  for (int32_t i = 0; i < shared.count; i++) {
    shared.literals[i] = analysis->clause.at[i];
    if (shared.literals[i].index >> 1 >= search->common_variables)
      return;
  }
  PV_PUSH(&search->space->memory, search->outbox, shared);
}

static void recover(pv_search *search) {
  search->failure_count++;
  if (search->weighs_failures && !search->space->learning)
    weigh_failure(search);
  search->exhausted = !(search->space->learning ? pv_learn(search->space) : take_alternative(search, false));
  if (search->common_variables > 0 && !search->exhausted)
    copy_to_outbox(search);
  search->glue += (search->space->analysis.glue - search->glue) / (double)pv_least(search->failure_count, GLUE_MEMORY);
}

static void return_to_root(pv_search *search) {
  pv_backtrack(search->space, 0);
  search->offers.count = 0;
}

static bool demands_are_due(const pv_search *search) {
  return pv_current_node(search)->demands < search->demands;
}

static void impose_demands(pv_search *search) {
  if (search->space->learning || search->stride > 0 || (search->halves_goals && !search->is_divided))
    return_to_root(search);
  pv_current_node(search)->demands = search->demands;
  search->has_offer = search->has_pending = false;
  pv_impose_goals(search);
  if (search->impose)
    search->impose(search->space, search->context);
}

/* Depth-first search restarts only to give up a stride. */
static bool restart_is_due(const pv_search *search) {
  return search->failure_count >= search->next_restart &&
         (search->stride > 0 ||
          (search->space->learning && (!search->follows_phases || search->restart_rule.kind != PV_RESTART_NEVER)));
}

static int64_t next_gap(const pv_search *search) {
  if (search->restart_rule.kind != PV_RESTART_NEVER)
    return pv_restart_gap(search->restart_rule, search->restarts);
  bool by_phases = search->restarts % 2 == 0 && search->phases.count > 0 && !search->phases.at[0].own;
  return (int64_t)(search->restart_gap * (by_phases ? phases_share : 1));
}

static void restart(pv_search *search) {
  search->restarts++;
  search->stride = search->easy_solutions = 0;
  search->restart_gap *= restart_growth;
  search->next_restart = search->failure_count + next_gap(search);
  return_to_root(search);
}

static bool reduction_is_due(const pv_search *search) {
  return search->space->clauses.forgettable > search->clause_limit;
}

/* Clauses are forgotten at the root only, where none is a reason. */
static void reduce(pv_search *search) {
  if (pv_level_of(search->space) > 0) {
    return_to_root(search);
    return;
  }
  pv_reduce_clauses(search->space);
  search->clause_limit *= clause_limit_growth;
}

static bool sample_is_due(const pv_search *search) {
  return search->samples && search->space->scheduler.work >= search->next_sample;
}

static void take_sample(pv_search *search) {
  if (!search->has_offer && !pv_best_offer(search->space, &search->offer))
    search->offer.branch = search->pending;
  search->has_offer = true;
  search->next_sample = search->space->scheduler.work + search->sample_gap;
  search->sample_gap = pv_least(2 * search->sample_gap, LAST_SAMPLE_GAP);
}

static void leave_solution(pv_search *search) {
  search->solved = false;
  if (search->cores.is_on)
    pv_suppose_more(search);
  if (!search->space->learning)
    search->exhausted = !take_alternative(search, true);
}

static bool is_at_limit(const pv_search *search) {
  const pv_node *node = pv_current_node(search);
  bool scouting = search->walks_by_levels && search->scouts && search->failure_count < SCOUTING_FAILURES;
  return node->depth >= search->depth_limit && !node->plunges && !scouting;
}

/* In a stable space. Returns PV_SEARCH_PAUSED to go on. */
static pv_search_event branch(pv_search *search) {
  search->has_offer = search->reverses = false;
  search->has_pending = pv_choose_branch(search, &search->pending);
  if (!search->has_pending && pv_flounders(search->space)) {
    pv_give_up(search->space, PV_LOST_TO_WAITING);
    return PV_SEARCH_PAUSED;
  }
  search->solved = !search->has_pending;
  if (search->solved)
    return PV_SEARCH_SOLVED;
  if (search->follows_phases && !search->is_steered)
    pv_avoid_creeping(search);
  if (is_at_limit(search))
    return PV_SEARCH_AT_LIMIT;
  if (!sample_is_due(search))
    return PV_SEARCH_PAUSED;
  take_sample(search);
  return PV_SEARCH_SUGGESTED;
}

pv_search_event pv_search_run(pv_search *search, int64_t work_limit) {
  pv_space *space = search->space;
  pv_search_event event = PV_SEARCH_PAUSED;
  if (search->solved)
    leave_solution(search);
  while (event == PV_SEARCH_PAUSED && !search->exhausted) {
    if (!pv_was_interrupted(space) &&
        (space->scheduler.work > work_limit || search->failure_count >= search->failure_limit))
      return PV_SEARCH_PAUSED;
    if (demands_are_due(search))
      impose_demands(search);
    else if (search->has_pending)
      pv_search_descend(search);
    pv_space_status status = pv_propagate(space);
    if (status == PV_SPACE_INTERRUPTED)
      return PV_SEARCH_PAUSED;
    if (status == PV_SPACE_FAILED)
      recover(search);
    else if (restart_is_due(search))
      restart(search);
    else if (reduction_is_due(search))
      reduce(search);
    else if (!search->cores.is_on || !pv_work_on_cores(search))
      event = branch(search);
  }
  return search->exhausted ? PV_SEARCH_EXHAUSTED : event;
}
