/* The store in an SQLite file: its interface, and the thread that does all its work. */
#include "daemon/store/inbox.h"
#include "daemon/store/sqlite/folder.h"
#include "daemon/store/sqlite/group.h"
#include "daemon/store/sqlite/room.h"
#include "engine/support/clock.h"

#include <stdlib.h>
#include <string.h>

typedef struct sqlite_store {
  store interface;
  pthread_t thread;
  inbox submitted;
  group_server server;
} sqlite_store;

static void *work(void *context) {
  sqlite_store *self = context;
  struct message_queue taken = STAILQ_HEAD_INITIALIZER(taken);
  pthread_setname_np(pthread_self(), "store");
  while (inbox_take(&self->submitted, &taken, self->server.chores_at)) {
    if (!STAILQ_EMPTY(&taken))
      group_serve(&self->server, &taken);
    if (pv_now() >= self->server.chores_at)
      group_do_chores(&self->server);
  }
  return NULL;
}

static void submit(store *interface, store_request *request) {
  sqlite_store *self = (sqlite_store *)interface;
  request_make_way(request);
  request->message.context = request;
  inbox_put(&self->submitted, &request->message);
}

static void close_store(store *interface) {
  sqlite_store *self = (sqlite_store *)interface;
  inbox_close(&self->submitted);
  pthread_join(self->thread, NULL);
  folder_close(&self->server.db);
  free(self);
}

static bool start(sqlite_store *self, const char *folder, pv_error *error) {
  database *db = &self->server.db;
  if (!folder_open(db, folder, &current_schema, error))
    return false;
  self->interface.bytes = room_taken(db);
  self->interface.ended_jobs = database_integer(db, "SELECT ended_jobs FROM totals", NULL);
  int number = db->status == STORE_OK ? pthread_create(&self->thread, NULL, work, self) : -1;
  if (number == 0)
    return true;
  pv_refuse(error, 503, "cannot open the store in %s: %s", folder, number > 0 ? strerror(number) : db->cause);
  folder_close(db);
  return false;
}

store *store_open(mailbox *box, const store_settings *settings, pv_error *error) {
  sqlite_store *self = calloc(1, sizeof *self);
  if (!self) {
    pv_refuse(error, 503, "no memory for the store");
    return NULL;
  }
  self->interface.submit = submit;
  self->interface.close = close_store;
  inbox_open(&self->submitted);
  self->server.figures = &self->interface;
  self->server.limits = *settings;
  self->server.box = box;
  if (start(self, settings->folder, error))
    return &self->interface;
  free(self);
  return NULL;
}
