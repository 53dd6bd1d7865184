/* Lowering the comparison of a sum with 0. One variable needs only a literal; more need a linear constraint. */
#include "engine/model/lowering/lowering.h"

/* The terms on the stack from `first` on compare so with the constant; or, if `negated`, do not. */
typedef struct relation {
  int32_t first;
  pv_comparison comparison;
  int64_t constant;
  bool negated;
} relation;

pv_op pv_opposite(pv_op op) {
  static const pv_op opposites[] = {[PV_OP_EQ] = PV_OP_NE, [PV_OP_NE] = PV_OP_EQ, [PV_OP_LT] = PV_OP_GE,
                                    [PV_OP_GE] = PV_OP_LT, [PV_OP_LE] = PV_OP_GT, [PV_OP_GT] = PV_OP_LE};
  return opposites[op];
}

static relation normalise(pv_sum sum, pv_op op) {
  bool strict = op == PV_OP_LT || op == PV_OP_GE;
  return (relation){sum.first, op == PV_OP_EQ || op == PV_OP_NE ? PV_EQUAL : PV_AT_MOST, -sum.constant - strict,
                    op == PV_OP_NE || op == PV_OP_GE || op == PV_OP_GT};
}

static void negate_terms(pv_lowering *lower, int32_t first) {
  for (int32_t i = first; i < lower->terms.count; i++)
    lower->terms.at[i].coefficient = -lower->terms.at[i].coefficient;
}

static void post(pv_lowering *lower, relation r, bool holds, pv_literal condition) {
  bool flips = !holds && r.comparison == PV_AT_MOST;
  if (flips)
    negate_terms(lower, r.first);
  pv_post_linear(lower->space, lower->terms.at + r.first, lower->terms.count - r.first,
                 holds || flips ? r.comparison : PV_UNEQUAL, flips ? -r.constant - 1 : r.constant, condition,
                 lower->consistency);
  if (flips)
    negate_terms(lower, r.first);
}

/* For no term, or one. */
static pv_literal as_literal(pv_lowering *lower, relation r) {
  if (r.first == lower->terms.count)
    return (r.comparison == PV_EQUAL ? r.constant == 0 : r.constant >= 0) ? PV_TRUE : PV_FALSE;
  pv_term term = lower->terms.at[r.first];
  pv_var x = term.coefficient < 0 ? pv_negate(term.variable) : term.variable;
  int64_t size = term.coefficient < 0 ? -term.coefficient : term.coefficient;
  if (r.comparison == PV_EQUAL)
    return r.constant % size ? PV_FALSE : pv_equals(lower->space, x, r.constant / size);
  return pv_at_most(x, r.constant / size - (r.constant % size < 0));
}

static void gather_equation(pv_lowering *lower, relation r) {
  int32_t count = lower->terms.count - r.first;
  pv_term *terms = pv_keep(lower->equation_memory, (size_t)count, sizeof *terms);
  memcpy(terms, lower->terms.at + r.first, (size_t)count * sizeof *terms);
  PV_PUSH(&lower->space->memory, lower->equations, (pv_equation){terms, count, r.constant});
}

void pv_impose_comparison(pv_lowering *lower, pv_sum sum, pv_op op, pv_literal condition) {
  relation r = normalise(sum, op);
  int32_t count = lower->terms.count - r.first;
  bool certain = pv_holds(lower->space, condition);
  if (count == 0 || (count == 1 && !(certain && r.comparison == PV_EQUAL))) {
    pv_literal literal = as_literal(lower, r);
    pv_post_clause(lower->space, (pv_literal[]){pv_not(condition), r.negated ? pv_not(literal) : literal}, 2);
  } else {
    post(lower, r, !r.negated, condition);
    if (op == PV_OP_EQ && certain && count > 1 && lower->equation_memory)
      gather_equation(lower, r);
  }
  lower->terms.count = r.first;
}

/* Two terms with coefficients of 1 or -1, as the views x and y that the comparison is between. */
static bool as_pair(const pv_lowering *lower, relation r, pv_var pair[2]) {
  if (lower->terms.count != r.first + 2)
    return false;
  for (int i = 0; i < 2; i++) {
    pv_term term = lower->terms.at[r.first + i];
    if (term.coefficient != 1 && term.coefficient != -1)
      return false;
    pair[i] = (term.coefficient == 1) == (i == 0) ? term.variable : pv_negate(term.variable);
  }
  pair[1] = pv_shift(pair[1], r.constant - pair[0].offset);
  pair[0].offset = 0;
  return true;
}

static pv_literal reify(pv_lowering *lower, relation r, const pv_literal *truth) {
  pv_var pair[2];
  int memo = r.comparison == PV_EQUAL ? PV_MEMO_EQ : PV_MEMO_LE;
  bool is_pair = as_pair(lower, r, pair);
  const pv_var *known = is_pair ? pv_recall(lower, memo, pair[0], pair[1]) : NULL;
  if (known)
    return pv_is_true(*known);
  pv_literal literal = !truth ? pv_new_bool(lower->space) : r.negated ? pv_not(*truth) : *truth;
  post(lower, r, true, literal);
  post(lower, r, false, pv_not(literal));
  if (is_pair)
    pv_remember(lower, memo, pair[0], pair[1], pv_witness(literal));
  return literal;
}

pv_literal pv_reify_comparison(pv_lowering *lower, pv_sum sum, pv_op op, const pv_literal *truth) {
  relation r = normalise(sum, op);
  pv_literal literal = lower->terms.count - r.first <= 1 ? as_literal(lower, r) : reify(lower, r, truth);
  lower->terms.count = r.first;
  return r.negated ? pv_not(literal) : literal;
}

pv_literal pv_reify_equality(pv_lowering *lower, pv_var x, pv_var y) {
  pv_sum sum = pv_sum_of(lower, x);
  sum.constant += pv_sum_of(lower, pv_negate(y)).constant;
  return pv_reify_comparison(lower, sum, PV_OP_EQ, NULL);
}
