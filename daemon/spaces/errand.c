#include "daemon/spaces/errand.h"

#include "engine/support/clock.h"

#include <stdio.h>
#include <string.h>

static bool makes_space(const errand *self) {
  return self->kind == ERRAND_CREATE || self->kind == ERRAND_CLONE;
}

static pv_session *create(errand *self, pv_session_request request) {
  self->source.bytes = request.bytes;
  self->source.length = request.length;
  self->source.catalogue = &self->registry->flags->catalogue;
  self->source.budget = &self->space->holding->budget;
  self->source.max_nesting = self->registry->flags->max_nesting;
  self->source.max_model_size = self->registry->flags->max_model_size;
  request.length = 0;
  return pv_session_new(&self->source, &request, &self->error);
}

/* Returns false after a refusal. */
static bool change(errand *self, pv_session_request *request) {
  pv_session **session = &self->space->session;
  switch (self->kind) {
  case ERRAND_CREATE:
    return (*session = create(self, *request)) != NULL;
  case ERRAND_CLONE:
    return (*session = pv_session_clone(self->from->session, &self->error)) != NULL;
  case ERRAND_TELL:
    return pv_session_tell(*session, request, &self->error);
  case ERRAND_COMMIT:
    return pv_session_commit(*session, request, &self->error);
  case ERRAND_MERGE:
    request->length = 0;
    return pv_session_merge(*session, self->from->session, request, &self->error);
  default:
    return true;
  }
}

static bool perform(errand *self, double deadline) {
  if (atomic_load(&self->cancelled))
    return pv_refuse(&self->error, 503, "the request was cancelled");
  /* The answer is not the spaces' to pay for: a full budget must not hide a change that was made. */
  if (!(self->answer = blob_new(self->registry->budget.parent)))
    return pv_refuse(&self->error, 503, "the daemon is out of memory");
  pv_session_request request = {self->body ? self->body->text.at : "", self->body ? self->body->text.length : 0,
                                deadline, &self->cancelled};
  pv_text *out = &self->answer->text;
  if (self->kind == ERRAND_ASK)
    return pv_session_ask(self->space->session, &request, out, &self->error);
  if (self->kind == ERRAND_DOCUMENT)
    return pv_session_document(self->space->session, &request, out, &self->error);
  return change(self, &request) && pv_session_describe(self->space->session, self->space->id.text, out, &self->error);
}

static void name_limit(errand *self, double deadline) {
  pv_error *error = &self->error;
  size_t length = strlen(error->detail);
  if (error->status == 413)
    (void)snprintf(error->detail + length, sizeof error->detail - length, " (--space-memory-mb, --total-memory-mb%s)",
                   self->is_shared ? ", --owner-share" : "");
  else if (error->status == 503 && pv_now() >= deadline)
    (void)snprintf(error->detail + length, sizeof error->detail - length, " (--space-time-limit)");
}

static lane_outcome work(void *context, double until);

static void move_up(errand *self) {
  if (--self->claims_behind == 0)
    pool_add(&self->registry->workers, &self->lane, (lane_rank){.share = &self->owner->exploring}, work, self);
}

static void release(space_registry *registry, space_claim *held) {
  held_space *space = held->space;
  TAILQ_REMOVE(&space->claims, held, link);
  if (TAILQ_EMPTY(&space->claims))
    registry_set_idle(registry, space, true);
  else
    move_up(TAILQ_FIRST(&space->claims)->errand);
}

static void finish(void *context) {
  errand *self = context;
  LIST_REMOVE(self, link);
  for (int c = 0; c < self->claim_count; c++)
    release(self->registry, &self->claims[c]);
  registry_bill(self->space->holding);
  /* A new space whose client has left could never be used. */
  if (makes_space(self) && self->has_succeeded && atomic_load(&self->cancelled))
    self->has_succeeded = pv_refuse(&self->error, 503, "the request was cancelled");
  if (self->kind == ERRAND_DELETE || (makes_space(self) && !self->has_succeeded))
    registry_free(self->registry, self->space);
  self->done(self->context);
}

static lane_outcome work(void *context, double until) {
  (void)until;
  errand *self = context;
  double deadline = pv_now() + self->registry->flags->space_time_limit;
  if (self->kind == ERRAND_DELETE) {
    pv_session_free(self->space->session);
    self->space->session = NULL;
  }
  self->has_succeeded = self->kind == ERRAND_DELETE || perform(self, deadline);
  if (!self->has_succeeded)
    name_limit(self, deadline);
  mailbox_post(self->registry->mailbox, &self->message, finish, self);
  return LANE_END;
}

static void join_queue(errand *self, held_space *space) {
  space_claim *added = &self->claims[self->claim_count++];
  *added = (space_claim){.errand = self, .space = space};
  self->claims_behind += !TAILQ_EMPTY(&space->claims);
  TAILQ_INSERT_TAIL(&space->claims, added, link);
  registry_set_idle(self->registry, space, false);
}

void errand_start(errand *self, space_registry *registry) {
  self->registry = registry;
  self->claims_behind = 1;
  LIST_INSERT_HEAD(&registry->errands, self, link);
  join_queue(self, self->space);
  if (self->from && self->from != self->space)
    join_queue(self, self->from);
  if (self->kind == ERRAND_DELETE)
    registry_hide(registry, self->space);
  move_up(self);
}

void errand_cancel(errand *self) {
  atomic_store(&self->cancelled, true);
}

void errand_cancel_all(space_registry *registry) {
  for (errand *each = LIST_FIRST(&registry->errands); each; each = LIST_NEXT(each, link))
    errand_cancel(each);
}
