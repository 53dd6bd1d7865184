#include "daemon/store/postgres/serving.h"

#include "daemon/store/postgres/sweeping.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_TRIES = 4, SECONDS_BETWEEN_CHORES = 1, SECONDS_BETWEEN_MEASURES = 5, SECONDS_BETWEEN_COMPLAINTS = 10 };

/* Between looks at whether the database is back, and between an end and the expiry that it causes. */
static const double moment = 0.05;

static const struct {
  node_operation *perform;
  transaction_kind kind;
} operations[] = {
    [STORE_CREATE] = {node_create_job, WRITING},
    [STORE_APPEND] = {node_append_to_job, WRITING},
    [STORE_READ] = {node_read_job, ONE_READ},
    [STORE_PROBLEM] = {node_read_problem, ONE_READ},
    [STORE_RECALL] = {node_read_job, ONE_READ},
    [STORE_EVENTS] = {node_read_events, ONE_READ},
    [STORE_LIST] = {node_read_page, ONE_READ},
    [STORE_UNFINISHED] = {node_read_page, ONE_READ},
    [STORE_REMOVE] = {node_remove_job, WRITING},
    [STORE_REVISE] = {node_revise_plan, WRITING},
    [STORE_PLAN_APPEND] = {node_append_to_plan, WRITING},
    [STORE_PLAN_REMOVE] = {node_remove_plan, WRITING},
    [STORE_PLAN_READ] = {node_read_revision, SNAPSHOT},
    [STORE_PLAN_EVENTS] = {node_read_plan_events, ONE_READ},
    [STORE_PLAN_LIST] = {node_read_plans, ONE_READ},
    [STORE_PLAN_UNFINISHED] = {node_read_plans, ONE_READ},
};

static node_sharing *const sharings[] = {
    [SHARE_RENEW] = node_renew,         [SHARE_CLAIM] = node_claim,           [SHARE_STRIKE] = node_strike,
    [SHARE_CANCEL] = node_cancel,       [SHARE_GIVE] = node_give_order,       [SHARE_TAKE] = node_take_order,
    [SHARE_ANSWER] = node_answer_order, [SHARE_COLLECT] = node_collect_order, [SHARE_PEEK] = node_peek,
    [SHARE_SEIZE] = node_seize,         [SHARE_GATHER] = node_gather,         [SHARE_CLAIM_PART] = node_claim_part,
    [SHARE_REPORT] = node_report,
};

static void announce_anything(node_server *self) {
  self->has_failed = false;
  tray_put(self->watch.tray, &(notice){.kind = NOTICE_ANYTHING});
}

