/* A thread with a connection of its own, which listens for notices. It is also the one that waits for a database that
 * is away, so that the store's thread is free to refuse requests at once. */
#ifndef PV_DAEMON_STORE_POSTGRES_WATCH_H
#define PV_DAEMON_STORE_POSTGRES_WATCH_H

#include "daemon/store/postgres/notices.h"
#include "daemon/store/postgres/session.h"

typedef struct database_watch {
  session db;
  job_id node;
  notice_tray *tray;
  pthread_t thread;
  int bell;                          /* an eventfd that stops it */
  atomic_bool is_anxious;            /* has it ask several times a second whether the server lives */
  atomic_int_fast64_t signs_of_life; /* how often the server has said so */
  /* While the store's thread is in a long transaction and cannot renew the node's leases, this one prolongs them. */
  int64_t lease_milliseconds;
  _Atomic double busy_since; /* by pv_now, or 0 */
} database_watch;

/* Once it has returned true, no notice is missed without a NOTICE_ANYTHING. If not, the session has the cause. */
bool watch_start(database_watch *self, const database_address *address, const job_id *node, notice_tray *tray);
void watch_stop(database_watch *self);

#endif
