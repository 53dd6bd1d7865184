/* Branching on lists of variables, by a rule for the variable and one for the value. */
#include "engine/search/search.h"

#include <math.h>

enum {
  OWN_CANDIDATES = 256, /* an own phase compares no more, so that a long one does not take quadratic time */
  NARROW = 64           /* trying so many values one by one is no creep */
};

static void add_phase(pv_search *search, const pv_var *variables, int32_t count, pv_search_phase phase) {
  pv_memory *memory = &search->space->memory;
  for (int32_t i = 0; i < count; i++)
    PV_PUSH(memory, search->phased, variables[i]);
  phase.end = search->phased.count;
  PV_PUSH(memory, search->phases, phase);
}

static bool takes_inner_values(pv_value_order order) {
  return order == PV_VALUE_RANDOM || order == PV_VALUE_MEDIAN || order == PV_VALUE_MIDDLE;
}

void pv_search_add_phase(pv_search *search, const pv_var *variables, int32_t count, pv_selection select,
                         pv_value_order value) {
  add_phase(search, variables, count, (pv_search_phase){.select = select, .value = value});
  search->weighs_failures |= select == PV_SELECT_ACTIVITY;
  for (int32_t i = 0; i < count && select == PV_SELECT_ACTIVITY; i++)
    pv_search_rank(search, variables[i]);
  for (int32_t i = 0; i < count && takes_inner_values(value); i++)
    if (!pv_is_handle(search->space, variables[i]))
      pv_expect_holes(search->space, variables[i]);
}

void pv_search_fall_back_on(pv_search *search, const pv_var *variables, int32_t count) {
  add_phase(search, variables, count, (pv_search_phase){.select = PV_SELECT_FIRST_FAIL, .own = true});
}

void pv_search_project(pv_search *search, const pv_var *variables, int32_t count) {
  search->projects = true;
  for (int32_t i = 0; i < count; i++) {
    PV_PUSH(&search->space->memory, search->projection, variables[i]);
    pv_add_traits(search->space, variables[i].index >> 1, PV_TRAIT_PROJECTED);
    int32_t cell_count = 0;
    const pv_var *cells =
        pv_is_handle(search->space, variables[i]) ? pv_cells_of(search->space, variables[i], &cell_count) : NULL;
    for (int32_t c = 0; c < cell_count; c++)
      pv_add_traits(search->space, cells[c].index >> 1, PV_TRAIT_PROJECTED);
  }
}

void pv_track_projection(pv_search *search, pv_branch branch) {
  pv_node *node = pv_current_node(search);
  while (node->projected < search->projection.count &&
         pv_is_settled(search->space, search->projection.at[node->projected]))
    node->projected++;
  node->completes = node->projected == search->projection.count;
  search->may_repeat |= !node->completes && !(pv_traits(search->space, branch.literal.index) & PV_TRAIT_PROJECTED);
}

/* The least comes first. Scores are not negative, so their bits order as they do. */
static int64_t rank_of(const pv_space *space, pv_var x, pv_selection select) {
  int64_t bits = 0;
  switch (select) {
  case PV_SELECT_FIRST_FAIL:
    return pv_size(space, x);
  case PV_SELECT_SMALLEST:
    return pv_min(space, x);
  case PV_SELECT_LARGEST:
    return -pv_max(space, x);
  case PV_SELECT_MOST_VALUES:
    return -pv_size(space, x);
  case PV_SELECT_REGRET:
    return pv_min(space, x) - pv_next_value(space, x, pv_min(space, x));
  default:
    memcpy(&bits, &space->activity.standings.at[x.index >> 1].score, sizeof bits);
    return -bits;
  }
}

/* The same in a space with open variables. One that is settled comes last. */
__attribute__((noinline)) static int64_t rank_among_open(const pv_space *space, pv_var x, pv_selection select) {
  const pv_system *system = pv_system_of(space, x);
  if (pv_is_settled(space, x))
    return INT64_MAX;
  if (!system || (system->number && (select == PV_SELECT_SMALLEST || select == PV_SELECT_LARGEST)))
    return rank_of(space, x, select);
  return system->size && select == PV_SELECT_FIRST_FAIL ? 2 + (int64_t)fmin(system->size(space, x), 0x1p60) : 0;
}

