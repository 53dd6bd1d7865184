#include "daemon/jobs/job.h"

#include "daemon/nodes/hub.h"
#include "daemon/store/results.h"
#include "daemon/support/wall_clock.h"
#include "protocol/parts.h"
#include "protocol/steering.h"

#include <stdlib.h>

enum { RETRY_MILLISECONDS = 1000 };

struct live_job {
  job_id id;
  service *service;
  account *owner;
  audience *audience; /* NULL once the job is lost */
  run *run;
  hub *hub; /* or NULL */
  int64_t attempt;
  job_strikes strikes;
  store_request request;
  bool is_writing; /* or waiting to try again */
  store_status stall;
  bool has_given_up; /* it is lost or removed, or the daemon stops and the next goes on from what the store has */
  SLIST_ENTRY(live_job) next_stalled;
};

static void free_job(live_job *job, bool is_end) {
  job->service->metrics.stalled_jobs -= job->stall != STORE_OK;
  hub_close(job->hub);
  if (job->audience)
    audience_leave(job->audience, is_end);
  free(job);
}

static void notify_watchers(live_job *job) {
  if (job->audience)
    audience_notify(job->audience);
}

static void note_end(const live_job *job, const run_update *update) {
  const char *const *fields =
      LOG_FIELDS("job", job->id.text, "owner", job->owner->name.text, "state", job_state_names[update->state]);
  job->service->metrics.jobs_ended[update->state]++;
  if (update->state == JOB_FAILED)
    log_event(LOG_ERROR, "job_failed", fields, "the job failed: %s", update->error);
  else
    log_event(LOG_INFO, "job_ended", fields, "the job has ended");
}

static void set_stall(live_job *job, store_status status) {
  if (status != STORE_OK && job->stall == STORE_OK)
    log_event(LOG_ERROR, "job_stalled", LOG_FIELDS("job", job->id.text, "owner", job->owner->name.text),
              "the store cannot keep the job's events; it waits until it can");
  job->service->metrics.stalled_jobs += (status != STORE_OK) - (job->stall != STORE_OK);
  job->stall = status;
  if (job->audience)
    job->audience->stall = status;
}

/* Returns false if that was the job's last update, and the job is gone. */
static bool pop_update(live_job *job) {
  static const pv_error unkept = {.status = 503,
                                  .detail = "the store could not keep the effect, and the job has stopped"};
  static const pv_error lost = {.status = 503, .detail = "the job has left its node; read it, and try again"};
  bool goes_on = run_pop(job->run, !job->audience ? &lost : job->has_given_up ? &unkept : NULL);
  if (goes_on)
    notify_watchers(job);
  else
    free_job(job, true);
  return goes_on;
}

static void write_next(void *context);

void job_retry_stalled(service *backend) {
  live_job *first = SLIST_FIRST(&backend->stalled);
  SLIST_INIT(&backend->stalled);
  for (live_job *job = first, *next = NULL; job; job = next) {
    next = SLIST_NEXT(job, next_stalled);
    job->is_writing = false;
    write_next(job);
  }
}

static void retry_stalled(uv_timer_t *timer) {
  job_retry_stalled(timer->data);
}

static void stall(live_job *job, store_status status) {
  service *backend = job->service;
  set_stall(job, status);
  if (SLIST_EMPTY(&backend->stalled))
    uv_timer_start(&backend->retry, retry_stalled, RETRY_MILLISECONDS, 0);
  SLIST_INSERT_HEAD(&backend->stalled, job, next_stalled);
  notify_watchers(job);
}

static void written(void *context) {
  live_job *job = context;
  store_status status = job->request.status;
  store_request_clear(&job->request);
  if (status == STORE_STALE)
    job_lose(job);
  if (status != STORE_OK && status != STORE_NOT_FOUND && !job->has_given_up && !job->service->stopping) {
    stall(job, status);
    return;
  }
  set_stall(job, STORE_OK);
  job->is_writing = false;
  job->has_given_up |= status != STORE_OK;
  if (status == STORE_NOT_FOUND)
    run_cancel(job->run);
  if (status == STORE_OK && job_has_ended(run_peek(job->run)->state))
    note_end(job, run_peek(job->run));
  if (pop_update(job))
    write_next(job);
}

static void submit(live_job *job, store_operation operation, void (*done)(void *context)) {
  store_request *request = &job->request;
  request->operation = operation;
  request->done = done;
  request->context = job;
  request->job.id = job->id;
  request->job.owner = job->owner->name;
  request->job.attempt = job->attempt;
  request->job.strikes = job->strikes;
  job->is_writing = true;
  job->service->store->submit(job->service->store, request);
}

/* For a run that could not write its own end. */
static void write_end(void *context) {
  live_job *job = context;
  store_request *request = &job->request;
  if (request->status == STORE_OK && job_has_ended(request->job.state)) { /* in a write whose answer was lost */
    written(job);
    return;
  }
  if (request->status == STORE_OK && !(request->bytes = results_end(&request->job, run_peek(job->run)->error)))
    request->status = STORE_UNAVAILABLE;
  if (request->status == STORE_OK)
    submit(job, STORE_APPEND, written);
  else
    written(job);
}

