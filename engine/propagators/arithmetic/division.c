/* The quotient and the remainder of x by y, truncated toward zero. Both are bounds-consistent once y is fixed. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/arithmetic/quadrants.h"

enum {
  X_BOUNDS = PV_FROM(PV_X_MIN) | PV_FROM(PV_X_MAX),
  Y_BOUNDS = PV_FROM(PV_Y_MIN) | PV_FROM(PV_Y_MAX),
  Z_BOUNDS = PV_FROM(PV_Z_MIN) | PV_FROM(PV_Z_MAX)
};

/* 1 or -1 if the store knows that x is y or -y, and otherwise 0. */
static int known_ratio(const pv_space *space, pv_var x, pv_var y) {
  return pv_same(space, x, y) ? 1 : -pv_same(space, x, pv_negate(y));
}

static bool is_unit(const pv_space *space, pv_var y) {
  return pv_same(space, y, pv_constant(1)) || pv_same(space, y, pv_constant(-1));
}

/* z * y <= x < (z + 1) * y */
static void quotient_rules(const int64_t *box, pv_findings *found) {
  pv_find_bound(found, PV_Z_MIN, box[PV_X_MIN] / box[PV_Y_MAX], PV_FROM(PV_X_MIN) | PV_FROM(PV_Y_MAX));
  pv_find_bound(found, PV_Z_MAX, box[PV_X_MAX] / box[PV_Y_MIN], PV_FROM(PV_X_MAX) | PV_FROM(PV_Y_MIN));
  pv_find_bound(found, PV_X_MIN, (pv_int128)box[PV_Z_MIN] * box[PV_Y_MIN], PV_FROM(PV_Z_MIN) | PV_FROM(PV_Y_MIN));
  pv_find_bound(found, PV_X_MAX, (pv_int128)(box[PV_Z_MAX] + 1) * box[PV_Y_MAX] - 1,
                PV_FROM(PV_Z_MAX) | PV_FROM(PV_Y_MAX));
  pv_find_bound(found, PV_Y_MIN, box[PV_X_MIN] / (box[PV_Z_MAX] + 1) + 1, PV_FROM(PV_X_MIN) | PV_FROM(PV_Z_MAX));
  if (box[PV_Z_MIN] > 0)
    pv_find_bound(found, PV_Y_MAX, box[PV_X_MAX] / box[PV_Z_MIN], PV_FROM(PV_X_MAX) | PV_FROM(PV_Z_MIN));
}

static void post_quotient_orders(pv_space *space, pv_var x, pv_var y, pv_var z) {
  pv_post_difference(space, z, x, PV_TRUE);
  if (pv_min(space, z) >= 1)
    pv_post_difference(space, y, x, PV_TRUE);
  if (pv_max(space, z) == 0)
    pv_post_difference(space, pv_shift(x, 1), y, PV_TRUE);
}

static bool simplify_quotient(pv_space *space, pv_var x, pv_var y, pv_var z) {
  if (is_unit(space, y))
    pv_unify(space, pv_min(space, y) > 0 ? x : pv_negate(x), z, PV_UNEXPLAINED);
  else if (known_ratio(space, x, y) != 0)
    pv_fix(space, z, known_ratio(space, x, y), PV_UNEXPLAINED);
  else
    return false;
  return true;
}

/* With y fixed, the bounds of x move to the nearest values whose remainders are possible. */
static void round_dividend(const int64_t *box, pv_findings *found) {
  int64_t y = box[PV_Y_MIN];
  int64_t low = box[PV_X_MIN] % y;
  int64_t high = box[PV_X_MAX] % y;
  if (low < box[PV_Z_MIN] || low > box[PV_Z_MAX])
    pv_find_bound(found, PV_X_MIN, (pv_int128)box[PV_X_MIN] - low + box[PV_Z_MIN] + (low > box[PV_Z_MAX] ? y : 0),
                  PV_FROM(PV_X_MIN) | Y_BOUNDS | Z_BOUNDS);
  if (high < box[PV_Z_MIN] || high > box[PV_Z_MAX])
    pv_find_bound(found, PV_X_MAX,
                  (pv_int128)box[PV_X_MAX] - high + pv_least(box[PV_Z_MAX], y - 1) - (high < box[PV_Z_MIN] ? y : 0),
                  PV_FROM(PV_X_MAX) | Y_BOUNDS | Z_BOUNDS);
}

