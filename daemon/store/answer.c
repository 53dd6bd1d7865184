#include "daemon/store/answer.h"

#include <stdlib.h>
#include <string.h>

bool request_writes(const store_request *request) {
  store_operation kind = request->operation;
  return kind == STORE_CREATE || kind == STORE_APPEND || kind == STORE_REMOVE || kind == STORE_REVISE ||
         kind == STORE_PLAN_APPEND || kind == STORE_PLAN_REMOVE;
}

void request_make_way(store_request *request) {
  if (request->operation == STORE_CREATE || request->operation == STORE_APPEND || request->operation == STORE_REVISE ||
      request->operation == STORE_PLAN_APPEND)
    return;
  job_record name = {.id = request->job.id, .owner = request->job.owner};
  job_record_clear(&request->job);
  request->job = name;
  blob_drop(request->bytes);
  request->bytes = NULL;
}

void answer_clear(answer *given) {
  job_record_clear(&given->job);
  blob_drop(given->bytes);
  for (int32_t j = 0; j < given->count; j++)
    job_record_clear(&given->jobs[j]);
  free(given->jobs);
  stored_revisions_free(given->revisions, given->revision_count);
  *given = (answer){0};
}

static bool are_same_job(const job_record *a, const job_record *b) {
  return strcmp(a->id.text, b->id.text) == 0 && strcmp(a->owner.text, b->owner.text) == 0;
}

bool requests_ask_for_same_events(const store_request *a, const store_request *b) {
  if (a->operation != b->operation || a->after != b->after)
    return false;
  if (a->operation == STORE_PLAN_EVENTS)
    return are_same_job(&a->plan.record.solve, &b->plan.record.solve) &&
           strcmp(a->plan.record.name.text, b->plan.record.name.text) == 0;
  return a->operation == STORE_EVENTS && are_same_job(&a->job, &b->job);
}

/* On the loop, which alone may drop the blobs that a request came with. */
static void deliver(void *context) {
  store_request *request = context;
  if (request->status == STORE_REPEATED || request->status == STORE_KEY_TAKEN) {
    job_record_clear(&request->job);
    request->job = request->page.jobs[0];
    free(request->page.jobs);
    request->page.jobs = NULL;
    request->page.count = 0;
  }
  request->done(request->context);
}

static void hand_over(store_request *request, const answer *given) {
  request->status = given->status;
  request->page.jobs = given->jobs;
  request->page.count = given->count;
  request->plan.found = given->revisions;
  request->plan.count = given->revision_count;
  if (given->status == STORE_EXPIRED)
    request->after = given->position;
  if (given->status != STORE_OK || request_writes(request))
    return;
  request->bytes = given->bytes;
  if (request->operation == STORE_READ || request->operation == STORE_RECALL) {
    request->job = given->job;
  } else if (request->operation == STORE_EVENTS) {
    request->job.state = given->job.state;
    request->job.last_seq = given->job.last_seq;
    request->after = given->position;
  } else if (request->operation == STORE_PLAN_EVENTS) {
    request->job = given->job;
    request->after = given->position;
  } else {
    request->page.cursor = given->position;
  }
}

void answer_post(mailbox *box, store_request *request, const answer *given) {
  hand_over(request, given);
  mailbox_post(box, &request->message, deliver, request);
}
