/* Choosing the cheapest form of a normalised linear constraint: nothing, clauses, differences, a propagator of two
 * variables, or one of any number. */
#include "engine/propagators/linear/pairs.h"
#include "engine/propagators/linear/sum.h"

enum {
  LONGEST_SHORT_SUM = 40, /* beyond this, keeping track of changes beats adding up afresh */
  FEW_TERMS = 16,
  WIDEST_WITH_LITERALS = 256
};

typedef struct extent {
  pv_int128 low, high;
  pv_int128 size; /* no partial sum is larger in magnitude */
} extent;

static extent extent_of(const pv_space *space, const pv_sum *sum) {
  extent total = {0};
  for (int32_t i = 0; i < sum->count; i++) {
    pv_int128 low = (pv_int128)sum->terms[i].coefficient * pv_given_min(space, sum->terms[i].variable);
    pv_int128 high = (pv_int128)sum->terms[i].coefficient * pv_given_max(space, sum->terms[i].variable);
    total = (extent){total.low + low, total.high + high, total.size + pv_most128(-low, high)};
  }
  return total;
}

static void imply(pv_space *space, pv_literal condition, pv_literal consequence) {
  pv_post_clause(space, (pv_literal[]){pv_not(condition), consequence}, 2);
}

static pv_literal at_its_max(const pv_space *space, pv_var x) {
  return pv_at_least(x, pv_given_max(space, x));
}

/* A sum of two unit terms compares with its constant as these two views do with each other. */
static pv_var first_of_pair(const pv_sum *sum) {
  return (pv_var){sum->terms[0].variable.index, 0};
}

static pv_var second_of_pair(const pv_sum *sum) {
  pv_var y = sum->terms[1].variable;
  return (pv_var){y.index ^ 1, (int64_t)(sum->constant - sum->terms[0].variable.offset - y.offset)};
}

pv_propagator *pv_post_sum_kind(pv_space *space, const pv_kind *kind, const pv_sum *sum, size_t extra, size_t state) {
  size_t count = (size_t)sum->count;
  pv_var few[FEW_TERMS];
  pv_var *parameters = count < FEW_TERMS ? few : pv_scratch(space, count + 1, sizeof *parameters);
  for (size_t i = 0; i < count; i++)
    parameters[i] = sum->terms[i].variable;
  parameters[count] = pv_witness(sum->condition);
  pv_propagator *self =
      pv_post(space, kind, parameters, sum->count + 1, sizeof(pv_sum_data) + count * sizeof(int64_t) + extra, state);
  pv_sum_data *data = self->data;
  data->constant = sum->constant;
  data->comparison = sum->comparison;
  for (size_t i = 0; i < count; i++) {
    data->coefficients[i] = sum->terms[i].coefficient;
    data->wide |= pv_span(space, parameters[i]) > PV_CREEP_SPAN;
  }
  return self;
}

static void post_bounds(pv_space *space, const pv_sum *sum, extent range) {
  if (sum->count <= LONGEST_SHORT_SUM && range.size <= 2 * PV_MAX_VALUE)
    pv_post_short_sum(space, sum);
  else
    pv_post_long_sum(space, sum);
}

/* It is a clause if any one variable below its maximum makes it hold. */
static bool post_as_clause(pv_space *space, const pv_sum *sum, pv_int128 excess) {
  for (int32_t i = 0; i < sum->count; i++)
    if (sum->terms[i].coefficient < excess)
      return false;
  pv_literal few[FEW_TERMS];
  pv_literal *literals = sum->count < FEW_TERMS ? few : pv_scratch(space, (size_t)sum->count + 1, sizeof *literals);
  for (int32_t i = 0; i < sum->count; i++)
    literals[i] = pv_not(at_its_max(space, sum->terms[i].variable));
  literals[sum->count] = pv_not(sum->condition);
  pv_post_clause(space, literals, sum->count + 1);
  return true;
}

/* A Boolean term beside a literal or a difference switches between two such. */
static bool post_as_switch(pv_space *space, const pv_sum *sum) {
  if (sum->count > 3 || !pv_is_given(space, sum->condition))
    return false;
  for (int32_t i = 0; i < sum->count; i++) {
    pv_term boolean = sum->terms[i];
    pv_term rest[] = {sum->terms[(i + 1) % sum->count], sum->terms[(i + sum->count - 1) % sum->count]};
    if (pv_given_span(space, boolean.variable) != 1 || rest[0].coefficient != rest[1].coefficient ||
        boolean.coefficient <= rest[0].coefficient)
      continue;
    int64_t off = pv_given_min(space, boolean.variable);
    for (int on = 0; on < 2; on++) {
      pv_term units[] = {{1, rest[0].variable}, {1, rest[1].variable}};
      pv_int128 room = sum->constant - (pv_int128)boolean.coefficient * (off + on);
      pv_post_sum(space, (pv_sum){units, sum->count - 1, PV_AT_MOST, pv_divide_down(room, rest[0].coefficient),
                                  pv_at_least(boolean.variable, off + on), sum->consistency});
    }
    return true;
  }
  return false;
}

