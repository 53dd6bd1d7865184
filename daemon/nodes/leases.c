#include "daemon/nodes/leases.h"

#include "daemon/jobs/job.h"
#include "daemon/jobs/revival.h"
#include "daemon/nodes/part.h"
#include "daemon/nodes/relay.h"
#include "daemon/plans/live.h"

#include <stdlib.h>

/* Few, so that the work of a dead node is spread over the others. */
enum { CLAIMS_AT_ONCE = 8 };

static bool begin(routine *task) {
  task->is_due = task->is_under_way;
  task->is_under_way = true;
  return !task->is_due;
}

/* Returns whether it is due again. */
static bool end(cluster_node *self, routine *task) {
  self->service->errands--;
  sharing_request_clear(&task->request);
  task->is_under_way = false;
  return task->is_due;
}

/* Returns their count, and with NULL does no more. */
static int32_t list_leases(cluster_node *self, lease *out) {
  int32_t count = 0;
  for (const audience *each = LIST_FIRST(&self->service->audiences.all); each; each = LIST_NEXT(each, link)) {
    int64_t attempt = each->job ? job_held(each->job).attempt : 0;
    if (attempt && out)
      out[count] = (lease){.kind = WORK_JOB, .id = each->id, .attempt = attempt};
    count += attempt != 0;
  }
  count += plans_list_leases(self->service, out ? out + count : NULL);
  return count + parts_list_leases(self, out ? out + count : NULL);
}

/* A renewal makes up for any notice that was missed. */
static void review_job(cluster_node *self, const lease *held) {
  live_job *job = job_find_any(self->service, held->id);
  if (!job || job_held(job).attempt != held->attempt)
    return;
  if (held->is_lost) {
    job_lose(job);
    return;
  }
  if (held->is_cancel_wanted)
    job_cancel(job);
  if (held->has_orders)
    relay_fetch(self, job);
}

static void on_renewed(void *context) {
  cluster_node *self = context;
  const sharing_request *answer = &self->renewing.request;
  for (int32_t l = 0; answer->status == STORE_OK && l < answer->count; l++) {
    const lease *held = &answer->leases[l];
    if (held->kind == WORK_JOB && (held->is_lost || held->is_cancel_wanted || held->has_orders))
      review_job(self, held);
    else if (held->kind == WORK_PLAN && held->is_lost)
      plans_lose(self->service, held);
    else if (held->kind == WORK_PART && held->is_lost)
      parts_lose(self, held);
  }
  if (end(self, &self->renewing))
    leases_renew(self);
}

void leases_renew(cluster_node *self) {
  sharing_request *request = &self->renewing.request;
  if (self->service->stopping || !begin(&self->renewing))
    return;
  request->leases = calloc((size_t)list_leases(self, NULL) + 1, sizeof *request->leases);
  request->count = request->leases ? list_leases(self, request->leases) : 0;
  node_share(self, request, SHARE_RENEW, on_renewed, self);
}

/* Work that there is no memory for is not renewed, and so goes to whoever claims it next. */
static void take_up(service *backend, const claim *work) {
  if (work->kind == WORK_PLAN) {
    plans_take_up(backend, &work->record);
    return;
  }
  live_job *job = revival_take_up(backend, &work->record.solve);
  if (job && work->is_cancel_wanted)
    job_cancel(job);
}

static void on_claimed(void *context) {
  cluster_node *self = context;
  const sharing_request *answer = &self->claiming.request;
  int32_t count = answer->status == STORE_OK && !self->service->stopping ? answer->count : 0;
  for (int32_t c = 0; c < count; c++)
    take_up(self->service, &answer->claims[c]);
  if (count > 0)
    leases_renew(self); /* which finds their orders */
  if (end(self, &self->claiming) || count == CLAIMS_AT_ONCE)
    leases_claim(self);
}

static bool has_room(const cluster_node *self) {
  const service *backend = self->service;
  return !backend->stopping && backend->queue.length - backend->queue.waiting < backend->flags->max_queue;
}

void leases_claim(cluster_node *self) {
  if (!has_room(self) || !begin(&self->claiming))
    return;
  self->claiming.request.limit = CLAIMS_AT_ONCE;
  node_share(self, &self->claiming.request, SHARE_CLAIM, on_claimed, self);
}

static void on_part_claimed(void *context) {
  cluster_node *self = context;
  const sharing_request *answer = &self->seeking.request;
  bool has_one = answer->status == STORE_OK && answer->part.number && !self->service->stopping;
  if (has_one)
    part_begin(self, &answer->job, &answer->part);
  if (end(self, &self->seeking) || has_one)
    leases_claim_part(self);
}

void leases_claim_part(cluster_node *self) {
  if (self->service->stopping || !begin(&self->seeking))
    return;
  self->seeking.request.search.is_idle = node_load(self) < self->service->flags->workers;
  node_share(self, &self->seeking.request, SHARE_CLAIM_PART, on_part_claimed, self);
}
