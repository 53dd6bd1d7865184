/* Plans as the routes name and show them. */
#ifndef PV_DAEMON_HTTP_PLAN_JSON_H
#define PV_DAEMON_HTTP_PLAN_JSON_H

#include "daemon/http/exchange.h"
#include "daemon/plans/live.h"

/* These return false once they have refused the request. */

/* Enters the client's plan of the name in the path. */
bool plan_visit(plan_visitor *visitor, exchange *request, void (*notify)(void *context), void *context);
bool plan_read_condition(exchange *request, condition *out);

/* A reply with a plan. It is part of the exchange's state. */
typedef struct plan_reply {
  exchange *exchange;
  unsigned status;
  bool is_minimal, is_dry_run;
  plan_view view; /* for the caller to clear */
  blob *json;
  lane lane;
  message message;
} plan_reply;

/* While the request's headers are there. */
plan_reply plan_reply_to(exchange *request);
/* Writes the view off the loop, and sends it. */
void plan_reply_send(plan_reply *self);

void plan_reply_page(exchange *request, const store_request *listing);
/* For a store request that did not succeed. */
void plan_reply_failure(exchange *request, store_status status);

#endif
