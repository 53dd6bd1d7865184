/* The layout of a machine with a Boolean for each pair of operations, shared by its kernels.
 *
 * Every rule is written once, forwards in time. Direction 1 mirrors time: there an operation's head is its negated end,
 * and "before" means after. The parameters are the heads of direction 0, those of direction 1, then the Booleans. */
#ifndef PV_SCHEDULING_PAIRED_H
#define PV_SCHEDULING_PAIRED_H

#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/support/integers.h"

enum { PV_LANE_ROOM = 64, PV_WIDEST_VECTOR = 16 };

/* The two operations of a Boolean: if it holds, `first` is before `second`. */
typedef struct pv_pair {
  uint8_t first, second;
} pv_pair;

/* The data. A matrix of Booleans' sides follows the pairs. */
typedef struct pv_machine {
  int32_t count;
  int32_t width; /* the count, rounded up to whole vectors */
  int32_t pair_count;
  const pv_kind *kernel;        /* whose rules run now */
  const pv_kind *vector_kernel; /* whose rules run once times fit its lanes */
  int32_t narrow_durations[PV_LANE_ROOM];
  int64_t durations[PV_LANE_ROOM];
  pv_pair pairs[];
} pv_machine;

/* Of one operation, as a bit for each of the others. */
typedef struct pv_ordering {
  uint64_t after[2]; /* known to follow it, in each direction */
  uint64_t open;     /* not yet ordered with it */
} pv_ordering;

/* The state. The heads' minimums follow the orderings, as two rows of `width` lanes of the kernel's type. */
typedef struct pv_machine_state {
  uint8_t started;
  uint8_t stale; /* a bit for each direction whose rules have not seen the latest change */
  int8_t focus;  /* the operation that search put first against the last suggestion, plus 1; or 0 */
  pv_ordering orderings[];
} pv_machine_state;

static inline pv_var pv_head(const pv_propagator *self, int direction, uint64_t operation) {
  const pv_machine *machine = self->data;
  return self->parameters[(uint64_t)(direction ? machine->count : 0) + operation];
}

/* Pairs are stored in an even number, which keeps the matrix aligned. */
static inline int32_t *pv_order_matrix(const pv_machine *machine) {
  return (int32_t *)(machine->pairs + ((machine->pair_count + 1) & ~1));
}

/* That `first` is before `second`, in this direction. */
static inline pv_literal pv_before(const pv_machine *machine, int direction, uint64_t first, uint64_t second) {
  int32_t side = pv_order_matrix(machine)[first * (uint64_t)machine->count + second] ^ direction;
  return (pv_literal){side, -(side & 1)};
}

/* A lazy reason for the head of `operation`: it follows all of `predecessors`. */
static inline pv_reason pv_after_all(int direction, uint64_t operation, uint64_t predecessors) {
  return pv_later((int64_t)(predecessors << 7 | operation << 1 | (uint64_t)direction));
}

/* States that the operations lie in the window from `start` to `end`. */
void pv_because_within(pv_space *space, const pv_propagator *self, int direction, uint64_t operations, int64_t start,
                       int64_t end);
void pv_explain_machine(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed);
/* Whether no two operations can still overlap, given that every pair is ordered. */
bool pv_machine_is_entailed(const pv_space *space, const pv_propagator *self);
bool pv_suggest_order(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion);
void pv_hear_order(pv_space *space, pv_propagator *self, const pv_suggestion *suggestion, int alternative);

extern const pv_kind pv_machine_portable, pv_machine_avx2, pv_machine_avx512;

#endif
