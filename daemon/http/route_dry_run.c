/* POST /v1/plans/{name}/changes?dry_run=true: a draft and a run that belong to one request, and end with it. */
#include "daemon/http/job_json.h"
#include "daemon/http/plan_json.h"
#include "daemon/http/posting.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/jobs/run.h"
#include "daemon/plans/draft.h"
#include "daemon/store/results.h"

/* It holds the exchange from the start of the draft to the run's one update. */
typedef struct trying {
  exchange *exchange;
  plan_visitor visit;
  condition condition;
  double patience; /* seconds, or 0 for no end */
  bool is_looking; /* for the basis */
  bool is_overdue;
  plan_view basis;
  pv_budget budget;
  draft draft;
  run *run;
  plan_reply reply;
} trying;

static void split_result(void *context) {
  job_record *solve = context;
  results_split(&solve->summary->text, &solve->solution);
}

static void answer(trying *self, const run_update *end) {
  held_revision *shown = &self->reply.view.shown;
  *shown = (held_revision){self->basis.shown.record, pv_plan_hold(self->draft.content)};
  shown->record.now = pv_plan_now(shown->content);
  shown->record.result_revision = shown->record.number;
  shown->record.solve.state = end->state;
  shown->record.solve.summary = blob_hold(end->result);
  shown->record.solve.solution = NULL;
  if (pv_memory_try(split_result, &shown->record.solve))
    plan_reply_send(&self->reply);
  else
    reply_out_of_memory(self->exchange);
}

static void on_solved(void *context) {
  trying *self = context;
  exchange *request = self->exchange;
  run *ended = self->run;
  const run_update *end = run_peek(ended);
  self->run = NULL;
  if (end->state == JOB_FAILED) {
    log_event(LOG_ERROR, "solve_failed", LOG_FIELDS("owner", request->owner->name.text), "a solve failed: %s",
              end->error);
    reply_refusal(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "the solver failed: %s", end->error);
  } else {
    answer(self, end);
  }
  run_pop(ended, NULL);
  exchange_drop(request);
}

static void on_drafted(void *context) {
  trying *self = context;
  exchange *request = self->exchange;
  if (!self->draft.intake.problem)
    reply_error(request, &self->draft.intake.error);
  else if (!request->is_gone && !(self->run = run_new(request->service, request->owner, RUN_RESULT, on_solved, self)))
    reply_out_of_memory(request);
  if (!self->run) {
    draft_clear(&self->draft);
    exchange_drop(request);
    return;
  }
  request->service->metrics.dry_runs++;
  run_take(self->run, &self->draft.intake);
  if (self->is_overdue)
    run_cancel(self->run);
  run_start(self->run);
}

static void start_draft(trying *self, const plan_view *basis) {
  exchange *request = self->exchange;
  self->basis = view_copy(basis);
  self->budget.parent = &request->owner->budget;
  self->budget.limit = megabytes(request->service->flags->job_memory_mb);
  self->draft = (draft){.kind = DRAFT_CHANGE,
                        .basis = &self->basis,
                        .budget = &self->budget,
                        .done = on_drafted,
                        .context = self,
                        .intake = {.service = request->service, .owner = request->owner, .body = request->body}};
  request->body = NULL;
  posting_read_parameters(request, &self->draft.intake.source);
  exchange_hold(request);
  draft_start(&self->draft);
}

static void look(void *context) {
  trying *self = context;
  if (!self->is_looking)
    return;
  pv_error error;
  const plan_view *newest = plan_look(&self->visit, &error);
  self->is_looking = !newest && !error.status;
  if (newest && condition_holds(self->condition, &newest->shown.record, &error))
    start_draft(self, newest);
  else if (error.status)
    reply_error(self->exchange, &error);
}

static void cut_short(void *context) {
  trying *self = context;
  self->is_overdue = true;
  if (self->run)
    run_cancel(self->run);
}

static void on_leave(exchange *request) {
  trying *self = request->state;
  self->is_looking = false;
  cut_short(self);
}

static void clear(void *state) {
  trying *self = state;
  view_clear(&self->reply.view);
  draft_clear(&self->draft);
  view_clear(&self->basis);
  plan_leave(&self->visit);
}

void route_try_change(exchange *request) {
  if (service_is_full(request->service, request->owner)) {
    posting_refuse_full_queue(request);
    return;
  }
  if (exchange_parameter(request, "format")) {
    reply_refusal(request, MHD_HTTP_BAD_REQUEST, "changes are JSON, and take no format");
    return;
  }
  trying *self = exchange_state(request, sizeof *self, clear);
  if (!self || !plan_visit(&self->visit, request, look, self) || !plan_read_condition(request, &self->condition) ||
      !job_read_wait(request, &self->patience))
    return;
  self->exchange = request;
  self->reply = plan_reply_to(request);
  self->reply.is_dry_run = self->is_looking = true;
  request->on_leave = on_leave;
  if (self->patience > 0)
    exchange_set_alarm(request, self->patience, cut_short, self);
  look(self);
}