static void go_away(node_server *self) {
  if (!self->is_away)
    log_event(LOG_ERROR, "store_lost", NULL, "the database is away: %s", self->node.db.cause);
  self->is_away = self->watch.is_anxious = true;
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
    self->is_away = self->watch.is_anxious = false;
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

/* `perform` begins afresh each time, and returns whether to commit. The status is that of the transaction. */
static store_status transact(node_server *self, transaction_kind kind, bool (*perform)(node_server *self, void *work),
                             void *work) {
  session *db = &self->node.db;
  for (int tries = 1;; tries++) {
    if (!reach_database(self))
      return STORE_UNAVAILABLE;
    double began = pv_now();
    session_begin(db, kind);
    session_end(db, perform(self, work));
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

/* Likewise, for a request. */
static store_status serve(node_server *self, transaction_kind kind, bool (*perform)(node_server *self, void *work),
                          void *work) {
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

typedef struct plain_work {
  store_request *request;
  answer out;
} plain_work;

static bool perform_plain(node_server *self, void *context) {
  plain_work *work = context;
  answer_clear(&work->out);
  operations[work->request->operation].perform(&self->node, work->request, &work->out);
  return work->out.status == STORE_OK;
}

static void deliver_shared(void *context) {
  sharing_request *request = context;
  request->done(request->context);
}

static bool is_shared(const message *letter) {
  return letter->deliver == deliver_shared;
}

static void answer_plain(node_server *self, store_request *request, struct message_queue *rest) {
  plain_work work = {.request = request};
  store_status status = serve(self, operations[request->operation].kind, perform_plain, &work);
  if (status != STORE_OK) {
    answer_clear(&work.out);
    work.out.status = status;
  }
  if (work.out.status == STORE_OK && request->operation == STORE_CREATE)
    request->job.attempt = work.out.job.attempt;
  if (work.out.status == STORE_OK && (request->operation == STORE_REVISE || request->operation == STORE_PLAN_APPEND)) {
    request->plan.record.version = work.out.position;
    request->plan.record.solve.attempt = work.out.job.attempt;
  }
  /* The streams of a job ask together, and share one batch. All must hold it before the loop sees any. */
  int sharers = 0;
  for (const message *next = STAILQ_FIRST(rest);
       next && !is_shared(next) && requests_ask_for_same_events(request, next->context);
       next = STAILQ_NEXT(next, link), sharers++)
    blob_hold(work.out.bytes);
  answer_post(self->box, request, &work.out);
  for (; sharers > 0; sharers--) {
    request = STAILQ_FIRST(rest)->context;
    STAILQ_REMOVE_HEAD(rest, link);
    answer_post(self->box, request, &work.out);
  }
}

typedef struct shared_work {
  sharing_request *request, out;
} shared_work;

static bool perform_shared(node_server *self, void *context) {
  shared_work *work = context;
  sharing_request *request = work->request, *out = &work->out;
  sharing_request_clear(out);
  *out = (sharing_request){.job = request->job,
                           .plan = request->plan,
                           .part = {.number = request->part.number, .attempt = request->part.attempt},
                           .count = request->count,
                           .order = request->order,
                           .search = request->search};
  out->search.best = out->search.given = NULL;
  sharings[request->operation](&self->node, request, out);
  return out->status == STORE_OK;
}

/* Whatever the answer has a blob or an array for, the request has none. */
static void hand_over(sharing_request *request, sharing_request *out) {
  for (int32_t l = 0; out->leases && l < request->count; l++) {
    request->leases[l].is_lost = out->leases[l].is_lost;
    request->leases[l].is_cancel_wanted = out->leases[l].is_cancel_wanted;
    request->leases[l].has_orders = out->leases[l].has_orders;
  }
  free(out->leases);
  request->job = out->job;
  request->plan = out->plan;
  request->count = out->count;
  request->order = out->order;
  out->search.given = request->search.given;
  if (!out->search.best)
    out->search.best = request->search.best;
  request->search = out->search;
  if (out->bytes)
    request->bytes = out->bytes;
  if (out->claims)
    request->claims = out->claims;
  if (out->parts)
    request->parts = out->parts;
  if (request->operation == SHARE_CLAIM_PART)
    request->part = out->part;
}

static void answer_shared(node_server *self, sharing_request *request) {
  shared_work work = {.request = request};
  store_status status = serve(self, request->operation == SHARE_PEEK ? ONE_READ : WRITING, perform_shared, &work);
  request->status = status == STORE_OK ? work.out.status : status;
  if (request->status == STORE_OK)
    hand_over(request, &work.out);
  else
    sharing_request_clear(&work.out);
  mailbox_post(self->box, &request->message, deliver_shared, request);
}

void serving_answer(node_server *self, struct message_queue *requests) {
  message *first = STAILQ_FIRST(requests);
  STAILQ_REMOVE_HEAD(requests, link);
  if (is_shared(first))
    answer_shared(self, first->context);
  else
    answer_plain(self, first->context, requests);
}

message *serving_accept(store_request *request) {
  request_make_way(request);
  request->message = (message){.context = request};
  return &request->message;
}

/* An answer takes the place of some blobs and arrays, and only the loop may drop them. */
message *serving_accept_shared(sharing_request *request) {
  sharing_operation kind = request->operation;
  sharing_request old = {0};
  if (kind == SHARE_TAKE || kind == SHARE_COLLECT || kind == SHARE_GATHER) {
    old.bytes = request->bytes;
    request->bytes = NULL;
  }
  if (kind == SHARE_CLAIM || kind == SHARE_GATHER) {
    old.claims = request->claims;
    old.parts = request->parts;
    old.count = request->count;
    request->claims = NULL;
    request->parts = NULL;
    request->count = 0;
  } else if (kind == SHARE_CLAIM_PART) {
    old.part = request->part;
    request->part = (part_record){0};
  } else if (kind == SHARE_REPORT) {
    old.search.best = request->search.best;
    request->search.best = NULL;
  }
  sharing_request_clear(&old);
  request->message = (message){.deliver = deliver_shared, .context = request};
  return &request->message;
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
