/* How any store answers a request. It works into an answer and leaves the request as it was, so that it can serve it
 * again if a transaction fails. */
#ifndef PV_DAEMON_STORE_ANSWER_H
#define PV_DAEMON_STORE_ANSWER_H

#include "daemon/store/store.h"

enum { KIB = 1024, MIB = 1024 * KIB };

/* About what a row and its index entries take, apart from its contents. They count towards a job's size. */
enum { JOB_OVERHEAD = 256, ROW_OVERHEAD = 32 };

/* The size of a row of documents or events, and of an answer with events. A single event is never split. */
enum { PIECE_BYTES = 256 * KIB };

/* Its blobs are new, and the store's thread holds them. */
typedef struct answer {
  store_status status;
  job_record job;
  blob *bytes;
  int64_t position; /* the request's next `after`, or cursor */
  job_record *jobs; /* a page; or the one job of a known key */
  int32_t count;
  stored_revision *revisions;
  int32_t revision_count;
} answer;

bool request_writes(const store_request *request);
/* If so, they can share one answer. */
bool requests_ask_for_same_events(const store_request *a, const store_request *b);
/* On the loop, before the store's thread sees the request: drops the blobs whose place an answer takes. */
void request_make_way(store_request *request);

void answer_clear(answer *given);
/* Moves the answer into the request, and posts that back. */
void answer_post(mailbox *box, store_request *request, const answer *given);

#endif
