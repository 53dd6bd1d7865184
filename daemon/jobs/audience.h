/* Those who wait for news of a job. Clients read only the store, so an audience merely says when there is more to read.
 * It hears that from the live job, or where another node holds the job, from the store's notices. */
#ifndef PV_DAEMON_JOBS_AUDIENCE_H
#define PV_DAEMON_JOBS_AUDIENCE_H

#include "daemon/jobs/service.h"

typedef struct live_job live_job;

typedef struct job_watcher {
  void (*notify)(void *context); /* after each append to the job's log, or refusal; it may unwatch only itself */
  void *context;
  struct audience *audience; /* NULL when it is not watching, as in the last call */
  TAILQ_ENTRY(job_watcher) link;
} job_watcher;

typedef struct audience {
  service *service;
  account *owner;
  job_id id;
  live_job *job;      /* NULL unless this daemon holds it */
  store_status stall; /* why the job, or a cancel, gets no further; or STORE_OK */
  TAILQ_HEAD(watcher_queue, job_watcher) watchers;
  bool is_notifying, is_asking, is_probe_due, is_cancel_due;
  store_request probe;
  sharing_request cancel;
  LIST_ENTRY(audience) link;
} audience;

/* Returns false if no news can come: the job has ended, or there is none, or the daemon stops. Of a job that may be on
 * another node, the last call says that instead. */
bool job_watch(job_watcher *watcher, service *backend, account *owner, job_id id, void (*notify)(void *context),
               void *context);
void job_unwatch(job_watcher *watcher);
/* Cancels the job, wherever it is. */
void audience_cancel(audience *self);

audience *audience_find(service *backend, account *owner, job_id id);
/* Likewise, but new if need be; NULL without memory. Give it a job or a watcher. */
audience *audience_open(service *backend, account *owner, job_id id);
void audience_notify(audience *self);
/* Its job is no longer this daemon's. Unless that is the end, the audience follows it to its next holder. */
void audience_leave(audience *self, bool is_end);
/* Of a job that is elsewhere: a notice about it, or NOTICE_ANYTHING. It may free the audience. */
void audience_hear(audience *self, notice_kind kind);
/* Makes the last call to all who watch jobs that are elsewhere. */
void audience_stop_all(service *backend);

#endif
