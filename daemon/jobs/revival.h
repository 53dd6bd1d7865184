/* Takes up the jobs that the last daemon, or another node, left unfinished. */
#ifndef PV_DAEMON_JOBS_REVIVAL_H
#define PV_DAEMON_JOBS_REVIVAL_H

#include "daemon/jobs/job.h"

/* Runs the loop until every such job is live, so call it before there are clients. The jobs then go on one by one, as
 * their problems are read again. If it cannot list them all it logs why and returns false: stop the service then. */
bool revival_begin(service *backend);

/* Likewise for one job, without waiting. NULL without memory. */
live_job *revival_take_up(service *backend, const job_record *job);

/* Runs the loop until the request is back. Returns whether it has succeeded. */
bool revival_ask(service *backend, store_request *request);
/* Whether work with those strikes has to fail, with that cause. `what` names it. */
bool revival_is_barred(const service *backend, job_strikes strikes, const char *what, pv_error *cause);

#endif
