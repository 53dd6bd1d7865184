/* The routes. */
#ifndef PV_DAEMON_HTTP_ROUTES_H
#define PV_DAEMON_HTTP_ROUTES_H

#include "daemon/http/exchange.h"

typedef enum {
  BODY_IGNORED,
  BODY_JSON,
  BODY_PROBLEM /* or the options of one; the problem's reader judges the parameters */
} route_body;

typedef struct route {
  const char *method, *path;
  void (*handle)(exchange *self);
  const char *parameters; /* of its query, separated by ", " */
  route_body body;
} route;

/* Sets the exchange's route and id, or refuses the request. May unwind. */
bool route_find(exchange *self, const char *method, const char *path);
bool route_takes_parameter(const route *chosen, const char *name);

void route_page(exchange *request);
void route_page_file(exchange *request);
void route_metrics(exchange *request);
void route_solve(exchange *request);
void route_submit_job(exchange *request);
void route_list_jobs(exchange *request);
void route_read_job(exchange *request);
void route_read_problem(exchange *request);
void route_follow_job(exchange *request);
void route_cancel_job(exchange *request);
void route_delete_job(exchange *request);
void route_next_of_job(exchange *request);
void route_decide_job(exchange *request);
void route_list_plans(exchange *request);
void route_read_plan(exchange *request);
void route_put_plan(exchange *request);
void route_change_plan(exchange *request);
void route_try_change(exchange *request);
void route_delete_plan(exchange *request);
void route_follow_plan(exchange *request);
void route_create_space(exchange *request);
void route_read_space(exchange *request);
void route_delete_space(exchange *request);
void route_tell_space(exchange *request);
void route_ask_space(exchange *request);
void route_clone_space(exchange *request);
void route_commit_space(exchange *request);
void route_merge_space(exchange *request);
void route_solve_space(exchange *request);

#endif
