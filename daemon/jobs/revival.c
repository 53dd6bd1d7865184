/* A job's way back: its strikes are stored, its record is recalled, its problem is read, its solver is resumed and, in
 * an enumeration, told of the solutions in the log, a batch at a time. Where memory or the store fails it for now, it
 * begins again later. */
#include "daemon/jobs/revival.h"

#include "daemon/store/events.h"
#include "protocol/resumption.h"

#include <stdlib.h>
#include <string.h>

/* A death of unknown cause may be anyone's fault, so it counts for less than a crash. */
enum { PAGE = 1000, MOST_READING = 4, RETRY_MILLISECONDS = 1000, SUSPICIONS_A_CRASH = 4 };

typedef struct revival {
  service *service;
  live_job *live;
  run *run;
  job_record job;      /* as it was listed */
  job_record recalled; /* with its blobs */
  store_request request;
  intake intake; /* its error is the revival's */
  pv_solver *solver;
  int64_t recalled_seq;
  size_t event_bytes;
  bool has_failed, is_reading, was_deferred;
  lane lane;
  message message;
  STAILQ_ENTRY(revival) link;
} revival;

static void begin_next(service *backend);

static void end_reading(revival *self) {
  self->service->revivals.reading -= self->is_reading;
  self->is_reading = false;
  begin_next(self->service);
}

static void clear(revival *self) {
  pv_solver_free(self->solver);
  self->solver = NULL;
  intake_clear(&self->intake);
  store_request_clear(&self->request);
  job_record_clear(&self->recalled);
  self->recalled_seq = 0;
  self->event_bytes = 0;
  end_reading(self);
}

/* With NULL, it leaves the job to the next daemon unless it is cancelled. */
static void give_up(revival *self, const char *cause) {
  pv_error error;
  pv_refuse(&error, 500, "it could not go on after a restart: %s", cause ? cause : "");
  run_abandon(self->run, cause ? error.detail : NULL);
  clear(self);
  free(self);
}

static bool is_unwanted(const revival *self) {
  return self->service->stopping || run_is_cancelled(self->run);
}

static void retry_deferred(uv_timer_t *timer) {
  service *backend = timer->data;
  STAILQ_CONCAT(&backend->revivals.ready, &backend->revivals.deferred);
  begin_next(backend);
}

static void defer(revival *self, const char *cause) {
  service *backend = self->service;
  if (!self->was_deferred)
    log_event(LOG_WARNING, "job_deferred", LOG_FIELDS("job", self->job.id.text, "owner", self->job.owner.text),
              "the job cannot go on yet, and tries again each second: %s", cause);
  self->was_deferred = true;
  if (STAILQ_EMPTY(&backend->revivals.deferred))
    uv_timer_start(&backend->revivals.retry, retry_deferred, RETRY_MILLISECONDS, 0);
  STAILQ_INSERT_TAIL(&backend->revivals.deferred, self, link);
  clear(self);
}

static void meet_error(revival *self) {
  if (self->intake.error.status == 503)
    defer(self, self->intake.error.detail);
  else
    give_up(self, self->intake.error.detail);
}

static void meet_refusal(revival *self) {
  if (self->request.status == STORE_FULL || self->request.status == STORE_UNAVAILABLE)
    defer(self, "the store cannot be read");
  else
    give_up(self, "the store has lost a part of it");
}

static void ask(revival *self, store_operation operation, void (*done)(void *context)) {
  store_request_clear(&self->request);
  self->request = (store_request){.operation = operation,
                                  .done = done,
                                  .context = self,
                                  .job = {.id = self->job.id, .owner = self->job.owner},
                                  .after = self->recalled_seq};
  self->service->store->submit(self->service->store, &self->request);
}

static void hand_over(revival *self) {
  bool was_handed_on = self->job.attempt == 1 && self->job.last_seq == 0;
  self->service->metrics.jobs_resumed += !was_handed_on;
  if (!was_handed_on)
    log_event(LOG_INFO, "job_resumed", LOG_FIELDS("job", self->job.id.text, "owner", self->job.owner.text),
              "the job goes on after event %lld", (long long)self->job.last_seq);
  run_take(self->run, &self->intake);
  run_continue(self->run, self->solver, self->job.last_seq, self->event_bytes);
  job_start(self->live);
  self->solver = NULL;
  clear(self);
  free(self);
}

static bool resume_solver(revival *self) {
  problem *subject = self->intake.problem;
  if (!(self->solver = pv_solver_new(subject->model, &subject->budget)))
    return pv_refuse(&self->intake.error, 503, "the daemon is out of memory");
  return !self->recalled.checkpoint ||
         pv_resume_solver(self->solver, subject->model, blob_slice(self->recalled.checkpoint),
                          blob_slice(self->recalled.solution), &self->intake.error);
}

static bool recall_batch(revival *self) {
  static const char wanted[] = "solution";
  logged_event event;
  for (size_t offset = 0; events_read(self->request.bytes, &offset, &event);)
    if (event.seq > self->recalled_seq && event.type_length == strlen(wanted) &&
        memcmp(event.type, wanted, event.type_length) == 0 &&
        !pv_recall_solution(self->solver, self->intake.problem->model, (pv_slice){event.json, event.json_length},
                            &self->intake.error))
      return false;
  self->event_bytes += self->request.bytes->text.length;
  self->recalled_seq = self->request.after;
  return true;
}