static void write_update(live_job *job, const run_update *update) {
  if (update->has_progressed)
    job->strikes.suspicions = 0;
  job->request.bytes = blob_hold(update->events);
  job->request.job = job_record_copy(&(job_record){.state = update->state,
                                                   .last_seq = update->last_seq,
                                                   .summary = update->summary,
                                                   .solution = update->solution,
                                                   .checkpoint = update->checkpoint});
  submit(job, STORE_APPEND, written);
}

static void write_next(void *context) {
  live_job *job = context;
  while (!job->is_writing && run_peek(job->run)) {
    run_gather(job->run);
    const run_update *update = run_peek(job->run);
    if (update->summary && !job->has_given_up)
      write_update(job, update);
    else if (job_has_ended(update->state) && !job->has_given_up)
      submit(job, STORE_READ, write_end);
    else if (!pop_update(job))
      return;
  }
}

static live_job *new_job(service *backend, account *owner, job_id id) {
  live_job *job = malloc(sizeof *job);
  if (!job)
    return NULL;
  *job = (live_job){.id = id, .service = backend, .owner = owner, .audience = audience_open(backend, owner, id)};
  if (job->audience && (job->run = run_new(backend, owner, RUN_STORED, write_next, job))) {
    job->audience->job = job;
    return job;
  }
  free_job(job, !backend->node);
  return NULL;
}

/* Without memory for a hub, it searches alone. */
void job_start(live_job *job) {
  if (job->service->node && pv_wants_nodes(run_model(job->run)))
    job->hub = hub_open(job->service->node, job->run, job_held(job));
  run_start(job->run);
}

static void created(void *context) {
  job_submission *submission = context;
  live_job *job = submission->job;
  bool is_stored = submission->request.status == STORE_OK;
  job->attempt = submission->request.job.attempt;
  job->service->metrics.jobs_accepted += is_stored;
  if (is_stored)
    log_event(LOG_INFO, "job_accepted", LOG_FIELDS("job", job->id.text, "owner", job->owner->name.text),
              "the job is stored");
  if (is_stored && (job->attempt || !job->service->node)) {
    job_start(job);
  } else {
    run_discard(job->run);
    free_job(job, !is_stored);
  }
  submission->done(submission->context);
}

bool job_submit(job_submission *submission, intake *source) {
  service *backend = source->service;
  if (!job_id_choose(&source->problem->job))
    return false;
  live_job *job = submission->job = new_job(backend, source->owner, source->problem->job);
  if (!job)
    return false;
  run_take(job->run, source);
  store_request *request = &submission->request;
  request->operation = STORE_CREATE;
  request->done = created;
  request->context = submission;
  request->bytes = blob_hold(source->document);
  /* One that may wait for its client stays where it was counted against --max-waiting. */
  request->may_hand_on =
      backend->node && node_load(backend->node) > backend->flags->workers && !pv_is_steered(run_model(job->run));
  request->key.fingerprint = source->fingerprint;
  request->job = job_record_copy(&source->job);
  request->job.id = job->id;
  request->job.owner = job->owner->name;
  request->job.created_at = wall_clock_now();
  backend->store->submit(backend->store, request);
  return true;
}

live_job *job_adopt(service *backend, const job_record *stored) {
  account *owner = service_owner(backend, stored->owner.text);
  live_job *job = owner ? job_find(backend, owner, stored->id) : NULL;
  if (job)
    job_lose(job);
  if (!owner || !(job = new_job(backend, owner, stored->id)))
    return NULL;
  job->attempt = stored->attempt;
  job->strikes = stored->strikes;
  if (stored->state == JOB_WAITING)
    run_was_waiting(job->run);
  return job;
}

run *job_run(const live_job *job) {
  return job->run;
}

live_job *job_find(service *backend, account *owner, job_id id) {
  const audience *found = audience_find(backend, owner, id);
  return found ? found->job : NULL;
}

live_job *job_find_any(service *backend, job_id id) {
  live_job *job = NULL;
  for (account *owner = SLIST_FIRST(&backend->owners); owner && !job; owner = SLIST_NEXT(owner, link))
    job = job_find(backend, owner, id);
  return job;
}

void job_cancel(live_job *job) {
  run_cancel(job->run);
}

void job_order(live_job *job, order *given) {
  run_order(job->run, given);
}

store_status job_stall(const live_job *job) {
  return job->stall;
}

job_record job_held(const live_job *job) {
  return (job_record){.id = job->id, .owner = job->owner->name, .attempt = job->attempt};
}

void job_lose(live_job *job) {
  audience *left = job->audience;
  if (!left)
    return;
  log_event(LOG_WARNING, "job_lost", LOG_FIELDS("job", job->id.text, "owner", job->owner->name.text),
            "the job's lease has run out, and this node leaves it to its next holder");
  left->is_cancel_due |= run_is_cancelled(job->run);
  job->audience = NULL;
  job->has_given_up = true;
  run_cancel(job->run);
  audience_leave(left, false);
}

void job_gather(live_job *job) {
  if (job->hub)
    hub_gather(job->hub);
}
