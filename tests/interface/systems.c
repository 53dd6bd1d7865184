/* Open variables from C: the example's bytes, which live in cells, and spans, which live in their handles. */
#include "tests/interface/relations.h"

#include <proviso/solve.h>

#include <math.h>

static pv_space *space;

static void set_up(void) {
  space = pv_space_new(true, 0);
}

static void tear_down(void) {
  pv_space_free(space);
}

TestSuite(systems, .init = set_up, .fini = tear_down, .timeout = 120);

enum { BOTH = PV_NARROWS_LEFT | PV_NARROWS_RIGHT };

static bool is_narrow(const pv_space *in, pv_var x) {
  return pv_max(in, x) - pv_min(in, x) < 4;
}

static pv_literal halve(const pv_space *in, pv_var x, pv_value_order order) {
  (void)order;
  return pv_at_most(x, (pv_min(in, x) + pv_max(in, x)) / 2);
}

/* It never answers PV_IDENTICAL, so the kernel must keep calling it. */
static int intersect(pv_space *in, pv_var x, pv_var y, bool only_ask) {
  int outcome = pv_min(in, x) > pv_max(in, y) || pv_min(in, y) > pv_max(in, x) ? PV_CLASHES : 0;
  for (int side = 0; side < 2 && outcome != PV_CLASHES; side++) {
    pv_var one = side ? y : x;
    pv_var other = side ? x : y;
    if (pv_min(in, one) < pv_min(in, other) || pv_max(in, one) > pv_max(in, other))
      outcome |= side ? PV_NARROWS_RIGHT : PV_NARROWS_LEFT;
    if (!only_ask && pv_set_min(in, one, pv_min(in, other), PV_UNEXPLAINED))
      pv_set_max(in, one, pv_max(in, other), PV_UNEXPLAINED);
  }
  return outcome;
}

static const pv_system spans = {
    .name = "span", .is_approximate = true, .unify_variable = intersect, .is_determined = is_narrow, .split = halve};

static pv_var new_span(pv_space *in, int64_t min, int64_t max) {
  return pv_new_open(in, &spans, min, max, NULL, 0, sizeof(int64_t));
}

static pv_var new_byte(pv_space *in, int64_t must, int64_t may) {
  return BYTES->make(in, (pv_attribute){(int64_t[]){must, may}, 2});
}

static pv_var bit(const pv_space *in, pv_var x, int k) {
  int32_t count = 0;
  return pv_cells_of(in, x, &count)[k];
}

static int64_t mask(const pv_space *in, pv_var x, int64_t (*bound)(const pv_space *, pv_var)) {
  int64_t word = 0;
  for (int k = 0; k < 8; k++)
    word |= bound(in, bit(in, x, k)) << k;
  return word;
}

static bool has_bits(const pv_space *in, pv_var x, int64_t must, int64_t may) {
  return mask(in, x, pv_min) == must && mask(in, x, pv_max) == may;
}

Test(systems, unification_reports_which_side_narrows_and_asking_changes_nothing) {
  static const struct {
    int64_t must, may;
    int outcome;
  } others[] = {{1, 7, 0}, {3, 7, PV_NARROWS_LEFT}, {0, 15, PV_NARROWS_RIGHT}, {2, 15, BOTH}, {0, 6, PV_CLASHES}};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
    pv_var x = new_byte(space, 1, 7);
    pv_var y = new_byte(space, others[i].must, others[i].may);
    cr_expect_eq(pv_unify_open(space, x, y, true), others[i].outcome);
    SETTLE(space);
    cr_expect(has_bits(space, x, 1, 7) && has_bits(space, y, others[i].must, others[i].may));
    cr_expect_eq(pv_unify_open(space, x, y, true), others[i].outcome);
    if (others[i].outcome == PV_CLASHES) {
      cr_expect_eq(pv_unify_open(space, x, y, false), PV_CLASHES);
      cr_expect_eq(pv_space_propagate(space), PV_SPACE_FAILED);
      break;
    }
    cr_expect_eq(pv_unify_open(space, x, y, false), others[i].outcome | PV_IDENTICAL);
    SETTLE(space);
    cr_expect_eq(pv_unify_open(space, x, y, true), PV_IDENTICAL);
    pv_fix(space, bit(space, y, 2), 1, PV_UNEXPLAINED);
    SETTLE(space);
    cr_expect(has_bits(space, x, 5 | others[i].must, 7) && has_bits(space, y, 5 | others[i].must, 7));
  }
}

