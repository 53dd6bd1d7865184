/* A part on the loop: it reads the job's problem, starts the lane, and takes the lane's reports to the store. */
#include "daemon/nodes/leases.h"
#include "daemon/nodes/part_state.h"

#include <stdlib.h>
#include <string.h>

enum { RETRY_MILLISECONDS = 200 };

static void free_part(uv_handle_t *timer) {
  free(timer->data);
}

static void close_part(part *self) {
  cluster_node *holder = self->node;
  LIST_REMOVE(self, link);
  service_count(holder->service, self->intake.owner, (queue_count){.length = -1});
  problem_free(self->intake.problem);
  sharing_request_clear(&self->request);
  part_report_clear(&self->sent);
  blob_drop(self->claimed.constraints);
  blob_drop(atomic_load(&self->best));
  uv_close((uv_handle_t *)&self->retry, free_part);
  leases_claim_part(holder);
}

/* The lane may have ended, but the pool ignores a lane that is not parked. */
static void wake(part *self) {
  if (self->is_on_pool)
    pool_wake(&self->node->service->workers, &self->lane);
}

static void on_reported(void *context);

static void submit(part *self) {
  self->is_asking = true;
  node_share(self->node, &self->request, SHARE_REPORT, on_reported, self);
}

static void retry(uv_timer_t *timer) {
  submit(timer->data);
}

static void report(part *self) {
  sharing_request_clear(&self->request);
  self->request = (sharing_request){.job = self->job,
                                    .part = {.number = self->claimed.number, .attempt = self->claimed.attempt},
                                    .search = {.serial = ++self->serial, .best_number = self->best_number}};
  self->is_reporting = self->has_report;
  self->has_report = self->is_due = false;
  if (self->is_reporting) {
    self->request.bytes = self->sent.findings;
    self->request.part.bound = self->sent.bound;
    self->request.part.constraints = self->sent.kept;
    self->request.search.given = self->sent.given;
    self->request.search.closes = self->sent.closes;
    self->sent = (part_report){0};
  }
  submit(self);
}

/* Makes the next request, or frees a part that has ended. */
static void go_on(part *self) {
  if (self->is_asking)
    return;
  if (atomic_load(&self->is_dropped)) {
    uv_timer_stop(&self->retry);
    if (!self->is_preparing && !self->is_on_pool)
      close_part(self);
  } else if ((self->has_report || self->is_due) && !uv_is_active((uv_handle_t *)&self->retry)) {
    report(self);
  }
}

static void drop(part *self) {
  atomic_store(&self->is_dropped, true);
  wake(self);
  go_on(self);
}

static void take_news(part *self) {
  sharing_request *answer = &self->request;
  if (answer->search.best) {
    self->best_number = answer->search.best_number;
    blob_drop(atomic_exchange(&self->best, answer->search.best));
    answer->search.best = NULL;
  }
  self->node->service->metrics.splits += answer->search.given != NULL;
  atomic_store(&self->is_split_wanted, answer->search.is_split_wanted);
  if (self->is_reporting)
    atomic_store(&self->is_sending, false);
  wake(self);
}

static void on_reported(void *context) {
  part *self = context;
  store_status status = self->request.status;
  self->node->service->errands--;
  self->is_asking = false;
  if (status == STORE_FULL || status == STORE_UNAVAILABLE) {
    uv_timer_start(&self->retry, retry, RETRY_MILLISECONDS, 0);
  } else if (status != STORE_OK || self->request.search.closes) {
    drop(self);
    return;
  } else {
    take_news(self);
  }
  go_on(self);
}

void part_take_report(void *context) {
  part *self = context;
  self->has_report = true;
  go_on(self);
}

void part_take_end(void *context) {
  part *self = context;
  self->is_on_pool = false;
  go_on(self);
}

/* A problem that cannot be read fails its job, through the lane, unless the cause will pass. */
static void on_parsed(void *context) {
  part *self = context;
  service *backend = self->node->service;
  intake *outcome = &self->intake;
  self->is_preparing = false;
  if (!outcome->problem)
    service_count(backend, outcome->owner, (queue_count){.length = 1});
  if (atomic_load(&self->is_dropped) || (!outcome->problem && outcome->error.status == 503)) {
    drop(self);
    return;
  }
  self->is_on_pool = true;
  backend->metrics.parts++;
  pool_add(&backend->workers, &self->lane,
           outcome->problem ? outcome->problem->rank : (lane_rank){.share = &outcome->owner->solving}, part_work, self);
}

static void on_read(void *context) {
  part *self = context;
  bool goes_on = self->reading.status == STORE_OK && !atomic_load(&self->is_dropped);
  self->intake.body = goes_on ? blob_hold(self->reading.bytes) : NULL;
  store_request_clear(&self->reading);
  if (goes_on) {
    service_count(self->node->service, self->intake.owner, (queue_count){.length = -1}); /* the intake takes a place */
    intake_start(&self->intake);
  } else {
    self->is_preparing = false;
    drop(self);
  }
}

void part_begin(cluster_node *holder, const job_record *job, const part_record *claimed) {
  service *backend = holder->service;
  account *owner = service_owner(backend, job->owner.text);
  part *self = owner ? malloc(sizeof *self) : NULL;
  if (!self)
    return;
  job_record named = {.id = job->id, .owner = job->owner};
  *self = (part){.node = holder,
                 .job = named,
                 .claimed = {claimed->number, claimed->attempt, blob_hold(claimed->constraints)},
                 .reading = {.operation = STORE_PROBLEM, .done = on_read, .context = self, .job = named},
                 .intake = {.service = backend, .owner = owner, .accepted_as = job->id, .done = on_parsed},
                 .is_preparing = true};
  self->intake.context = self;
  uv_timer_init(backend->loop, &self->retry);
  self->retry.data = self;
  LIST_INSERT_HEAD(&holder->parts, self, link);
  service_count(backend, owner, (queue_count){.length = 1});
  report(self); /* first, so that it begins with the best solution */
  backend->store->submit(backend->store, &self->reading);
}

static bool is_of(const part *self, const job_id *id) {
  return !id || strcmp(self->job.id.text, id->text) == 0;
}

void parts_ask(cluster_node *holder, const job_id *id) {
  for (part *each = LIST_FIRST(&holder->parts), *next = NULL; each; each = next) {
    next = LIST_NEXT(each, link);
    each->is_due |= is_of(each, id);
    go_on(each);
  }
}

void parts_drop(cluster_node *holder, const job_id *id) {
  for (part *each = LIST_FIRST(&holder->parts), *next = NULL; each; each = next) {
    next = LIST_NEXT(each, link);
    if (is_of(each, id))
      drop(each);
  }
}

int32_t parts_list_leases(const cluster_node *holder, lease *out) {
  int32_t count = 0;
  for (const part *each = LIST_FIRST(&holder->parts); each; each = LIST_NEXT(each, link), count++)
    if (out)
      out[count] = (lease){
          .kind = WORK_PART, .id = each->job.id, .part = each->claimed.number, .attempt = each->claimed.attempt};
  return count;
}

void parts_lose(cluster_node *holder, const lease *lost) {
  for (part *each = LIST_FIRST(&holder->parts); each; each = LIST_NEXT(each, link))
    if (is_of(each, &lost->id) && each->claimed.number == lost->part && each->claimed.attempt == lost->attempt) {
      drop(each);
      return;
    }
}
