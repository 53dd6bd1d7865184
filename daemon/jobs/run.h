/* One solve on the pool. What each time slice finds reaches the loop as an update. The run pauses, and holds no thread,
 * while its reader is far behind in taking them, or while it waits for an order. All of these functions are for the
 * loop's thread. */
#ifndef PV_DAEMON_JOBS_RUN_H
#define PV_DAEMON_JOBS_RUN_H

#include "daemon/jobs/order.h"
#include "daemon/jobs/update.h"

typedef struct run run;
struct hub;

/* A run with a place in the queue and no problem yet, or NULL. It calls `notify` for each new update, and keeps orders
 * and a cancel for when it starts. The next step is run_start, run_abandon or run_discard. */
run *run_new(service *backend, account *owner, run_output output, void (*notify)(void *context), void *context);
/* Says that it was waiting for its client when the last daemon ended. */
void run_was_waiting(run *self);
/* Takes over the intake's problem. */
void run_take(run *self, intake *source);
/* Takes over a solver that has been resumed on that problem. */
void run_continue(run *self, pv_solver *solver, int64_t last_seq, size_t event_bytes);
const pv_model *run_model(const run *self);
/* Has its solver hear what that hub gathers, and search nothing itself. */
void run_become_hub(run *self, struct hub *gatherer);
void run_start(run *self);
/* Gives a hub's run a slice. */
void run_wake(run *self);
/* Its one update has no more than a state: cancelled if it is, or else failed with the error, or with NULL suspended.
 */
void run_abandon(run *self, const char *error);
void run_discard(run *self);

/* The oldest update that has not been popped, or NULL. */
const run_update *run_peek(const run *self);
/* Makes one update of the oldest few. */
void run_gather(run *self);
/* Frees that update. With the last, frees the run too and returns false. If the update could not be kept, `refusal`
 * says so to the order that it answers; otherwise that is NULL. */
bool run_pop(run *self, const pv_error *refusal);

/* Orders are taken in turn. Each is called back when the update with its effect is popped; one that the run did not
 * live to take is called back with the last update, and if the run has ended its error is left as it was. */
void run_order(run *self, order *given);

/* It ends promptly with its best result, even if it was paused. */
void run_cancel(run *self);
/* Cancels one that has been started or abandoned, and throws its updates away. Its owner is done with it. */
void run_forsake(run *self);
bool run_is_cancelled(const run *self);
/* Cancels the solves and suspends the jobs: a job's last update then leaves it unfinished. */
void run_stop_all(service *backend);

#endif
