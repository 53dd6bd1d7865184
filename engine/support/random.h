/* A seeded generator (SplitMix64): the same seed gives the same numbers everywhere. */
#ifndef PV_SUPPORT_RANDOM_H
#define PV_SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct pv_random {
  uint64_t state;
} pv_random;

static inline uint64_t pv_mix(uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

static inline uint64_t pv_random_bits(pv_random *random) {
  return pv_mix(random->state += 0x9e3779b97f4a7c15U);
}

/* From 0 to count - 1. */
static inline int32_t pv_random_below(pv_random *random, int32_t count) {
  return (int32_t)((pv_random_bits(random) >> 32) * (uint64_t)count >> 32);
}

/* From low to high, both included. */
static inline int64_t pv_random_between(pv_random *random, int64_t low, int64_t high) {
  return low + (int64_t)(pv_random_bits(random) % ((uint64_t)(high - low) + 1));
}

#endif
