#include "daemon/jobs/job.h"

#include "daemon/jobs/run.h"
#include "daemon/support/log.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct live_job {
  job_id id;
  service *service;
  run *run;
  store_request append;
  bool appending;
  bool broken; /* the store refused an update, so the log ends there and the job fails */
  TAILQ_HEAD(watcher_queue, job_watcher) watchers;
};

static int compare_ids(const void *a, const void *b) {
  return strcmp(((const live_job *)a)->id.text, ((const live_job *)b)->id.text);
}

static int64_t milliseconds_since_1970(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void free_job(live_job *job) {
  tdelete(job, &job->service->live_jobs, compare_ids);
  free(job);
}

static void notify_watchers(live_job *job, bool has_ended) {
  for (job_watcher *watcher = TAILQ_FIRST(&job->watchers), *next = NULL; watcher; watcher = next) {
    next = TAILQ_NEXT(watcher, link);
    if (has_ended)
      job_unwatch(watcher);
    watcher->notify(watcher->context);
  }
}

static void append_next(void *context);

static void appended(void *context) {
  live_job *job = context;
  bool was_refused = job->append.status != STORE_OK;
  store_request_clear(&job->append);
  job->appending = false;
  if (was_refused && !job->broken) {
    log_line("job %s FAILED: the store cannot keep its events", job->id.text);
    job->broken = true;
    run_cancel(job->run);
  } else {
    bool has_ended = !run_pop(job->run);
    notify_watchers(job, has_ended);
    if (has_ended) {
      free_job(job);
      return;
    }
  }
  append_next(job);
}

static void append_next(void *context) {
  live_job *job = context;
  const run_update *update = run_peek(job->run);
  if (!update || job->appending)
    return;
  store_request *request = &job->append;
  *request = (store_request){.operation = STORE_APPEND, .done = appended, .context = job, .job.id = job->id};
  request->job.state = job->broken && job_has_ended(update->state) ? JOB_FAILED : update->state;
  if (!job->broken) {
    request->bytes = blob_hold(update->events);
    request->job.last_seq = update->last_seq;
    request->job.solution = blob_hold(update->result);
    request->job.summary = blob_hold(update->summary);
  }
  job->appending = true;
  job->service->store->submit(job->service->store, request);
}

static void created(void *context) {
  job_submission *submission = context;
  live_job *job = submission->job;
  if (submission->request.status == STORE_OK) {
    char label[sizeof "job " + sizeof job->id.text];
    snprintf(label, sizeof label, "job %s", job->id.text);
    run_start(job->run, label);
  } else {
    run_discard(job->run);
    free_job(job);
  }
  submission->done(submission->context);
}

bool job_submit(job_submission *submission, intake *source) {
  service *owner = source->service;
  live_job *job = submission->job = calloc(1, sizeof *job);
  if (!job)
    return false;
  job->service = owner;
  TAILQ_INIT(&job->watchers);
  if (!job_id_choose(&job->id) || !tsearch(job, &owner->live_jobs, compare_ids) ||
      !(job->run = run_new(source, RUN_STORED, append_next, job))) {
    free_job(job);
    return false;
  }
  store_request *request = &submission->request;
  request->operation = STORE_CREATE;
  request->done = created;
  request->context = submission;
  request->bytes = blob_hold(source->document);
  request->key.fingerprint = source->fingerprint;
  request->job = job_record_copy(&source->job);
  request->job.id = job->id;
  request->job.created_at = milliseconds_since_1970();
  owner->store->submit(owner->store, request);
  return true;
}

live_job *job_find(service *owner, job_id id) {
  live_job **node = tfind(&(live_job){.id = id}, &owner->live_jobs, compare_ids);
  return node ? *node : NULL;
}

void job_cancel(live_job *job) {
  run_cancel(job->run);
}

void job_order(live_job *job, order *given) {
  run_order(job->run, given);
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
