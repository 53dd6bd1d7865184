/* Propagators as the kernel holds them, and the queues in which they wait. */
#ifndef PV_KERNEL_SCHEDULER_H
#define PV_KERNEL_SCHEDULER_H

#include "engine/kernel/trail.h"
#include "engine/support/pool.h"

#include <proviso/propagator.h>

#include <stdatomic.h>

/* The execution states of the papers. */
typedef enum { PV_IS_SLEEPING, PV_IS_RUNNING, PV_IS_RUNNABLE, PV_IS_ENTAILED, PV_IS_FAILED } pv_execution_state;

typedef struct pv_record {
  pv_propagator self; /* first, so that either's address gives the other */
  const pv_kind *kind;
  int32_t id;
  int32_t capacity; /* for parameters */
  int32_t state_size;
  int32_t change_count;
  int32_t *changes; /* `capacity` positions gathering, as many given to this run, then a flag for each parameter */
  int32_t given_count;
  bool unified; /* for pv_was_unified */
  int64_t saved_epoch;
  pv_reason context; /* the stated facts under which it was spawned */
} pv_record;

enum {
  PV_SLOT_IDEMPOTENT = 1,
  PV_SLOT_TRACKS = 2,
  PV_SLOT_NOTICES = 4,
  PV_SLOT_SPAWNED = 8,
  PV_SLOT_AGAIN = 16,
  PV_SLOT_FOLLOWS = 32, /* a parameter's system has `reach` */
  PV_SLOT_DECIDES = 64  /* while it waits, a space is no solution */
};

/* What waking a propagator reads, packed closely. */
typedef struct pv_slot {
  uint8_t state, cost, flags;
  int32_t next; /* in its queue */
  pv_record *record;
} pv_slot;

typedef struct pv_subscriber {
  int32_t propagator;
  int32_t parameter; /* twice its position, plus 1 if the event is on its minimum */
} pv_subscriber;

enum { PV_COSTS = PV_COST_HIGH + 1 };

typedef struct pv_queues {
  int32_t first[PV_COSTS], last[PV_COSTS];
  unsigned occupied; /* a bit for each */
} pv_queues;

/* What ends propagation early. Past `pause` it returns where it can go on later; the other two stop it anywhere. */
typedef struct pv_limits {
  const atomic_bool *cancelled;
  double deadline, pause;
} pv_limits;

typedef struct pv_scheduler {
  PV_VECTOR(pv_slot) slots;
  PV_VECTOR(pv_subscriber) subscribers;
  PV_VECTOR(int32_t) suggesters;
  pv_region records, scratch;
  pv_queues queues;
  int32_t alive;   /* propagators not entailed */
  int32_t running; /* or PV_NOBODY */
  int32_t floor;   /* no earlier propagator is woken: in a local space, only its own are */
  int32_t only;    /* while a reason is replayed, 1 + the one propagator of the root that is woken; else 0 */
  int32_t local_depth;
  bool has_context;
  pv_reason context; /* of what the running propagator posts */
  pv_limits limits;
  int64_t work, next_poll;         /* in steps of roughly equal cost, which do not depend on the clock */
  int64_t runs, runs_at_rest;      /* the second as it was when this propagation began */
  int64_t creep_start, creep_span; /* look for a cycle once the trail has grown this far; the span is 0 at rest */
} pv_scheduler;

void pv_enqueue(pv_space *space, int32_t propagator);
/* Moves the last propagator of a queue to its front. `before` is the one that was last until it came, if any. */
void pv_jump_queue(pv_space *space, pv_cost cost, int32_t before);
/* Wakes a list of subscribers for a change that `owner` made. */
void pv_wake(pv_space *space, pv_list subscribers, int32_t owner);
/* As pv_subscribe, to a variable that stands for that parameter. */
void pv_subscribe_to(pv_space *space, pv_propagator *self, int32_t parameter, pv_var x, int events);
void pv_note_change(pv_record *record, int32_t parameter);
/* Makes the changes gathered so far the ones that pv_changed gives. */
void pv_take_changes(pv_record *record);
/* Puts every runnable propagator back to sleep. */
void pv_clear_queues(pv_space *space);
/* Prepares for a callback that may change the propagator's state. */
void pv_save_state(pv_space *space, pv_record *record);

/* Like pv_space_propagate, for callers that are already inside a pv_memory_try. */
pv_space_status pv_propagate(pv_space *space);
/* Whether a limit has been reached. It looks at the clock only now and then. */
bool pv_is_due(pv_space *space);

/* Whether this propagation has run its propagators so often that bounds may be chasing each other round a cycle. A rule
 * that search can do without should then rest: once search has ordered the tasks, the cycle is one of differences. */
static inline bool pv_is_creeping(const pv_scheduler *scheduler) {
  enum { LEAST_RUNS = 2048, RUNS_FOR_EACH = 16 };
  return scheduler->runs - scheduler->runs_at_rest > LEAST_RUNS + RUNS_FOR_EACH * (int64_t)scheduler->slots.count;
}

void pv_undo_subscription(pv_space *space, const pv_undo *undo);
void pv_undo_parameter(pv_space *space, const pv_undo *undo);
/* Drops the propagators from `count` on. */
void pv_scheduler_truncate(pv_space *space, int32_t count);
void pv_scheduler_detach(pv_space *copy, const pv_space *original);

#endif
