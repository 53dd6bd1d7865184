/* The store in an SQLite file: its interface, and the thread that does all its work. */
#include "daemon/store/sqlite/folder.h"
#include "daemon/store/sqlite/group.h"
#include "daemon/store/sqlite/room.h"
#include "engine/support/clock.h"

#include <stdlib.h>
#include <string.h>

typedef struct sqlite_store {
  store interface;
  pthread_t thread;
  pthread_mutex_t lock; /* of the next three */
  pthread_cond_t changed;
  struct message_queue submitted;
  bool is_closing;
  group_server server;
} sqlite_store;

/* Adds what has been submitted to `taken`. With nothing to serve, it waits for that or for the chores' time. Returns
 * false once the store is to close. */
static bool take_requests(sqlite_store *self, struct message_queue *taken) {
  double until = self->server.chores_at;
  struct timespec deadline = {(time_t)until, (long)((until - (double)(time_t)until) * 1e9)};
  pthread_mutex_lock(&self->lock);
  while (STAILQ_EMPTY(taken) && STAILQ_EMPTY(&self->submitted) && !self->is_closing && pv_now() < until)
    pthread_cond_clockwait(&self->changed, &self->lock, CLOCK_MONOTONIC, &deadline);
  STAILQ_CONCAT(taken, &self->submitted);
  bool goes_on = !self->is_closing || !STAILQ_EMPTY(taken);
  pthread_mutex_unlock(&self->lock);
  return goes_on;
}

static void *work(void *context) {
  sqlite_store *self = context;
  struct message_queue taken = STAILQ_HEAD_INITIALIZER(taken);
  pthread_setname_np(pthread_self(), "store");
  while (take_requests(self, &taken)) {
    if (!STAILQ_EMPTY(&taken))
      group_serve(&self->server, &taken);
    if (pv_now() >= self->server.chores_at)
      group_do_chores(&self->server);
  }
  return NULL;
}

/* An answer takes the place of these blobs, and only the loop may drop them. */
static void make_way_for_answer(store_request *request) {
  if (request->operation == STORE_CREATE || request->operation == STORE_APPEND || request->operation == STORE_REVISE ||
      request->operation == STORE_PLAN_APPEND)
    return;
  job_record name = {.id = request->job.id, .owner = request->job.owner};
  job_record_clear(&request->job);
  request->job = name;
  blob_drop(request->bytes);
  request->bytes = NULL;
}

static void submit(store *interface, store_request *request) {
  sqlite_store *self = (sqlite_store *)interface;
  make_way_for_answer(request);
  request->message.context = request;
  pthread_mutex_lock(&self->lock);
  STAILQ_INSERT_TAIL(&self->submitted, &request->message, link);
  pthread_mutex_unlock(&self->lock);
  pthread_cond_signal(&self->changed);
}

static void close_store(store *interface) {
  sqlite_store *self = (sqlite_store *)interface;
  pthread_mutex_lock(&self->lock);
  self->is_closing = true;
  pthread_mutex_unlock(&self->lock);
  pthread_cond_signal(&self->changed);
  pthread_join(self->thread, NULL);
  folder_close(&self->server.db);
  pthread_cond_destroy(&self->changed);
  pthread_mutex_destroy(&self->lock);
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
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
  STAILQ_INIT(&self->submitted);
  self->server.figures = &self->interface;
  self->server.limits = *settings;
  self->server.box = box;
  if (start(self, settings->folder, error))
    return &self->interface;
  free(self);
  return NULL;
}
