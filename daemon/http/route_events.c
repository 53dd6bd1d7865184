/* The events of a job or a plan: a cursor on its log. Replaying and following are the same thing, since every event
 * comes from the store. */
#include "daemon/http/job_json.h"
#include "daemon/http/plan_json.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/http/stream.h"
#include "daemon/support/number.h"

typedef struct following {
  event_stream stream;
  store_request request;
  job_watcher watcher;
  plan_visitor visit; /* instead */
  job_id plan_id;     /* once it is known: a later plan of that name is another */
  bool is_fetching;
  bool is_behind; /* the log may have grown since the last fetch began */
} following;

static void on_fetched(void *context);

static void fetch(void *context) {
  following *self = context;
  exchange *request = self->stream.exchange;
  if (!self->is_behind || self->is_fetching || self->stream.batch || self->stream.state != STREAM_OPEN ||
      request->is_gone)
    return;
  self->is_fetching = true;
  self->is_behind = false;
  self->request = (store_request){.operation = STORE_EVENTS,
                                  .done = on_fetched,
                                  .context = self,
                                  .job = job_named_by(request),
                                  .after = self->stream.after};
  if (self->visit.plan) {
    self->request.operation = STORE_PLAN_EVENTS;
    self->request.plan.record = plan_named(self->visit.plan);
    self->request.plan.record.solve.id = self->plan_id;
  }
  exchange_hold(request);
  request->service->store->submit(request->service->store, &self->request);
}

/* Whether the log will grow no more while this daemon runs. */
static bool is_over(const following *self) {
  if (self->visit.plan)
    return plan_has_stopped(self->visit.plan) && !self->is_behind;
  return job_has_ended(self->request.job.state) || (!self->watcher.audience && !self->is_behind);
}

/* A shared store sends a notice when it works again. */
static bool waits_for_store(const following *self) {
  const exchange *request = self->stream.exchange;
  return self->request.status == STORE_UNAVAILABLE && request->is_answered && request->service->node &&
         !request->service->stopping && (self->visit.plan || self->watcher.audience);
}

static void take_answer(following *self) {
  const store_request *answer = &self->request;
  exchange *request = self->stream.exchange;
  bool has_begun = request->is_answered;
  if (waits_for_store(self))
    return;
  if (answer->status != STORE_OK || (answer->bytes && !job_may_send(request, answer->bytes))) {
    if (has_begun)
      stream_end(&self->stream,
                 self->visit.plan && answer->status == STORE_NOT_FOUND ? STREAM_COMPLETE : STREAM_BROKEN);
    else if (answer->status == STORE_NOT_FOUND && self->visit.plan)
      plan_reply_failure(request, answer->status);
    else if (answer->status != STORE_OK)
      job_reply_failure(request, answer->status);
    return;
  }
  self->plan_id = answer->job.id;
  if (!request->is_answered)
    stream_start(&self->stream);
  if (answer->bytes)
    stream_feed(&self->stream, answer->bytes);
  if (answer->bytes && answer->after < answer->job.last_seq)
    self->is_behind = true;
  else if (is_over(self))
    stream_end(&self->stream, STREAM_COMPLETE);
}

static void on_fetched(void *context) {
  following *self = context;
  take_answer(self);
  store_request_clear(&self->request);
  self->is_fetching = false;
  fetch(self);
  exchange_drop(self->stream.exchange);
}

static void on_change(void *context) {
  following *self = context;
  self->is_behind = true;
  fetch(self);
}

static void on_leave(exchange *request) {
  following *self = request->state;
  job_unwatch(&self->watcher);
}

static void clear(void *state) {
  following *self = state;
  stream_clear(&self->stream);
  plan_leave(&self->visit);
}

/* The header wins: a browser that reconnects sends it with the URL that it first used. */
static bool read_position(exchange *request, int64_t *after) {
  const char *name = "Last-Event-ID";
  const char *text = exchange_header(request, name);
  if (!text || !*text)
    text = exchange_parameter(request, name = "after");
  if (!text || number_read_whole(text, after))
    return true;
  reply_refusal(request, MHD_HTTP_BAD_REQUEST, "%s takes the seq of an event, not \"%s\"", name, text);
  return false;
}

static following *begin(exchange *request) {
  int64_t after = 0;
  following *self = read_position(request, &after) ? exchange_state(request, sizeof *self, clear) : NULL;
  if (!self)
    return NULL;
  self->stream = (event_stream){.exchange = request,
                                .framing = stream_choose_framing(request, false),
                                .after = after,
                                .refill = fetch,
                                .source = self};
  request->on_leave = on_leave;
  return self;
}

void route_follow_job(exchange *request) {
  following *self = begin(request);
  if (!self)
    return;
  job_watch_named(request, &self->watcher, on_change, self);
  on_change(self);
}

void route_follow_plan(exchange *request) {
  following *self = begin(request);
  if (self && plan_visit(&self->visit, request, on_change, self))
    on_change(self);
}
