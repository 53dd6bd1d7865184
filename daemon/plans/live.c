/* Finding a plan in memory, choosing what it does next, and letting it go. */
#include "daemon/plans/live_state.h"
#include "engine/support/clock.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

/* Idle plans may keep one part in so many of the memory that one owner may have. The last to be used stays whatever its
 * size. */
enum { IDLE_PART = 16 };

static const double RETRY_SECONDS = 1;

static int compare_names(const void *first, const void *second) {
  const live_plan *a = first, *b = second;
  int by_name = strcmp(a->name.text, b->name.text);
  return by_name ? by_name : strcmp(a->owner->name.text, b->owner->name.text);
}

live_plan *live_find(service *backend, account *owner, const plan_name *name) {
  live_plan *self = calloc(1, sizeof *self);
  if (!self)
    return NULL;
  self->owner = owner;
  self->name = *name;
  live_plan **node = tsearch(self, &backend->plans.by_name, compare_names);
  if (!node || *node != self) {
    free(self);
    return node ? *node : NULL;
  }
  self->service = backend;
  self->budget.parent = &owner->budget;
  self->budget.limit = megabytes(backend->flags->job_memory_mb);
  STAILQ_INIT(&self->edits);
  uv_timer_init(backend->loop, &self->timer);
  self->timer.data = self;
  LIST_INSERT_HEAD(&backend->plans.all, self, link);
  return self;
}

live_plan *live_look_up(service *backend, const owner_name *owner, const plan_name *name) {
  live_plan wanted = {.owner = &(account){.name = *owner}, .name = *name};
  live_plan **node = tfind(&wanted, &backend->plans.by_name, compare_names);
  return node ? *node : NULL;
}

static void leave_idle(live_plan *self) {
  if (self->idle_bytes)
    TAILQ_REMOVE(&self->service->plans.idle, self, idle_link);
  self->service->plans.idle_bytes -= self->idle_bytes;
  self->idle_bytes = 0;
}

void live_unload(live_plan *self) {
  leave_idle(self);
  solving_drop(self);
  view_clear(&self->view);
  self->is_loaded = false;
}

static size_t footprint_of(const held_revision *revision) {
  return blob_footprint(revision->record.solve.summary) + blob_footprint(revision->record.solve.solution);
}

static void join_idle(live_plan *self) {
  service *backend = self->service;
  self->idle_bytes =
      sizeof *self + self->budget.used + footprint_of(&self->view.shown) + footprint_of(&self->view.earlier);
  backend->plans.idle_bytes += self->idle_bytes;
  TAILQ_INSERT_TAIL(&backend->plans.idle, self, idle_link);
  while (backend->plans.idle_bytes > self->owner->budget.limit / IDLE_PART &&
         TAILQ_FIRST(&backend->plans.idle) != self) {
    live_plan *oldest = TAILQ_FIRST(&backend->plans.idle);
    live_unload(oldest);
    live_wake(oldest);
  }
}

static void free_plan(uv_handle_t *timer) {
  free(timer->data);
}

static void close_plan(live_plan *self) {
  live_unload(self);
  tdelete(self, &self->service->plans.by_name, compare_names);
  LIST_REMOVE(self, link);
  uv_close((uv_handle_t *)&self->timer, free_plan);
}

void live_begin_work(live_plan *self) {
  self->is_busy = true;
  self->has_place = !self->run;
  service_count(self->service, self->owner, (queue_count){.length = self->has_place});
}

void live_end_work(live_plan *self) {
  self->is_busy = false;
  service_count(self->service, self->owner, (queue_count){.length = -self->has_place});
  live_wake(self);
}

void live_notify(live_plan *self) {
  for (plan_visitor *each = LIST_FIRST(&self->visitors); each; each = LIST_NEXT(each, link))
    each->notify(each->context);
}

void live_pause(live_plan *self) {
  self->quiet_until = pv_now() + RETRY_SECONDS;
}

void live_submit(live_plan *self, store_operation operation, void (*done)(void *context)) {
  self->request.operation = operation;
  self->request.done = done;
  self->request.context = self;
  self->doubts.asked = self->doubts.raised;
  self->service->store->submit(self->service->store, &self->request);
}

numeral numeral_of(int64_t number) {
  numeral written;
  snprintf(written.text, sizeof written.text, "%lld", (long long)number);
  return written;
}

static void on_loaded(void *context) {
  live_plan *self = context;
  self->view = self->loading.view;
  self->fault = self->loading.error;
  self->is_loaded = true;
  self->is_wanted = false;
  self->doubts.settled = self->doubts.asked;
  self->service->metrics.plan_loads += self->view.shown.content != NULL;
  if (self->fault.status == 500)
    log_event(LOG_ERROR, "plan_unreadable", PLAN_FIELDS(self), "%s", self->fault.detail);
  if (self->fault.status == 503) {
    live_pause(self);
  } else {
    self->is_unfinished = self->view.shown.content && !job_has_ended(self->view.shown.record.solve.state);
    doubts_note_holder(self, &self->view.shown.record);
  }
  live_end_work(self);
  live_notify(self);
}

