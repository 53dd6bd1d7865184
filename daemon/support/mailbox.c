#include "daemon/support/mailbox.h"

static void deliver_all(uv_async_t *bell) {
  mailbox *box = bell->data;
  pthread_mutex_lock(&box->lock);
  message *letter = STAILQ_FIRST(&box->messages);
  STAILQ_INIT(&box->messages);
  pthread_mutex_unlock(&box->lock);
  while (letter) {
    message *next = STAILQ_NEXT(letter, link);
    letter->deliver(letter->context);
    letter = next;
  }
}

bool mailbox_open(mailbox *box, uv_loop_t *loop) {
  *box = (mailbox){.bell.data = box, .lock = PTHREAD_MUTEX_INITIALIZER};
  STAILQ_INIT(&box->messages);
  return uv_async_init(loop, &box->bell, deliver_all) == 0;
}

void mailbox_close(mailbox *box) {
  uv_close((uv_handle_t *)&box->bell, NULL);
}

void mailbox_post(mailbox *box, message *letter, void (*deliver)(void *context), void *context) {
  *letter = (message){.deliver = deliver, .context = context};
  pthread_mutex_lock(&box->lock);
  STAILQ_INSERT_TAIL(&box->messages, letter, link);
  pthread_mutex_unlock(&box->lock);
  uv_async_send(&box->bell);
}

bool mailbox_withdraw(mailbox *box, message *letter) {
  pthread_mutex_lock(&box->lock);
  message *found = STAILQ_FIRST(&box->messages);
  while (found && found != letter)
    found = STAILQ_NEXT(found, link);
  if (found)
    STAILQ_REMOVE(&box->messages, letter, message, link);
  pthread_mutex_unlock(&box->lock);
  return found != NULL;
}
