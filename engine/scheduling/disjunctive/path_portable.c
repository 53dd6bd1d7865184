/* The paired machine on any processor and for any horizon: one 64-bit lane at a time. */
#include "engine/scheduling/disjunctive/paired.h"

#define PATH
#define GAPS_AFTER pv_gaps_after
#define EARLIEST (-2 * PV_MAX_VALUE)
enum { LANES = 1 };
typedef int64_t moment;
typedef int64_t lanes;
typedef bool choice;

static inline const moment *durations_of(const pv_machine *machine) {
  return machine->durations;
}
static inline lanes load(const moment *from) {
  return *from;
}
static inline void store(moment *to, lanes values) {
  *to = values;
}
static inline lanes spread(moment value) {
  return value;
}
static inline lanes add(lanes a, lanes b) {
  return a + b;
}
static inline lanes subtract(lanes a, lanes b) {
  return a - b;
}
static inline lanes greater(lanes a, lanes b) {
  return pv_most(a, b);
}
static inline choice less(lanes a, lanes b) {
  return a < b;
}
static inline lanes choose(choice which, lanes yes, lanes no) {
  return no ^ ((yes ^ no) & -(int64_t)which);
}
static inline uint64_t to_bits(choice which) {
  return which;
}
static inline choice from_bits(uint64_t bits) {
  return bits & 1;
}

#define KIND pv_machine_portable
#include "engine/scheduling/disjunctive/pair_rules.inc"
#include "engine/scheduling/disjunctive/set_rules.inc"