Test(systems, variables_of_different_systems_clash) {
  pv_var kinds[] = {new_byte(space, 0, 255), new_span(space, 0, 9), pv_new_int(space, 0, 9), pv_constant(0)};
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++) {
      bool clashes = i != j && (i < 2 || j < 2);
      cr_expect_eq(pv_unify_open(space, kinds[i], kinds[j], true) == PV_CLASHES, clashes);
      SETTLE(space);
      pv_space *copy = pv_space_clone(space);
      cr_expect_eq(pv_unify_open(copy, kinds[i], kinds[j], false) == PV_CLASHES, clashes);
      cr_expect_eq(pv_space_propagate(copy), clashes ? PV_SPACE_FAILED : PV_SPACE_STABLE);
      pv_space_free(copy);
    }
  pv_literal equal = pv_new_bool(space);
  pv_post_unification(space, kinds[0], kinds[2], equal);
  SETTLE(space);
  cr_expect(pv_is_refuted(space, equal));
}

Test(systems, unification_serves_integers_with_their_holes) {
  pv_var x = pv_new_int(space, 0, 9);
  pv_var y = pv_new_int(space, 0, 9);
  cr_expect_eq(pv_unify_open(space, x, y, true), 0);
  cr_expect_eq(pv_unify_open(space, x, pv_shift(y, 1), true), BOTH);
  cr_expect_eq(pv_unify_open(space, x, pv_shift(x, 1), true), PV_CLASHES);
  cr_expect_eq(pv_unify_open(space, x, pv_shift(pv_negate(x), 9), true), PV_CLASHES);
  cr_expect_eq(pv_unify_open(space, x, pv_shift(pv_negate(x), 8), true), BOTH);
  pv_remove_range(space, y, 3, 5, PV_UNEXPLAINED);
  cr_expect_eq(pv_unify_open(space, y, x, true), PV_NARROWS_RIGHT);
  cr_expect_eq(pv_unify_open(space, y, pv_new_int(space, 3, 5), true), PV_CLASHES);
  cr_expect_eq(pv_unify_open(space, x, y, false), PV_NARROWS_LEFT | PV_IDENTICAL);
  SETTLE(space);
  cr_expect(pv_same(space, x, y) && pv_size(space, x) == 7 && !pv_is_determined(space, x));
  cr_expect_eq(pv_unify_open(space, x, pv_shift(y, 1), true), PV_CLASHES);
}

Test(systems, a_handler_that_does_not_identify_is_called_again) {
  pv_var x = new_span(space, 0, 50);
  pv_var y = new_span(space, 20, 90);
  cr_expect_eq(pv_unify_open(space, x, y, false), BOTH);
  SETTLE(space);
  cr_assert(decide(space, pv_at_most(y, 30)));
  EXPECT_RANGE(space, x, 20, 30);
}

Test(systems, an_open_variable_survives_cloning_and_backtracking) {
  pv_var x = new_byte(space, 0, 15);
  pv_var span = new_span(space, 0, 99);
  *(int64_t *)pv_data_of(space, span) = 7;
  SETTLE(space);
  cr_assert(decide(space, pv_is_true(bit(space, x, 1))));
  pv_save(space, pv_data_of(space, span), sizeof(int64_t));
  *(int64_t *)pv_data_of(space, span) = 8;
  pv_var young = new_byte(space, 4, 255);
  pv_unify_open(space, x, young, false);
  SETTLE(space);
  pv_space *copy = pv_space_clone(space);
  pv_backtrack(space, 0);
  cr_expect(has_bits(space, x, 0, 15) && *(int64_t *)pv_data_of(space, span) == 7);
  cr_expect(has_bits(copy, young, 6, 15) && *(int64_t *)pv_data_of(copy, span) == 8);
  for (int i = 0; i < 12; i++)
    cr_expect_null(pv_system_of(space, pv_new_int(space, 0, 1)), "in the place of the young variable");
  pv_space_free(space);
  space = copy;
  pv_backtrack(space, 0);
  cr_expect(has_bits(space, x, 0, 15) && *(int64_t *)pv_data_of(space, span) == 7);
  cr_expect(pv_system_of(space, x) == BYTES && pv_system_of(space, span) == &spans);
}

/* 3 x + y leaves the remainder in `data` when divided by 7. It only checks, so that search fails often. */
static pv_outcome check_remainder(pv_space *in, pv_propagator *self) {
  const pv_var *x = self->parameters;
  if (pv_is_determined(in, x[0]) && pv_is_determined(in, x[1]) &&
      (3 * mask(in, x[0], pv_min) + mask(in, x[1], pv_min)) % 7 != *(int64_t *)self->data)
    return PV_FAILED;
  return pv_sleep_unless_fixed(in, self);
}

static const pv_kind remainder_kind = {.name = "remainder", .propagate = check_remainder, .events = PV_ON_FIXED};

