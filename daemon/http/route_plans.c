/* Reading, putting, changing and deleting a plan. All but the last answer with it, if asked only once it is solved. */
#include "daemon/http/job_json.h"
#include "daemon/http/plan_json.h"
#include "daemon/http/posting.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/plans/loading.h"
#include "daemon/support/number.h"

#include <string.h>

typedef struct planning {
  exchange *exchange;
  plan_visitor visit;
  plan_edit edit;
  int64_t revision; /* that is asked for, or 0 for the newest */
  double patience;  /* seconds; 0 once it has run out */
  bool is_looking;  /* for a view to answer with */
  loading loading;
  plan_reply reply; /* after an edit, it has the view that the edit made */
} planning;

static void on_loaded(void *context) {
  planning *self = context;
  self->reply.view = self->loading.view;
  if (self->loading.error.status)
    reply_error(self->exchange, &self->loading.error);
  else
    plan_reply_send(&self->reply);
  exchange_drop(self->exchange);
}

static void load_revision(planning *self) {
  exchange *request = self->exchange;
  revision_record wanted = plan_named(self->visit.plan);
  wanted.number = self->revision;
  self->loading = (loading){.service = request->service,
                            .owner = request->owner,
                            .budget = &request->owner->budget,
                            .done = on_loaded,
                            .context = self};
  exchange_hold(request);
  loading_start(&self->loading, wanted);
}

static void answer(planning *self, const plan_view *newest, const pv_error *error) {
  plan_view *view = &self->reply.view;
  bool has_edited = view->shown.content != NULL;
  if (newest && (!has_edited || strcmp(newest->shown.record.solve.id.text, view->shown.record.solve.id.text) == 0)) {
    view_clear(view);
    *view = view_copy(newest);
  }
  if (view->shown.content)
    plan_reply_send(&self->reply);
  else
    reply_error(self->exchange, error);
}

static void look(void *context) {
  planning *self = context;
  if (!self->is_looking || self->exchange->is_gone)
    return;
  pv_error error;
  const plan_view *newest = plan_look(&self->visit, &error);
  if (!newest && !error.status)
    return;
  bool is_other = self->revision && (newest ? newest->shown.record.number != self->revision : error.status != 404);
  if (newest && !is_other && self->patience > 0 && !job_has_ended(newest->shown.record.solve.state) &&
      !plan_has_stopped(self->visit.plan))
    return;
  self->is_looking = false;
  if (is_other)
    load_revision(self);
  else
    answer(self, newest, &error);
}

static void lose_patience(void *context) {
  planning *self = context;
  self->patience = 0;
  look(self);
}

/* Nothing but its own state refers to a request that waits. */
static void on_leave(exchange *request) {
  planning *self = request->state;
  self->is_looking = false;
}

static void start_looking(planning *self) {
  exchange *request = self->exchange;
  self->is_looking = true;
  if (self->patience > 0 && !request->is_gone) {
    request->on_leave = on_leave;
    exchange_set_alarm(request, self->patience, lose_patience, self);
    plan_hurry(self->visit.plan);
  }
  look(self);
}

static void clear(void *state) {
  planning *self = state;
  view_clear(&self->reply.view);
  plan_leave(&self->visit);
}

static planning *prepare(exchange *request) {
  planning *self = exchange_state(request, sizeof *self, clear);
  if (!self)
    return NULL;
  self->exchange = request;
  self->reply = plan_reply_to(request);
  return plan_visit(&self->visit, request, look, self) && job_read_wait(request, &self->patience) ? self : NULL;
}

void route_read_plan(exchange *request) {
  const char *revision = exchange_parameter(request, "revision");
  planning *self = prepare(request);
  if (self && revision && (!number_read_whole(revision, &self->revision) || self->revision < 1))
    reply_refusal(request, MHD_HTTP_BAD_REQUEST, "revision takes a whole number from 1, not \"%s\"", revision);
  else if (self)
    start_looking(self);
}

static void on_edited(void *context) {
  planning *self = context;
  if (self->edit.error.status) {
    reply_error(self->exchange, &self->edit.error);
  } else if (self->edit.kind == EDIT_DELETE) {
    reply_no_content(self->exchange);
  } else {
    self->reply.view = view_copy(plan_look(&self->visit, &self->edit.error));
    self->reply.status = self->reply.view.shown.record.number == 1 ? MHD_HTTP_CREATED : MHD_HTTP_OK;
    start_looking(self);
  }
  exchange_drop(self->exchange);
}

static void submit(planning *self, edit_kind kind) {
  exchange *request = self->exchange;
  self->edit = (plan_edit){.kind = kind, .body = &request->body, .done = on_edited, .context = self};
  posting_read_parameters(request, &self->edit.source);
  if (kind != EDIT_DELETE && service_is_full(request->service, request->owner))
    posting_refuse_full_queue(request);
  else if (plan_read_condition(request, &self->edit.condition) && plan_submit(self->visit.plan, &self->edit))
    exchange_hold(request);
  else if (self->edit.error.status)
    reply_error(request, &self->edit.error);
}

void route_put_plan(exchange *request) {
  planning *self = prepare(request);
  if (self)
    submit(self, EDIT_PUT);
}

void route_delete_plan(exchange *request) {
  planning *self = prepare(request);
  if (self)
    submit(self, EDIT_DELETE);
}

void route_change_plan(exchange *request) {
  const char *dry_run = exchange_take_parameter(request, "dry_run");
  planning *self = NULL;
  if (dry_run && strcmp(dry_run, "true") == 0)
    route_try_change(request);
  else if (dry_run && strcmp(dry_run, "false") != 0)
    reply_refusal(request, MHD_HTTP_BAD_REQUEST, "dry_run takes true or false, not \"%s\"", dry_run);
  else if ((self = prepare(request)) && request->parameters.count > 0)
    reply_refusal(request, MHD_HTTP_BAD_REQUEST,
                  "unknown query parameter \"%s\"; this route takes wait, dry_run, and in a dry run options",
                  request->parameters.at[0].name);
  else if (self)
    submit(self, EDIT_CHANGE);
}
