/* Stored jobs as the routes show them. */
#ifndef PV_DAEMON_HTTP_JOB_JSON_H
#define PV_DAEMON_HTTP_JOB_JSON_H

#include "daemon/http/exchange.h"
#include "daemon/jobs/job.h"

/* The id in the path, and the client as its owner. */
job_record job_named_by(const exchange *request);
/* That job, if it is live. */
live_job *job_of(const exchange *request);

/* Charges large bytes from the store to the client while it reads them, or refuses the request and returns false. */
bool job_may_send(exchange *request, blob *bytes);

void job_reply(exchange *request, unsigned status, const job_record *job);
void job_reply_page(exchange *request, const store_request *listing);
/* For a store request that did not succeed. */
void job_reply_failure(exchange *request, store_status status);

#endif
