/* Products, quotients and powers are most extreme at a few operands, so those are tried. */
#include "engine/model/language/range.h"

#include "engine/support/integers.h"

#include <stdlib.h>

static int64_t clamp(int64_t value, pv_range range) {
  return pv_least(pv_most(value, range.low), range.high);
}

static bool fits(__int128 value) {
  return value >= -PV_MAX_VALUE && value <= PV_MAX_VALUE;
}

/* Exact if that fits, and otherwise something that does not. */
static __int128 raise_to(int64_t base, int64_t exponent) {
  if (llabs(base) <= 1)
    return exponent == 0 ? 1 : exponent % 2 ? base : base * base;
  __int128 result = 1;
  for (; exponent > 0 && fits(result); exponent--)
    result *= base;
  return result;
}

static pv_range remainders(pv_range left, pv_range right) {
  int64_t divisor = pv_most(llabs(right.low), llabs(right.high));
  if (divisor == 0)
    return (pv_range){0, 0};
  if (left.low == left.high && right.low == right.high)
    return (pv_range){left.low % divisor, left.low % divisor};
  return (pv_range){clamp(left.low, (pv_range){1 - divisor, 0}), clamp(left.high, (pv_range){0, divisor - 1})};
}

bool pv_range_of(pv_op op, pv_range left, pv_range right, pv_range *result) {
  if (op == PV_OP_MOD) {
    *result = remainders(left, right);
    return true;
  }
  int64_t xs[] = {left.low, left.high, clamp(0, left)};
  int64_t ys[] = {right.low, right.high, -1, 0, 1, right.high - 1};
  pv_range hull = {INT64_MAX, INT64_MIN};
  for (size_t i = 0; i < sizeof xs / sizeof *xs; i++) {
    for (size_t k = 0; k < (op == PV_OP_MUL ? 2 : sizeof ys / sizeof *ys); k++) {
      int64_t y = clamp(ys[k], right);
      if ((op == PV_OP_DIV && y == 0) || (op == PV_OP_POW && y < 0))
        continue;
      __int128 value = op == PV_OP_MUL ? (__int128)xs[i] * y : op == PV_OP_DIV ? xs[i] / y : raise_to(xs[i], y);
      if (!fits(value))
        return false;
      hull = (pv_range){pv_least(hull.low, (int64_t)value), pv_most(hull.high, (int64_t)value)};
    }
  }
  *result = hull.low <= hull.high ? hull : (pv_range){0, 0};
  return true;
}