static void load(live_plan *self) {
  live_begin_work(self);
  self->doubts.asked = self->doubts.raised;
  self->loading = (loading){
      .service = self->service, .owner = self->owner, .budget = &self->budget, .done = on_loaded, .context = self};
  loading_start(&self->loading, plan_named(self));
}

/* Returns false if there is nothing to do now. */
static bool take_step(live_plan *self) {
  const plan_edit *edit = pv_now() >= self->yields_until ? STAILQ_FIRST(&self->edits) : NULL;
  bool is_stopping = self->service->stopping;
  bool may_solve = pv_now() >= self->quiet_until || is_stopping;
  if (!self->is_loaded) {
    if (edit && self->must_seize)
      doubts_seize(self);
    else if (edit || self->is_wanted || (self->is_unfinished && may_solve && !is_stopping))
      load(self);
    return self->is_busy;
  }
  bool is_in_doubt =
      edit ? doubts_are_open(self, edit->doubt)
           : (self->is_wanted || (self->is_unfinished && !is_stopping)) && doubts_are_open(self, self->doubts.raised);
  bool is_runs_turn = (!edit && !is_in_doubt) || (self->is_run_first && (self->is_run_started || !edit));
  self->is_run_first = false;
  if (is_runs_turn && may_solve && self->view.shown.content && solving_go_on(self))
    return true;
  if (is_in_doubt)
    doubts_settle(self);
  else if (edit)
    editing_begin(self);
  return is_in_doubt || edit;
}

static uint64_t milliseconds_until(double moment) {
  return (uint64_t)ceil(fmax(moment - pv_now(), 0.001) * 1000);
}

static void advance(uv_timer_t *timer) {
  live_plan *self = timer->data;
  leave_idle(self);
  while (!self->is_busy && take_step(self))
    continue;
  if (self->is_busy)
    return;
  if (!self->view.shown.content)
    live_unload(self);
  if (!STAILQ_EMPTY(&self->edits)) {
    uv_timer_start(timer, advance, milliseconds_until(self->yields_until), 0);
    return;
  }
  if (plan_has_stopped(self))
    live_notify(self);
  if (!self->is_unfinished && self->is_loaded)
    join_idle(self);
  else if (!self->is_unfinished && LIST_EMPTY(&self->visitors))
    close_plan(self);
  else if (self->is_unfinished && self->quiet_until > 0 && !self->service->stopping &&
           !uv_is_active((uv_handle_t *)timer))
    uv_timer_start(timer, advance, milliseconds_until(self->quiet_until), 0);
}

void live_wake(void *plan) {
  live_plan *self = plan;
  uv_timer_start(&self->timer, advance, 0, 0);
}

bool plan_enter(plan_visitor *visitor, service *backend, account *owner, const plan_name *name) {
  if (!(visitor->plan = live_find(backend, owner, name)))
    return false;
  LIST_INSERT_HEAD(&visitor->plan->visitors, visitor, link);
  visitor->doubt = doubts_raise(visitor->plan);
  return true;
}

void plan_leave(plan_visitor *visitor) {
  if (!visitor->plan)
    return;
  LIST_REMOVE(visitor, link);
  live_wake(visitor->plan);
  visitor->plan = NULL;
}

revision_record plan_named(const live_plan *self) {
  return (revision_record){.name = self->name, .solve.owner = self->owner->name};
}

const plan_view *plan_look(const plan_visitor *visitor, pv_error *error) {
  live_plan *self = visitor->plan;
  error->status = 0;
  if (!self->is_loaded || doubts_are_open(self, self->doubts.raised)) {
    self->is_wanted = true;
    live_wake(self);
  }
  if (!self->is_loaded || doubts_are_open(self, visitor->doubt))
    return NULL;
  if (visitor->doubt > self->doubts.settled)
    view_refuse(error, STORE_UNAVAILABLE, self->name.text);
  else if (!self->view.shown.content)
    *error = self->fault;
  return error->status ? NULL : &self->view;
}

void plan_hurry(live_plan *self) {
  if (!self->run || self->is_run_started)
    return;
  self->quiet_until = 0;
  live_wake(self);
}

bool plan_has_stopped(const live_plan *self) {
  return self->service->stopping && !self->run && !self->is_busy && STAILQ_EMPTY(&self->edits);
}

bool plan_submit(live_plan *self, plan_edit *edit) {
  int64_t most = self->service->flags->max_plan_changes;
  if (self->edit_count >= most)
    return pv_refuse(&edit->error, 429, "%lld requests already wait to change this plan (--max-plan-changes)",
                     (long long)most);
  edit->error.status = 0;
  edit->doubt = self->doubts.raised;
  self->edit_count++;
  STAILQ_INSERT_TAIL(&self->edits, edit, link);
  leave_idle(self);
  live_wake(self);
  return true;
}

void plans_wake(service *backend) {
  for (live_plan *each = LIST_FIRST(&backend->plans.all); each; each = LIST_NEXT(each, link))
    live_wake(each);
}

void plans_close(service *backend) {
  while (!LIST_EMPTY(&backend->plans.all))
    close_plan(LIST_FIRST(&backend->plans.all));
}
