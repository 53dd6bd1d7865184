/* How requests reach a store's thread. */
#ifndef PV_DAEMON_STORE_INBOX_H
#define PV_DAEMON_STORE_INBOX_H

#include "daemon/support/mailbox.h"

typedef struct inbox {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  struct message_queue submitted;
  bool is_closed;
} inbox;

void inbox_open(inbox *self);
void inbox_put(inbox *self, message *letter);
void inbox_close(inbox *self);
/* Adds what has been put in to `taken`. While that is empty, it waits, at most until that time of pv_now. Returns false
 * once it is closed and there is nothing left. */
bool inbox_take(inbox *self, struct message_queue *taken, double until);

#endif
