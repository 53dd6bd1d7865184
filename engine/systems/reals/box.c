#include "engine/systems/reals/box.h"

/* Some patience is kept for a box that may be reported, so that an objective fits it. */
enum { MOST_SMALL_STEPS = 12, MOST_STEPS_WHEN_DETERMINED = 48 };
/* Progress takes at least this share from an interval that is not yet far below its precision. */
static const double least_progress = 1.0 / 16;
static const double finest_share_of_precision = 1.0 / 1024;
/* An integer this narrow cannot creep for long. */
enum { FEW_INTEGERS = 1024 };
/* Shaving tries the thinnest slice first, and then finds the thickest by halving. */
static const double thinnest_slice = 1.0 / 8;
enum { SLICE_HALVINGS = 3 };

static bool is_integer(const pv_space *space, pv_var x) {
  return !pv_system_of(space, x);
}

pv_box pv_load_box(pv_space *space, pv_real_program program) {
  size_t steps = (size_t)program.step_count;
  pv_interval *intervals = pv_scratch(space, steps + (size_t)program.leaf_count, sizeof *intervals);
  bool *flags = pv_scratch(space, 2 * steps, sizeof *flags);
  pv_box box = {space, program, intervals + steps, intervals, flags, flags + steps};
  for (int32_t i = 0; i < program.leaf_count; i++) {
    pv_var x = program.leaves[i];
    box.leaves[i] = is_integer(space, x)
                        ? pv_hull(pv_around_integer(pv_min(space, x)), pv_around_integer(pv_max(space, x)))
                        : pv_interval_of(space, x);
  }
  return box;
}

static bool has_risen(double from, double to, double width) {
  return to > from && (isinf(from) || to - from >= least_progress * (isinf(width) ? fabs(from) + 1 : width));
}

static bool is_progress(const pv_space *space, pv_var x, int64_t min, int64_t max) {
  if (is_integer(space, x)) {
    double before = (double)(pv_max(space, x) - pv_min(space, x));
    return before < FEW_INTEGERS || (double)(max - min) <= (1 - least_progress) * before;
  }
  pv_interval before = pv_interval_of(space, x);
  double width = before.high - before.low;
  return min == max || (width > finest_share_of_precision * pv_precision_of(space, x) &&
                        (has_risen(before.low, pv_end_of_code(min, false), width) ||
                         has_risen(-before.high, -pv_end_of_code(max, true), width)));
}

static bool is_determined(const pv_box *box) {
  for (int32_t i = 0; i < box->program.leaf_count; i++)
    if (!pv_is_determined(box->space, box->program.leaves[i]))
      return false;
  return true;
}

bool pv_store_box(const pv_box *box, pv_patience *patience) {
  pv_space *space = box->space;
  bool is_patient = patience->small_steps < MOST_SMALL_STEPS ||
                    (patience->small_steps < MOST_STEPS_WHEN_DETERMINED && is_determined(box));
  bool was_small = false;
  for (int32_t i = 0; i < box->program.leaf_count; i++) {
    pv_var x = box->program.leaves[i];
    bool whole = is_integer(space, x);
    int64_t min = whole ? (int64_t)ceil(box->leaves[i].low) : pv_code_of(box->leaves[i].low);
    int64_t max = whole ? (int64_t)floor(box->leaves[i].high) : pv_code_of(box->leaves[i].high);
    min = min > pv_min(space, x) ? min : pv_min(space, x);
    max = max < pv_max(space, x) ? max : pv_max(space, x);
    if (min > max)
      return false;
    if (min == pv_min(space, x) && max == pv_max(space, x))
      continue;
    bool is_small = !is_progress(space, x, min, max);
    was_small |= is_small;
    if ((is_patient || !is_small) &&
        !(pv_set_min(space, x, min, PV_UNEXPLAINED) && pv_set_max(space, x, max, PV_UNEXPLAINED)))
      return false;
  }
  patience->small_steps += is_patient && was_small;
  return true;
}

typedef struct shaving {
  pv_box *box;
  pv_box trial;
  const pv_real_test *tests;
  int32_t count;
} shaving;

static bool refutes(shaving *job, int32_t leaf, pv_interval slice) {
  pv_box *trial = &job->trial;
  memcpy(trial->leaves, job->box->leaves, (size_t)trial->program.leaf_count * sizeof *trial->leaves);
  trial->leaves[leaf] = slice;
  pv_evaluate_box(trial);
  if (job->count == 1)
    return pv_judge_box(trial, *job->tests) == PV_NO;
  if (!pv_project_box(trial, job->tests, job->count))
    return true;
  pv_evaluate_box(trial);
  return !pv_project_box(trial, job->tests, job->count);
}

static bool cut(shaving *job, int32_t leaf, bool from_above, double share) {
  pv_interval *x = &job->box->leaves[leaf];
  double at = pv_along(*x, from_above ? 1 - share : share);
  if (!refutes(job, leaf, from_above ? (pv_interval){at, x->high} : (pv_interval){x->low, at}))
    return false;
  *(from_above ? &x->high : &x->low) = at;
  return true;
}

static void shave_end(shaving *job, int32_t leaf, bool from_above) {
  if (!cut(job, leaf, from_above, thinnest_slice))
    return;
  double share = 0.5;
  for (int i = 0; i < SLICE_HALVINGS; i++)
    if (!cut(job, leaf, from_above, share))
      share /= 2;
}

bool pv_shave_box(pv_box *box, const pv_real_test *tests, int32_t count) {
  const pv_real_program *program = &box->program;
  shaving job = {box, *box, tests, count};
  job.trial.leaves = pv_scratch(box->space, (size_t)program->leaf_count, sizeof *box->leaves);
  for (int32_t leaf = 0; leaf < program->leaf_count; leaf++) {
    double width = pv_width(box->leaves[leaf]);
    if (!program->is_repeated[leaf] || isinf(width) || width <= pv_precision_of(box->space, program->leaves[leaf]))
      continue;
    if (pv_should_stop(box->space, 4 * (int64_t)program->step_count))
      break;
    shave_end(&job, leaf, false);
    shave_end(&job, leaf, true);
  }
  pv_evaluate_box(box);
  return pv_project_box(box, tests, count);
}
