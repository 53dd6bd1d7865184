#include "daemon/store/sqlite/group.h"

#include "daemon/store/sqlite/expiry.h"
#include "daemon/store/sqlite/room.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"

enum {
  GROUP_BYTES = 16 * MIB, /* a group that writes this much takes no more requests */
  USUAL_EFFORT = 256,
  LEAST_EFFORT = 4, /* for when the log has little room */
  SECONDS_BETWEEN_CHORES = 1,
  SECONDS_BETWEEN_COMPLAINTS = 10
};

static operation *const operations[] = {
    [STORE_CREATE] = create_job,
    [STORE_APPEND] = append_to_job,
    [STORE_READ] = read_job,
    [STORE_PROBLEM] = read_problem,
    [STORE_RECALL] = read_job,
    [STORE_EVENTS] = read_events,
    [STORE_LIST] = read_page,
    [STORE_UNFINISHED] = read_page,
    [STORE_REMOVE] = remove_job,
    [STORE_REVISE] = revise_plan,
    [STORE_PLAN_APPEND] = append_to_plan,
    [STORE_PLAN_REMOVE] = remove_plan,
    [STORE_PLAN_READ] = read_revision,
    [STORE_PLAN_EVENTS] = read_plan_events,
    [STORE_PLAN_LIST] = read_plans,
    [STORE_PLAN_UNFINISHED] = read_plans,
};

static int64_t bytes_to_write(const store_request *request) {
  const blob *blobs[] = {request->bytes, request->job.solution, request->job.checkpoint,
                         request->plan.record.solve.solution};
  size_t bytes = request->plan.content.head.length;
  for (size_t b = 0; b < sizeof blobs / sizeof *blobs; b++)
    bytes += blobs[b] ? blobs[b]->text.length : 0;
  return (int64_t)bytes;
}

/* One transaction, which also spends `effort` on expiry. Returns false, leaving no answers, if it fails. */
static bool transact(group_server *self, served_request *members, int32_t count, int64_t effort) {
  database *db = &self->db;
  database_begin(db);
  for (int32_t m = 0; m < count && db->status == STORE_OK; m++) {
    /* The streams of a job ask together, and share one batch. */
    if (m > 0 && requests_ask_for_same_events(members[m - 1].request, members[m].request)) {
      members[m].answer = members[m - 1].answer;
      blob_hold(members[m].answer.bytes);
      continue;
    }
    operations[members[m].request->operation](db, members[m].request, &members[m].answer);
    database_rest(db);
  }
  expiry_outcome outcome = effort > 0 ? expiry_step(db, &self->limits, effort) : (expiry_outcome){0};
  if (database_end(db)) {
    self->figures->commits++;
    self->figures->bytes = room_taken(db);
  }
  if (db->status != STORE_OK) {
    for (int32_t m = 0; m < count; m++)
      answer_clear(&members[m].answer);
    return false;
  }
  if (effort > 0) {
    self->figures->expired += outcome.expired;
    self->figures->ended_jobs = outcome.ended_jobs;
    self->has_backlog = outcome.has_more;
  }
  return true;
}

static void complain(group_server *self, const char *job) {
  if (pv_now() < self->quiet_until)
    return;
  self->quiet_until = pv_now() + SECONDS_BETWEEN_COMPLAINTS;
  if (self->db.status == STORE_FULL)
    log_event(LOG_ERROR, "store_full", NULL, "the store has no room: %s", self->db.cause);
  else
    log_event(LOG_ERROR, "store_failed", LOG_FIELDS("job", job), "the store failed: %s", self->db.cause);
}

/* It leaves expiry, which may be what failed, to the chores. */
static void serve_alone(group_server *self, served_request *member) {
  if (transact(self, member, 1, 0) ||
      (self->db.status == STORE_FULL && room_recover(&self->db) && transact(self, member, 1, 0))) {
    self->has_backlog = self->has_backlog || request_writes(member->request);
    return;
  }
  member->answer.status = self->db.status;
  self->figures->failures++;
  complain(self, member->request->job.id.text);
  if (self->db.status == STORE_FULL)
    room_recover(&self->db);
}

/* Reads that come before any write are a group of their own, which waits for no disk. Returns the effort that expiry
 * needs to keep up with the group. */
static int64_t gather(group_server *self, struct message_queue *requests) {
  bool writes = request_writes(STAILQ_FIRST(requests)->context);
  int64_t bytes = 0, effort = USUAL_EFFORT;
  for (self->count = 0; !STAILQ_EMPTY(requests) && self->count < GROUP_CAPACITY && bytes < GROUP_BYTES;) {
    store_request *request = STAILQ_FIRST(requests)->context;
    if (!writes && request_writes(request))
      break;
    STAILQ_REMOVE_HEAD(requests, link);
    self->members[self->count++] = (served_request){.request = request};
    bytes += bytes_to_write(request);
    effort += request_writes(request) ? EFFORT_PER_JOB : 0;
  }
  return writes ? effort + bytes / BYTES_PER_EFFORT : 0;
}

void group_serve(group_server *self, struct message_queue *requests) {
  int64_t effort = gather(self, requests);
  if (!transact(self, self->members, self->count, effort))
    for (int32_t m = 0; m < self->count; m++)
      serve_alone(self, &self->members[m]);
  for (int32_t m = 0; m < self->count; m++)
    answer_post(self->box, self->members[m].request, &self->members[m].answer);
  room_maintain(&self->db);
  if (effort > 0 && self->has_backlog)
    self->chores_at = 0;
}

static bool expire(group_server *self) {
  if (transact(self, NULL, 0, USUAL_EFFORT))
    return true;
  if (self->db.status != STORE_FULL)
    return false;
  room_recover(&self->db);
  return transact(self, NULL, 0, USUAL_EFFORT) || transact(self, NULL, 0, LEAST_EFFORT);
}

static void shrink(group_server *self) {
  database_begin(&self->db);
  bool has_shrunk = expiry_shrink(&self->db, self->is_shrinking);
  bool is_committed = database_end(&self->db);
  bool was_shrinking = self->is_shrinking;
  self->is_shrinking = has_shrunk && is_committed;
  if (self->db.status == STORE_FULL || (was_shrinking && !self->is_shrinking))
    room_recover(&self->db);
}

void group_do_chores(group_server *self) {
  if (expire(self) && !self->has_backlog)
    shrink(self);
  bool has_failed = self->db.status != STORE_OK;
  if (has_failed)
    complain(self, NULL);
  room_maintain(&self->db);
  self->figures->bytes = room_taken(&self->db);
  self->chores_at = !has_failed && (self->has_backlog || self->is_shrinking) ? 0 : pv_now() + SECONDS_BETWEEN_CHORES;
}
