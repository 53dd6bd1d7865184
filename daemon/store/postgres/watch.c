#include "daemon/store/postgres/watch.h"

#include "daemon/store/postgres/operations.h"
#include "engine/support/clock.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { STEP_MILLISECONDS = 200, SECONDS_BETWEEN_QUESTIONS = 2, LOOKS_A_LEASE = 8 };

/* Saying it again does no harm, and shows that the server lives. */
static bool listen_for_notices(database_watch *self) {
  if (!self->db.connection && !session_connect(&self->db))
    return false;
  session_begin(&self->db, ONE_READ);
  session_run_once(&self->db, "LISTEN " NOTICE_CHANNEL);
  session_end(&self->db, true);
  if (self->db.status != STORE_OK)
    session_disconnect(&self->db);
  return self->db.status == STORE_OK;
}

static void pass_on(database_watch *self) {
  for (PGnotify *raw = NULL; (raw = PQnotifies(self->db.connection)); PQfreemem(raw)) {
    notice heard;
    if (notice_read(raw->extra, &self->node, &heard))
      tray_put(self->tray, &heard);
  }
}

static void stand_in(database_watch *self) {
  session_begin(&self->db, ONE_READ);
  node_prolong(&self->db, &self->node, self->lease_milliseconds);
  session_end(&self->db, true);
}

static void *work(void *context) {
  database_watch *self = context;
  pthread_setname_np(pthread_self(), "notices");
  double patience = (double)self->lease_milliseconds / 1000 / LOOKS_A_LEASE, stood_in_at = 0;
  for (double asked_at = pv_now();;) {
    double busy_since = self->busy_since;
    if (busy_since > 0 && pv_now() >= fmax(busy_since, stood_in_at) + patience) {
      stood_in_at = pv_now();
      stand_in(self);
    }
    pass_on(self);
    struct pollfd ready[] = {{.fd = self->bell, .events = POLLIN},
                             {.fd = PQsocket(self->db.connection), .events = POLLIN}};
    poll(ready, 2, (int)fmin(ceil(patience * 1000) + 1, STEP_MILLISECONDS));
    if (ready[0].revents)
      return NULL;
    if (ready[1].revents && !PQconsumeInput(self->db.connection))
      session_disconnect(&self->db);
    bool was_deaf = !self->db.connection;
    if (pv_now() < asked_at + (was_deaf || self->is_anxious ? STEP_MILLISECONDS / 1000.0 : SECONDS_BETWEEN_QUESTIONS))
      continue;
    asked_at = pv_now();
    if (!listen_for_notices(self))
      continue;
    self->signs_of_life++;
    if (was_deaf)
      tray_put(self->tray, &(notice){.kind = NOTICE_ANYTHING});
  }
}

bool watch_start(database_watch *self, const database_address *address, const job_id *node, notice_tray *tray) {
  self->db.address = address;
  self->db.stall_seconds = 1;
  self->node = *node;
  self->tray = tray;
  if (!listen_for_notices(self))
    return false;
  self->bell = eventfd(0, EFD_CLOEXEC);
  int number = self->bell < 0 ? errno : pthread_create(&self->thread, NULL, work, self);
  if (number == 0)
    return true;
  session_fail(&self->db, STORE_UNAVAILABLE, strerror(number));
  session_disconnect(&self->db);
  if (self->bell >= 0)
    close(self->bell);
  return false;
}

void watch_stop(database_watch *self) {
  eventfd_write(self->bell, 1);
  pthread_join(self->thread, NULL);
  close(self->bell);
  session_disconnect(&self->db);
}
