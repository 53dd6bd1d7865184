/* If a condition holds, a * x + b * y = c. Its solutions lie at equal steps along a line, so two views of x and y are
 * fixed multiples of one integer, the number of steps. Bounds jump from solution to solution, in constant time. */
#include "engine/propagators/linear/pairs.h"
#include "engine/propagators/linear/sum.h"

typedef struct scaled_pair {
  int64_t strides[2];
} scaled_pair;

/* The most steps that the two views allow, and which of them says so. */
typedef struct limit {
  int64_t steps;
  int source;
} limit;

static limit limit_of(const pv_space *space, const pv_var *views, const int64_t *strides) {
  int64_t first = (int64_t)pv_divide_down(pv_max(space, views[0]), strides[0]);
  int64_t second = (int64_t)pv_divide_down(pv_max(space, views[1]), strides[1]);
  return (limit){pv_least(first, second), second < first};
}

static void because_limit(pv_space *space, const pv_var *views, const int64_t *strides, limit most) {
  pv_because(space, pv_at_most128(views[most.source], ((pv_int128)most.steps + 1) * strides[most.source] - 1));
}

static bool apply(pv_space *space, const pv_var *views, const int64_t *strides, limit most, pv_literal condition) {
  for (int i = 0; i < 2; i++) {
    if (pv_max(space, views[i]) <= most.steps * strides[i])
      continue;
    because_limit(space, views, strides, most);
    pv_because(space, condition);
    if (!pv_set_max(space, views[i], most.steps * strides[i], pv_stated(space)))
      return false;
  }
  return true;
}

/* With one variable on both sides it has one solution at most. */
static bool is_replaced(pv_space *space, const pv_var *views, const int64_t *strides) {
  pv_term terms[] = {{strides[1], views[0]}, {-strides[0], views[1]}};
  pv_sum sum = {.terms = terms, .count = 2, .comparison = PV_EQUAL, .condition = pv_is_true(views[2])};
  if (!pv_normalise_sum(space, &sum, true).merged)
    return false;
  pv_post_sum(space, sum);
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const int64_t *strides = ((const scaled_pair *)self->data)->strides;
  const pv_var *views = self->parameters;
  const pv_var mirrored[] = {pv_negate(views[0]), pv_negate(views[1])};
  pv_literal condition = pv_is_true(views[2]);
  if (pv_is_refuted(space, condition) || (pv_was_unified(self) && is_replaced(space, views, strides)))
    return PV_ENTAILED;
  limit up = limit_of(space, views, strides);
  limit down = limit_of(space, mirrored, strides);
  if (up.steps < -down.steps) {
    because_limit(space, views, strides, up);
    because_limit(space, mirrored, strides, down);
    return pv_conclude(space, pv_not(condition), pv_stated(space));
  }
  if (!pv_holds(space, condition))
    return pv_is_fixed(space, views[0]) && pv_is_fixed(space, views[1]) ? PV_ENTAILED : PV_SLEEP;
  if (!apply(space, views, strides, up, condition) || !apply(space, mirrored, strides, down, condition))
    return PV_FAILED;
  return up.steps == -down.steps ? PV_ENTAILED : PV_SLEEP;
}

/* A bound that lands on a hole is moved on by the kernel, which wakes it again. */
static const pv_kind scaled_kind = {.name = "scaled_pair",
                                    .propagate = propagate,
                                    .events = PV_ON_BOUNDS | PV_ON_UNIFIED,
                                    .cost = PV_COST_LINEAR,
                                    .idempotent = true};

/* The number that, times `a`, is 1 modulo `modulus`: the extended algorithm of Euclid. */
static int64_t inverse(int64_t a, int64_t modulus) {
  int64_t rests[] = {modulus, a % modulus};
  int64_t factors[] = {0, 1};
  int larger = 0;
  for (; rests[!larger] != 0; larger = !larger) {
    int64_t times = rests[larger] / rests[!larger];
    rests[larger] -= times * rests[!larger];
    factors[larger] -= times * factors[!larger];
  }
  return pv_residue(factors[larger], modulus);
}

void pv_post_scaled_pair(pv_space *space, pv_term x, pv_term y, pv_int128 constant, pv_literal condition) {
  int64_t a = x.coefficient;
  int64_t b = y.coefficient;
  /* The solution with the least x that the bounds allow. */
  pv_int128 least = pv_most128(pv_given_min(space, x.variable),
                               pv_divide_up(constant - (pv_int128)b * pv_given_max(space, y.variable), a));
  pv_int128 first_x = least + pv_residue((pv_int128)inverse(a, b) * pv_residue(constant, b) - least, b);
  pv_int128 first_y = first_x > pv_given_max(space, x.variable) ? 0 : (constant - a * first_x) / b;
  if (first_x > pv_given_max(space, x.variable) || first_y < pv_given_min(space, y.variable)) {
    pv_post_clause(space, (pv_literal[]){pv_not(condition)}, 1);
    return;
  }
  pv_var views[] = {pv_shift(x.variable, (int64_t)-first_x), pv_shift(pv_negate(y.variable), (int64_t)first_y),
                    pv_witness(condition)};
  *(scaled_pair *)pv_post(space, &scaled_kind, views, 3, sizeof(scaled_pair), 0)->data = (scaled_pair){{b, a}};
}
