/* The tests on sets, each with its truth. */
#include "engine/systems/sets/sets.h"

static void post_no_overlap(pv_space *space, pv_set a, pv_set b, bool outside_right, pv_literal truth) {
  int32_t total = 0;
  pv_overlap region = {.outside_right = outside_right, .is_empty = pv_holds(space, truth)};
  pv_var size = pv_sets_overlap(space, a, b, region, &total);
  if (!region.is_empty)
    pv_sets_equate(space, truth, pv_at_most(size, 0));
}

/* No value has two owners, and then the sizes add up to that of the union. */
static void post_disjoint(pv_space *space, const pv_set *sets, int32_t count, pv_literal truth) {
  int32_t entry_count = 0;
  const pv_set_entry *entries = pv_sets_entries(space, sets, count, &entry_count);
  pv_term *terms = pv_scratch(space, (size_t)count, sizeof *terms);
  pv_literal *shared = pv_scratch(space, (size_t)entry_count + 1, sizeof *shared);
  int32_t contested = 0;
  for (int32_t first = 0, end = 0; first < entry_count; first = end) {
    end = pv_sets_end_of_value(entries, entry_count, first);
    if (end - first < 2)
      continue;
    pv_literal is_shared = shared[contested++] = pv_holds(space, truth) ? PV_FALSE : pv_new_bool(space);
    for (int32_t i = first; i < end; i++)
      terms[i - first] = (pv_term){1, entries[i].cell};
    pv_post_linear(space, terms, end - first, PV_AT_MOST, 1, pv_not(is_shared), PV_CONSISTENCY_BOUNDS);
    for (int32_t i = first; i < end; i++)
      terms[i - first].coefficient = -1;
    pv_post_linear(space, terms, end - first, PV_AT_MOST, -2, is_shared, PV_CONSISTENCY_BOUNDS);
  }
  pv_sets_equate(space, pv_not(truth), pv_sets_any(space, shared, contested));
  if (contested > 0 && !pv_is_refuted(space, truth))
    pv_sets_post_total(space, sets, count, PV_EQUAL, pv_sets_gather(space, entries, entry_count).size, truth);
}

static void post_in(pv_set_builder *builder, const pv_formula *integer, pv_set set, pv_literal truth) {
  pv_space *space = builder->space;
  if (builder->wide) {
    post_no_overlap(space, pv_sets_of_integers(builder, integer, 1), set, true, truth);
    return;
  }
  pv_sets_post_membership(space, integer->variable, set, truth);
  if (!pv_is_fixed(space, integer->variable))
    pv_post_clause(space, (pv_literal[]){pv_not(truth), pv_at_least(set.size, 1)}, 2);
}

/* The literal for the test itself, given that `truth` is for its being defined too. */
static pv_literal apart_from(pv_space *space, pv_literal defined, pv_literal truth) {
  pv_post_clause(space, (pv_literal[]){pv_not(truth), defined}, 2);
  if (pv_holds(space, truth) || pv_holds(space, defined))
    return truth;
  pv_literal holds = pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(truth), holds}, 2);
  pv_post_clause(space, (pv_literal[]){truth, pv_not(defined), pv_not(holds)}, 3);
  return holds;
}

typedef struct claim {
  const pv_formula *test;
  pv_literal truth;
} claim;

static void post(pv_space *space, const void *context) {
  const claim *made = context;
  const pv_formula *test = made->test;
  int code = test->operation->code;
  pv_set_builder builder = pv_sets_begin(space, test, PV_MOST_NARROW_VALUES);
  pv_literal defined = PV_TRUE;
  int32_t first = code == PV_SETS_IN;
  const pv_set *sets = pv_sets_build_each(&builder, test->items + first, test->count - first, &defined);
  pv_literal truth = apart_from(space, defined, made->truth);
  if (code == PV_SETS_IN)
    post_in(&builder, &test->items[0], sets[0], truth);
  else if (code == PV_SETS_EQ || code == PV_SETS_NE)
    pv_sets_post_equality(space, sets[0], sets[1], code == PV_SETS_EQ ? truth : pv_not(truth));
  else if (test->count == 2)
    post_no_overlap(space, sets[0], sets[1], code == PV_SETS_SUBSET, truth);
  else
    post_disjoint(space, sets, test->count, truth);
}

static bool is_impossible(pv_space *space, const pv_formula *test, pv_literal truth) {
  return pv_ask(space, post, &(claim){test, truth}, false) == PV_ASKED_DISENTAILED;
}

/* The propagators of a formula's parts last until the parts are determined, which would keep a guard waiting. So
 * anywhere but at the root, a test whose opposite fails by propagation is settled without them. */
void pv_sets_impose(pv_space *space, const pv_formula *test, pv_literal truth) {
  if (!pv_at_root(space) && !pv_is_refuted(space, truth) && is_impossible(space, test, PV_FALSE))
    pv_post_clause(space, &truth, 1);
  else if (!pv_at_root(space) && !pv_holds(space, truth) && is_impossible(space, test, PV_TRUE))
    pv_post_clause(space, (pv_literal[]){pv_not(truth)}, 1);
  else
    post(space, &(claim){test, truth});
}
