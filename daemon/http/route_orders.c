/* POST /v1/jobs/{id}/next and /decisions. The answer is the job, read once the order's effect is in the store, so a
 * client never takes the wait that it has just ended for a new one. */
#include "daemon/http/job_json.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/nodes/relay.h"

/* It holds the exchange until the store has answered. */
typedef struct ordering {
  exchange *exchange;
  order order;
  relay relay;
  store_request request;
} ordering;

static void on_read(void *context) {
  ordering *self = context;
  if (self->request.status != STORE_OK)
    job_reply_failure(self->exchange, self->request.status);
  else if (self->order.error.status)
    reply_error(self->exchange, &self->order.error);
  else
    job_reply(self->exchange, MHD_HTTP_OK, &self->request.job);
  exchange_drop(self->exchange);
}

static void read_job(void *context) {
  ordering *self = context;
  store *jobs = self->exchange->service->store;
  if ((self->request.status = self->relay.status) == STORE_OK)
    jobs->submit(jobs, &self->request);
  else
    on_read(self);
}

static void clear(void *state) {
  ordering *self = state;
  store_request_clear(&self->request);
}

static void give_order(exchange *request, order_kind kind) {
  ordering *self = exchange_state(request, sizeof *self, clear);
  if (!self)
    return;
  self->exchange = request;
  self->order = (order){.kind = kind, .body = request->body, .done = read_job, .context = self};
  self->request =
      (store_request){.operation = STORE_READ, .done = on_read, .context = self, .job = job_named_by(request)};
  order_presume_end(&self->order);
  exchange_hold(request);
  live_job *job = job_of(request);
  if (job && (self->request.status = job_stall(job)) != STORE_OK)
    on_read(self);
  else if (job)
    job_order(job, &self->order);
  else if (request->service->node)
    relay_give(&self->relay, request->service->node, job_named_by(request), &self->order);
  else
    read_job(self);
}

void route_next_of_job(exchange *request) {
  give_order(request, ORDER_NEXT);
}

void route_decide_job(exchange *request) {
  give_order(request, ORDER_DECISION);
}
