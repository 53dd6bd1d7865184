/* Stored jobs as the routes show them. */
#ifndef PV_DAEMON_HTTP_JOB_JSON_H
#define PV_DAEMON_HTTP_JOB_JSON_H

#include "daemon/http/exchange.h"
#include "daemon/jobs/job.h"

/* The id in the path, and the client as its owner. */
job_record job_named_by(const exchange *request);
/* That job, if it is live. */
live_job *job_of(const exchange *request);
/* job_watch for the job in the path. */
bool job_watch_named(exchange *request, job_watcher *watcher, void (*notify)(void *context), void *context);

/* Charges large bytes from the store to the client while it reads them, or refuses the request and returns false. */
bool job_may_send(exchange *request, blob *bytes);
/* Takes over JSON, which is NULL if memory ran out, and replies with it if it may. Returns whether it has. */
bool job_send(exchange *request, unsigned status, blob *bytes);

/* These read ?wait and ?limit, or refuse the request and return false. */
bool job_read_wait(exchange *request, double *seconds);
bool job_read_limit(exchange *request, int32_t *limit);

void job_reply(exchange *request, unsigned status, const job_record *job);
void job_reply_page(exchange *request, const store_request *listing);
/* For a store request that did not succeed. */
void job_reply_failure(exchange *request, store_status status);

#endif
