/* What the daemon has done since it started. The loop's. */
#ifndef PV_DAEMON_SUPPORT_METRICS_H
#define PV_DAEMON_SUPPORT_METRICS_H

#include "daemon/store/store.h"

/* There is room for every route, and for every status that the daemon answers with. */
enum { MOST_ROUTES = 48, MOST_STATUSES = 32, DURATION_BOUNDS = 12 };

/* The upper bounds of the histogram of durations, in seconds. */
extern const double duration_bounds[DURATION_BOUNDS];

/* The ended requests of one route. */
typedef struct route_tally {
  const char *method, *pattern; /* constants; NULL if the tally is not in use yet */
  int64_t count, within[DURATION_BOUNDS];
  double seconds;
  struct {
    unsigned status; /* 0 past the last in use */
    int64_t count;
  } replies[MOST_STATUSES];
} route_tally;

typedef struct metrics {
  int64_t jobs_accepted, jobs_resumed, jobs_ended[JOB_STATES], solves;
  int64_t stalled_jobs; /* now: those whose events the store has refused, and that wait to try again */
  int64_t revisions, plan_solves, plan_loads, dry_runs;
  int64_t stalled_plans; /* likewise */
  int64_t parts, splits;
  int64_t open_requests;
  route_tally routes[MOST_ROUTES];
} metrics;

/* A route is known by the addresses of its two texts. */
void metrics_count_request(metrics *self, const char *method, const char *pattern, unsigned status, double seconds);

#endif
