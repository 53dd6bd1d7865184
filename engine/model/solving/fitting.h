/* Serial placement under general constraints: the list decoder minds the resources, and propagation the rest. */
#ifndef PV_SOLVING_FITTING_H
#define PV_SOLVING_FITTING_H

#include "engine/model/lists/decoder.h"
#include "engine/model/lowering/schedule.h"

typedef enum { PV_FITTING, PV_FITTED, PV_UNFITTED } pv_fitting_state;

/* What a pass has come to think of one task. */
typedef struct pv_candidate {
  int64_t turn;     /* the time at which it is wanted; tasks are placed in that order */
  int64_t hold;     /* it starts no earlier */
  int32_t option;   /* the one to try first */
  int32_t blockers; /* predecessors that are not placed */
  int32_t misses;   /* how often it has come too late. After one it no longer lets others go first */
  int32_t delays;   /* how often it has given up its turn for a later start */
  bool is_placed;
} pv_candidate;

typedef struct pv_fitting {
  const pv_workload *load;
  const pv_schedule *schedule;
  pv_space *space;
  pv_memory *memory;
  pv_decoder decoder; /* its slots are the result */
  pv_candidate *tasks;
  pv_heap ready;     /* by turn; an entry may be out of date */
  pv_keyed *sorted;  /* the tasks by their starts in the guide */
  int32_t unaligned; /* how many of those the space has yet to see */
  PV_VECTOR(int32_t) promoted;
  int64_t tries; /* that are left */
} pv_fitting;

static inline pv_literal pv_option_literal(const pv_task_variables *task, const pv_alternative *option) {
  return option->mode == PV_ABSENT ? pv_not(task->present) : task->modes[option->mode];
}

/* The space holds the schedule of a relaxed model, does not learn, and is stable at its root. All work is counted
 * there. It never pauses in the middle of a task. */
void pv_open_fitting(pv_fitting *fitting, const pv_workload *load, const pv_schedule *schedule, pv_space *space,
                     pv_memory *memory);
/* Begins a pass that keeps close to the guide's order and options. The guide need not be valid. */
void pv_begin_fitting(pv_fitting *fitting, const pv_booking *guide);
/* Goes on until the pass ends, which leaves the space at its root, or the space's work reaches the limit. A fitted
 * schedule is one that propagation does not refute, so it still has to be checked. */
pv_fitting_state pv_fit(pv_fitting *fitting, int64_t work_limit);

#endif
