#include "daemon/support/metrics.h"

const double duration_bounds[DURATION_BOUNDS] = {0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 10, 60, 300};

static route_tally *tally_of(metrics *self, const char *method, const char *pattern) {
  route_tally *tally = self->routes;
  while (tally < &self->routes[MOST_ROUTES - 1] && tally->pattern &&
         (tally->pattern != pattern || tally->method != method))
    tally++;
  tally->method = method;
  tally->pattern = pattern;
  return tally;
}

void metrics_count_request(metrics *self, const char *method, const char *pattern, unsigned status, double seconds) {
  route_tally *tally = tally_of(self, method, pattern);
  tally->count++;
  tally->seconds += seconds;
  for (int b = 0; b < DURATION_BOUNDS; b++)
    tally->within[b] += seconds <= duration_bounds[b];
  int r = 0;
  while (r < MOST_STATUSES - 1 && tally->replies[r].status && tally->replies[r].status != status)
    r++;
  tally->replies[r].status = status;
  tally->replies[r].count++;
}
