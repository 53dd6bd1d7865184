/* Small helpers for exact integer work. */
#ifndef PV_SUPPORT_INTEGERS_H
#define PV_SUPPORT_INTEGERS_H

#include <stdint.h>

static inline int64_t pv_least(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static inline int64_t pv_most(int64_t a, int64_t b) {
  return a > b ? a : b;
}

static inline uint64_t pv_bit(int position) {
  return UINT64_C(1) << position;
}

/* The lowest `count` bits, from 0 to 64. */
static inline uint64_t pv_low_bits(int count) {
  return count >= 64 ? UINT64_MAX : pv_bit(count) - 1;
}

/* Loops over the positions of the bits that are set, upwards. */
#define PV_EACH_BIT(position, bits)                                                                                    \
  for (uint64_t position##_rest = (bits), position = 0;                                                                \
       position##_rest && ((position) = (uint64_t)__builtin_ctzll(position##_rest), 1);                                \
       position##_rest &= position##_rest - 1)

#endif
