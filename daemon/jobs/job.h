/* Live jobs: each is a run whose updates go to the store. Clients read only the store; a live job merely tells its
 * watchers when there is more to read. While the store refuses an update, the job is stalled, and tries again. */
#ifndef PV_DAEMON_JOBS_JOB_H
#define PV_DAEMON_JOBS_JOB_H

#include "daemon/jobs/run.h"

typedef struct live_job live_job;

typedef struct job_submission {
  store_request request; /* the caller gives `key`, reads `status` and `job`, and clears it */
  void (*done)(void *context);
  void *context;
  live_job *job;
} job_submission;

/* Stores the intake's problem as a new job and starts it. Returns false without memory; otherwise it calls back. */
bool job_submit(job_submission *submission, intake *source);
/* Makes a stored job live, and returns its run for the caller to start or abandon; NULL without memory. */
run *job_adopt(service *backend, const job_record *stored);

/* The owner's job, until its end or its suspension is in the store; otherwise NULL. */
live_job *job_find(service *backend, const account *owner, job_id id);
void job_cancel(live_job *job);
/* See run_order. It calls back once the store has the effect. */
void job_order(live_job *job, order *given);
/* Why it is stalled, or STORE_OK. A stalled job that is removed from the store stops by itself. */
store_status job_stall(const live_job *job);

typedef struct job_watcher {
  void (*notify)(void *context); /* after each append to the job's log, or refusal; it may unwatch only itself */
  void *context;
  live_job *job; /* NULL when it is not watching, as in the last call */
  TAILQ_ENTRY(job_watcher) link;
} job_watcher;

void job_watch(live_job *job, job_watcher *watcher, void (*notify)(void *context), void *context);
void job_unwatch(job_watcher *watcher);

#endif
