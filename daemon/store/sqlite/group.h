/* What the store's thread does: it serves requests a group to a transaction, and does chores in between. */
#ifndef PV_DAEMON_STORE_SQLITE_GROUP_H
#define PV_DAEMON_STORE_SQLITE_GROUP_H

#include "daemon/store/sqlite/operations.h"

enum { GROUP_CAPACITY = 4096 };

typedef struct served_request {
  store_request *request;
  answer answer;
} served_request;

typedef struct group_server {
  database db;
  store *figures;
  store_settings limits;
  mailbox *box;
  double chores_at; /* when they are next due, by pv_now */
  bool has_backlog; /* of jobs to expire or delete */
  bool is_shrinking;
  double quiet_until; /* no failure is logged before then */
  int32_t count;
  served_request members[GROUP_CAPACITY];
} group_server;

/* Serves the first of the requests, and as many more as make a group, and posts them back. Each is the context of its
 * message. */
void group_serve(group_server *self, struct message_queue *requests);
/* One short step. */
void group_do_chores(group_server *self);

#endif
