#include "daemon/plans/loading.h"

static void finish(void *context) {
  loading *self = context;
  store_request_clear(&self->request);
  self->done(self->context);
}

static pv_plan *load(loading *self, const stored_revision *stored) {
  pv_error cause;
  pv_plan *content =
      pv_plan_load(blob_slice(stored->head), stored->chapters, stored->chapter_count, self->budget, &cause);
  if (!content && cause.status == 413)
    pv_refuse(&self->error, 503, "the daemon has no memory for this plan now (--job-memory-mb, --total-memory-mb)");
  else if (!content)
    pv_refuse(&self->error, 500, "revision %lld cannot be read from the store: %s", (long long)stored->record.number,
              cause.detail);
  return content;
}

static lane_outcome work(void *context, double until) {
  (void)until;
  loading *self = context;
  plan_view *view = &self->view;
  blame_enter(&self->service->blame, &view->shown.record.solve.id);
  view->shown.content = load(self, &self->request.plan.found[0]);
  if (view->shown.content && self->request.plan.count > 1 &&
      !(view->earlier.content = load(self, &self->request.plan.found[1]))) {
    pv_plan_drop(view->shown.content);
    view->shown.content = NULL;
  }
  blame_leave();
  mailbox_post(&self->service->mailbox, &self->message, finish, self);
  return LANE_END;
}

static void refuse(loading *self) {
  const store_request *answer = &self->request;
  const revision_record *wanted = &answer->plan.record;
  if (answer->status == STORE_EXPIRED)
    pv_refuse(&self->error, 404,
              "revision %lld of \"%s\" has expired; the oldest that is kept is %lld (--keep-revisions)",
              (long long)wanted->number, wanted->name.text, (long long)answer->after);
  else if (answer->status == STORE_NOT_FOUND && wanted->number)
    pv_refuse(&self->error, 404, "there is no revision %lld of a plan \"%s\"", (long long)wanted->number,
              wanted->name.text);
  else
    view_refuse(&self->error, answer->status, wanted->name.text);
  finish(self);
}

static void on_read(void *context) {
  loading *self = context;
  if (self->request.status != STORE_OK) {
    refuse(self);
    return;
  }
  size_t bytes = 0;
  for (int32_t r = 0; r < self->request.plan.count; r++) {
    const stored_revision *found = &self->request.plan.found[r];
    (r ? &self->view.earlier : &self->view.shown)->record = revision_record_copy(&found->record);
    bytes += found->head->text.length + blob_slice(found->past).length;
  }
  view_offload(self->service, self->owner, bytes, &self->lane, work, self);
}

void loading_start(loading *self, revision_record wanted) {
  self->view = (plan_view){0};
  self->error.status = 0;
  self->request =
      (store_request){.operation = STORE_PLAN_READ, .done = on_read, .context = self, .plan.record = wanted};
  self->service->store->submit(self->service->store, &self->request);
}