static pv_var select_variable(const pv_search *search, int32_t first, const pv_search_phase *phase) {
  pv_space *space = search->space;
  pv_var chosen = search->phased.at[first];
  if (phase->select == PV_SELECT_INPUT_ORDER)
    return chosen;
  int32_t end = phase->own && phase->end - first > OWN_CANDIDATES ? first + OWN_CANDIDATES : phase->end;
  bool has_open = space->store.opens.count > 0;
  int64_t least = has_open ? rank_among_open(space, chosen, phase->select) : rank_of(space, chosen, phase->select);
  int64_t unbeatable = phase->select == PV_SELECT_FIRST_FAIL ? 2 : INT64_MIN;
  int32_t i = first + 1;
  for (; i < end && least > unbeatable; i++) {
    pv_var x = search->phased.at[i];
    int64_t rank = has_open                ? rank_among_open(space, x, phase->select)
                   : pv_is_fixed(space, x) ? INT64_MAX
                                           : rank_of(space, x, phase->select);
    if (rank < least) {
      least = rank;
      chosen = x;
    }
  }
  space->scheduler.work += (i - first) / 4;
  return chosen;
}

pv_literal pv_lower_half(const pv_space *space, pv_var x) {
  return pv_at_most(x, pv_min(space, x) + (pv_max(space, x) - pv_min(space, x)) / 2);
}

bool pv_is_wide(const pv_space *space, pv_branch branch) {
  return pv_size(space, (pv_var){branch.literal.index, 0}) > NARROW;
}

pv_literal pv_lowest_first(const pv_search *search, pv_var x) {
  const pv_space *space = search->space;
  bool again = pv_current_node(search)->branch.literal.index == x.index;
  return again && pv_max(space, x) - pv_min(space, x) > NARROW ? pv_lower_half(space, x)
                                                               : pv_at_most(x, pv_min(space, x));
}

static int64_t median_of(const pv_space *space, pv_var x) {
  int64_t below = (pv_size(space, x) - 1) / 2;
  int64_t start = pv_min(space, x);
  for (int64_t end = 0; (end = pv_next_gap(space, x, start)) - start <= below; start = pv_next_value(space, x, end))
    below -= end - start;
  return start + below;
}

static int64_t middle_of(const pv_space *space, pv_var x) {
  int64_t twice = pv_min(space, x) + pv_max(space, x);
  int64_t mean = pv_min(space, x) + (pv_max(space, x) - pv_min(space, x)) / 2;
  int64_t lower = -pv_next_value(space, pv_negate(x), -mean - 1);
  int64_t upper = pv_next_value(space, x, mean);
  return twice - 2 * lower <= 2 * upper - twice ? lower : upper;
}

static int64_t inner_value(pv_search *search, pv_var x, pv_value_order order) {
  const pv_space *space = search->space;
  if (order == PV_VALUE_RANDOM)
    return pv_next_value(space, x, pv_random_between(&search->random, pv_min(space, x), pv_max(space, x)) - 1);
  return order == PV_VALUE_MEDIAN ? median_of(space, x) : middle_of(space, x);
}

static pv_value_order order_for_system(pv_value_order order) {
  return order <= PV_VALUE_RANDOM ? order : order == PV_VALUE_UPPER_HALF ? PV_VALUE_MAX : PV_VALUE_SPLIT;
}

/* A learning search needs a literal. Where the value has none, it gets there by one bound and then the other. */
static void branch_on_value(pv_space *space, pv_var x, int64_t value, pv_branch *branch) {
  branch->exact = !space->learning;
  branch->literal = pv_at_most(x, value);
  if (space->learning && pv_traits(space, x.index) & PV_TRAIT_LITERALS)
    branch->literal = pv_equals(space, x, value);
  else if (space->learning && value == pv_max(space, x))
    branch->literal = pv_at_least(x, value);
}

bool pv_branch_in_phase(pv_search *search, bool own_too, pv_branch *branch) {
  const pv_space *space = search->space;
  int32_t *first = &pv_current_node(search)->phased;
  while (*first < search->phased.count && pv_is_settled(space, search->phased.at[*first]))
    ++*first;
  if (*first == search->phased.count)
    return false;
  const pv_search_phase *phase = search->phases.at;
  while (phase->end <= *first)
    phase++;
  if (phase->own && !own_too)
    return false;
  search->origin = phase->own ? PV_ORIGIN_OWN_PHASE : PV_ORIGIN_ADVICE;
  pv_var x = select_variable(search, *first, phase);
  if (space->store.opens.count > 0 && pv_is_handle(space, x))
    branch->literal = pv_split_handle(space, x, order_for_system(phase->value));
  else if (takes_inner_values(phase->value))
    branch_on_value(search->space, x, inner_value(search, x, phase->value), branch);
  else if (phase->value == PV_VALUE_UPPER_HALF)
    branch->literal = pv_not(pv_lower_half(space, x));
  else if (phase->value == PV_VALUE_SPLIT)
    branch->literal = pv_lower_half(space, x);
  else if (phase->own)
    branch->literal = pv_lowest_first(search, x);
  else
    branch->literal = phase->value == PV_VALUE_MIN ? pv_at_most(x, pv_min(space, x)) : pv_at_least(x, pv_max(space, x));
  return true;
}
