#include "daemon/store/inbox.h"

#include "engine/support/clock.h"

void inbox_open(inbox *self) {
  *self = (inbox){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
  STAILQ_INIT(&self->submitted);
}

void inbox_put(inbox *self, message *letter) {
  pthread_mutex_lock(&self->lock);
  STAILQ_INSERT_TAIL(&self->submitted, letter, link);
  pthread_mutex_unlock(&self->lock);
  pthread_cond_signal(&self->changed);
}

void inbox_close(inbox *self) {
  pthread_mutex_lock(&self->lock);
  self->is_closed = true;
  pthread_mutex_unlock(&self->lock);
  pthread_cond_signal(&self->changed);
}

bool inbox_take(inbox *self, struct message_queue *taken, double until) {
  struct timespec deadline = {(time_t)until, (long)((until - (double)(time_t)until) * 1e9)};
  pthread_mutex_lock(&self->lock);
  while (STAILQ_EMPTY(taken) && STAILQ_EMPTY(&self->submitted) && !self->is_closed && pv_now() < until)
    pthread_cond_clockwait(&self->changed, &self->lock, CLOCK_MONOTONIC, &deadline);
  STAILQ_CONCAT(taken, &self->submitted);
  bool goes_on = !self->is_closed || !STAILQ_EMPTY(taken);
  pthread_mutex_unlock(&self->lock);
  return goes_on;
}
