/* Narrowing by slopes. Over a box, f(x) lies in f(c) + slopes * (x - c) for its centre c, and the excess of that form
 * shrinks with the square of the width. */
#include "engine/systems/reals/box.h"

static pv_interval *new_intervals(const pv_box *box, int32_t count) {
  return memset(pv_scratch(box->space, (size_t)count, sizeof(pv_interval)), 0, (size_t)count * sizeof(pv_interval));
}

static bool is_zero(pv_interval x) {
  return x.low == 0 && x.high == 0;
}

/* The slope of min(x, y) in x. */
static pv_interval slope_of_least(pv_interval x, pv_interval y) {
  return (pv_interval){x.high < y.low, x.low <= y.high};
}

/* The slope of a step in one of its operands. It is void if there is none. */
static pv_interval slope_in(const pv_box *box, int32_t position, bool right) {
  const pv_real_step *step = &box->program.steps[position];
  pv_interval own = box->values[right ? step->right : step->left];
  pv_interval other = box->values[right ? step->left : step->right];
  pv_interval result = box->values[position];
  switch (step->code) {
  case PV_REAL_NEG:
    return pv_point(-1);
  case PV_REAL_ABS:
    return (pv_interval){own.low >= 0 ? 1 : -1, own.low < 0 && own.high <= 0 ? -1 : 1};
  case PV_REAL_SQRT:
    return pv_over(pv_point(0.5), result);
  case PV_REAL_EXP:
    return result;
  case PV_REAL_LOG:
    return pv_over(pv_point(1), own);
  case PV_REAL_SIN:
    return pv_wave(own, false);
  case PV_REAL_COS:
    return pv_opposite(pv_wave(own, true));
  case PV_REAL_SUB:
    return pv_point(right ? -1 : 1);
  case PV_REAL_MUL:
    return other;
  case PV_REAL_DIVIDE:
    return right ? pv_opposite(pv_over(result, own)) : pv_over(pv_point(1), other);
  case PV_REAL_MIN:
    return slope_of_least(own, other);
  case PV_REAL_MAX:
    return slope_of_least(pv_opposite(own), pv_opposite(other));
  case PV_REAL_POW:
    return pv_times(result, right ? pv_logarithm(other) : pv_over(other, own));
  case PV_REAL_WHOLE_POW:
    if (right)
      return pv_is_point(own) && own.low < 0x1p53 ? pv_point(0) : PV_NO_REALS;
    return pv_times(other, pv_whole_power(own, pv_greater(other.low - 1, 0)));
  case PV_REAL_BOTH:
    return pv_point(right);
  default:
    return pv_point(1);
  }
}

/* The chain rule, from the test down. `weights` has room for each step. */
static bool differentiate(const pv_box *box, pv_real_test test, pv_interval *weights, pv_interval *slopes) {
  if (test.code >= PV_REAL_IN || !box->is_total[test.left] || !box->is_total[test.right])
    return false;
  int32_t last = test.left > test.right ? test.left : test.right;
  memset(weights, 0, (size_t)(last + 1) * sizeof *weights);
  memset(slopes, 0, (size_t)box->program.leaf_count * sizeof *slopes);
  weights[test.left] = pv_point(1);
  weights[test.right] = pv_point(test.left == test.right ? 0 : -1);
  for (int32_t i = last; i >= 0; i--) {
    const pv_real_step *step = &box->program.steps[i];
    if (is_zero(weights[i]) || step->code == PV_REAL_CONSTANT)
      continue;
    if (step->code <= PV_REAL_VARIABLE) {
      slopes[step->left] = weights[i];
    } else if (step->code >= PV_REAL_IF) {
      if (!pv_is_point(box->values[step->right]))
        return false;
      weights[step->left + (int32_t)box->values[step->right].low] = weights[i];
    }
    for (int right = step->code >= PV_REAL_ADD; right >= 0 && step->code >= PV_REAL_NEG && step->code < PV_REAL_IF;
         right--) {
      pv_interval slope = slope_in(box, i, right);
      if (pv_is_void(slope))
        return false;
      pv_interval *weight = &weights[right ? step->right : step->left];
      *weight = pv_plus(*weight, pv_times(weights[i], slope));
    }
  }
  return true;
}

bool pv_find_slopes(const pv_box *box, pv_real_test test, pv_interval *slopes) {
  return differentiate(box, test, new_intervals(box, box->program.step_count), slopes);
}

/* Evaluates the program at the centre, which it returns; or NULL if the box is unbounded. Integers stay whole there,
 * because an index or an exponent has no meaning in between. */
