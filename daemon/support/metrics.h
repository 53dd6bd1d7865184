/* What the daemon has done since it started. The loop's. */
#ifndef PV_DAEMON_SUPPORT_METRICS_H
#define PV_DAEMON_SUPPORT_METRICS_H

#include "daemon/store/store.h"

typedef struct metrics {
  int64_t jobs_accepted, jobs_resumed, jobs_ended[JOB_STATES], solves;
  int64_t stalled_jobs; /* now: those whose events the store has refused, and that wait to try again */
} metrics;

#endif
