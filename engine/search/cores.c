#include "engine/search/search.h"

#include "engine/support/integers.h"

#include <stdlib.h>

enum { FIRST_PATIENCE = 200, SMALL_CORE = 4 };
/* It makes no sum whose values could come near overflow. */
static const int64_t largest_sum = INT64_C(1) << 52;

void pv_search_by_cores(pv_search *search, const pv_term *terms, int32_t count, int64_t constant) {
  pv_cores *cores = &search->cores;
  *cores = (pv_cores){.is_on = true, .is_stale = true, .constant = constant, .patience = FIRST_PATIENCE};
  cores->since = search->failure_count;
  cores->began_at = cores->risen_at = search->space->scheduler.work;
  cores->first_bound = cores->bound = pv_min(search->space, search->goals.at[0].x);
  for (int32_t i = 0; i < count; i++) {
    PV_PUSH(&search->space->memory, cores->terms, (pv_cost_term){terms[i].variable, terms[i].coefficient, false});
    cores->stratum = pv_most(cores->stratum, terms[i].coefficient / 2);
  }
}

void pv_suppose_more(pv_search *search) {
  pv_cores *cores = &search->cores;
  bool any_waited = false;
  int64_t next = 0;
  for (int32_t i = 0; i < cores->terms.count; i++) {
    pv_cost_term *term = &cores->terms.at[i];
    any_waited |= term->waits && term->weight >= cores->stratum;
    term->waits = false;
    if (term->weight < cores->stratum)
      next = pv_most(next, term->weight);
  }
  if (!any_waited)
    cores->stratum = next / 2;
  cores->since = search->failure_count;
  cores->is_stale = true;
}

static int heaviest_first(const void *left, const void *right) {
  const pv_cost_term *a = left;
  const pv_cost_term *b = right;
  return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight) : a->x.index - b->x.index;
}

/* Drops the terms that are settled, and gives the least value of the sum. */
static int64_t tidy_terms(pv_cores *cores, const pv_space *space) {
  int32_t kept = 0;
  int64_t least = cores->constant;
  for (int32_t i = 0; i < cores->terms.count; i++) {
    pv_cost_term term = cores->terms.at[i];
    least += term.weight * pv_min(space, term.x);
    if (term.weight > 0 && !pv_is_fixed(space, term.x))
      cores->terms.at[kept++] = term;
    else
      cores->constant += term.weight * pv_min(space, term.x);
  }
  cores->terms.count = kept;
  if (kept > 0)
    qsort(cores->terms.at, (size_t)kept, sizeof *cores->terms.at, heaviest_first);
  return least;
}

/* Each term can rise only as far as the goal can. Returns whether that narrowed anything. */
static bool harden(pv_search *search, int64_t least) {
  pv_space *space = search->space;
  pv_var goal = search->goals.at[0].x;
  int32_t events = space->trail.events.count;
  if (least > search->cores.bound) {
    search->cores.bound = least;
    search->cores.risen_at = space->scheduler.work;
  }
  if (!pv_set_min(space, goal, least, PV_UNEXPLAINED))
    return true;
  int64_t room = pv_max(space, goal) - least;
  for (int32_t i = 0; i < search->cores.terms.count; i++) {
    pv_cost_term term = search->cores.terms.at[i];
    if (!pv_set_max(space, term.x, pv_min(space, term.x) + room / term.weight, PV_UNEXPLAINED))
      return true;
  }
  return space->trail.events.count > events;
}

static void make_suppositions(pv_search *search) {
  pv_cores *cores = &search->cores;
  cores->suppositions.count = 0;
  for (int32_t i = 0; i < cores->terms.count; i++) {
    pv_cost_term term = cores->terms.at[i];
    if (!term.waits && term.weight >= cores->stratum)
      PV_PUSH(&search->space->memory, cores->suppositions, pv_at_most(term.x, pv_min(search->space, term.x)));
  }
  pv_current_node(search)->supposed = 0;
  search->space->scheduler.work += cores->terms.count;
}

/* At the root. Returns whether it changed the space. */
static bool refresh(pv_search *search) {
  pv_cores *cores = &search->cores;
  cores->is_stale = false;
  bool narrowed = harden(search, tidy_terms(cores, search->space));
  make_suppositions(search);
  while (cores->suppositions.count == 0 && cores->terms.count > 0 && !cores->is_stale) {
    pv_suppose_more(search);
    make_suppositions(search);
    cores->is_stale = cores->suppositions.count == 0;
  }
  return narrowed || cores->is_stale;
}

static int by_side(const void *left, const void *right) {
  return ((const pv_literal *)left)->index - ((const pv_literal *)right)->index;
}