static void on_batch(void *context);

static void on_worked(void *context) {
  revival *self = context;
  end_reading(self);
  if (is_unwanted(self))
    give_up(self, NULL);
  else if (self->has_failed)
    meet_error(self);
  else if (self->recalled_seq < self->job.last_seq && pv_must_recall(self->intake.problem->model))
    ask(self, STORE_EVENTS, on_batch);
  else
    hand_over(self);
}

static lane_outcome work(void *context, double until) {
  (void)until;
  revival *self = context;
  blame_enter(&self->service->blame, &self->job.id);
  self->has_failed = !(self->solver ? recall_batch(self) : resume_solver(self));
  if (self->has_failed && self->intake.error.status == 413) /* malloc has failed */
    self->intake.error.status = 503;
  blame_leave();
  mailbox_post(&self->service->mailbox, &self->message, on_worked, self);
  return LANE_END;
}

static void start_work(revival *self) {
  pool_add(&self->service->reader, &self->lane, (lane_rank){.share = &self->intake.owner->reading}, work, self);
}

static void on_batch(void *context) {
  revival *self = context;
  if (self->request.status == STORE_OK && self->request.bytes)
    start_work(self);
  else
    meet_refusal(self);
}

static void on_read(void *context) {
  revival *self = context;
  if (self->intake.problem)
    start_work(self);
  else
    meet_error(self);
}

static void on_recalled(void *context) {
  revival *self = context;
  if (self->request.status != STORE_OK) {
    meet_refusal(self);
    return;
  }
  self->recalled = job_record_copy(&self->request.job);
  self->intake.body = self->request.bytes;
  self->request.bytes = NULL;
  intake_start(&self->intake);
}

bool revival_is_barred(const service *backend, job_strikes strikes, const char *what, pv_error *cause) {
  int64_t most = backend->flags->max_crashes;
  if (strikes.crashes < most && strikes.suspicions < SUSPICIONS_A_CRASH * most)
    return false;
  pv_refuse(cause, 500, "the daemon crashed %d times while it ran this %s (--max-crashes)",
            strikes.crashes + strikes.suspicions, what);
  return true;
}

static void recall(revival *self) {
  if (revival_is_barred(self->service, self->job.strikes, "job", &self->intake.error))
    give_up(self, self->intake.error.detail);
  else
    ask(self, STORE_RECALL, on_recalled);
}

/* It goes by the mailbox, since it may end at once and begin the next. */
static void begin(void *context) {
  revival *self = context;
  if (is_unwanted(self))
    give_up(self, NULL);
  else
    recall(self);
}

static void begin_next(service *backend) {
  for (; backend->revivals.reading < MOST_READING && !STAILQ_EMPTY(&backend->revivals.ready);
       backend->revivals.reading++) {
    revival *next = STAILQ_FIRST(&backend->revivals.ready);
    STAILQ_REMOVE_HEAD(&backend->revivals.ready, link);
    next->is_reading = true;
    mailbox_post(&backend->mailbox, &next->message, begin, next);
  }
}

static void note_answer(void *is_answered) {
  *(bool *)is_answered = true;
}

bool revival_ask(service *backend, store_request *request) {
  bool is_answered = false;
  request->done = note_answer;
  request->context = &is_answered;
  backend->store->submit(backend->store, request);
  while (!is_answered)
    uv_run(backend->loop, UV_RUN_ONCE);
  request->context = NULL;
  return request->status == STORE_OK;
}

live_job *revival_take_up(service *backend, const job_record *job) {
  revival *self = malloc(sizeof *self);
  live_job *dormant = self ? job_adopt(backend, job) : NULL;
  if (!dormant) {
    free(self);
    return NULL;
  }
  *self = (revival){.service = backend,
                    .live = dormant,
                    .run = job_run(dormant),
                    .job = *job,
                    .intake = {.service = backend,
                               .owner = service_owner(backend, job->owner.text),
                               .accepted_as = job->id,
                               .done = on_read,
                               .context = self}};
  STAILQ_INSERT_TAIL(&backend->revivals.ready, self, link);
  if (backend->node) /* otherwise none begins before all have been blamed */
    begin_next(backend);
  return dormant;
}

/* If the store cannot take a new strike now, it gets it with the job's next update. */
static bool enlist(service *backend, job_record job) {
  if (blame_strike(&backend->blame, job.id, &job.strikes))
    revival_ask(backend, &(store_request){.operation = STORE_APPEND, .job = job});
  return revival_take_up(backend, &job) != NULL;
}

bool revival_begin(service *backend) {
  bool is_whole = true;
  int64_t cursor = 0;
  do {
    store_request listing = {.operation = STORE_UNFINISHED, .page = {.cursor = cursor, .limit = PAGE}};
    is_whole = revival_ask(backend, &listing);
    for (int32_t j = 0; is_whole && j < listing.page.count; j++)
      is_whole = enlist(backend, listing.page.jobs[j]);
    cursor = listing.page.cursor;
    store_request_clear(&listing);
  } while (is_whole && cursor);
  if (is_whole)
    blame_clear(&backend->blame);
  else
    log_line("cannot list the unfinished jobs in %s", backend->flags->data);
  begin_next(backend);
  return is_whole;
}
