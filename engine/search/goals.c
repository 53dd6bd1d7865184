/* Branch and bound, on one objective or on several in order of importance. */
#include "engine/search/search.h"

#include "engine/support/integers.h"

#include <float.h>

/* So many solutions in a row, each after so few failures, are a creep: search then tries longer and longer strides. */
enum { EASY_FAILURES = 4, EASY_STREAK = 8 };
enum { QUICK_REFUTATION = 200 }; /* in failures */

void pv_search_add_goal(pv_search *search, pv_var x) {
  PV_PUSH(&search->space->memory, search->goals, (pv_goal){.x = x});
}

static double number_of(const pv_space *space, pv_var goal, int64_t value) {
  const pv_system *system = pv_system_of(space, goal);
  return goal.index & 1 ? -system->number(-value, true) : system->number(value, false);
}

/* The value whose number is halfway from `low` to the goal's best. Ranks are far from evenly spread. */
static int64_t halfway(const pv_space *space, pv_goal goal, int64_t low) {
  int64_t high = goal.best;
  double least = number_of(space, goal.x, low);
  if (least <= -DBL_MAX)
    return low + (high - low) / 2;
  double wanted = least / 2 + number_of(space, goal.x, high) / 2;
  while (high - low > 1) {
    int64_t middle = low + (high - low) / 2;
    *(number_of(space, goal.x, middle) <= wanted ? &low : &high) = middle;
  }
  return low;
}

/* Where values stand for many, the next solution is always close by and hardly better. So after each, search returns
 * to the root and asks once for half of all that might be gained. */
static void aim_halfway(pv_search *search) {
  for (int32_t i = 0; i < search->goals.count; i++) {
    pv_goal *goal = &search->goals.at[i];
    const pv_system *system = pv_system_of(search->space, goal->x);
    goal->is_halved = system && system->is_approximate && !search->walks_by_levels && !search->is_steered;
    goal->halfway = goal->is_halved ? halfway(search->space, *goal, pv_root_min(search->space, goal->x)) : 0;
    search->halves_goals |= goal->is_halved;
  }
}

void pv_search_improve_on(pv_search *search, const int64_t *values) {
  int64_t gain = 0;
  for (int32_t i = 0; i < search->goals.count; i++) {
    if (search->has_best && gain == 0)
      gain = search->goals.at[i].best - values[i];
    search->goals.at[i].best = values[i];
  }
  aim_halfway(search);
  bool easy = search->failure_count - search->failures_at_best <= EASY_FAILURES;
  search->easy_solutions = easy || search->stride > 0 ? search->easy_solutions + 1 : 0;
  if (search->easy_solutions >= EASY_STREAK && !search->follows_phases && !search->is_divided &&
      !search->halves_goals) {
    search->stride = easy ? pv_least(2 * gain, 2 * PV_MAX_VALUE) : 0;
    search->next_restart = search->failure_count + (int64_t)search->restart_gap;
  }
  search->failures_at_best = search->failure_count;
  search->has_best = search->cores.is_stale = true;
  pv_search_demand(search);
}

/* Each goal is no worse, and the last is better, unless an earlier one is better. */
void pv_impose_goals(pv_search *search) {
  pv_space *space = search->space;
  int32_t count = search->has_best ? search->goals.count : 0;
  pv_literal *clause = pv_scratch(space, (size_t)count, sizeof *clause);
  for (int32_t i = 0; i < count; i++) {
    pv_goal goal = search->goals.at[i];
    clause[i] = pv_at_most(goal.x, goal.best - (i + 1 == count));
    if (i == 0)
      pv_tell(space, clause[0], PV_UNEXPLAINED);
    else
      pv_post_clause(space, clause, i + 1);
    clause[i] = pv_at_most(goal.x, goal.best - 1);
  }
}

void pv_search_raise_bound(pv_search *search) {
  search->raising = (pv_raising){.is_on = true, .step = 1, .supposed = INT64_MIN};
  search->failure_count = search->next_restart = 0;
}

/* The step doubles after a quick refutation, and halves while one takes as long as all before it. */
static bool suppose_low_goal(pv_search *search, pv_branch *branch) {
  pv_raising *raising = &search->raising;
  pv_var x = search->goals.at[0].x;
  int64_t min = pv_min(search->space, x);
  int64_t spent = search->failure_count - raising->since;
  bool refuted = min > raising->supposed;
  if (refuted || spent > raising->since + QUICK_REFUTATION) {
    bool quick = refuted && spent <= raising->since / 8 + QUICK_REFUTATION;
    raising->step = quick ? 2 * raising->step : refuted ? raising->step : raising->step / 2;
    raising->step = pv_most(1, pv_least(raising->step, (pv_max(search->space, x) - min) / 4));
    raising->supposed = min + raising->step - 1;
    raising->since = search->failure_count;
  }
  branch->literal = pv_at_most(x, raising->supposed);
  return pv_is_open(search->space, branch->literal);
}

bool pv_branch_on_goal(pv_search *search, pv_branch *branch) {
  const pv_space *space = search->space;
  if (search->cores.is_on)
    return pv_branch_on_supposition(search, &branch->literal);
  if (pv_level_of(space) == 0 && search->raising.is_on)
    return suppose_low_goal(search, branch);
  if (pv_level_of(space) > 0 || !search->has_best || (search->follows_phases && !search->halves_goals))
    return false;
  for (int32_t i = 0; i < search->goals.count; i++) {
    pv_goal goal = search->goals.at[i];
    int64_t room = goal.best - 1 - pv_min(space, goal.x);
    if (room >= 0) {
      branch->literal =
          pv_at_most(goal.x, goal.is_halved ? goal.halfway : goal.best - 1 - pv_least(search->stride, (room + 1) / 2));
      return pv_is_open(space, branch->literal);
    }
  }
  return false;
}

/* A goal of a constraint system is halved only at its top, or each slice would be sliced again. */
static bool halve(const pv_search *search, pv_goal goal, pv_literal *half) {
  const pv_space *space = search->space;
  bool is_open = pv_is_handle(space, goal.x);
  if (pv_is_fixed(space, goal.x) || (is_open && (search->halves_goals || pv_max(space, goal.x) < goal.best - 1)))
    return false;
  *half = is_open ? pv_at_most(goal.x, halfway(space, goal, pv_min(space, goal.x))) : pv_lower_half(space, goal.x);
  return pv_is_open(space, *half);
}

bool pv_halve_goal(pv_search *search) {
  pv_literal half = PV_TRUE;
  for (int32_t i = 0; search->has_best && i < search->goals.count; i++)
    if (halve(search, search->goals.at[i], &half)) {
      search->pending = (pv_branch){half, false, PV_NOBODY};
      return true;
    }
  return false;
}
