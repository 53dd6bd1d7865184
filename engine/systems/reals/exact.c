/* Deciding a test in fractions. Intervals cannot tell a tie, such as 0.1 * 3 against 0.3, from a near miss. */
#include "engine/systems/reals/box.h"

static pv_fraction leaf_of(const pv_box *box, const pv_real_step *step) {
  pv_var x = box->program.leaves[step->left];
  return step->code == PV_REAL_INTEGER && pv_is_fixed(box->space, x) ? pv_whole_fraction(pv_min(box->space, x))
                                                                     : PV_UNKNOWN_FRACTION;
}

/* After the step's evaluation, which it sharpens. What is known is defined. */
static pv_fraction value_of(pv_box *box, const pv_fraction *values, int32_t position) {
  const pv_real_step *step = &box->program.steps[position];
  if (step->code <= PV_REAL_VARIABLE)
    return step->code == PV_REAL_CONSTANT ? step->exact : leaf_of(box, step);
  if (step->code >= PV_REAL_IF) {
    pv_interval index = pv_selectable(box, step);
    return box->is_total[position] && pv_is_point(index) ? values[step->left + (int32_t)index.low]
                                                         : PV_UNKNOWN_FRACTION;
  }
  if (pv_is_outside_domain(step->code, values[step->left], values[step->right])) {
    box->values[position] = PV_NO_REALS;
    box->is_total[position] = false;
  }
  return pv_apply_exactly(step->code, values[step->left], values[step->right]);
}

const pv_fraction *pv_evaluate_exactly(pv_box *box) {
  size_t size = (size_t)box->program.step_count * sizeof(pv_fraction);
  pv_fraction *values = memset(pv_scratch(box->space, 1, size), 0, size);
  for (int32_t i = 0; i < box->program.step_count; i++) {
    pv_evaluate_step(box, i);
    values[i] = value_of(box, values, i);
    if (!pv_is_known(values[i]) && box->is_total[i])
      values[i] = pv_fraction_in(box->values[i]);
    box->is_total[i] |= pv_is_known(values[i]);
    box->values[i] = pv_tighten(box->values[i], values[i]);
  }
  return values;
}

static pv_certainty compare(const pv_box *box, const pv_fraction *values, pv_real_test test) {
  if (!pv_is_known(values[test.left]) || !pv_is_known(values[test.right]))
    return pv_judge_box(box, test);
  int order = pv_compare_fractions(values[test.left], values[test.right]);
  bool holds = order == 0 ? test.code == PV_REAL_EQ || test.code == PV_REAL_LE
                          : test.code == PV_REAL_NE || (order < 0 && test.code != PV_REAL_EQ);
  return holds ? PV_YES : PV_NO;
}

pv_certainty pv_judge_exactly(const pv_box *box, const pv_fraction *values, pv_real_test test) {
  if (test.code != PV_REAL_IN)
    return compare(box, values, test);
  if (!box->is_total[test.right])
    return pv_judge_box(box, test);
  const pv_real_step *list = &box->program.steps[test.right];
  pv_certainty any = PV_NO;
  for (int32_t i = 0; i < list->count && any != PV_YES; i++) {
    pv_certainty one =
        compare(box, values, (pv_real_test){PV_REAL_EQ, test.left, box->program.steps[list->left + i].left});
    any = one == PV_NO ? any : one;
  }
  return any;
}

/* A real that is one side of an equation need not be a point, since it may take its code from the other. */
bool pv_may_be_exact(const pv_box *box, pv_real_test test) {
  bool selects = false;
  bool has_range = false;
  for (int32_t i = 0; i < box->program.step_count; i++) {
    const pv_real_step *step = &box->program.steps[i];
    if (step->code == PV_REAL_INTEGER && !pv_is_known(leaf_of(box, step)))
      return false;
    selects |= step->code >= PV_REAL_IF;
    has_range |= step->code == PV_REAL_VARIABLE && !pv_is_point(box->leaves[step->left]) &&
                 !(test.code == PV_REAL_EQ && (i == test.left || i == test.right));
  }
  return selects || !has_range;
}

bool pv_equate_exactly(const pv_box *box, int32_t side, pv_fraction value) {
  const pv_real_step *step = &box->program.steps[side];
  if (step->code != PV_REAL_VARIABLE || !pv_is_known(value))
    return true;
  pv_var x = box->program.leaves[step->left];
  double near = (double)value.numerator / (double)value.denominator;
  /* Three roundings move it by less than the width of a gap. */
  int64_t min = pv_code_of(near) - 2;
  int64_t max = pv_code_of(near) + 2;
  if (value.numerator == 0)
    min = max = 0;
  pv_find_code(value, &min, &max);
  return pv_set_min(box->space, x, min, PV_UNEXPLAINED) && pv_set_max(box->space, x, max, PV_UNEXPLAINED);
}
