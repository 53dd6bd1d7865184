/* x * y = z, bounds-consistent over the reals. A constant factor makes it linear, a Boolean one a choice, and one
 * variable in both factors a parabola. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/arithmetic/curve.h"
#include "engine/propagators/arithmetic/quadrants.h"
#include "engine/propagators/linear/sum.h"

static void rules(const int64_t *box, pv_findings *found) {
  pv_find_bound(found, PV_Z_MIN, (pv_int128)box[PV_X_MIN] * box[PV_Y_MIN], PV_FROM(PV_X_MIN) | PV_FROM(PV_Y_MIN));
  pv_find_bound(found, PV_Z_MAX, (pv_int128)box[PV_X_MAX] * box[PV_Y_MAX], PV_FROM(PV_X_MAX) | PV_FROM(PV_Y_MAX));
  for (int own = PV_X_MIN; own <= PV_Y_MIN; own += 2) {
    int other = PV_Y_MIN - own;
    if ((pv_int128)box[own + 1] * box[other] > box[PV_Z_MAX])
      pv_find_bound(found, own + 1, box[PV_Z_MAX] / box[other], PV_FROM(PV_Z_MAX) | PV_FROM(other));
    if (box[other + 1] > 0 && (pv_int128)box[own] * box[other + 1] < box[PV_Z_MIN])
      pv_find_bound(found, own, pv_divide_up(box[PV_Z_MIN], box[other + 1]), PV_FROM(PV_Z_MIN) | PV_FROM(other + 1));
  }
}

static void post_orders(pv_space *space, pv_var x, pv_var y, pv_var z) {
  for (int i = 0; i < 2; i++) {
    if (pv_min(space, i ? x : y) >= 1)
      pv_post_difference(space, i ? y : x, z, PV_TRUE);
    if (pv_max(space, i ? x : y) <= 1)
      pv_post_difference(space, z, i ? y : x, PV_TRUE);
  }
}

static void post_multiple(pv_space *space, int64_t factor, pv_var x, pv_var z) {
  pv_term terms[] = {{factor, x}, {-1, z}};
  pv_sum sum = {.terms = terms, .count = 2, .comparison = PV_EQUAL, .condition = PV_TRUE};
  pv_normalise_sum(space, &sum, false);
  pv_post_sum(space, sum);
}

/* `x` and `y` are views of one variable. */
static void post_parabola(pv_space *space, pv_var x, pv_var y, pv_var z) {
  if (x.index == y.index)
    pv_post_parabola(space, x, y.offset - x.offset, z);
  else
    pv_post_parabola(space, x, -y.offset - x.offset, pv_negate(z));
}

static bool simplify(pv_space *space, pv_var x, pv_var y, pv_var z) {
  pv_var same_x = pv_representative(space, x);
  pv_var same_y = pv_representative(space, y);
  if (pv_is_fixed(space, x))
    post_multiple(space, pv_min(space, x), y, z);
  else if (pv_is_fixed(space, y))
    post_multiple(space, pv_min(space, y), x, z);
  else if (same_x.index >> 1 == same_y.index >> 1)
    post_parabola(space, same_x, same_y, z);
  else
    return false;
  return true;
}

static const pv_machine_task multiplication = {.rules = rules, .post_orders = post_orders, .simplify = simplify};

static bool is_boolean(const pv_space *space, pv_var x) {
  return pv_given_min(space, x) == 0 && pv_given_max(space, x) == 1;
}

static void post_conjunction(pv_space *space, pv_var x, pv_var y, pv_var z) {
  if (!pv_confine(space, z, 0, 1, PV_UNEXPLAINED))
    return;
  pv_post_clause(space, (pv_literal[]){pv_at_most(x, 0), pv_at_most(y, 0), pv_is_true(z)}, 3);
  pv_post_clause(space, (pv_literal[]){pv_is_true(x), pv_at_most(z, 0)}, 2);
  pv_post_clause(space, (pv_literal[]){pv_is_true(y), pv_at_most(z, 0)}, 2);
}

void pv_post_product(pv_space *space, pv_var x, pv_var y, pv_var product) {
  if (pv_given_span(space, x) == 0)
    post_multiple(space, pv_min(space, x), y, product);
  else if (pv_given_span(space, y) == 0)
    post_multiple(space, pv_min(space, y), x, product);
  else if (is_boolean(space, x) && is_boolean(space, y))
    post_conjunction(space, x, y, product);
  else if (x.index >> 1 == y.index >> 1)
    post_parabola(space, x, y, product);
  else if (is_boolean(space, x))
    pv_post_element(space, (pv_var[]){pv_constant(0), y}, 2, x, product, PV_CONSISTENCY_BOUNDS);
  else if (is_boolean(space, y))
    pv_post_element(space, (pv_var[]){pv_constant(0), x}, 2, y, product, PV_CONSISTENCY_BOUNDS);
  else
    pv_post_operation(space, &multiplication, x, y, product);
}
