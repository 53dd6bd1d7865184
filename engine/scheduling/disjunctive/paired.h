/* The layout of a machine with a Boolean for each pair of operations, shared by its kernels.
 *
 * Every rule is written once, forwards in time. Direction 1 mirrors time: there an operation's head is its negated end,
 * and "before" means after. The parameters are the heads of direction 0, those of direction 1, the presences, then the
 * Booleans. */
#ifndef PV_SCHEDULING_PAIRED_H
#define PV_SCHEDULING_PAIRED_H

#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/scheduling/disjunctive/resting.h"
#include "engine/support/integers.h"

enum { PV_LANE_ROOM = 64, PV_WIDEST_VECTOR = 16 };

/* The two operations of a Boolean: if it holds, `first` is before `second`. */
typedef struct pv_pair {
  uint8_t first, second;
  bool complementary; /* if it does not hold, `second` is before `first` */
} pv_pair;

/* The data. The sides of the orders' Booleans follow it, as a matrix for each direction; then the gaps, likewise but in
 * rows of `width`, first in 64 bits and then in 32; then the pairs. */
typedef struct pv_machine {
  int32_t count;
  int32_t width;                /* the count, rounded up to whole vectors */
  int32_t gaps_at, pairs_at;    /* in bytes; `gaps_at` is 0 if there are none */
  const pv_kind *kernel;        /* whose rules run now */
  const pv_kind *vector_kernel; /* whose rules run once times fit its lanes */
  int32_t narrow_durations[PV_LANE_ROOM];
  int64_t durations[PV_LANE_ROOM];
  int32_t sides[];
} pv_machine;

/* Of one operation, as a bit for each of the others. */
typedef struct pv_ordering {
  uint64_t after[2]; /* known to follow it, in each direction */
  uint64_t open[2];  /* that may or may not follow it */
} pv_ordering;

/* The state. The heads' minimums follow the orderings, as two rows of `width` lanes of the kernel's type. */
typedef struct pv_machine_state {
  uint8_t started;
  uint8_t stale; /* a bit for each direction whose rules have not seen the latest change */
  int8_t focus;  /* the operation that search put first against the last suggestion, plus 1; or 0 */
  uint64_t present, absent;
  pv_ordering orderings[];
} pv_machine_state;

static inline pv_var pv_head(const pv_propagator *self, int direction, uint64_t operation) {
  const pv_machine *machine = self->data;
  return self->parameters[(uint64_t)(direction ? machine->count : 0) + operation];
}

static inline pv_literal pv_presence(const pv_propagator *self, uint64_t operation) {
  const pv_machine *machine = self->data;
  return pv_is_true(self->parameters[2 * (uint64_t)machine->count + operation]);
}

static inline pv_pair *pv_pairs(const pv_machine *machine) {
  return (pv_pair *)((char *)machine + machine->pairs_at);
}

static inline uint64_t pv_row(const pv_machine *machine, int direction, uint64_t operation) {
  return (uint64_t)(direction ? machine->count : 0) + operation;
}

/* From an operation to each that may follow it. The machine has gaps. */
static inline int64_t *pv_gaps_after(const pv_machine *machine, int direction, uint64_t operation) {
  return (int64_t *)((char *)machine + machine->gaps_at) +
         pv_row(machine, direction, operation) * (uint64_t)machine->width;
}

static inline int32_t *pv_narrow_gaps_after(const pv_machine *machine, int direction, uint64_t operation) {
  return (int32_t *)pv_gaps_after(machine, 1, (uint64_t)machine->count) +
         pv_row(machine, direction, operation) * (uint64_t)machine->width;
}

/* How long after the head of `first` comes that of `second`, at the least, if they are in that order. */
static inline int64_t pv_distance(const pv_machine *machine, int direction, uint64_t first, uint64_t second) {
  return machine->durations[first] + (machine->gaps_at ? pv_gaps_after(machine, direction, first)[second] : 0);
}

/* That `first` is before `second`, in this direction. */
static inline pv_literal pv_before(const pv_machine *machine, int direction, uint64_t first, uint64_t second) {
  int32_t side = machine->sides[pv_row(machine, direction, first) * (uint64_t)machine->count + second];
  return (pv_literal){side, -(side & 1)};
}

/* A lazy reason for the head of `operation`: it follows all of `predecessors`. */
static inline pv_reason pv_after_all(int direction, uint64_t operation, uint64_t predecessors) {
  return pv_later((int64_t)(predecessors << 7 | operation << 1 | (uint64_t)direction));
}

/* States that the operations are present, and lie in the window from `start` to `end`. */
void pv_because_within(pv_space *space, const pv_propagator *self, int direction, uint64_t operations, int64_t start,
                       int64_t end);
void pv_explain_machine(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed);
/* Whether no two operations can still overlap, given that every pair is ordered. */
bool pv_machine_is_entailed(const pv_space *space, const pv_propagator *self);
bool pv_suggest_order(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion);
void pv_hear_order(pv_space *space, pv_propagator *self, const pv_suggestion *suggestion, int alternative);

extern const pv_kind pv_machine_portable, pv_machine_avx2, pv_machine_avx512;

#endif
