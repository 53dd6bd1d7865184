/* Everything behind the routes: threads, memory, the store, the queue, the spaces and the plans. It is the loop's, but
 * for the mailbox, the pools and the budget, which any thread may use. */
#ifndef PV_DAEMON_JOBS_SERVICE_H
#define PV_DAEMON_JOBS_SERVICE_H

#include "daemon/jobs/account.h"
#include "daemon/jobs/blame.h"
#include "daemon/spaces/registry.h"
#include "daemon/store/sharing.h"
#include "daemon/support/flags.h"
#include "daemon/support/metrics.h"

typedef struct service {
  const flags *flags;
  uv_loop_t *loop;
  mailbox mailbox;
  pool workers;
  pool reader; /* parses large bodies, which cannot be done in slices */
  pv_budget budget;
  store *store;
  struct cluster_node *node; /* NULL unless the store is shared */
  int64_t errands;           /* requests to it that no client and no place in the queue waits for */
  queue_count queue;
  SLIST_HEAD(account_list, account) owners;
  bool is_shared; /* by several owners. Whoever changes it sets their budgets' limits again */
  space_registry spaces;
  LIST_HEAD(run_list, run) runs;
  struct {
    void *by_id; /* a tree */
    LIST_HEAD(audience_list, audience) all;
  } audiences;
  SLIST_HEAD(stalled_list, live_job) stalled;
  uv_timer_t retry; /* of those */
  struct {
    STAILQ_HEAD(revival_queue, revival) ready, deferred;
    int reading;      /* their problems, now */
    uv_timer_t retry; /* of the deferred */
  } revivals;
  struct {
    void *by_name; /* a tree of those in memory */
    LIST_HEAD(plan_list, live_plan) all;
    TAILQ_HEAD(plan_queue, live_plan) idle; /* that are loaded, from the one that has been idle longest */
    size_t idle_bytes;
  } plans;
  blame blame;
  metrics metrics;
  bool stopping;
} service;

/* Takes up the unfinished jobs and plans too. Logs why it fails. */
bool service_open(service *self, const flags *settings, uv_loop_t *loop);
/* Cancels every errand and solve, and suspends every job and plan; likewise any that starts later. */
void service_stop(service *self);
bool service_is_idle(const service *self);
/* Once every client's store request is back. It runs the loop until the service is idle, if it is not yet. */
void service_close(service *self);

/* The owner of that name, which is new if need be; NULL without memory. */
account *service_owner(service *self, const char *name);
/* How much of a limit one owner may take: --owner-share of it if there are several. */
int64_t service_allowance(const service *self, int64_t limit);

/* Adds to the daemon's counts and the owner's. */
void service_count(service *self, account *whose, queue_count change);
bool service_has_most_steered(const service *self, const account *whose);
bool service_is_full(const service *self, const account *whose);

#endif
