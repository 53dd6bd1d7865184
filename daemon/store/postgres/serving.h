/* What the store's thread does: it runs transactions, does chores in between, and keeps its connection. */
#ifndef PV_DAEMON_STORE_POSTGRES_SERVING_H
#define PV_DAEMON_STORE_POSTGRES_SERVING_H

#include "daemon/store/postgres/operations.h"
#include "daemon/store/postgres/watch.h"

/* Times are by pv_now. */
typedef struct node_server {
  store_node node;
  database_watch watch;
  store *figures;
  store_settings limits;
  mailbox *box;
  int64_t timeline; /* that the tables are known to have followed */
  bool is_away;
  int64_t signs_of_life; /* the watch's, at the last try to connect */
  bool has_failed;       /* a request has, since the last NOTICE_ANYTHING */
  double chores_at, swept_at, measured_at;
  double quiet_until; /* no failure is logged before then */
} node_server;

/* It may be called again, and then begins afresh. Returns whether to commit. */
typedef bool transaction_body(node_server *self, void *work);

/* For a request. The status is that of the transaction. */
store_status serving_perform(node_server *self, transaction_kind kind, transaction_body *perform, void *work);
/* One short step. */
void serving_do_chores(node_server *self);
void serving_leave(node_server *self);

#endif
