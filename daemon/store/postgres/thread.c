/* The store in a PostgreSQL database: its interface, and the thread that serves it. */
#include "daemon/store/inbox.h"
#include "daemon/store/postgres/answering.h"
#include "daemon/store/postgres/sweeping.h"
#include "daemon/store/postgres/tables.h"
#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* While requests pile up, a renewal goes ahead of them so often, or a node would lose its work for being busy. */
enum { HURRIES_A_LEASE = 8 };

typedef struct postgres_store {
  store interface;
  pthread_t thread;
  inbox submitted;
  database_address address;
  notice_tray *tray;
  node_server server;
} postgres_store;

static void *work(void *context) {
  postgres_store *self = context;
  struct message_queue taken = STAILQ_HEAD_INITIALIZER(taken);
  pthread_setname_np(pthread_self(), "store");
  double patience = (double)self->server.node.lease_milliseconds / 1000 / HURRIES_A_LEASE, hurry_at = INFINITY;
  while (inbox_take(&self->submitted, &taken, self->server.chores_at)) {
    double now = pv_now();
    if (now >= hurry_at)
      answering_hurry_renewal(&taken);
    if (now >= hurry_at || isinf(hurry_at))
      hurry_at = now + patience;
    if (!STAILQ_EMPTY(&taken))
      answering_next(&self->server, &taken);
    if (STAILQ_EMPTY(&taken))
      hurry_at = INFINITY;
    if (pv_now() >= self->server.chores_at)
      serving_do_chores(&self->server);
  }
  serving_leave(&self->server);
  return NULL;
}

static void submit(store *interface, store_request *request) {
  inbox_put(&((postgres_store *)interface)->submitted, answering_accept(request));
}

static void share(store *interface, sharing_request *request) {
  inbox_put(&((postgres_store *)interface)->submitted, answering_accept_shared(request));
}

static void release(postgres_store *self) {
  session_disconnect(&self->server.node.db);
  if (self->tray)
    tray_close(self->tray);
  address_clear(&self->address);
  free(self);
}

static void close_store(store *interface) {
  postgres_store *self = (postgres_store *)interface;
  inbox_close(&self->submitted);
  pthread_join(self->thread, NULL);
  watch_stop(&self->server.watch);
  release(self);
}

/* Why it cannot, or NULL. */
static const char *start(postgres_store *self) {
  node_server *server = &self->server;
  session *db = &server->node.db;
  if (!session_connect(db))
    return db->cause;
  session_begin(db, WRITING);
  tables_prepare(db);
  tables_follow_timeline(db);
  server->timeline = db->timeline;
  self->interface.ended_jobs = sweeping_count_ended(db);
  self->interface.bytes = sweeping_measure(db);
  node_show_life(&server->node);
  session_end(db, true);
  if (db->status != STORE_OK)
    return db->cause;
  server->watch.lease_milliseconds = server->node.lease_milliseconds;
  if (!watch_start(&server->watch, &self->address, &server->node.id, self->tray))
    return server->watch.db.cause;
  int number = pthread_create(&self->thread, NULL, work, self);
  if (number == 0)
    return NULL;
  watch_stop(&server->watch);
  return strerror(number);
}

store *store_open_shared(mailbox *box, const store_settings *settings, const sharing_settings *sharing,
                         pv_error *error) {
  postgres_store *self = calloc(1, sizeof *self);
  if (!self) {
    pv_refuse(error, 503, "no memory for the store");
    return NULL;
  }
  self->interface.submit = submit;
  self->interface.share = share;
  self->interface.close = close_store;
  inbox_open(&self->submitted);
  self->server.figures = &self->interface;
  self->server.limits = *settings;
  self->server.box = box;
  self->server.node =
      (store_node){.db = {.address = &self->address, .stall_seconds = fmin(fmax(sharing->lease_seconds / 2, 0.5), 30)},
                   .id = sharing->node,
                   .workers = sharing->workers,
                   .lease_milliseconds = (int64_t)(sharing->lease_seconds * 1000)};
  if (address_read(&self->address, sharing->url, error)) {
    self->tray = tray_open(box, sharing);
    const char *cause = self->tray ? start(self) : "out of memory";
    if (!cause)
      return &self->interface;
    pv_refuse(error, 503, "cannot open the store in PostgreSQL: %s", cause);
  }
  release(self);
  return NULL;
}
