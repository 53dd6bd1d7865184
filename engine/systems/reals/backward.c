/* Projecting tests back on to a box: the second half of HC4-revise (Benhamou, Goualard, Granvilliers and Puget). */
#include "engine/systems/reals/box.h"

enum { MOST_EXPONENTS_TRIED = 64 };

static bool narrow(pv_box *box, int32_t position, pv_interval to) {
  box->is_needed[position] = true;
  box->values[position] = pv_meet(box->values[position], to);
  return !pv_is_void(box->values[position]);
}

static bool excludes(pv_interval x, double exponent, pv_interval result) {
  return pv_is_void(pv_meet(pv_whole_power(x, exponent), result));
}

static bool project_whole_power(pv_box *box, const pv_real_step *step, pv_interval result) {
  pv_interval x = box->values[step->left];
  pv_interval n = {pv_greater(0, ceil(box->values[step->right].low)), floor(box->values[step->right].high)};
  for (int i = 0; i < MOST_EXPONENTS_TRIED && n.low < n.high && n.high < 0x1p53; i++) {
    if (excludes(x, n.low, result))
      n.low++;
    else if (excludes(x, n.high, result))
      n.high--;
    else
      break;
  }
  return narrow(box, step->right, n) &&
         narrow(box, step->left, pv_is_point(n) ? pv_undo_whole_power(x, n.low, result) : x);
}

/* log(result) = y * log(x) */
static bool project_real_power(pv_box *box, const pv_real_step *step, pv_interval result) {
  pv_interval y = box->values[step->right];
  pv_interval product = pv_logarithm(result);
  pv_interval logarithm = pv_logarithm(box->values[step->left]);
  if (pv_is_void(product) || pv_is_void(logarithm))
    return false;
  logarithm = pv_undo_times(logarithm, y, product);
  return !pv_is_void(logarithm) && narrow(box, step->left, pv_exponential(logarithm)) &&
         narrow(box, step->right, pv_undo_times(y, logarithm, product));
}

/* An operand of `min`, which is the result if the other cannot be. */
static pv_interval beside_least(pv_interval other, pv_interval result) {
  return (pv_interval){result.low, other.low > result.high ? result.high : INFINITY};
}

static pv_interval beside_greatest(pv_interval other, pv_interval result) {
  return pv_opposite(beside_least(pv_opposite(other), pv_opposite(result)));
}

static bool project_selection(pv_box *box, const pv_real_step *step, pv_interval result) {
  for (int32_t i = 0; i < step->count && step->code != PV_REAL_IF; i++)
    box->is_needed[step->left + i] = true;
  pv_interval index = pv_selectable(box, step);
  int32_t first = (int32_t)index.low;
  int32_t last = (int32_t)index.high;
  while (first <= last && pv_is_void(pv_meet(box->values[step->left + first], result)))
    first++;
  while (first < last && pv_is_void(pv_meet(box->values[step->left + last], result)))
    last--;
  return first <= last && (step->code == PV_REAL_LIST || narrow(box, step->right, (pv_interval){first, last})) &&
         (first < last || narrow(box, step->left + first, result));
}

static bool project_operation(pv_box *box, const pv_real_step *step, pv_interval result) {
  int32_t left = step->left;
  int32_t right = step->right;
  pv_interval x = box->values[left];
  pv_interval y = box->values[right];
  switch (step->code) {
  case PV_REAL_NEG:
    return narrow(box, left, pv_opposite(result));
  case PV_REAL_ABS:
    return narrow(box, left, pv_undo_magnitude(x, result));
  case PV_REAL_SQRT:
    return narrow(box, left, pv_whole_power(result, 2));
  case PV_REAL_EXP:
    return narrow(box, left, pv_logarithm(result));
  case PV_REAL_LOG:
    return narrow(box, left, pv_exponential(result));
  case PV_REAL_SIN:
  case PV_REAL_COS:
    return narrow(box, left, pv_undo_wave(x, step->code == PV_REAL_SIN, result));
  case PV_REAL_ADD:
    return narrow(box, left, pv_minus(result, y)) && narrow(box, right, pv_minus(result, x));
  case PV_REAL_SUB:
    return narrow(box, left, pv_plus(result, y)) && narrow(box, right, pv_minus(x, result));
  case PV_REAL_MUL:
    return narrow(box, left, pv_undo_times(x, y, result)) &&
           narrow(box, right, pv_undo_times(y, box->values[left], result));
  case PV_REAL_DIVIDE:
    return narrow(box, left, pv_times(result, y)) && narrow(box, right, pv_undo_times(y, result, box->values[left]));
  case PV_REAL_MIN:
    return narrow(box, left, beside_least(y, result)) && narrow(box, right, beside_least(x, result));
  case PV_REAL_MAX:
    return narrow(box, left, beside_greatest(y, result)) && narrow(box, right, beside_greatest(x, result));
  case PV_REAL_POW:
    return project_real_power(box, step, result);
  case PV_REAL_WHOLE_POW:
    return project_whole_power(box, step, result);
  default:
    return narrow(box, left, result) && narrow(box, right, result);
  }
}

static bool project_test(pv_box *box, pv_real_test test) {
  pv_interval x = box->values[test.left];
  pv_interval y = box->values[test.right];
  if (test.code == PV_REAL_IN) {
    const pv_real_step *list = &box->program.steps[test.right];
    y = PV_NO_REALS;
    for (int32_t i = 0; i < list->count; i++)
      y = pv_hull(y, pv_meet(x, box->values[list->left + i]));
  } else if (test.code == PV_REAL_LE || test.code == PV_REAL_LT) {
    x.high = INFINITY;
    y.low = -INFINITY;
  } else if (test.code != PV_REAL_EQ) {
    x = y = PV_ALL_REALS;
  }
  return narrow(box, test.left, y) && narrow(box, test.right, x);
}

bool pv_project_box(pv_box *box, const pv_real_test *tests, int32_t count) {
  memset(box->is_needed, 0, (size_t)box->program.step_count);
  for (int32_t t = 0; t < count; t++)
    if (pv_judge_box(box, tests[t]) == PV_NO || !project_test(box, tests[t]))
      return false;
  for (int32_t i = box->program.step_count - 1; i >= 0; i--) {
    const pv_real_step *step = &box->program.steps[i];
    pv_interval value = box->values[i];
    if (!box->is_needed[i] || step->code == PV_REAL_CONSTANT)
      continue;
    if (step->code == PV_REAL_INTEGER)
      value = (pv_interval){ceil(value.low), floor(value.high)};
    if (pv_is_void(value))
      return false;
    if (step->code <= PV_REAL_VARIABLE)
      box->leaves[step->left] = value;
    else if (!(step->code >= PV_REAL_IF ? project_selection : project_operation)(box, step, value))
      return false;
  }
  return true;
}
