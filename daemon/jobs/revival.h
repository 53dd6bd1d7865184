/* Takes up the jobs that the last daemon left unfinished. */
#ifndef PV_DAEMON_JOBS_REVIVAL_H
#define PV_DAEMON_JOBS_REVIVAL_H

#include "daemon/jobs/service.h"

/* Runs the loop until every such job is live, so call it before there are clients. The jobs then go on one by one, as
 * their problems are read again. If it cannot list them all it logs why and returns false: stop the service then. */
bool revival_begin(service *backend);

#endif
