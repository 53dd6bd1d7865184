#include "daemon/store/sqlite/group.h"

#include "daemon/store/sqlite/expiry.h"
#include "daemon/store/sqlite/room.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"

#include <stdlib.h>
#include <string.h>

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

static bool is_write(const store_request *request) {
  store_operation kind = request->operation;
  return kind == STORE_CREATE || kind == STORE_APPEND || kind == STORE_REMOVE || kind == STORE_REVISE ||
         kind == STORE_PLAN_APPEND || kind == STORE_PLAN_REMOVE;
}

static int64_t bytes_to_write(const store_request *request) {
  const blob *blobs[] = {request->bytes, request->job.solution, request->job.checkpoint,
                         request->plan.record.solve.solution};
  size_t bytes = request->plan.content.head.length;
  for (size_t b = 0; b < sizeof blobs / sizeof *blobs; b++)
    bytes += blobs[b] ? blobs[b]->text.length : 0;
  return (int64_t)bytes;
}

static void clear_answer(answer *given) {
  job_record_clear(&given->job);
  blob_drop(given->bytes);
  for (int32_t j = 0; j < given->count; j++)
    job_record_clear(&given->jobs[j]);
  free(given->jobs);
  stored_revisions_free(given->revisions, given->revision_count);
  *given = (answer){0};
}

static bool are_same_job(const job_record *a, const job_record *b) {
  return strcmp(a->id.text, b->id.text) == 0 && strcmp(a->owner.text, b->owner.text) == 0;
}

static bool ask_for_same_events(const store_request *a, const store_request *b) {
  if (a->operation != b->operation || a->after != b->after)
    return false;
  if (a->operation == STORE_PLAN_EVENTS)
    return are_same_job(&a->plan.record.solve, &b->plan.record.solve) &&
           strcmp(a->plan.record.name.text, b->plan.record.name.text) == 0;
  return a->operation == STORE_EVENTS && are_same_job(&a->job, &b->job);
}

/* One transaction, which also spends `effort` on expiry. Returns false, leaving no answers, if it fails. */
static bool transact(group_server *self, served_request *members, int32_t count, int64_t effort) {
  database *db = &self->db;
  database_begin(db);
  for (int32_t m = 0; m < count && db->status == STORE_OK; m++) {
    /* The streams of a job ask together, and share one batch. */
    if (m > 0 && ask_for_same_events(members[m - 1].request, members[m].request)) {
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
      clear_answer(&members[m].answer);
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
    self->has_backlog = self->has_backlog || is_write(member->request);
    return;
  }
  member->answer.status = self->db.status;
  self->figures->failures++;
  complain(self, member->request->job.id.text);
  if (self->db.status == STORE_FULL)
    room_recover(&self->db);
}

/* On the loop, which alone may drop the blobs that a request came with. */
static void deliver(void *context) {
  store_request *request = context;
  if (request->status == STORE_REPEATED || request->status == STORE_KEY_TAKEN) {
    job_record_clear(&request->job);
    request->job = request->page.jobs[0];
    free(request->page.jobs);
    request->page.jobs = NULL;
    request->page.count = 0;
  }
  request->done(request->context);
}

static void hand_over(store_request *request, const answer *given) {
  request->status = given->status;
  request->page.jobs = given->jobs;
  request->page.count = given->count;
  request->plan.found = given->revisions;
  request->plan.count = given->revision_count;
  if (given->status == STORE_EXPIRED)
    request->after = given->position;
  if (given->status != STORE_OK || is_write(request))
    return;
  request->bytes = given->bytes;
  if (request->operation == STORE_READ || request->operation == STORE_RECALL) {
    request->job = given->job;
  } else if (request->operation == STORE_EVENTS) {
    request->job.state = given->job.state;
    request->job.last_seq = given->job.last_seq;
    request->after = given->position;
  } else if (request->operation == STORE_PLAN_EVENTS) {
    request->job = given->job;
    request->after = given->position;
  } else {
    request->page.cursor = given->position;
  }
}

/* Reads that come before any write are a group of their own, which waits for no disk. Returns the effort that expiry
 * needs to keep up with the group. */
static int64_t gather(group_server *self, struct message_queue *requests) {
  bool writes = is_write(STAILQ_FIRST(requests)->context);
  int64_t bytes = 0, effort = USUAL_EFFORT;
  for (self->count = 0; !STAILQ_EMPTY(requests) && self->count < GROUP_CAPACITY && bytes < GROUP_BYTES;) {
    store_request *request = STAILQ_FIRST(requests)->context;
    if (!writes && is_write(request))
      break;
    STAILQ_REMOVE_HEAD(requests, link);
    self->members[self->count++] = (served_request){.request = request};
    bytes += bytes_to_write(request);
    effort += is_write(request) ? EFFORT_PER_JOB : 0;
  }
  return writes ? effort + bytes / BYTES_PER_EFFORT : 0;
}

void group_serve(group_server *self, struct message_queue *requests) {
  int64_t effort = gather(self, requests);
  if (!transact(self, self->members, self->count, effort))
    for (int32_t m = 0; m < self->count; m++)
      serve_alone(self, &self->members[m]);
  for (int32_t m = 0; m < self->count; m++) {
    store_request *request = self->members[m].request;
    hand_over(request, &self->members[m].answer);
    mailbox_post(self->box, &request->message, deliver, request);
  }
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