Test(systems, an_unexplained_propagator_on_handles_is_woken_by_cells_and_sound_under_learning) {
  for (int trial = 0; trial < 28; trial++) {
    int64_t remainders[] = {trial % 7, 2, 5};
    pv_space *in = pv_space_new(trial % 2, 0);
    pv_var x[] = {new_byte(in, 0, 15), new_byte(in, 0, 15), new_byte(in, 0, 15)};
    for (int i = 0; i < 3; i++)
      *(int64_t *)pv_post(in, &remainder_kind, (pv_var[]){x[i], x[(i + 1) % 3]}, 2, sizeof(int64_t), 0)->data =
          remainders[i];
    static bool is_due[4096];
    for (int n = 0; n < 4096; n++) {
      is_due[n] = true;
      for (int i = 0; i < 3; i++)
        is_due[n] &= (3 * (n >> 4 * i & 15) + (n >> 4 * ((i + 1) % 3) & 15)) % 7 == remainders[i];
    }
    pv_search *search = pv_search_new(in, (uint64_t)trial);
    pv_search_branch(search, x, trial < 14 ? 0 : 3, PV_SELECT_FIRST_FAIL, PV_VALUE_MAX);
    while (pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION) {
      int64_t n = 0;
      for (int i = 0; i < 3; i++)
        n |= mask(pv_search_space(search), x[i], pv_min) << 4 * i;
      cr_assert(is_due[n], "trial %d: %#lx is wrong or repeated", trial, n);
      is_due[n] = false;
    }
    for (int n = 0; n < 4096; n++)
      if (is_due[n])
        cr_assert_fail("trial %d: %#x is lost", trial, n);
    pv_search_free(search);
    pv_space_free(in);
  }
}

/* Each bit of the second is at least the next higher bit of the first. */
static pv_outcome shift_down(pv_space *in, pv_propagator *self) {
  for (int k = 0; k < 7; k++)
    pv_set_min(in, bit(in, self->parameters[1], k), pv_min(in, bit(in, self->parameters[0], k + 1)), PV_UNEXPLAINED);
  return PV_SLEEP;
}

Test(systems, a_propagator_is_not_idempotent_where_a_cell_occurs_twice) {
  static const pv_kind kind = {.name = "shift", .propagate = shift_down, .events = PV_ON_BOUNDS, .idempotent = true};
  pv_var x = new_byte(space, 128, 255);
  pv_post(space, &kind, (pv_var[]){x, x}, 2, 0, 0);
  SETTLE(space);
  cr_expect(has_bits(space, x, 255, 255));
}

Test(systems, search_splits_as_the_system_says_and_loses_nothing) {
  for (int trial = 0; trial < 4; trial++) {
    bool learns = trial & 1;
    bool is_phased = trial & 2;
    pv_space *in = pv_space_new(learns, 0);
    pv_var span = new_span(in, 0, 15);
    pv_var x = new_byte(in, 0, 3);
    pv_search *search = pv_search_new(in, 0);
    pv_search_branch(search, (pv_var[]){span, x}, is_phased ? 2 : 0, PV_SELECT_INPUT_ORDER, PV_VALUE_MAX);
    uint64_t covered = 0;
    for (int64_t count = 0; pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION; count++) {
      const pv_space *solved = pv_search_space(search);
      int64_t bits = mask(solved, x, pv_min);
      cr_assert(pv_is_determined(solved, span) && pv_is_determined(solved, x));
      cr_expect(learns || (pv_size(solved, span) == 4 && count < 16));
      cr_expect(learns || !is_phased || pv_min(solved, span) + bits == (count ^ 3));
      PV_EACH_VALUE (solved, span, value)
        covered |= UINT64_C(1) << (4 * value + bits);
    }
    cr_expect_eq(covered, UINT64_MAX);
    pv_search_free(search);
    pv_space_free(in);
  }
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the search */
static int count_leaves(pv_space *in, const pv_var *variables, int32_t count) {
  pv_alternatives alternatives;
  pv_step step = pv_space_solve(in, variables, count, &alternatives);
  if (step == PV_STEP_SOLVED)
    cr_assert(pv_size(in, variables[0]) == 4 && pv_is_determined(in, variables[1]));
  int leaves = step == PV_STEP_SOLVED;
  for (int32_t i = 0; step == PV_STEP_DISTRIBUTABLE && i < alternatives.count; i++) {
    pv_space *copy = pv_space_clone(in);
    pv_space_commit(copy, &alternatives, i);
    leaves += count_leaves(copy, variables, count);
    pv_space_free(copy);
  }
  return leaves;
}

Test(systems, the_solve_combinator_splits_open_variables) {
  pv_var variables[] = {new_span(space, 0, 15), new_byte(space, 0, 7)};
  cr_expect_eq(count_leaves(space, variables, 0), 32);
  cr_expect_eq(count_leaves(space, variables, 2), 32);
}
