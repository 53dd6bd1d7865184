/* POST /v1/jobs: reads the problem, stores it as a job, and answers once it is stored. */
#include "daemon/http/job_json.h"
#include "daemon/http/posting.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/jobs/job.h"
#include "protocol/steering.h"

#include <string.h>

enum { LONGEST_KEY = 255 };

typedef struct submitting {
  exchange *exchange;
  intake intake;
  job_submission submission;
  bool waits_in_excess;
  char key[LONGEST_KEY + 1];
} submitting;

static void on_stored(void *context) {
  submitting *self = context;
  exchange *request = self->exchange;
  const store_request *outcome = &self->submission.request;
  if (outcome->status == STORE_OK || outcome->status == STORE_REPEATED) {
    char location[sizeof "/v1/jobs/" + sizeof(job_id)];
    snprintf(location, sizeof location, "/v1/jobs/%s", outcome->job.id.text);
    job_reply(request, MHD_HTTP_ACCEPTED, &outcome->job);
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
  } else if (outcome->status == STORE_KEY_TAKEN) {
    reply_refusal(request, MHD_HTTP_UNPROCESSABLE_CONTENT, "this Idempotency-Key belongs to job %s, of another problem",
                  outcome->job.id.text);
  } else if (outcome->status == STORE_NOT_FOUND && self->waits_in_excess) {
    reply_refusal(request, MHD_HTTP_TOO_MANY_REQUESTS,
                  "this daemon takes %lld unfinished guided and on_demand jobs (--max-waiting)%s; cancel one",
                  (long long)request->service->flags->max_waiting, posting_share_note(request));
  } else if (outcome->status == STORE_NOT_FOUND) {
    posting_refuse_full_queue(request);
  } else {
    job_reply_failure(request, outcome->status);
  }
  exchange_drop(request);
}

static void on_read(void *context) {
  submitting *self = context;
  const service *backend = self->exchange->service;
  if (self->intake.problem && pv_is_steered(self->intake.problem->model) &&
      service_has_most_steered(backend, self->exchange->owner))
    self->waits_in_excess = self->submission.request.key.must_be_known = true;
  if (!self->intake.problem)
    reply_error(self->exchange, &self->intake.error);
  else if (job_submit(&self->submission, &self->intake))
    exchange_hold(self->exchange);
  else
    reply_out_of_memory(self->exchange);
  intake_clear(&self->intake);
  exchange_drop(self->exchange);
}

static void clear(void *state) {
  submitting *self = state;
  store_request_clear(&self->submission.request);
}

void route_submit_job(exchange *request) {
  const char *key = exchange_header(request, "Idempotency-Key");
  bool is_full = service_is_full(request->service, request->owner);
  if (key && (!*key || strlen(key) > LONGEST_KEY)) {
    reply_refusal(request, MHD_HTTP_BAD_REQUEST, "an Idempotency-Key has 1 to %d bytes", LONGEST_KEY);
    return;
  }
  if (is_full && !key) { /* with a key it may be a repeat, which needs no room */
    posting_refuse_full_queue(request);
    return;
  }
  submitting *self = exchange_state(request, sizeof *self, clear);
  if (!self)
    return;
  self->exchange = request;
  self->intake = (intake){.to_store = true, .done = on_read, .context = self};
  self->intake.source.name = exchange_take_parameter(request, "name");
  self->submission = (job_submission){.done = on_stored, .context = self, .request.key.must_be_known = is_full};
  if (key)
    self->submission.request.key.text = memcpy(self->key, key, strlen(key) + 1);
  posting_start(request, &self->intake);
}
