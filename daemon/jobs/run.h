/* One solve on the pool. What each time slice finds reaches the loop as an update, already JSON. The run pauses, and
 * holds no thread, while its owner is far behind in taking them, or while it waits for an order. All of these
 * functions are for the loop's thread. */
#ifndef PV_DAEMON_JOBS_RUN_H
#define PV_DAEMON_JOBS_RUN_H

#include "daemon/jobs/order.h"

typedef struct run run;

/* What the owner wants in its updates. */
typedef enum {
  RUN_EVENTS = 1,
  RUN_RESULT = 2, /* in the last */
  RUN_STORED = 4  /* both, and results in each; the events count against the job's memory */
} run_output;

/* A blob is NULL where it was not asked for, or if the run failed for lack of memory. */
typedef struct run_update {
  job_state state; /* the last update is the one in which it has ended */
  int64_t last_seq;
  blob *events, *result, *summary;
  const char *error; /* with JOB_FAILED */
} run_update;

/* Takes over the intake's problem and its place in the queue, or returns NULL without memory. Once started, it calls
 * `notify` for each new update. */
run *run_new(intake *source, run_output output, void (*notify)(void *context), void *context);
/* `label` names it in the log. */
void run_start(run *self, const char *label);
/* Frees one that was never started. */
void run_discard(run *self);

/* The oldest update that has not been popped, or NULL. */
const run_update *run_peek(const run *self);
/* Frees that update. With the last, frees the run too and returns false. */
bool run_pop(run *self);

/* Orders are taken in turn. Each is called back when the update with its effect is popped; one that the run did not
 * live to take is called back with the last update, and its error is left as it was. */
void run_order(run *self, order *given);

/* It ends promptly with its best result, even if it was paused. */
void run_cancel(run *self);
void run_cancel_all(service *owner);

#endif
