#include "daemon/nodes/relay.h"

#include "engine/support/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The job may first have to move to another node, and find its way back to where it waited. */
static const double PATIENT_LEASES = 2, PATIENT_SECONDS = 10;

/* An answer is "STATUS LINE COLUMN LENGTH ", a pointer of that length or with -1 none, and the detail. */
static void write_answer(pv_text *out, const void *subject) {
  const pv_error *error = subject;
  const char *pointer = error->has_pointer ? error->pointer : "";
  pv_text_format(out, "%d %lld %lld %d %s%s", error->status, (long long)error->line, (long long)error->column,
                 error->has_pointer ? (int)strlen(pointer) : -1, pointer, error->detail);
}

static void read_answer(const blob *answer, pv_error *error) {
  long long numbers[4];
  const char *rest = blob_slice(answer).at;
  for (size_t n = 0; n < sizeof numbers / sizeof *numbers; n++) {
    char *end = NULL;
    numbers[n] = strtoll(rest, &end, 10);
    rest = end + (*end == ' ');
  }
  int length = (int)strnlen(rest, numbers[3] > 0 ? (size_t)numbers[3] : 0);
  pv_refuse(error, (int)numbers[0], "%s", rest + length);
  error->line = numbers[1];
  error->column = numbers[2];
  error->has_pointer = numbers[3] >= 0;
  snprintf(error->pointer, sizeof error->pointer, "%.*s", length, rest);
}

static void finish(relay *self, store_status status) {
  self->status = status;
  sharing_request_clear(&self->request);
  LIST_REMOVE(self, link);
  self->order->done(self->order->context);
}

static void collect(relay *self);

static void on_collected(void *context) {
  relay *self = context;
  const sharing_request *answer = &self->request;
  bool is_known = answer->status == STORE_OK, is_untaken = is_known && answer->order.progress == ORDER_UNTAKEN;
  self->node->service->errands--;
  self->is_asking = false;
  if (is_known && answer->order.progress == ORDER_ANSWERED) {
    read_answer(answer->bytes, &self->order->error);
    finish(self, STORE_OK);
  } else if (answer->status == STORE_NOT_FOUND || (is_untaken && job_has_ended(answer->job.state))) {
    finish(self, STORE_OK);
  } else if (answer->order.withdraws) {
    pv_refuse(&self->order->error, 503, "the job's node has not answered; %s",
              is_untaken ? "nothing was done, so try again" : "read the job to see whether it went on");
    finish(self, STORE_OK);
  } else if (self->is_due) {
    collect(self);
  }
}

static void collect(relay *self) {
  self->is_due = self->is_asking;
  if (self->is_asking)
    return;
  self->is_asking = true;
  sharing_request_clear(&self->request);
  self->request.job = self->job;
  self->request.order.number = self->number;
  self->request.order.withdraws = self->node->service->stopping || pv_now() >= self->deadline;
  node_share(self->node, &self->request, SHARE_COLLECT, on_collected, self);
}

static void on_given(void *context) {
  relay *self = context;
  self->node->service->errands--;
  self->is_asking = false;
  self->number = self->request.order.number;
  if (self->request.status == STORE_OK)
    collect(self);
  else
    finish(self, self->request.status);
}

void relay_give(relay *self, cluster_node *sender, job_record job, order *given) {
  *self = (relay){.node = sender,
                  .job = job,
                  .order = given,
                  .request = {.job = job, .bytes = blob_hold(given->body), .order.kind = (int32_t)given->kind},
                  .deadline = pv_now() + PATIENT_LEASES * sender->service->flags->lease + PATIENT_SECONDS,
                  .is_asking = true};
  LIST_INSERT_HEAD(&sender->relays, self, link);
  node_share(sender, &self->request, SHARE_GIVE, on_given, self);
}

void relays_look(cluster_node *self, const job_id *id) {
  for (relay *each = LIST_FIRST(&self->relays); each; each = LIST_NEXT(each, link))
    if (!id || strcmp(id->text, each->job.id.text) == 0)
      collect(each);
}

/* One order's way on the node that holds its job. */
typedef struct delivery {
  cluster_node *node;
  sharing_request request;
  order order;
} delivery;

static live_job *job_to_order(const delivery *self) {
  live_job *job = job_find_any(self->node->service, self->request.job.id);
  return job && job_held(job).attempt == self->request.job.attempt ? job : NULL;
}

static void end_delivery(void *context) {
  delivery *self = context;
  self->node->service->errands--;
  sharing_request_clear(&self->request);
  free(self);
}

static void send_answer(void *context) {
  delivery *self = context;
  blob_drop(self->request.bytes);
  if (!(self->request.bytes = blob_write(write_answer, &self->order.error))) {
    end_delivery(self);
    return;
  }
  self->node->service->errands--;
  node_share(self->node, &self->request, SHARE_ANSWER, end_delivery, self);
}

static void on_taken(void *context) {
  delivery *self = context;
  if (self->request.status != STORE_OK || !self->request.order.number) {
    end_delivery(self);
    return;
  }
  self->order = (order){.kind = self->request.order.kind == ORDER_NEXT ? ORDER_NEXT : ORDER_DECISION,
                        .body = self->request.bytes,
                        .done = send_answer,
                        .context = self};
  live_job *job = job_to_order(self);
  if (job) {
    order_presume_end(&self->order);
    job_order(job, &self->order);
    relay_fetch(self->node, job);
  } else {
    pv_refuse(&self->order.error, 503, "the job has left its node; nothing was done, so try again");
    send_answer(self);
  }
}

/* Without memory, the next renewal finds the order. */
void relay_fetch(cluster_node *self, const live_job *job) {
  delivery *fetch = self->service->stopping ? NULL : malloc(sizeof *fetch);
  if (!fetch)
    return;
  *fetch = (delivery){.node = self, .request.job = job_held(job)};
  node_share(self, &fetch->request, SHARE_TAKE, on_taken, fetch);
}
