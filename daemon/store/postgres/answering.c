#include "daemon/store/postgres/answering.h"

#include <stdlib.h>

static const struct {
  node_operation *perform;
  transaction_kind kind;
} operations[] = {
    [STORE_CREATE] = {node_create_job, WRITING},
    [STORE_APPEND] = {node_append_to_job, WRITING},
    [STORE_READ] = {node_read_job, ONE_READ},
    [STORE_PROBLEM] = {node_read_problem, ONE_READ},
    [STORE_RECALL] = {node_read_job, ONE_READ},
    [STORE_EVENTS] = {node_read_events, ONE_READ},
    [STORE_LIST] = {node_read_page, ONE_READ},
    [STORE_UNFINISHED] = {node_read_page, ONE_READ},
    [STORE_REMOVE] = {node_remove_job, WRITING},
    [STORE_REVISE] = {node_revise_plan, WRITING},
    [STORE_PLAN_APPEND] = {node_append_to_plan, WRITING},
    [STORE_PLAN_REMOVE] = {node_remove_plan, WRITING},
    [STORE_PLAN_READ] = {node_read_revision, SNAPSHOT},
    [STORE_PLAN_EVENTS] = {node_read_plan_events, ONE_READ},
    [STORE_PLAN_LIST] = {node_read_plans, ONE_READ},
    [STORE_PLAN_UNFINISHED] = {node_read_plans, ONE_READ},
};

static node_sharing *const sharings[] = {
    [SHARE_RENEW] = node_renew,         [SHARE_CLAIM] = node_claim,           [SHARE_STRIKE] = node_strike,
    [SHARE_CANCEL] = node_cancel,       [SHARE_GIVE] = node_give_order,       [SHARE_TAKE] = node_take_order,
    [SHARE_ANSWER] = node_answer_order, [SHARE_COLLECT] = node_collect_order, [SHARE_PEEK] = node_peek,
    [SHARE_SEIZE] = node_seize,         [SHARE_GATHER] = node_gather,         [SHARE_CLAIM_PART] = node_claim_part,
    [SHARE_REPORT] = node_report,
};

typedef struct plain_work {
  store_request *request;
  answer out;
} plain_work;

static bool perform_plain(node_server *self, void *context) {
  plain_work *work = context;
  answer_clear(&work->out);
  operations[work->request->operation].perform(&self->node, work->request, &work->out);
  return work->out.status == STORE_OK;
}

static void deliver_shared(void *context) {
  sharing_request *request = context;
  request->done(request->context);
}

static bool is_shared(const message *letter) {
  return letter->deliver == deliver_shared;
}

static void answer_plain(node_server *self, store_request *request, struct message_queue *rest) {
  plain_work work = {.request = request};
  store_status status = serving_perform(self, operations[request->operation].kind, perform_plain, &work);
  if (status != STORE_OK) {
    answer_clear(&work.out);
    work.out.status = status;
  }
  if (work.out.status == STORE_OK && request->operation == STORE_CREATE)
    request->job.attempt = work.out.job.attempt;
  if (work.out.status == STORE_OK && (request->operation == STORE_REVISE || request->operation == STORE_PLAN_APPEND)) {
    request->plan.record.version = work.out.position;
    request->plan.record.solve.attempt = work.out.job.attempt;
  }
  /* The streams of a job ask together, and share one batch. All must hold it before the loop sees any. */
  int sharers = 0;
  for (const message *next = STAILQ_FIRST(rest);
       next && !is_shared(next) && requests_ask_for_same_events(request, next->context);
       next = STAILQ_NEXT(next, link), sharers++)
    blob_hold(work.out.bytes);
  answer_post(self->box, request, &work.out);
  for (; sharers > 0; sharers--) {
    request = STAILQ_FIRST(rest)->context;
    STAILQ_REMOVE_HEAD(rest, link);
    answer_post(self->box, request, &work.out);
  }
}

