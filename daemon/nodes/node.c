#include "daemon/nodes/node.h"

#include "daemon/jobs/job.h"
#include "daemon/nodes/leases.h"
#include "daemon/nodes/part.h"
#include "daemon/nodes/relay.h"
#include "daemon/plans/live.h"

#include <math.h>
#include <stdlib.h>

/* Other nodes may have shorter leases. */
enum { BEATS_A_LEASE = 8, LONGEST_BEAT_SECONDS = 1 };

int64_t node_load(const cluster_node *self) {
  return self->service->queue.length - self->service->queue.waiting - self->hubs;
}

void node_share(cluster_node *self, sharing_request *request, sharing_operation operation, void (*done)(void *context),
                void *context) {
  request->operation = operation;
  request->done = done;
  request->context = context;
  self->service->errands++;
  self->service->store->share(self->service->store, request);
}

static void beat(uv_timer_t *timer) {
  cluster_node *self = timer->data;
  leases_renew(self);
  leases_claim(self);
  leases_claim_part(self);
  relays_look(self, NULL);
}

static void hear_anything(cluster_node *self) {
  service *backend = self->service;
  beat(&self->beat);
  job_retry_stalled(backend);
  for (audience *each = LIST_FIRST(&backend->audiences.all), *next = NULL; each; each = next) {
    next = LIST_NEXT(each, link);
    if (each->job)
      job_gather(each->job);
    audience_hear(each, NOTICE_ANYTHING);
  }
  plans_doubt_all(backend);
  parts_ask(self, NULL);
}

static void tell_audiences(service *backend, const notice *heard) {
  for (account *owner = SLIST_FIRST(&backend->owners); owner; owner = SLIST_NEXT(owner, link)) {
    audience *found = audience_find(backend, owner, heard->id);
    if (found && !found->job)
      audience_hear(found, heard->kind);
  }
}

static void tell_holder(cluster_node *self, const notice *heard) {
  live_job *job = job_find_any(self->service, heard->id);
  if (job && heard->kind == NOTICE_CANCEL)
    job_cancel(job);
  else if (job && heard->kind == NOTICE_ORDER)
    relay_fetch(self, job);
  else if (job)
    job_gather(job);
}

static void hear(void *context, const notice *heard) {
  cluster_node *self = context;
  if (!self->is_ready || self->service->stopping)
    return;
  switch (heard->kind) {
  case NOTICE_ANYTHING:
    hear_anything(self);
    break;
  case NOTICE_WORK:
    leases_claim(self);
    break;
  case NOTICE_PART:
    leases_claim_part(self);
    break;
  case NOTICE_JOB:
    tell_audiences(self->service, heard);
    break;
  case NOTICE_JOB_ENDED:
    tell_audiences(self->service, heard);
    parts_drop(self, &heard->id);
    relays_look(self, &heard->id);
    break;
  case NOTICE_CANCEL:
  case NOTICE_ORDER:
  case NOTICE_FINDINGS:
    tell_holder(self, heard);
    break;
  case NOTICE_ANSWER:
    relays_look(self, &heard->id);
    break;
  case NOTICE_SEARCH:
    parts_ask(self, &heard->id);
    break;
  case NOTICE_PLAN:
    if (!heard->is_own)
      plans_doubt(self->service, &heard->owner, &heard->name);
    break;
  }
}

bool node_open(service *backend, const store_settings *settings, pv_error *error) {
  cluster_node *self = backend->node = calloc(1, sizeof *self);
  if (!self)
    return pv_refuse(error, 503, "no memory for the store");
  self->service = backend;
  uv_timer_init(backend->loop, &self->beat);
  self->beat.data = self;
  if (!job_id_choose(&self->id))
    return pv_refuse(error, 503, "the system has no random bytes");
  backend->spaces.node = &self->id;
  const flags *given = backend->flags;
  sharing_settings sharing = {given->store, self->id, given->workers, given->lease, hear, self};
  return (backend->store = store_open_shared(&backend->mailbox, settings, &sharing, error)) != NULL;
}

static void on_struck(void *context) {
  service *backend = context;
  backend->errands--;
}

void node_begin(cluster_node *self) {
  service *backend = self->service;
  job_id id;
  for (int place = 0; blame_next(&backend->blame, &place, &id);) {
    sharing_request request = {.job.id = id};
    if (blame_strike(&backend->blame, id, &request.job.strikes))
      node_share(self, &request, SHARE_STRIKE, on_struck, backend);
    while (backend->errands > 0)
      uv_run(backend->loop, UV_RUN_ONCE);
  }
  blame_clear(&backend->blame);
  self->is_ready = true;
  uint64_t milliseconds = (uint64_t)ceil(1000 * fmin(backend->flags->lease / BEATS_A_LEASE, LONGEST_BEAT_SECONDS));
  uv_timer_start(&self->beat, beat, 0, milliseconds);
}

void node_stop(cluster_node *self) {
  uv_timer_stop(&self->beat);
  audience_stop_all(self->service);
  parts_drop(self, NULL);
  relays_look(self, NULL);
}

static void free_node(uv_handle_t *timer) {
  free(timer->data);
}

void node_close(cluster_node *self) {
  if (self)
    uv_close((uv_handle_t *)&self->beat, free_node);
}