/* x = quotient * y + z, where the bounds leave one quotient. */
static void follow_quotient(const int64_t *box, int64_t quotient, pv_findings *found) {
  int64_t least = quotient * box[PV_Y_MIN];
  int64_t most = quotient * box[PV_Y_MAX];
  unsigned causes = X_BOUNDS | Y_BOUNDS;
  pv_find_bound(found, PV_Z_MIN, box[PV_X_MIN] - most, causes);
  pv_find_bound(found, PV_Z_MAX, box[PV_X_MAX] - least, causes);
  pv_find_bound(found, PV_X_MIN, (pv_int128)box[PV_Z_MIN] + least, causes | PV_FROM(PV_Z_MIN));
  pv_find_bound(found, PV_X_MAX, (pv_int128)box[PV_Z_MAX] + most, causes | PV_FROM(PV_Z_MAX));
  if (quotient == 0)
    return;
  pv_find_bound(found, PV_Y_MIN, pv_divide_up(box[PV_X_MIN] - box[PV_Z_MAX], quotient), causes | PV_FROM(PV_Z_MAX));
  pv_find_bound(found, PV_Y_MAX, pv_divide_down(box[PV_X_MAX] - box[PV_Z_MIN], quotient), causes | PV_FROM(PV_Z_MIN));
}

static void remainder_rules(const int64_t *box, pv_findings *found) {
  pv_find_bound(found, PV_Z_MAX, box[PV_Y_MAX] - 1, PV_FROM(PV_Y_MAX));
  pv_find_bound(found, PV_Z_MAX, box[PV_X_MAX], PV_FROM(PV_X_MAX));
  pv_find_bound(found, PV_Y_MIN, box[PV_Z_MIN] + 1, PV_FROM(PV_Z_MIN));
  pv_find_bound(found, PV_X_MIN, box[PV_Z_MIN], PV_FROM(PV_Z_MIN));
  if (box[PV_X_MIN] > box[PV_Z_MAX])
    pv_find_bound(found, PV_Y_MAX, box[PV_X_MAX] - box[PV_Z_MIN], X_BOUNDS | Z_BOUNDS);
  if (box[PV_Y_MIN] == box[PV_Y_MAX])
    round_dividend(box, found);
  int64_t quotient = box[PV_X_MIN] / box[PV_Y_MAX];
  if (quotient == box[PV_X_MAX] / box[PV_Y_MIN])
    follow_quotient(box, quotient, found);
}

static void post_remainder_orders(pv_space *space, pv_var x, pv_var y, pv_var z) {
  pv_post_difference(space, z, x, PV_TRUE);
  pv_post_difference(space, pv_shift(z, 1), y, PV_TRUE);
  if (pv_max(space, x) < pv_min(space, y))
    pv_post_difference(space, x, z, PV_TRUE);
}

static bool simplify_remainder(pv_space *space, pv_var x, pv_var y, pv_var z) {
  if (known_ratio(space, z, y) != 0)
    pv_fail(space, PV_UNEXPLAINED);
  else if (is_unit(space, y) || known_ratio(space, x, y) != 0)
    pv_fix(space, z, 0, PV_UNEXPLAINED);
  else
    return false;
  return true;
}

static const pv_machine_task quotient_operation = {
    .divides = true, .rules = quotient_rules, .post_orders = post_quotient_orders, .simplify = simplify_quotient};

static const pv_machine_task remainder_operation = {.divides = true,
                                                    .sign_of_x = true,
                                                    .rules = remainder_rules,
                                                    .post_orders = post_remainder_orders,
                                                    .simplify = simplify_remainder};

void pv_post_quotient(pv_space *space, pv_var x, pv_var y, pv_var quotient) {
  pv_post_operation(space, &quotient_operation, x, y, quotient);
}

void pv_post_remainder(pv_space *space, pv_var x, pv_var y, pv_var remainder) {
  pv_post_operation(space, &remainder_operation, x, y, remainder);
}
