/* POST /v1/solve: a run that belongs to one request, and ends with it. */
#include "daemon/http/posting.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/http/stream.h"
#include "daemon/jobs/run.h"
#include "protocol/steering.h"

/* It holds the exchange from the start of the intake to the run's last update. */
typedef struct solving {
  exchange *exchange;
  intake intake;
  run *run;
  event_stream stream;
} solving;

static void pass_on(solving *self, const run_update *update) {
  if (self->stream.framing != FRAMING_NONE) {
    stream_feed(&self->stream, update->events);
    if (job_has_ended(update->state))
      stream_end(&self->stream, update->events ? STREAM_COMPLETE : STREAM_BROKEN);
  } else if (update->state == JOB_FAILED) {
    reply_refusal(self->exchange, MHD_HTTP_INTERNAL_SERVER_ERROR, "the solver failed: %s", update->error);
  } else {
    reply_blob(self->exchange, MHD_HTTP_OK, update->result);
  }
}

/* Takes as many updates as the client has room for: all, once it has gone. */
static void take_updates(void *context) {
  solving *self = context;
  exchange *request = self->exchange;
  while (self->run && run_peek(self->run) && (request->is_gone || !self->stream.batch)) {
    const run_update *update = run_peek(self->run);
    if (update->state == JOB_FAILED)
      log_event(LOG_ERROR, "solve_failed", LOG_FIELDS("owner", request->owner->name.text), "a solve failed: %s",
                update->error);
    if (!request->is_gone)
      pass_on(self, update);
    if (!run_pop(self->run, NULL)) {
      self->run = NULL;
      exchange_drop(request);
    }
  }
}

static void on_leave(exchange *request) {
  solving *self = request->state;
  if (!self->run)
    return;
  if (run_peek(self->run) && self->stream.framing == FRAMING_NONE)
    return; /* its one update is being passed on */
  run_cancel(self->run);
  take_updates(self);
}

static const char use_a_job[] = "make it a job, with POST /v1/jobs or `proviso submit`";

static void on_read(void *context) {
  solving *self = context;
  exchange *request = self->exchange;
  bool streams = self->stream.framing != FRAMING_NONE;
  run_output output = streams ? RUN_EVENTS : RUN_RESULT;
  if (!self->intake.problem || !pv_check_unattended(self->intake.problem->model, use_a_job, &self->intake.error))
    reply_error(request, &self->intake.error);
  else if (!request->is_gone && !(self->run = run_new(request->service, request->owner, output, take_updates, self)))
    reply_out_of_memory(request);
  if (self->run)
    run_take(self->run, &self->intake);
  intake_clear(&self->intake);
  if (!self->run) {
    exchange_drop(request);
    return;
  }
  request->service->metrics.solves++;
  run_start(self->run);
  if (streams)
    stream_start(&self->stream);
}

static void clear(void *state) {
  solving *self = state;
  stream_clear(&self->stream);
}

void route_solve(exchange *request) {
  if (service_is_full(request->service, request->owner)) {
    posting_refuse_full_queue(request);
    return;
  }
  solving *self = exchange_state(request, sizeof *self, clear);
  if (!self)
    return;
  self->exchange = request;
  self->intake = (intake){.done = on_read, .context = self};
  self->stream = (event_stream){
      .exchange = request, .framing = stream_choose_framing(request, true), .refill = take_updates, .source = self};
  request->on_leave = on_leave;
  posting_start(request, &self->intake);
}
