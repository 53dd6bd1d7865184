#include "daemon/store/postgres/serving.h"

#include "daemon/store/postgres/sweeping.h"
#include "daemon/store/postgres/tables.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"

#include <math.h>

enum { MOST_TRIES = 4, SECONDS_BETWEEN_CHORES = 1, SECONDS_BETWEEN_MEASURES = 5, SECONDS_BETWEEN_COMPLAINTS = 10 };

/* Between looks at whether the database is back, and between an end and the expiry that it causes. */
static const double moment = 0.05;

static void announce_anything(node_server *self) {
  self->has_failed = false;
  tray_put(self->watch.tray, &(notice){.kind = NOTICE_ANYTHING});
}

static void go_away(node_server *self) {
  if (!self->is_away)
    log_event(LOG_ERROR, "store_lost", NULL, "the database is away: %s", self->node.db.cause);
  self->is_away = true;
  self->watch.is_anxious = true;
  self->signs_of_life = self->watch.signs_of_life;
  self->chores_at = 0;
}

static double half_a_lease(const node_server *self) {
  return (double)self->node.lease_milliseconds / 2000;
}

/* After being cut off or held up, as other nodes may have been too. */
static void grow_lenient(node_server *self) {
  self->node.lenient_until = pv_now() + half_a_lease(self);
}

static bool reach_database(node_server *self) {
  if (self->node.db.connection)
    return true;
  if (self->is_away && self->signs_of_life == self->watch.signs_of_life)
    return false;
  if (!session_connect(&self->node.db)) {
    go_away(self);
    return false;
  }
  grow_lenient(self);
  if (self->is_away) {
    log_event(LOG_INFO, "store_back", NULL, "the database is back");
    self->is_away = false;
    self->watch.is_anxious = false;
    announce_anything(self);
  }
  return true;
}

static void complain(node_server *self) {
  const session *db = &self->node.db;
  if (pv_now() < self->quiet_until)
    return;
  self->quiet_until = pv_now() + SECONDS_BETWEEN_COMPLAINTS;
  if (db->status == STORE_FULL)
    log_event(LOG_ERROR, "store_full", NULL, "the store has no room: %s", db->cause);
  else
    log_event(LOG_ERROR, "store_failed", NULL, "the store failed: %s", db->cause);
}

static bool follow_timeline(node_server *self) {
  session *db = &self->node.db;
  if (self->timeline == db->timeline)
    return true;
  session_begin(db, WRITING);
  tables_follow_timeline(db);
  session_end(db, true);
  if (db->status != STORE_OK)
    return false;
  self->timeline = db->timeline;
  log_event(LOG_WARNING, "store_replaced", NULL, "a standby has taken over; all work goes on from what it has");
  announce_anything(self);
  return true;
}

static store_status transact(node_server *self, transaction_kind kind, transaction_body *perform, void *work) {
  session *db = &self->node.db;
  for (int tries = 1;; tries++) {
    if (!reach_database(self))
      return STORE_UNAVAILABLE;
    if (!follow_timeline(self))
      break;
    double began = pv_now();
    self->watch.busy_since = began;
    session_begin(db, kind);
    session_end(db, perform(self, work));
    self->watch.busy_since = 0;
    if (pv_now() - began > half_a_lease(self))
      grow_lenient(self);
    if (db->is_in_doubt) {
      session_resolve_doubt(db);
      grow_lenient(self);
    }
    if (db->status == STORE_OK)
      return STORE_OK;
    if (!db->may_retry || tries == MOST_TRIES)
      break;
  }
  if (db->connection)
    complain(self);
  else
    go_away(self);
  return db->status;
}

store_status serving_perform(node_server *self, transaction_kind kind, transaction_body *perform, void *work) {
  store_status status = transact(self, kind, perform, work);
  if (status != STORE_OK) {
    self->figures->failures++;
    self->has_failed = true;
  } else if (self->node.db.transaction) {
    self->figures->commits++;
  }
  if (self->node.has_left_chores)
    self->chores_at = fmin(self->chores_at, self->swept_at + 2 * moment);
  self->node.has_left_chores = false;
  return status;
}

static bool sweep(node_server *self, void *outcome) {
  *(sweeping_outcome *)outcome = sweeping_step(&self->node.db, &self->limits);
  if (pv_now() >= self->measured_at + SECONDS_BETWEEN_MEASURES) {
    int64_t bytes = sweeping_measure(&self->node.db);
    if (bytes)
      self->figures->bytes = bytes;
    self->measured_at = pv_now();
  }
  return true;
}

void serving_do_chores(node_server *self) {
  sweeping_outcome outcome = {0};
  double began = pv_now();
  bool has_worked = transact(self, WRITING, sweep, &outcome) == STORE_OK;
  self->swept_at = pv_now();
  self->chores_at = self->swept_at + (self->is_away ? moment : SECONDS_BETWEEN_CHORES);
  if (!has_worked)
    return;
  self->figures->ended_jobs = outcome.ended_jobs;
  self->figures->expired += outcome.expired;
  if (outcome.has_more) /* it leaves requests half of the time */
    self->chores_at = self->swept_at + fmin(self->swept_at - began, SECONDS_BETWEEN_CHORES);
  if (self->has_failed)
    announce_anything(self);
}

static bool leave(node_server *self, void *nothing) {
  (void)nothing;
  node_leave(&self->node);
  return true;
}

void serving_leave(node_server *self) {
  transact(self, WRITING, leave, NULL);
}
