/* How other threads reach the loop: they post a message, and the loop's thread calls it, in the order of posting. */
#ifndef PV_DAEMON_SUPPORT_MAILBOX_H
#define PV_DAEMON_SUPPORT_MAILBOX_H

#include <pthread.h>
#include <stdbool.h>
#include <sys/queue.h>
#include <uv.h>

/* It is part of what it is about, so that posting cannot fail. */
typedef struct message {
  void (*deliver)(void *context);
  void *context;
  STAILQ_ENTRY(message) link;
} message;

typedef struct mailbox {
  uv_async_t bell;
  pthread_mutex_t lock;
  STAILQ_HEAD(message_queue, message) messages;
} mailbox;

bool mailbox_open(mailbox *box, uv_loop_t *loop);
/* Once no thread can post any more. */
void mailbox_close(mailbox *box);

/* From any thread. Delivery is never inside this call. */
void mailbox_post(mailbox *box, message *letter, void (*deliver)(void *context), void *context);
/* On the loop: takes back a message that was posted. Returns false if its delivery is about to happen, or has. */
bool mailbox_withdraw(mailbox *box, message *letter);

#endif
