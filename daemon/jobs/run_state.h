/* A run's insides, which its two sides share: run.c on the loop, and slices.c on the workers. */
#ifndef PV_DAEMON_JOBS_RUN_STATE_H
#define PV_DAEMON_JOBS_RUN_STATE_H

#include "daemon/jobs/crew.h"
#include "daemon/jobs/run.h"

/* Bytes of events at which an update takes no more. */
enum { FULL_BATCH = 256 << 10 };

typedef struct parcel {
  run_update update;
  run *sender;
  bool answers_order; /* the first in the queue */
  message message;
  STAILQ_ENTRY(parcel) link;
} parcel;

struct run {
  /* Constant once it has started. */
  service *service;
  account *owner;
  bool is_steered;
  struct hub *hub; /* or NULL */
  size_t window;   /* bytes of events that may wait for the reader before it pauses */
  /* The loop's. */
  void (*notify)(void *context);
  void *context;
  STAILQ_HEAD(parcel_queue, parcel) arrived;
  STAILQ_HEAD(order_queue, order) orders;
  bool is_started, counts_as_waiting;
  LIST_ENTRY(run) link;
  /* The worker's. */
  problem *problem;
  pv_solver *solver;
  crew *crew;
  dialogue dialogue;
  update_writer writer;
  bool is_starved;      /* its hub has nothing for it */
  bool has_taken_order; /* and not said so yet */
  bool is_yet_to_ask;   /* its client last saw it waiting, before a restart, so a decision is not too early */
  double until;
  double parked_at; /* or 0 */
  double probation; /* seconds of work that a resumed run has to survive yet */
  size_t event_bytes;
  char error[sizeof((pv_error *)0)->detail];
  parcel last; /* so that ending needs no memory */
  /* Shared. */
  lane lane;
  order *_Atomic next_order;
  atomic_size_t unread;
  atomic_bool cancelled, suspended;
  atomic_int holders;
};

/* The run's lane. */
lane_outcome run_work(void *context, double until);
/* From any thread: sends the update that is being written, in that parcel. */
void run_send(run *self, parcel *sent);
/* Makes the update that is being written a failure. */
void run_note_failure(run *self, const char *error);
void run_let_go(run *self);

#endif
