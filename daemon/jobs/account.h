/* Whose work it is: a name from the tokens, or the empty name in a daemon that has none. An owner lasts as long as the
 * service, and is the loop's but for its budget and its shares. */
#ifndef PV_DAEMON_JOBS_ACCOUNT_H
#define PV_DAEMON_JOBS_ACCOUNT_H

#include "daemon/jobs/pool.h"
#include "daemon/store/store.h"

typedef struct queue_count {
  int64_t length;  /* problems between their intake and their end */
  int64_t steered; /* those of them that may wait for a client */
  int64_t waiting; /* those that do, and leave their place in the queue to others */
} queue_count;

typedef struct account {
  owner_name name;
  pv_budget budget;
  pool_share solving, reading, exploring; /* of the workers, the reader and the spaces' workers */
  queue_count queue;
  int64_t spaces, requests;
  SLIST_ENTRY(account) link;
} account;

#endif
