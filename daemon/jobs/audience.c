#include "daemon/jobs/audience.h"

#include "daemon/jobs/job.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

static int compare_jobs(const void *first, const void *second) {
  const audience *a = first, *b = second;
  int by_id = strcmp(a->id.text, b->id.text);
  return by_id ? by_id : strcmp(a->owner->name.text, b->owner->name.text);
}

audience *audience_find(service *backend, account *owner, job_id id) {
  audience wanted;
  wanted.owner = owner;
  wanted.id = id;
  audience **node = tfind(&wanted, &backend->audiences.by_id, compare_jobs);
  return node ? *node : NULL;
}

audience *audience_open(service *backend, account *owner, job_id id) {
  audience *self = audience_find(backend, owner, id);
  if (self || !(self = malloc(sizeof *self)))
    return self;
  *self = (audience){.service = backend, .owner = owner, .id = id};
  TAILQ_INIT(&self->watchers);
  if (!tsearch(self, &backend->audiences.by_id, compare_jobs)) {
    free(self);
    return NULL;
  }
  LIST_INSERT_HEAD(&backend->audiences.all, self, link);
  return self;
}

static void notify(audience *self, bool is_last) {
  self->is_notifying = true;
  for (job_watcher *watcher = TAILQ_FIRST(&self->watchers), *next = NULL; watcher; watcher = next) {
    next = TAILQ_NEXT(watcher, link);
    if (is_last) {
      TAILQ_REMOVE(&self->watchers, watcher, link);
      watcher->audience = NULL;
    }
    watcher->notify(watcher->context);
  }
  self->is_notifying = false;
}

void audience_notify(audience *self) {
  notify(self, false);
}

static void go_on(audience *self);

static void take_answer(audience *self, store_status status, bool has_ended) {
  self->service->errands--;
  if (!self->job && (has_ended || status == STORE_NOT_FOUND)) {
    notify(self, true);
  } else if (!self->job && status != STORE_OK) {
    self->stall = status;
    notify(self, false);
    self->stall = STORE_OK;
  }
  self->is_asking = false;
  go_on(self);
}

static void on_probed(void *context) {
  audience *self = context;
  store_status status = self->probe.status;
  bool has_ended = status == STORE_OK && job_has_ended(self->probe.job.state);
  store_request_clear(&self->probe);
  take_answer(self, status, has_ended);
}

static void on_cancelled(void *context) {
  audience *self = context;
  take_answer(self, self->cancel.status, false);
}

static void ask(audience *self) {
  store *jobs = self->service->store;
  job_record named = {.id = self->id, .owner = self->owner->name};
  self->is_asking = true;
  self->service->errands++;
  if (self->is_cancel_due) {
    self->is_cancel_due = false;
    self->cancel = (sharing_request){.operation = SHARE_CANCEL, .done = on_cancelled, .context = self, .job = named};
    jobs->share(jobs, &self->cancel);
  } else {
    self->is_probe_due = false;
    self->probe = (store_request){
        .operation = STORE_EVENTS, .done = on_probed, .context = self, .job = named, .after = INT64_MAX};
    jobs->submit(jobs, &self->probe);
  }
}

/* Asks the store what is due, or frees an audience that has no more use. */
static void go_on(audience *self) {
  bool is_watched = !TAILQ_EMPTY(&self->watchers);
  if (self->is_asking || self->is_notifying)
    return;
  if (self->is_cancel_due || (self->is_probe_due && is_watched && !self->job)) {
    ask(self);
  } else if (!self->job && !is_watched) {
    tdelete(self, &self->service->audiences.by_id, compare_jobs);
    LIST_REMOVE(self, link);
    free(self);
  }
}

bool job_watch(job_watcher *watcher, service *backend, account *owner, job_id id, void (*notify_watcher)(void *context),
               void *context) {
  bool looks_elsewhere = backend->node && !backend->stopping;
  audience *self = (looks_elsewhere ? audience_open : audience_find)(backend, owner, id);
  if (!self || (!self->job && !looks_elsewhere))
    return false;
  self->is_probe_due |= TAILQ_EMPTY(&self->watchers);
  *watcher = (job_watcher){.notify = notify_watcher, .context = context, .audience = self};
  TAILQ_INSERT_TAIL(&self->watchers, watcher, link);
  go_on(self);
  return true;
}

void job_unwatch(job_watcher *watcher) {
  audience *self = watcher->audience;
  if (!self)
    return;
  TAILQ_REMOVE(&self->watchers, watcher, link);
  watcher->audience = NULL;
  go_on(self);
}

void audience_cancel(audience *self) {
  if (self->job) {
    job_cancel(self->job);
    return;
  }
  self->is_cancel_due = true;
  go_on(self);
}

void audience_leave(audience *self, bool is_end) {
  self->job = NULL;
  self->stall = STORE_OK;
  audience_hear(self, is_end || self->service->stopping ? NOTICE_JOB_ENDED : NOTICE_ANYTHING);
}

void audience_hear(audience *self, notice_kind kind) {
  self->is_probe_due |= kind == NOTICE_ANYTHING;
  notify(self, kind == NOTICE_JOB_ENDED);
  go_on(self);
}

void audience_stop_all(service *backend) {
  for (audience *each = LIST_FIRST(&backend->audiences.all), *next = NULL; each; each = next) {
    next = LIST_NEXT(each, link);
    if (!each->job)
      audience_hear(each, NOTICE_JOB_ENDED);
  }
}
