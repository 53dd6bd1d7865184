#include "tests/arithmetic/constraint.h"

#include <stdlib.h>

__extension__ typedef __int128 wide;

static int64_t value_of(view x, const int64_t *values) {
  return x.sign * values[x.variable] + x.offset;
}

static pv_var variable_of(view x, const pv_var *variables) {
  if (x.sign == 0)
    return pv_constant(x.offset);
  return pv_shift(x.sign > 0 ? variables[x.variable] : pv_negate(variables[x.variable]), x.offset);
}

static bool one_in(pv_random *random, int32_t count) {
  return pv_random_below(random, count) == 0;
}

static view random_view(pv_random *random) {
  view x = {pv_random_below(random, VARIABLES), one_in(random, 4) ? -1 : 1, 0};
  x.sign = one_in(random, 8) ? 0 : x.sign;
  x.offset = x.sign == 0 || one_in(random, 3) ? pv_random_between(random, -3, 3) : 0;
  return x;
}

/* A view whose value in the sample is from `low` to `high`. */
static view view_near(pv_random *random, const int64_t *sample, int64_t low, int64_t high) {
  view x = {pv_random_below(random, VARIABLES), one_in(random, 4) ? -1 : 1, 0};
  x.offset = pv_random_between(random, low, high) - value_of(x, sample);
  return x;
}

static void make_sum(pv_random *random, constraint *made, const int64_t *sample) {
  made->count = pv_random_below(random, one_in(random, 3) ? MOST_VIEWS : 4) + 1;
  int64_t largest = one_in(random, 2) ? 1 : 4;
  bool huge = one_in(random, 6);
  wide total = pv_random_between(random, -2, 2);
  for (int i = 0; i < made->count; i++) {
    int64_t value = value_of(made->views[i], sample);
    int64_t most = 4 * PV_MAX_VALUE / (llabs(value) + 16);
    int64_t coefficient = pv_random_between(random, -largest, largest) + (largest == 1 && one_in(random, 2));
    coefficient = huge ? coefficient * (most / 4) - pv_random_below(random, 2) : coefficient;
    made->coefficients[i] = llabs(coefficient) <= most ? coefficient : 1;
    total += (wide)made->coefficients[i] * value;
  }
  made->constant = total > -4 * PV_MAX_VALUE && total < 4 * PV_MAX_VALUE ? (int64_t)total : 0;
}

constraint random_constraint(pv_random *random, function name, const int64_t *sample) {
  constraint made = {.name = name, .count = 3, .both_ways = one_in(random, 2)};
  made.consistency = (pv_consistency)pv_random_below(random, 3);
  made.condition = one_in(random, 2) ? (view){.offset = 1} : view_near(random, sample, 0, 1);
  for (int i = 0; i < MOST_VIEWS; i++)
    made.views[i] = random_view(random);
  if (name <= UNEQUAL)
    make_sum(random, &made, sample);
  if (name == MAXIMUM || name == NVALUE || name == ELEMENT)
    made.count = 2 + pv_random_below(random, 5);
  if (name == NVALUE)
    made.views[0] = view_near(random, sample, 1, 3);
  if (name == ELEMENT)
    made.views[1] = view_near(random, sample, 0, 2);
  if (name == ELEMENT && one_in(random, 2))
    for (int i = 2; i < made.count; i++)
      made.views[i] = (view){.offset = value_of(made.views[0], sample) + pv_random_between(random, -3, 3)};
  made.member_count = pv_random_below(random, MOST_MEMBERS + 1);
  for (int i = 0; i < made.member_count; i++)
    made.members[i] = (i ? made.members[i - 1] : value_of(made.views[0], sample) - 5) + pv_random_between(random, 1, 3);
  return made;
}

void post_constraint(pv_space *space, const constraint *made, const pv_var *variables) {
  pv_var x[MOST_VIEWS];
  pv_term terms[MOST_VIEWS];
  for (int i = 0; i < MOST_VIEWS; i++) {
    x[i] = variable_of(made->views[i], variables);
    terms[i] = (pv_term){made->coefficients[i], x[i]};
  }
  pv_literal condition = pv_is_true(variable_of(made->condition, variables));
  static void (*const operations[])(pv_space *, pv_var, pv_var, pv_var) = {[PRODUCT] = pv_post_product,
                                                                           [QUOTIENT] = pv_post_quotient,
                                                                           [REMAINDER] = pv_post_remainder,
                                                                           [POWER] = pv_post_power};
  static const pv_comparison comparisons[] = {[AT_MOST] = PV_AT_MOST, [EQUAL] = PV_EQUAL, [UNEQUAL] = PV_UNEQUAL};
  if (made->name <= UNEQUAL)
    pv_post_linear(space, terms, made->count, comparisons[made->name], made->constant, condition, made->consistency);
  else if (made->name <= POWER)
    operations[made->name](space, x[1], x[2], x[0]);
  else if (made->name == ABSOLUTE)
    pv_post_absolute(space, x[1], x[0], made->consistency);
  else if (made->name == MAXIMUM)
    pv_post_maximum(space, x + 1, made->count - 1, x[0]);
  else if (made->name == ELEMENT)
    pv_post_element(space, x + 2, made->count - 2, x[1], x[0], made->consistency);
  else if (made->name == MEMBERSHIP)
    pv_post_membership(space, x[0], made->members, made->member_count, condition, made->both_ways);
  else
    pv_post_nvalue(space, x + 1, made->count - 1, x[0]);
}

static bool is_power(int64_t base, int64_t exponent, int64_t power) {
  wide product = 1;
  for (int64_t i = exponent > 70 ? 70 + exponent % 2 : exponent; i > 0; i--)
    if ((product *= base) > INT64_MAX || product < -INT64_MAX)
      return false;
  return exponent >= 0 && product == power;
}

bool constraint_holds(const constraint *made, const int64_t *values) {
  int64_t x[MOST_VIEWS] = {0};
  wide sum = 0;
  int64_t greatest = INT64_MIN;
  int distinct = 0;
  for (int i = 0; i < made->count; i++) {
    x[i] = value_of(made->views[i], values);
    sum += (wide)made->coefficients[i] * x[i];
    greatest = i > 0 && x[i] > greatest ? x[i] : greatest;
    int first = 1;
    while (first < i && x[first] != x[i])
      first++;
    distinct += first == i;
  }
  bool member = false;
  for (int i = 0; i < made->member_count; i++)
    member |= made->members[i] == x[0];
  bool condition = value_of(made->condition, values) >= 1;
  switch (made->name) {
  case AT_MOST:
    return !condition || sum <= made->constant;
  case EQUAL:
    return !condition || sum == made->constant;
  case UNEQUAL:
    return !condition || sum != made->constant;
  case PRODUCT:
    return (wide)x[1] * x[2] == x[0];
  case QUOTIENT:
    return x[2] != 0 && x[1] / x[2] == x[0];
  case REMAINDER:
    return x[2] != 0 && x[1] % x[2] == x[0];
  case POWER:
    return is_power(x[1], x[2], x[0]);
  case ABSOLUTE:
    return llabs(x[1]) == x[0];
  case MAXIMUM:
    return greatest == x[0];
  case ELEMENT:
    return x[1] >= 0 && x[1] < made->count - 2 && x[2 + x[1]] == x[0];
  case MEMBERSHIP:
    return condition ? member : !(made->both_ways && member);
  default:
    return distinct == x[0];
  }
}