static const pv_interval *evaluate_centre(const pv_box *box) {
  pv_box centre = *box;
  centre.leaves = new_intervals(box, box->program.leaf_count);
  for (int32_t i = 0; i < box->program.leaf_count; i++) {
    if (isinf(box->leaves[i].low) || isinf(box->leaves[i].high))
      return NULL;
    centre.leaves[i] = pv_point(pv_along(box->leaves[i], 0.5));
  }
  for (const pv_real_step *step = box->program.steps; step < box->program.steps + box->program.step_count; step++)
    if (step->code == PV_REAL_INTEGER)
      centre.leaves[step->left] = pv_point(floor(centre.leaves[step->left].low));
  pv_evaluate_box(&centre);
  return centre.leaves;
}

/* Narrows to where slopes * (x - centre) can lie in `target`. `before` has room for each leaf and one more. */
static bool solve_row(pv_box *box, const pv_interval *centre, const pv_interval *slopes, pv_interval target,
                      pv_interval *before) {
  int32_t count = box->program.leaf_count;
  before[0] = pv_point(0);
  for (int32_t i = 0; i < count; i++)
    before[i + 1] = pv_plus(before[i], pv_times(slopes[i], pv_minus(box->leaves[i], centre[i])));
  if (pv_is_void(pv_meet(before[count], target)))
    return false;
  for (int32_t i = count - 1; i >= 0; i--) {
    pv_interval offset = pv_undo_times(pv_minus(box->leaves[i], centre[i]), slopes[i], pv_minus(target, before[i]));
    if (pv_is_void(offset) || pv_is_void(box->leaves[i] = pv_meet(box->leaves[i], pv_plus(centre[i], offset))))
      return false;
    target = pv_minus(target, pv_times(slopes[i], offset));
  }
  return true;
}

/* After the centre's evaluation: what the left side may gain on the right. */
static pv_interval target_of(const pv_box *box, pv_real_test test) {
  pv_interval target = pv_minus(box->values[test.right], box->values[test.left]);
  return (pv_interval){test.code == PV_REAL_EQ ? target.low : -INFINITY, target.high};
}

bool pv_linearise_box(pv_box *box, pv_real_test test) {
  pv_interval *slopes = new_intervals(box, box->program.leaf_count);
  pv_evaluate_box(box);
  const pv_interval *centre =
      test.code != PV_REAL_NE && pv_find_slopes(box, test, slopes) ? evaluate_centre(box) : NULL;
  if (!centre)
    return true;
  return solve_row(box, centre, slopes, target_of(box, test), new_intervals(box, box->program.leaf_count + 1));
}

static bool is_bounded(const pv_interval *row, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (isinf(row[i].low) || isinf(row[i].high))
      return false;
  return true;
}

pv_linear_tests pv_linearise_tests(pv_box *box) {
  const pv_real_program *program = &box->program;
  int32_t leaves = program->leaf_count;
  pv_linear_tests system = {.rows = new_intervals(box, (program->test_count + 1) * (leaves + 1)),
                            .width = leaves + 1,
                            .room = new_intervals(box, program->step_count + 1)};
  pv_real_test *smooth = pv_scratch(box->space, (size_t)program->test_count, sizeof *smooth);
  pv_evaluate_box(box);
  for (int32_t t = 0; t < program->test_count; t++) {
    pv_interval *row = pv_row_of(&system, system.count);
    if (differentiate(box, program->tests[t], system.room, row) && is_bounded(row, leaves))
      smooth[system.count++] = program->tests[t];
  }
  system.centre = evaluate_centre(box);
  if (!system.centre)
    system.count = 0;
  for (int32_t r = 0; r < system.count; r++)
    pv_row_of(&system, r)[leaves] = target_of(box, smooth[r]);
  return system;
}

bool pv_narrow_by_sum(pv_box *box, const pv_linear_tests *system, const double *multiples) {
  pv_interval *sum = memset(pv_row_of(system, system->count), 0, (size_t)system->width * sizeof *sum);
  for (int32_t r = 0; r < system->count; r++) {
    const pv_interval *row = pv_row_of(system, r);
    for (int32_t c = 0; c < system->width && multiples[r] != 0 && isfinite(multiples[r]); c++)
      if (!is_zero(row[c]))
        sum[c] = pv_plus(sum[c], pv_times(pv_point(multiples[r]), row[c]));
  }
  return solve_row(box, system->centre, sum, sum[system->width - 1], system->room);
}