/* At the root, where these bounds on terms cannot all hold. */
static void relax(pv_search *search, pv_literal *core, int32_t count) {
  pv_space *space = search->space;
  pv_cores *cores = &search->cores;
  qsort(core, (size_t)count, sizeof *core, by_side);
  pv_term *sum = pv_scratch(space, (size_t)count + 1, sizeof *sum);
  pv_cost_term **members = pv_scratch(space, (size_t)count, sizeof(pv_cost_term *));
  int64_t weight = INT64_MAX;
  int64_t rise = INT64_MAX;
  int64_t low = 0;
  int64_t high = 0;
  int32_t found = 0;
  for (int32_t i = 0; i < cores->terms.count && high - low <= largest_sum; i++) {
    pv_cost_term *term = &cores->terms.at[i];
    const pv_literal *bound = bsearch(&(pv_literal){term->x.index, 0}, core, (size_t)count, sizeof *core, by_side);
    if (!bound)
      continue;
    members[found] = term;
    sum[found++] = (pv_term){1, term->x};
    weight = pv_least(weight, term->weight);
    int64_t next = pv_next_value(space, term->x, bound->bound + term->x.offset);
    rise = pv_least(rise, (next == INT64_MAX ? pv_max(space, term->x) + 1 : next) - pv_min(space, term->x));
    low += pv_min(space, term->x);
    high += pv_max(space, term->x);
  }
  if (found != count || low + rise > high || weight > largest_sum / (llabs(low) + llabs(high))) {
    cores->is_on = false;
    return;
  }
  for (int32_t i = 0; i < count; i++)
    members[i]->weight -= weight;
  pv_var total = pv_new_int(space, low + rise, high);
  sum[count] = (pv_term){-1, total};
  pv_post_linear(space, sum, count + 1, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_BOUNDS);
  pv_search_rank(search, total);
  PV_PUSH(&space->memory, cores->terms, (pv_cost_term){total, weight, true});
}

/* Of the terms that are heavy enough to be supposed, the least value that was refuted first; or else `refuted`. */
static pv_literal first_refuted(const pv_search *search, pv_literal refuted) {
  const pv_space *space = search->space;
  int32_t earliest = pv_cause(space, pv_not(refuted));
  for (int32_t i = 0; i < search->cores.terms.count; i++) {
    pv_cost_term term = search->cores.terms.at[i];
    pv_literal least = pv_at_most(term.x, pv_root_min(space, term.x));
    if (term.weight >= search->cores.stratum && pv_is_refuted(space, least) &&
        pv_cause(space, pv_not(least)) < earliest) {
      earliest = pv_cause(space, pv_not(least));
      refuted = least;
    }
  }
  return refuted;
}

/* The goal's upper bound refutes a long enough run of suppositions, and such a core raises the bound by one step for
 * all its terms. So a core of at most half the size is taken instead. Returns the supposition that it has blamed. */
static pv_literal blame_few(pv_search *search, pv_literal refuted) {
  pv_space *space = search->space;
  pv_blame_decisions(space, pv_not(refuted));
  int32_t count = space->analysis.clause.count + 1;
  pv_literal other = count > SMALL_CORE ? first_refuted(search, refuted) : refuted;
  if (other.index == refuted.index)
    return refuted;
  pv_blame_decisions(space, pv_not(other));
  if (space->analysis.clause.count + 1 <= count / 2)
    return other;
  pv_blame_decisions(space, pv_not(refuted));
  return refuted;
}

/* The supposition is refuted, and every decision so far is an earlier one. */
static void take_core(pv_search *search, pv_literal refuted) {
  pv_space *space = search->space;
  refuted = blame_few(search, refuted);
  int32_t count = space->analysis.clause.count + 1;
  pv_literal *core = pv_scratch(space, (size_t)count, sizeof *core);
  pv_literal *clause = pv_scratch(space, (size_t)count, sizeof *clause);
  for (int32_t i = 0; i < count; i++) {
    core[i] = i == 0 ? refuted : space->analysis.clause.at[i - 1];
    clause[i] = pv_not(core[i]);
  }
  pv_backtrack(space, 0);
  if (count > 1)
    relax(search, core, count);
  pv_post_clause(space, clause, count);
  search->cores.since = search->failure_count;
  search->cores.is_stale = true;
}

/* The first that does not hold, or NULL. */
static const pv_literal *next_supposition(pv_search *search) {
  const pv_cores *cores = &search->cores;
  int32_t *next = &pv_current_node(search)->supposed;
  while (*next < cores->suppositions.count && pv_holds(search->space, cores->suppositions.at[*next]))
    ++*next;
  return *next < cores->suppositions.count ? &cores->suppositions.at[*next] : NULL;
}

bool pv_work_on_cores(pv_search *search) {
  pv_cores *cores = &search->cores;
  if (search->failure_count - cores->since > cores->patience) {
    cores->patience += cores->patience / 4;
    pv_suppose_more(search);
  }
  if (cores->is_stale && pv_level_of(search->space) > 0) {
    pv_backtrack(search->space, 0);
    return true;
  }
  if (cores->is_stale && refresh(search))
    return true;
  const pv_literal *next = next_supposition(search);
  if (!next || !pv_is_refuted(search->space, *next))
    return false;
  take_core(search, *next);
  return true;
}

bool pv_branch_on_supposition(pv_search *search, pv_literal *literal) {
  const pv_literal *next = next_supposition(search);
  if (next)
    *literal = *next;
  return next != NULL;
}
