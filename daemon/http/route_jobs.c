/* The job routes that are one request to the store, some of them after waiting for the job's end. */
#include "daemon/http/job_json.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/support/number.h"

#include <string.h>

/* It holds the exchange until the store has answered. */
typedef struct asking {
  exchange *exchange;
  store_request request;
  job_watcher watcher;
  bool stops_job;
} asking;

static void send_problem(exchange *request, blob *document) {
  if (job_may_send(request, document))
    reply_blob(request, MHD_HTTP_OK, document);
}

static void on_answer(void *context) {
  asking *self = context;
  exchange *request = self->exchange;
  const store_request *answer = &self->request;
  if (answer->status != STORE_OK)
    job_reply_failure(request, answer->status);
  else if (answer->operation == STORE_LIST)
    job_reply_page(request, answer);
  else if (answer->operation == STORE_PROBLEM)
    send_problem(request, answer->bytes);
  else if (answer->operation == STORE_REMOVE)
    reply_no_content(request);
  else if (self->stops_job && !job_has_ended(answer->job.state))
    reply_refusal(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is stopping, and has not stored the job's end");
  else
    job_reply(request, MHD_HTTP_OK, &answer->job);
  exchange_drop(request);
}

static void clear(void *state) {
  asking *self = state;
  store_request_clear(&self->request);
}

static asking *prepare(exchange *request, store_operation operation) {
  asking *self = exchange_state(request, sizeof *self, clear);
  if (!self)
    return NULL;
  self->exchange = request;
  self->request =
      (store_request){.operation = operation, .done = on_answer, .context = self, .job = job_named_by(request)};
  exchange_hold(request);
  return self;
}

static void ask(asking *self) {
  store *jobs = self->exchange->service->store;
  jobs->submit(jobs, &self->request);
}

static void ask_later(void *context) {
  ask(context);
}

static void stop_waiting(void *context) {
  asking *self = context;
  if (!self->watcher.audience)
    return;
  job_unwatch(&self->watcher);
  ask(self);
}

/* The request goes by the mailbox, so that streams, which watch the job too, read its end before it is removed. */
static void on_change(void *context) {
  asking *self = context;
  if (!self->watcher.audience) {
    mailbox_post(&self->exchange->service->mailbox, &self->request.message, ask_later, self);
  } else if (!self->stops_job || self->watcher.audience->stall == STORE_OK) {
    return;
  } else if (self->request.operation == STORE_REMOVE) { /* which may be the only way to make room */
    stop_waiting(self);
  } else {
    self->request.status = self->watcher.audience->stall;
    job_unwatch(&self->watcher);
    on_answer(self);
  }
}

static void on_leave(exchange *request) {
  stop_waiting(request->state);
}

/* Returns whether there is any waiting to do. */
static bool ask_at_end(asking *self) {
  bool waits = job_watch_named(self->exchange, &self->watcher, on_change, self);
  if (!waits)
    ask(self);
  return waits;
}

static void stop_then(exchange *request, store_operation operation) {
  asking *self = prepare(request, operation);
  if (!self)
    return;
  self->stops_job = true;
  if (!ask_at_end(self))
    return;
  if (self->watcher.audience->stall != STORE_OK)
    on_change(self);
  else
    audience_cancel(self->watcher.audience);
}

void route_cancel_job(exchange *request) {
  stop_then(request, STORE_READ);
}

void route_delete_job(exchange *request) {
  stop_then(request, STORE_REMOVE);
}

void route_read_job(exchange *request) {
  double seconds = 0;
  if (!job_read_wait(request, &seconds))
    return;
  asking *self = prepare(request, STORE_READ);
  if (self && seconds == 0) {
    ask(self);
  } else if (self && ask_at_end(self)) {
    request->on_leave = on_leave;
    exchange_set_alarm(request, seconds, stop_waiting, self);
  }
}

void route_read_problem(exchange *request) {
  asking *self = prepare(request, STORE_PROBLEM);
  if (self)
    ask(self);
}

static bool read_state(const char *name, job_state *state) {
  for (*state = JOB_QUEUED; *state < JOB_STATES; ++*state)
    if (strcmp(name, job_state_names[*state]) == 0)
      return true;
  return false;
}

void route_list_jobs(exchange *request) {
  const char *state_text = exchange_parameter(request, "state");
  const char *cursor_text = exchange_parameter(request, "cursor");
  job_state state = JOB_STATES;
  int32_t limit = 0;
  int64_t cursor = 0;
  asking *self = NULL;
  if (state_text && !read_state(state_text, &state)) {
    reply_refusal(request, MHD_HTTP_BAD_REQUEST,
                  "state takes queued, running, waiting, done, cancelled or failed, not \"%s\"", state_text);
  } else if (cursor_text && !number_read_whole(cursor_text, &cursor)) {
    reply_refusal(request, MHD_HTTP_BAD_REQUEST, "cursor takes the `next` of an earlier page, not \"%s\"", cursor_text);
  } else if (job_read_limit(request, &limit) && (self = prepare(request, STORE_LIST))) {
    self->request.page.state = state;
    self->request.page.limit = limit;
    self->request.page.cursor = cursor;
    ask(self);
  }
}
