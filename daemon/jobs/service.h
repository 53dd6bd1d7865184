/* Everything behind the routes: threads, memory, the store, the queue and the spaces. It is the loop's, but for the
 * mailbox, the pools and the budget, which any thread may use. */
#ifndef PV_DAEMON_JOBS_SERVICE_H
#define PV_DAEMON_JOBS_SERVICE_H

#include "daemon/jobs/pool.h"
#include "daemon/spaces/registry.h"
#include "daemon/store/store.h"
#include "daemon/support/flags.h"

typedef struct service {
  const flags *flags;
  mailbox mailbox;
  pool workers;
  pool reader; /* parses large bodies, which cannot be done in slices */
  pv_budget budget;
  store *store;
  int64_t queue_length; /* problems between their intake and their end */
  int64_t steered;      /* those of them that may wait for a client */
  int64_t waiting;      /* those that do, and leave their place in the queue to others */
  space_registry spaces;
  LIST_HEAD(run_list, run) runs;
  void *live_jobs; /* a tree, by id */
  bool stopping;
} service;

bool service_open(service *self, const flags *settings, uv_loop_t *loop);
/* Cancels every errand and run, and any run that starts later. */
void service_stop(service *self);
/* Once the queue is empty and every store request is back. */
void service_close(service *self);

static inline bool service_is_full(const service *self) {
  return self->queue_length - self->waiting >= self->flags->max_queue;
}

#endif
