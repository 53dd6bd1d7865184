/* Live jobs: each is a run whose updates go to the store. While the store refuses an update, the job is stalled, and
 * tries again. */
#ifndef PV_DAEMON_JOBS_JOB_H
#define PV_DAEMON_JOBS_JOB_H

#include "daemon/jobs/audience.h"
#include "daemon/jobs/run.h"

typedef struct job_submission {
  store_request request; /* the caller gives `key`, reads `status` and `job`, and clears it */
  void (*done)(void *context);
  void *context;
  live_job *job;
} job_submission;

/* Stores the intake's problem as a new job, and starts it or leaves it to a node that has less to do. Returns false
 * without memory; otherwise it calls back. */
bool job_submit(job_submission *submission, intake *source);
/* Makes a stored job live, for the caller to start or to abandon its run; NULL without memory. */
live_job *job_adopt(service *backend, const job_record *stored);
run *job_run(const live_job *job);
/* Once its run has a problem. */
void job_start(live_job *job);

/* The owner's job, while this daemon holds it and until its end or its suspension is in the store; otherwise NULL. */
live_job *job_find(service *backend, account *owner, job_id id);
/* Likewise, whoever's it is. */
live_job *job_find_any(service *backend, job_id id);
void job_cancel(live_job *job);
/* See run_order. It calls back once the store has the effect. */
void job_order(live_job *job, order *given);
/* Why it is stalled, or STORE_OK. A stalled job that is removed from the store stops by itself. */
store_status job_stall(const live_job *job);
/* Has the stalled jobs try again now. */
void job_retry_stalled(service *backend);

/* In a shared store: its id, owner and attempt, which is 0 until it is stored. */
job_record job_held(const live_job *job);
/* Another node has taken it over, or it is gone. It stops, and stores no more. */
void job_lose(live_job *job);
/* The parts of its search, if it has any, may have news. */
void job_gather(live_job *job);

#endif
