#include "daemon/jobs/job.h"

#include "daemon/store/results.h"
#include "daemon/support/wall_clock.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

enum { RETRY_MILLISECONDS = 1000 };

struct live_job {
  job_id id;
  service *service;
  account *owner;
  run *run;
  job_strikes strikes;
  store_request request;
  bool is_writing; /* or waiting to try again */
  store_status stall;
  bool has_given_up; /* it has been removed, or the daemon stops and the next goes on from what the store has */
  TAILQ_HEAD(watcher_queue, job_watcher) watchers;
  SLIST_ENTRY(live_job) next_stalled;
};

static int compare_ids(const void *a, const void *b) {
  return strcmp(((const live_job *)a)->id.text, ((const live_job *)b)->id.text);
}

static void free_job(live_job *job) {
  job->service->metrics.stalled_jobs -= job->stall != STORE_OK;
  tdelete(job, &job->service->live_jobs, compare_ids);
  free(job);
}

static void notify_watchers(live_job *job, bool is_last) {
  for (job_watcher *watcher = TAILQ_FIRST(&job->watchers), *next = NULL; watcher; watcher = next) {
    next = TAILQ_NEXT(watcher, link);
    if (is_last)
      job_unwatch(watcher);
    watcher->notify(watcher->context);
  }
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
}

/* Returns false if that was the job's last update, and the job is gone. */
static bool pop_update(live_job *job) {
  static const pv_error unkept = {.status = 503,
                                  .detail = "the store could not keep the effect, and the job has stopped"};
  bool goes_on = run_pop(job->run, job->has_given_up ? &unkept : NULL);
  notify_watchers(job, !goes_on);
  if (!goes_on)
    free_job(job);
  return goes_on;
}

static void write_next(void *context);

static void retry_stalled(uv_timer_t *timer) {
  service *backend = timer->data;
  live_job *first = SLIST_FIRST(&backend->stalled);
  SLIST_INIT(&backend->stalled);
  for (live_job *job = first, *next = NULL; job; job = next) {
    next = SLIST_NEXT(job, next_stalled);
    job->is_writing = false;
    write_next(job);
  }
}

static void stall(live_job *job, store_status status) {
  service *backend = job->service;
  set_stall(job, status);
  if (SLIST_EMPTY(&backend->stalled))
    uv_timer_start(&backend->retry, retry_stalled, RETRY_MILLISECONDS, 0);
  SLIST_INSERT_HEAD(&backend->stalled, job, next_stalled);
  notify_watchers(job, false);
}

static void written(void *context) {
  live_job *job = context;
  store_status status = job->request.status;
  store_request_clear(&job->request);
  if (status != STORE_OK && status != STORE_NOT_FOUND && !job->service->stopping) {
    stall(job, status);
    return;
  }
  set_stall(job, STORE_OK);
  job->is_writing = false;
  job->has_given_up = status != STORE_OK;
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
  request->job.strikes = job->strikes;
  job->is_writing = true;
  job->service->store->submit(job->service->store, request);
}

/* For a run that could not write its own end. */
static void write_end(void *context) {
  live_job *job = context;
  store_request *request = &job->request;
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
  *job = (live_job){.id = id, .service = backend, .owner = owner};
  TAILQ_INIT(&job->watchers);
  if (tsearch(job, &backend->live_jobs, compare_ids) &&
      (job->run = run_new(backend, owner, RUN_STORED, write_next, job)))
    return job;
  free_job(job);
  return NULL;
}

static void created(void *context) {
  job_submission *submission = context;
  live_job *job = submission->job;
  if (submission->request.status == STORE_OK) {
    job->service->metrics.jobs_accepted++;
    log_event(LOG_INFO, "job_accepted", LOG_FIELDS("job", job->id.text, "owner", job->owner->name.text),
              "the job is stored");
    run_start(job->run);
  } else {
    run_discard(job->run);
    free_job(job);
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
  request->key.fingerprint = source->fingerprint;
  request->job = job_record_copy(&source->job);
  request->job.id = job->id;
  request->job.owner = job->owner->name;
  request->job.created_at = wall_clock_now();
  backend->store->submit(backend->store, request);
  return true;
}

run *job_adopt(service *backend, const job_record *stored) {
  account *owner = service_owner(backend, stored->owner.text);
  live_job *job = owner ? new_job(backend, owner, stored->id) : NULL;
  if (!job)
    return NULL;
  job->strikes = stored->strikes;
  if (stored->state == JOB_WAITING)
    run_was_waiting(job->run);
  return job->run;
}

live_job *job_find(service *backend, const account *owner, job_id id) {
  live_job **node = tfind(&(live_job){.id = id}, &backend->live_jobs, compare_ids);
  return node && (*node)->owner == owner ? *node : NULL;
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

void job_watch(live_job *job, job_watcher *watcher, void (*notify)(void *context), void *context) {
  *watcher = (job_watcher){.notify = notify, .context = context, .job = job};
  TAILQ_INSERT_TAIL(&job->watchers, watcher, link);
}

void job_unwatch(job_watcher *watcher) {
  if (watcher->job)
    TAILQ_REMOVE(&watcher->job->watchers, watcher, link);
  watcher->job = NULL;
}
