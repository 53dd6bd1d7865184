/* From formulas to nodes and to two propagators. Both compare whole terms on each run. */
#include "engine/systems/terms/nodes.h"

enum { LEFT, RIGHT, EQUAL, DEFINED, COMPARISON_PARAMETERS };

/* Where both terms are defined, EQUAL holds exactly if they are equal. */
static pv_outcome propagate_comparison(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[LEFT];
  pv_var y = self->parameters[RIGHT];
  pv_literal equal = pv_is_true(self->parameters[EQUAL]);
  pv_literal defined = pv_is_true(self->parameters[DEFINED]);
  if (!pv_holds(space, defined))
    return pv_is_refuted(space, defined) ? PV_ENTAILED : PV_SLEEP;
  if (pv_is_refuted(space, equal))
    return pv_keep_terms_apart(space, x, y);
  int outcome = pv_unify_terms(space, x, y, !pv_holds(space, equal));
  if (!(outcome & (PV_CLASHES | PV_IDENTICAL)))
    return PV_SLEEP;
  return pv_tell(space, outcome & PV_CLASHES ? pv_not(equal) : equal, PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind comparison_kind = {
    .name = "term_eq", .propagate = propagate_comparison, .events = PV_ON_BOUNDS, .cost = PV_COST_LINEAR};

enum { INDEX, RESULT, ITEMS };

/* RESULT is the item at INDEX, or the nearest item if that is out of range. */
static pv_outcome propagate_selection(pv_space *space, pv_propagator *self) {
  pv_var index = self->parameters[INDEX];
  pv_var result = self->parameters[RESULT];
  const pv_var *items = self->parameters + ITEMS;
  int32_t last = self->count - ITEMS - 1;
  int32_t chosen = 0;
  int32_t candidates = 0;
  for (int32_t i = 0; i <= last; i++) {
    int64_t low = i == 0 ? pv_min(space, index) : i;
    int64_t high = i == last ? pv_max(space, index) : i;
    if (pv_next_value(space, index, low - 1) > high)
      continue;
    if (pv_should_stop(space, 1))
      return PV_RUNNABLE;
    if (!(pv_unify_terms(space, result, items[i], true) & PV_CLASHES)) {
      chosen = i;
      candidates++;
    } else if (!pv_remove_range(space, index, low, high, PV_UNEXPLAINED)) {
      return PV_FAILED;
    }
  }
  if (candidates > 1)
    return PV_SLEEP;
  return pv_unify_terms(space, result, items[chosen], false) & PV_CLASHES ? PV_FAILED : PV_ENTAILED;
}

static const pv_kind selection_kind = {
    .name = "term_element", .propagate = propagate_selection, .events = PV_ON_DOMAIN, .cost = PV_COST_QUADRATIC};

static bool is_plain_truth(pv_literal literal) {
  return literal.index == PV_TRUE.index && literal.bound >= PV_TRUE.bound;
}

static pv_literal both(pv_space *space, pv_literal one, pv_literal other) {
  if (is_plain_truth(one) || is_plain_truth(other))
    return is_plain_truth(one) ? other : one;
  pv_literal result = pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(result), one}, 2);
  pv_post_clause(space, (pv_literal[]){pv_not(result), other}, 2);
  pv_post_clause(space, (pv_literal[]){result, pv_not(one), pv_not(other)}, 3);
  return result;
}

static pv_literal implies(pv_space *space, pv_literal one, pv_literal other) {
  return is_plain_truth(other) ? other : pv_not(both(space, one, pv_not(other)));
}

/* The items are in place among the parameters. */
static pv_var select_item(pv_space *space, pv_var index, pv_var *parameters, int32_t item_count) {
  parameters[INDEX] = index;
  parameters[RESULT] = pv_new_free_term(space);
  pv_post(space, &selection_kind, parameters, ITEMS + item_count, 0, 0);
  return parameters[RESULT];
}

/* NOLINTNEXTLINE(misc-no-recursion): a formula is no deeper than an expression */
static pv_var compute_conditional(pv_space *space, const pv_formula *operands, pv_literal *defined) {
  pv_var parameters[ITEMS + 2];
  pv_literal condition = pv_is_true(operands[0].variable);
  for (int truth = 0; truth < 2; truth++) {
    pv_literal branch = PV_TRUE;
    parameters[ITEMS + truth] = pv_compute_term(space, &operands[2 - truth], &branch);
    *defined = both(space, *defined, implies(space, truth ? condition : pv_not(condition), branch));
  }
  return select_item(space, operands[0].variable, parameters, 2);
}

/* NOLINTNEXTLINE(misc-no-recursion): a formula is no deeper than an expression */
static pv_var compute_element(pv_space *space, const pv_formula *array, pv_var index, pv_literal *defined) {
  pv_var *parameters = pv_scratch(space, ITEMS + (size_t)array->count, sizeof *parameters);
  for (int32_t i = 0; i < array->count; i++)
    parameters[ITEMS + i] = pv_compute_term(space, &array->items[i], defined);
  *defined = both(space, *defined, both(space, pv_at_least(index, 0), pv_at_most(index, array->count - 1)));
  return select_item(space, index, parameters, array->count);
}

/* NOLINTNEXTLINE(misc-no-recursion): a formula is no deeper than an expression */
pv_var pv_compute_term(pv_space *space, const pv_formula *formula, pv_literal *defined) {
  if (!formula->operation)
    return formula->variable;
  const pv_formula *operands = formula->items;
  if (formula->operation->code == PV_TERM_CONVERT)
    return pv_new_integer_term(space, operands[0].variable);
  if (formula->operation->code == PV_TERM_IF)
    return compute_conditional(space, operands, defined);
  if (formula->operation->code == PV_TERM_ELEMENT)
    return compute_element(space, &operands[0], operands[1].variable, defined);
  pv_var *children = pv_scratch(space, (size_t)formula->count, sizeof *children);
  for (int32_t i = 1; i < formula->count; i++)
    children[i - 1] = pv_compute_term(space, &operands[i], defined);
  return pv_new_tree(space, operands[0].text, children, formula->count - 1);
}

void pv_impose_term_test(pv_space *space, const pv_formula *test, pv_literal truth) {
  pv_literal defined = PV_TRUE;
  pv_var x = pv_compute_term(space, &test->items[0], &defined);
  pv_var y = pv_compute_term(space, &test->items[1], &defined);
  pv_literal equal = test->operation->code == PV_TERM_EQ ? truth : pv_not(truth);
  if (!is_plain_truth(defined)) {
    pv_post_clause(space, (pv_literal[]){pv_not(truth), defined}, 2);
  } else if (pv_holds(space, equal) && !pv_explaining(space)) {
    pv_unify_open(space, x, y, false);
    return;
  }
  pv_post(space, &comparison_kind, (pv_var[]){x, y, pv_witness(equal), pv_witness(defined)}, COMPARISON_PARAMETERS, 0,
          0);
}
