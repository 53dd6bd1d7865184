/* A creeping sum is added to the sums and orders that moved its bounds, newest first, each time so that the variable
 * they share cancels (Fourier's elimination). Once round a cycle, the total says at once where the creep would end. */
#include "engine/propagators/linear/sum.h"

#include "engine/support/heap.h"

#include <proviso/steps.h>

enum { MOST_TERMS = 64, MOST_STEPS = 1024, RUNS_FOR_A_STEP = 16, COEFFICIENT_BITS = 52, CONSTANT_BITS = 112 };

/* An unconditional PV_AT_MOST, with room for the terms of two. */
typedef struct row {
  pv_sum sum;
  pv_term terms[2 * MOST_TERMS];
} row;

static void clear(row *to) {
  to->sum = (pv_sum){.terms = to->terms, .comparison = PV_AT_MOST, .condition = PV_TRUE};
}

static pv_term term_of(const pv_propagator *source, int32_t position, bool mirrored) {
  pv_var x = source->parameters[position];
  return (pv_term){((const pv_sum_data *)source->data)->coefficients[position], mirrored ? pv_negate(x) : x};
}

/* The moment after which a term's minimum must have risen for a row to keep it. */
static int32_t last_stale_moment(pv_space *space, const pv_propagator *source, bool mirrored) {
  int32_t count = source->count - 1;
  if (count < MOST_TERMS)
    return INT32_MIN;
  pv_keyed *moments = pv_scratch(space, 2 * (size_t)count, sizeof *moments);
  for (int32_t i = 0; i < count; i++)
    moments[i] = (pv_keyed){pv_last_step(space, pv_negate(term_of(source, i, mirrored).variable)).moment, i};
  pv_sort_keyed(moments, moments + count, count);
  pv_should_stop(space, count);
  return (int32_t)moments[count - 1 - MOST_TERMS / 2].key;
}

/* Of a long sum it keeps the terms that moved last, and the one at `kept`. The others count at their least. */
static void read_sum(pv_space *space, row *to, const pv_propagator *source, bool mirrored, int32_t kept) {
  const pv_sum_data *data = source->data;
  int32_t stale = last_stale_moment(space, source, mirrored);
  clear(to);
  to->sum.constant = mirrored ? -data->constant : data->constant;
  for (int32_t i = 0; i < source->count - 1; i++) {
    pv_term term = term_of(source, i, mirrored);
    if (i == kept || pv_last_step(space, pv_negate(term.variable)).moment > stale) {
      to->terms[to->sum.count++] = term;
    } else {
      to->sum.constant -= (pv_int128)term.coefficient * pv_min(space, term.variable);
      pv_because_min(space, term.variable);
    }
  }
  pv_because(space, pv_sum_condition(source));
}

static bool is_linear(pv_bound_step step) {
  if (step.moment < 0 || !step.kind)
    return step.moment >= 0;
  return step.kind->explain == pv_explain_sum && step.note / 2 < step.propagator->count - 1;
}

/* Reads the constraint that last lowered `x`, and returns the coefficient of `x` in it. */
static int64_t read_step(pv_space *space, row *to, pv_var x) {
  pv_bound_step step = pv_last_step(space, x);
  pv_because_step(space, x);
  if (step.kind) {
    read_sum(space, to, step.propagator, step.note % 2, (int32_t)(step.note / 2));
    return term_of(step.propagator, (int32_t)(step.note / 2), false).coefficient;
  }
  clear(to);
  to->terms[to->sum.count++] = (pv_term){1, x};
  to->terms[to->sum.count++] = (pv_term){1, pv_negate(step.above)};
  return 1;
}

/* The term whose minimum a linear constraint raised last, or NULL. */
static const pv_term *newest_term(const pv_space *space, const pv_sum *sum) {
  const pv_term *newest = NULL;
  int32_t moment = -1;
  for (int32_t i = 0; i < sum->count; i++) {
    pv_bound_step step = pv_last_step(space, pv_negate(sum->terms[i].variable));
    if (step.moment > moment && is_linear(step)) {
      moment = step.moment;
      newest = &sum->terms[i];
    }
  }
  return newest;
}

/* Returns false, and spoils the sum, if its numbers would grow too large. */
static bool scale(pv_sum *sum, int64_t factor) {
  if (pv_magnitude(sum->constant) > ((pv_int128)1 << CONSTANT_BITS) / factor)
    return false;
  sum->constant *= factor;
  for (int32_t i = 0; i < sum->count; i++) {
    if (sum->terms[i].coefficient > (INT64_C(1) << COEFFICIENT_BITS) / factor)
      return false;
    sum->terms[i].coefficient *= factor;
  }
  return true;
}

static bool eliminate_newest(pv_space *space, pv_sum *total) {
  const pv_term *term = newest_term(space, total);
  if (!term || total->count > MOST_TERMS)
    return false;
  row cause;
  int64_t ours = term->coefficient;
  int64_t theirs = read_step(space, &cause, pv_negate(term->variable));
  int64_t common = pv_common_divisor(ours, theirs);
  if (!scale(total, theirs / common) || !scale(&cause.sum, ours / common))
    return false;
  for (int32_t i = 0; i < cause.sum.count; i++)
    total->terms[total->count++] = cause.terms[i];
  total->constant += cause.sum.constant;
  /* A step between two variables that are unified would otherwise be undone. */
  pv_normalise_views(space, total);
  return true;
}

/* Whether it fails, or halves a wide domain. */
static bool cuts_deep(const pv_space *space, const pv_sum *sum) {
  pv_int128 room = sum->constant;
  pv_int128 widest = 0;
  for (int32_t i = 0; i < sum->count; i++) {
    pv_term term = sum->terms[i];
    room -= (pv_int128)term.coefficient * pv_min(space, term.variable);
    if (pv_span(space, term.variable) > PV_CREEP_SPAN)
      widest = pv_most128(widest, (pv_int128)term.coefficient * pv_span(space, term.variable));
  }
  return room < widest / 2;
}

void pv_combine_sum(pv_space *space, const pv_propagator *self, bool mirrored) {
  const pv_sum_data *data = self->data;
  row total;
  read_sum(space, &total, self, mirrored, -1);
  bool found = false;
  for (int64_t steps = pv_least((int64_t)(data->runs / RUNS_FOR_A_STEP), MOST_STEPS);
       steps > 0 && !found && eliminate_newest(space, &total.sum); steps--)
    found = cuts_deep(space, &total.sum);
  pv_reason reason = pv_stated(space);
  if (found) {
    pv_post_because(space, reason);
    pv_post_sum(space, total.sum);
  }
}
