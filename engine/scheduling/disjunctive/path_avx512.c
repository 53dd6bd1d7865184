/* The paired machine on AVX-512: sixteen 32-bit lanes. */
#include "engine/scheduling/disjunctive/paired.h"

#ifdef __x86_64__

#include <immintrin.h>

#define PATH __attribute__((target("avx512f,bmi,bmi2,popcnt")))
#define GAPS_AFTER pv_narrow_gaps_after
#define EARLIEST (-(1 << 30))
enum { LANES = 16 };
typedef int32_t moment;
typedef __m512i lanes;
typedef __mmask16 choice;

static inline const moment *durations_of(const pv_machine *machine) {
  return machine->narrow_durations;
}
PATH static inline lanes load(const moment *from) {
  return _mm512_loadu_si512(from);
}
PATH static inline void store(moment *to, lanes values) {
  _mm512_storeu_si512(to, values);
}
PATH static inline lanes spread(moment value) {
  return _mm512_set1_epi32(value);
}
PATH static inline lanes add(lanes a, lanes b) {
  return _mm512_add_epi32(a, b);
}
PATH static inline lanes subtract(lanes a, lanes b) {
  return _mm512_sub_epi32(a, b);
}
PATH static inline lanes greater(lanes a, lanes b) {
  return _mm512_max_epi32(a, b);
}
PATH static inline choice less(lanes a, lanes b) {
  return _mm512_cmplt_epi32_mask(a, b);
}
PATH static inline lanes choose(choice which, lanes yes, lanes no) {
  return _mm512_mask_mov_epi32(no, which, yes);
}
static inline uint64_t to_bits(choice which) {
  return which;
}
static inline choice from_bits(uint64_t bits) {
  return (choice)bits;
}

#define KIND pv_machine_avx512
#include "engine/scheduling/disjunctive/pair_rules.inc"
#include "engine/scheduling/disjunctive/set_rules.inc"

#endif
