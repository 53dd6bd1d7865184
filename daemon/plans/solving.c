/* The solve of a plan's newest revision: starting it, starting it again after a restart, and storing its updates. */
#include "daemon/jobs/revival.h"
#include "daemon/plans/journal.h"
#include "daemon/plans/live_state.h"

static void set_stalled(live_plan *self, bool is_stalled) {
  if (is_stalled && !self->is_stalled)
    log_event(LOG_ERROR, "plan_stalled", PLAN_FIELDS(self),
              "the store cannot keep the plan's events; it waits until it can");
  self->service->metrics.stalled_plans += is_stalled - self->is_stalled;
  self->is_stalled = is_stalled;
}

void solving_adopt(live_plan *self) {
  intake *source = &self->draft.intake;
  self->run = run_new(self->service, self->owner, RUN_PLANNED, live_wake, self);
  if (!self->run || !source->problem)
    return;
  source->problem->job = self->view.shown.record.solve.id;
  run_take(self->run, source);
}

void solving_drop(live_plan *self) {
  if (self->run && self->is_run_started)
    run_forsake(self->run);
  else if (self->run)
    run_discard(self->run);
  self->run = NULL;
  self->is_run_started = false;
  set_stalled(self, false);
}

static void on_drafted(void *context) {
  live_plan *self = context;
  const intake *outcome = &self->draft.intake;
  bool has_failed = !outcome->problem;
  if (!has_failed || outcome->error.status != 503)
    solving_adopt(self);
  if (!self->run) {
    live_pause(self);
  } else if (has_failed) {
    pv_error failure;
    pv_refuse(&failure, 500, "it could not go on after a restart: %s", outcome->error.detail);
    run_abandon(self->run, failure.detail);
    self->is_run_started = true;
  } else {
    log_event(LOG_INFO, "plan_resumed", PLAN_FIELDS(self), "the revision's solve starts again");
  }
  draft_clear(&self->draft);
  live_end_work(self);
}

static void fail(live_plan *self, const char *cause) {
  if (!(self->run = run_new(self->service, self->owner, RUN_PLANNED, live_wake, self))) {
    live_pause(self);
    return;
  }
  run_abandon(self->run, cause);
  self->is_run_started = true;
}

static void repeat(live_plan *self) {
  pv_error cause;
  if (revival_is_barred(self->service, self->view.shown.record.solve.strikes, "revision", &cause)) {
    fail(self, cause.detail);
    return;
  }
  live_begin_work(self);
  self->draft = (draft){
      .kind = DRAFT_REPEAT,
      .basis = &self->view,
      .done = on_drafted,
      .context = self,
      .intake = {.service = self->service, .owner = self->owner, .accepted_as = self->view.shown.record.solve.id}};
  draft_start(&self->draft);
}

static void pop_update(live_plan *self) {
  if (run_pop(self->run, NULL))
    return;
  self->run = NULL;
  self->is_run_started = false;
}

static void note_end(live_plan *self, const run_update *update) {
  if (update->state == JOB_FAILED)
    log_event(LOG_ERROR, "plan_failed", PLAN_FIELDS(self), "the revision's solve failed: %s", update->error);
  else
    log_event(LOG_INFO, "plan_solved", PLAN_FIELDS(self), "the revision's solve has ended");
  self->is_unfinished = false;
}

static void take_record(live_plan *self) {
  revision_record *shown = &self->view.shown.record;
  revision_record stored = revision_record_copy(&self->request.plan.record);
  if (!stored.solve.solution)
    stored.solve.solution = blob_hold(shown->solve.solution);
  job_record_clear(&shown->solve);
  *shown = stored;
  if (shown->result_revision == shown->number)
    revision_clear(&self->view.earlier);
  if (job_has_ended(shown->solve.state))
    note_end(self, run_peek(self->run));
}

static void on_stored(void *context) {
  live_plan *self = context;
  store_status status = self->request.status;
  if (status == STORE_OK) {
    set_stalled(self, false);
    take_record(self);
    pop_update(self);
  } else if (status == STORE_STALE || status == STORE_NOT_FOUND) {
    live_unload(self);
  } else if (self->service->stopping) { /* the next daemon goes on from what the store has */
    solving_drop(self);
  } else {
    set_stalled(self, true);
    live_pause(self);
  }
  store_request_clear(&self->request);
  live_end_work(self);
  live_notify(self);
}

/* Returns false without memory. */
static bool prepare_update(live_plan *self, const run_update *update) {
  revision_record *record = &self->request.plan.record;
  *record = self->view.shown.record;
  record->solve.attempt = self->attempt;
  if (!update->summary) { /* it could not write its own end */
    record->solve = job_record_copy(&record->solve);
    return (self->request.bytes = journal_end(record, update->error ? update->error : "it was stopped")) != NULL;
  }
  record->solve.state = update->state;
  record->solve.summary = blob_hold(update->summary);
  record->solve.solution = blob_hold(update->solution);
  if (update->has_progressed)
    record->solve.strikes.suspicions = 0;
  if (update->solution || job_has_ended(update->state))
    record->result_revision = record->number;
  return !update->events || (self->request.bytes = journal_enter(record, update->events,
                                                                 megabytes(self->service->flags->revision_events_mb)));
}

static void store_update(live_plan *self) {
  run_gather(self->run);
  const run_update *update = run_peek(self->run);
  if (!update->summary && !job_has_ended(update->state)) {
    pop_update(self);
    return;
  }
  live_begin_work(self);
  if (prepare_update(self, update)) {
    live_submit(self, STORE_PLAN_APPEND, on_stored);
  } else {
    self->request.status = STORE_UNAVAILABLE;
    on_stored(self);
  }
}

bool solving_go_on(live_plan *self) {
  bool is_stopping = self->service->stopping;
  self->quiet_until = 0;
  if (self->is_run_started ? !run_peek(self->run) : !self->run && (!self->is_unfinished || is_stopping))
    return false;
  if (self->is_run_started) {
    store_update(self);
  } else if (!self->run) {
    repeat(self);
  } else if (is_stopping) {
    solving_drop(self);
  } else {
    self->is_run_started = true;
    self->service->metrics.plan_solves++;
    run_start(self->run);
  }
  return true;
}
