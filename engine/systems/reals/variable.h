/* A real variable is its handle, whose values are codes that rise with the numbers.
 *
 * An even code is a point of the grid: a double whose last four bits are zero. An odd code is the open gap between two
 * such points, and the outermost gaps reach to infinity. So every real number has exactly one code, and the negation of
 * a literal is exact. Two variables with the same odd code need not be equal. */
#ifndef PV_SYSTEMS_REALS_VARIABLE_H
#define PV_SYSTEMS_REALS_VARIABLE_H

#include "engine/systems/reals/interval.h"
#include "engine/systems/systems.h"

#define PV_GRID_STEP 16
#define PV_LAST_CODE ((INT64_C(0x7FF) << 49) - 1)

static inline int64_t pv_code_of(double x) {
  int64_t bits = pv_bits_of(pv_lesser(fabs(x), DBL_MAX));
  int64_t code = bits / PV_GRID_STEP * 2 + (bits % PV_GRID_STEP != 0);
  return x < 0 ? -code : code;
}

static inline bool pv_is_gap(int64_t code) {
  return code % 2 != 0;
}

static inline double pv_end_of_code(int64_t code, bool greatest) {
  int64_t point = (code + (!pv_is_gap(code) ? 0 : greatest ? 1 : -1)) / 2;
  return point < 0 ? -pv_double_of(-point * PV_GRID_STEP) : pv_double_of(point * PV_GRID_STEP);
}

static inline pv_interval pv_interval_of(const pv_space *space, pv_var x) {
  return (pv_interval){pv_end_of_code(pv_min(space, x), false), pv_end_of_code(pv_max(space, x), true)};
}

static inline pv_interval pv_around_integer(int64_t value) {
  double near = (double)value;
  return (pv_interval){(int64_t)near > value ? pv_step_down(near) : near,
                       (int64_t)near < value ? pv_step_up(near) : near};
}

/* Zero for a variable that is derived from others, and so is never split. */
static inline double pv_precision_of(const pv_space *space, pv_var x) {
  return *(const double *)pv_data_of(space, x);
}

static inline bool pv_are_unified(const pv_space *space, pv_var x, pv_var y) {
  int32_t index = pv_representative(space, x).index;
  return index >= 2 && index == pv_representative(space, y).index;
}

/* A value's words are the bits of its two ends. */
static inline pv_interval pv_interval_in(pv_attribute value) {
  return (pv_interval){pv_double_of(value.words[0]), pv_double_of(value.words[1])};
}

static inline void pv_put_interval(pv_sink *sink, pv_interval x) {
  pv_put_word(sink, x.low == 0 ? 0 : pv_bits_of(x.low));
  pv_put_word(sink, x.high == 0 ? 0 : pv_bits_of(x.high));
}

#endif
