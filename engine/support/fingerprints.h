/* A set of sequences of integers, each known only by a hash of 126 bits. */
#ifndef PV_SUPPORT_FINGERPRINTS_H
#define PV_SUPPORT_FINGERPRINTS_H

#include "engine/support/memory.h"
#include "engine/support/random.h"

/* Zeroed, it is that of the empty sequence. */
typedef struct pv_fingerprint {
  uint64_t high, low;
} pv_fingerprint;

static inline void pv_extend_fingerprint(pv_fingerprint *print, int64_t value) {
  print->high = pv_mix(print->high + (uint64_t)value + 0x9e3779b97f4a7c15U);
  print->low = pv_mix(pv_mix(print->low + 1) ^ (uint64_t)value) + print->high;
}

/* Zeroed, it is empty. */
typedef struct pv_fingerprints {
  pv_fingerprint *slots;
  size_t capacity, count;
  size_t unmet; /* how many pv_meet_fingerprint has yet to be asked for */
} pv_fingerprints;

void pv_add_fingerprint(pv_fingerprints *set, pv_memory *memory, pv_fingerprint print);
/* Whether the set has it. */
bool pv_meet_fingerprint(pv_fingerprints *set, pv_fingerprint print);

#endif
