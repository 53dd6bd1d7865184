/* The paired machine on AVX2: eight 32-bit lanes. */
#include "engine/scheduling/disjunctive/paired.h"

#ifdef __x86_64__

#include <immintrin.h>

#define PATH __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define GAPS_AFTER pv_narrow_gaps_after
#define EARLIEST (-(1 << 30))
enum { LANES = 8 };
typedef int32_t moment;
typedef __m256i lanes;
typedef __m256i choice; /* in each lane's top bit */

static inline const moment *durations_of(const pv_machine *machine) {
  return machine->narrow_durations;
}
PATH static inline lanes load(const moment *from) {
  return _mm256_loadu_si256((const __m256i_u *)from);
}
PATH static inline void store(moment *to, lanes values) {
  _mm256_storeu_si256((__m256i_u *)to, values);
}
PATH static inline lanes spread(moment value) {
  return _mm256_set1_epi32(value);
}
PATH static inline lanes add(lanes a, lanes b) {
  return _mm256_add_epi32(a, b);
}
PATH static inline lanes subtract(lanes a, lanes b) {
  return _mm256_sub_epi32(a, b);
}
PATH static inline lanes greater(lanes a, lanes b) {
  return _mm256_max_epi32(a, b);
}
PATH static inline choice less(lanes a, lanes b) {
  return _mm256_cmpgt_epi32(b, a);
}
PATH static inline lanes choose(choice which, lanes yes, lanes no) {
  return _mm256_castps_si256(
      _mm256_blendv_ps(_mm256_castsi256_ps(no), _mm256_castsi256_ps(yes), _mm256_castsi256_ps(which)));
}
PATH static inline uint64_t to_bits(choice which) {
  return (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(which));
}
PATH static inline choice from_bits(uint64_t bits) {
  return _mm256_sllv_epi32(spread((uint8_t)bits), _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24));
}

#define KIND pv_machine_avx2
#include "engine/scheduling/disjunctive/pair_rules.inc"
#include "engine/scheduling/disjunctive/set_rules.inc"

#endif