typedef struct shared_work {
  sharing_request *request, out;
} shared_work;

static bool perform_shared(node_server *self, void *context) {
  shared_work *work = context;
  sharing_request *request = work->request, *out = &work->out;
  sharing_request_clear(out);
  *out = (sharing_request){.job = request->job,
                           .plan = request->plan,
                           .part = {.number = request->part.number, .attempt = request->part.attempt},
                           .count = request->count,
                           .order = request->order,
                           .search = request->search};
  out->search.best = out->search.given = NULL;
  sharings[request->operation](&self->node, request, out);
  return out->status == STORE_OK;
}

/* Whatever the answer has a blob or an array for, the request has none. */
static void hand_over(sharing_request *request, sharing_request *out) {
  for (int32_t l = 0; out->leases && l < request->count; l++) {
    request->leases[l].is_lost = out->leases[l].is_lost;
    request->leases[l].is_cancel_wanted = out->leases[l].is_cancel_wanted;
    request->leases[l].has_orders = out->leases[l].has_orders;
  }
  free(out->leases);
  request->job = out->job;
  request->plan = out->plan;
  request->count = out->count;
  request->order = out->order;
  out->search.given = request->search.given;
  if (!out->search.best)
    out->search.best = request->search.best;
  request->search = out->search;
  if (out->bytes)
    request->bytes = out->bytes;
  if (out->claims)
    request->claims = out->claims;
  if (out->parts)
    request->parts = out->parts;
  if (request->operation == SHARE_CLAIM_PART)
    request->part = out->part;
}

static void answer_shared(node_server *self, sharing_request *request) {
  shared_work work = {.request = request};
  store_status status =
      serving_perform(self, request->operation == SHARE_PEEK ? ONE_READ : WRITING, perform_shared, &work);
  request->status = status == STORE_OK ? work.out.status : status;
  if (request->status == STORE_OK)
    hand_over(request, &work.out);
  else
    sharing_request_clear(&work.out);
  mailbox_post(self->box, &request->message, deliver_shared, request);
}

void answering_next(node_server *self, struct message_queue *requests) {
  message *first = STAILQ_FIRST(requests);
  STAILQ_REMOVE_HEAD(requests, link);
  if (is_shared(first))
    answer_shared(self, first->context);
  else
    answer_plain(self, first->context, requests);
}

void answering_hurry_renewal(struct message_queue *requests) {
  message *found = STAILQ_FIRST(requests);
  while (found && !(is_shared(found) && ((sharing_request *)found->context)->operation == SHARE_RENEW))
    found = STAILQ_NEXT(found, link);
  if (!found)
    return;
  STAILQ_REMOVE(requests, found, message, link);
  STAILQ_INSERT_HEAD(requests, found, link);
}

message *answering_accept(store_request *request) {
  request_make_way(request);
  request->message = (message){.context = request};
  return &request->message;
}

/* An answer takes the place of some blobs and arrays, and only the loop may drop them. */
message *answering_accept_shared(sharing_request *request) {
  sharing_operation kind = request->operation;
  sharing_request old = {0};
  if (kind == SHARE_TAKE || kind == SHARE_COLLECT || kind == SHARE_GATHER) {
    old.bytes = request->bytes;
    request->bytes = NULL;
  }
  if (kind == SHARE_CLAIM || kind == SHARE_GATHER) {
    old.claims = request->claims;
    old.parts = request->parts;
    old.count = request->count;
    request->claims = NULL;
    request->parts = NULL;
    request->count = 0;
  } else if (kind == SHARE_CLAIM_PART) {
    old.part = request->part;
    request->part = (part_record){0};
  } else if (kind == SHARE_REPORT) {
    old.search.best = request->search.best;
    request->search.best = NULL;
  }
  sharing_request_clear(&old);
  request->message = (message){.deliver = deliver_shared, .context = request};
  return &request->message;
}