static bool is_unit_pair(const pv_sum *sum) {
  return sum->count == 2 && sum->terms[0].coefficient == 1 && sum->terms[1].coefficient == 1;
}

static void post_at_most(pv_space *space, const pv_sum *sum, extent range) {
  const pv_term *terms = sum->terms;
  if (range.high <= sum->constant)
    return;
  if (range.low > sum->constant)
    imply(space, sum->condition, PV_FALSE);
  else if (sum->count == 1)
    imply(space, sum->condition, pv_at_most128(terms[0].variable, sum->constant));
  else if (post_as_clause(space, sum, range.high - sum->constant) || post_as_switch(space, sum))
    return;
  else if (is_unit_pair(sum))
    pv_post_difference(space, first_of_pair(sum), second_of_pair(sum), sum->condition);
  else
    post_bounds(space, sum, range);
}

/* Posts that the sum is at most `bound` or, if `mirrored`, at least that. */
static void post_one_side(pv_space *space, pv_sum sum, pv_int128 bound, bool mirrored) {
  for (int32_t i = 0; mirrored && i < sum.count; i++)
    sum.terms[i].variable = pv_negate(sum.terms[i].variable);
  sum.comparison = PV_AT_MOST;
  sum.constant = mirrored ? -bound : bound;
  pv_post_sum(space, sum);
}

static void post_value(pv_space *space, const pv_sum *sum) {
  pv_var x = sum->terms[0].variable;
  int64_t value = (int64_t)sum->constant;
  bool equal = sum->comparison == PV_EQUAL;
  if (pv_is_given(space, sum->condition)) {
    (equal ? pv_fix : pv_remove)(space, x, value, PV_UNEXPLAINED);
  } else if (pv_at_root(space) && pv_span(space, x) < WIDEST_WITH_LITERALS) {
    pv_literal has = pv_equals(space, x, value);
    imply(space, sum->condition, equal ? has : pv_not(has));
  } else if (equal) {
    pv_post_equal_pair(space, x, pv_constant(value), sum->condition, sum->consistency);
  } else {
    pv_post_unequal_pair(space, x, pv_constant(value), sum->condition);
  }
}

static void post_equal(pv_space *space, const pv_sum *sum, extent range) {
  const pv_term *terms = sum->terms;
  bool two_booleans = is_unit_pair(sum) && range.high - range.low == 2;
  if (sum->constant <= range.low || sum->constant >= range.high) {
    post_one_side(space, *sum, sum->constant, sum->constant > range.low);
  } else if (sum->count == 1) {
    post_value(space, sum);
  } else if (two_booleans && !pv_is_given(space, sum->condition)) {
    post_one_side(space, *sum, sum->constant, false);
    post_one_side(space, *sum, sum->constant, true);
  } else if (is_unit_pair(sum)) {
    pv_post_equal_pair(space, first_of_pair(sum), second_of_pair(sum), sum->condition, sum->consistency);
  } else if (sum->consistency != PV_CONSISTENCY_DOMAIN || !pv_post_sum_as_grid(space, sum)) {
    if (sum->count == 2)
      pv_post_scaled_pair(space, terms[0], terms[1], sum->constant, sum->condition);
    else
      post_bounds(space, sum, range);
    if (sum->consistency == PV_CONSISTENCY_DOMAIN)
      pv_post_sum_supports(space, sum);
  }
}

static void post_unequal(pv_space *space, const pv_sum *sum, extent range) {
  const pv_term *terms = sum->terms;
  if (sum->constant < range.low || sum->constant > range.high)
    return;
  if (sum->constant == range.low) {
    post_one_side(space, *sum, sum->constant + 1, true);
  } else if (sum->constant == range.high) {
    post_one_side(space, *sum, sum->constant - 1, false);
  } else if (sum->count == 1) {
    post_value(space, sum);
  } else if (!is_unit_pair(sum)) {
    pv_post_unequal_sum(space, sum);
  } else if (range.high - range.low == 2) {
    pv_literal high[] = {at_its_max(space, terms[0].variable), at_its_max(space, terms[1].variable)};
    for (int i = 0; i < 2; i++)
      pv_post_clause(space, (pv_literal[]){pv_not(sum->condition), pv_not(high[i]), high[!i]}, 3);
  } else {
    pv_post_unequal_pair(space, first_of_pair(sum), second_of_pair(sum), sum->condition);
  }
}

void pv_post_sum(pv_space *space, pv_sum sum) {
  if (pv_is_given(space, pv_not(sum.condition)))
    return;
  if (pv_is_given(space, sum.condition))
    sum.condition = PV_TRUE;
  extent range = extent_of(space, &sum);
  if (sum.comparison == PV_AT_MOST)
    post_at_most(space, &sum, range);
  else if (sum.comparison == PV_EQUAL)
    post_equal(space, &sum, range);
  else
    post_unequal(space, &sum, range);
}
