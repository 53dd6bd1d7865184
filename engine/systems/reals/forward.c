/* Evaluating a program on a box. */
#include "engine/systems/reals/box.h"

/* Powers of either parity rise or fall with the exponent, so the two exponents at each end give the extremes. */
static pv_interval whole_powers(pv_interval x, pv_interval exponent) {
  exponent = pv_meet((pv_interval){ceil(exponent.low), floor(exponent.high)}, PV_FROM_ZERO);
  if (pv_is_void(exponent))
    return PV_NO_REALS;
  if (pv_is_point(exponent))
    return pv_whole_power(x, exponent.low);
  if (exponent.high >= 0x1p53)
    return PV_ALL_REALS;
  return pv_hull(pv_hull(pv_whole_power(x, exponent.low), pv_whole_power(x, exponent.low + 1)),
                 pv_hull(pv_whole_power(x, exponent.high - 1), pv_whole_power(x, exponent.high)));
}

pv_interval pv_apply_real(pv_real_code code, pv_interval x, pv_interval y) {
  if (pv_is_void(x) || pv_is_void(y))
    return PV_NO_REALS;
  switch (code) {
  case PV_REAL_NEG:
    return pv_opposite(x);
  case PV_REAL_ABS:
    return pv_magnitude(x);
  case PV_REAL_SQRT:
    return pv_square_root(x);
  case PV_REAL_EXP:
    return pv_exponential(x);
  case PV_REAL_LOG:
    return pv_logarithm(x);
  case PV_REAL_SIN:
  case PV_REAL_COS:
    return pv_wave(x, code == PV_REAL_SIN);
  case PV_REAL_ADD:
    return pv_plus(x, y);
  case PV_REAL_SUB:
    return pv_minus(x, y);
  case PV_REAL_MUL:
    return pv_times(x, y);
  case PV_REAL_DIVIDE:
    return pv_over(x, y);
  case PV_REAL_MIN:
    return (pv_interval){pv_lesser(x.low, y.low), pv_lesser(x.high, y.high)};
  case PV_REAL_MAX:
    return (pv_interval){pv_greater(x.low, y.low), pv_greater(x.high, y.high)};
  case PV_REAL_POW:
    return pv_real_power(x, y);
  case PV_REAL_WHOLE_POW:
    return whole_powers(x, y);
  default:
    return pv_meet(x, y);
  }
}

bool pv_is_real_total(pv_real_code code, pv_interval x, pv_interval y) {
  switch (code) {
  case PV_REAL_SQRT:
    return x.low >= 0;
  case PV_REAL_LOG:
  case PV_REAL_POW:
    return x.low > 0;
  case PV_REAL_DIVIDE:
    return !pv_has_zero(y);
  case PV_REAL_WHOLE_POW:
    return y.low >= 0;
  default:
    return true;
  }
}

pv_interval pv_selectable(const pv_box *box, const pv_real_step *step) {
  pv_interval index = step->code == PV_REAL_LIST ? PV_ALL_REALS : box->values[step->right];
  index = pv_meet((pv_interval){ceil(index.low), floor(index.high)}, (pv_interval){0, step->count - 1});
  return pv_is_void(index) ? (pv_interval){0, -1} : index;
}

/* Only `if` may have an undefined item that it does not select. */
static void select_items(pv_box *box, int32_t position) {
  const pv_real_step *step = &box->program.steps[position];
  pv_interval index = pv_selectable(box, step);
  pv_interval value = PV_NO_REALS;
  bool is_total =
      step->code == PV_REAL_LIST || (box->values[step->right].low >= 0 && box->values[step->right].high < step->count);
  for (int32_t i = 0; i < step->count; i++) {
    pv_interval item = box->values[step->left + i];
    bool is_selectable = i >= index.low && i <= index.high;
    if (is_selectable)
      value = pv_hull(value, item);
    if (is_selectable || step->code != PV_REAL_IF)
      is_total &= box->is_total[step->left + i];
    if (pv_is_void(item) && step->code != PV_REAL_IF) {
      value = PV_NO_REALS;
      break;
    }
  }
  box->values[position] = value;
  box->is_total[position] = is_total;
}

void pv_evaluate_step(pv_box *box, int32_t position) {
  const pv_real_step *step = &box->program.steps[position];
  if (step->code <= PV_REAL_VARIABLE) {
    box->values[position] = step->code == PV_REAL_CONSTANT ? step->constant : box->leaves[step->left];
    box->is_total[position] = true;
  } else if (step->code >= PV_REAL_IF) {
    select_items(box, position);
  } else {
    pv_interval x = box->values[step->left];
    pv_interval y = box->values[step->right];
    box->values[position] = pv_apply_real(step->code, x, y);
    box->is_total[position] =
        box->is_total[step->left] && box->is_total[step->right] && pv_is_real_total(step->code, x, y);
  }
}

void pv_evaluate_box(pv_box *box) {
  for (int32_t i = 0; i < box->program.step_count; i++)
    pv_evaluate_step(box, i);
}

static pv_certainty at_most(const pv_box *box, int32_t left, int32_t right) {
  if (left == right || box->values[left].high <= box->values[right].low)
    return PV_YES;
  return box->values[left].low > box->values[right].high ? PV_NO : PV_MAYBE;
}

static pv_certainty equal(const pv_box *box, int32_t left, int32_t right) {
  pv_certainty one = at_most(box, left, right);
  pv_certainty other = at_most(box, right, left);
  return one == PV_NO || other == PV_NO ? PV_NO : one == other ? one : PV_MAYBE;
}

static pv_certainty among(const pv_box *box, int32_t left, const pv_real_step *list) {
  pv_certainty any = PV_NO;
  for (int32_t i = 0; i < list->count && any != PV_YES; i++) {
    pv_certainty one = equal(box, left, box->program.steps[list->left + i].left);
    any = one == PV_NO ? any : one;
  }
  return any;
}

static pv_certainty deny(pv_certainty certainty) {
  return certainty == PV_MAYBE ? PV_MAYBE : certainty == PV_YES ? PV_NO : PV_YES;
}

static pv_certainty holds_where_defined(const pv_box *box, pv_real_test test) {
  switch (test.code) {
  case PV_REAL_EQ:
    return equal(box, test.left, test.right);
  case PV_REAL_NE:
    return deny(equal(box, test.left, test.right));
  case PV_REAL_LE:
    return at_most(box, test.left, test.right);
  case PV_REAL_LT:
    return deny(at_most(box, test.right, test.left));
  case PV_REAL_IN:
    return among(box, test.left, &box->program.steps[test.right]);
  default:
    return deny(among(box, test.left, &box->program.steps[test.right]));
  }
}

pv_certainty pv_judge_box(const pv_box *box, pv_real_test test) {
  if (pv_is_void(box->values[test.left]) || pv_is_void(box->values[test.right]))
    return PV_NO;
  pv_certainty holds = holds_where_defined(box, test);
  return holds == PV_YES && !(box->is_total[test.left] && box->is_total[test.right]) ? PV_MAYBE : holds;
}
