/* The routes. */
#ifndef PV_DAEMON_HTTP_ROUTES_H
#define PV_DAEMON_HTTP_ROUTES_H

#include "daemon/http/exchange.h"

typedef struct route {
  const char *method, *path;
  void (*handle)(exchange *self); /* NULL for a route of the API that this version does not have */
  const char *parameters;         /* of its query, separated by ", " */
  bool takes_problem;             /* in its body; then the problem's reader judges the parameters */
} route;

/* Sets the exchange's route and id, or refuses the request. May unwind. */
bool route_find(exchange *self, const char *method, const char *path);
bool route_takes_parameter(const route *chosen, const char *name);

void route_solve(exchange *request);
void route_submit_job(exchange *request);
void route_list_jobs(exchange *request);
void route_read_job(exchange *request);
void route_read_problem(exchange *request);
void route_follow_job(exchange *request);
void route_cancel_job(exchange *request);
void route_delete_job(exchange *request);

#endif
