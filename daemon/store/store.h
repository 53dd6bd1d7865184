/* Where jobs are kept: for each a record, its problem and an append-only log of events.
 *
 * Every operation is a request that the loop submits and gets back later, so a store may work on threads of its own
 * and commit many requests together. Requests take effect, and come back, in the order of submission. A write that
 * has come back is as durable as the store can make it, and no read sees it earlier. */
#ifndef PV_DAEMON_STORE_STORE_H
#define PV_DAEMON_STORE_STORE_H

#include "daemon/support/blob.h"
#include "daemon/support/mailbox.h"

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_WAITING, JOB_DONE, JOB_CANCELLED, JOB_FAILED, JOB_STATES } job_state;

extern const char *const job_state_names[JOB_STATES];

static inline bool job_has_ended(job_state state) {
  return state >= JOB_DONE;
}

typedef struct job_id {
  char text[25];
} job_id;

/* One that cannot be guessed. Returns false if the system has no random bytes. */
bool job_id_choose(job_id *id);
/* A text that is too long becomes the empty id, which nothing has. */
job_id job_id_from(const char *text);

/* It holds its blobs, which are JSON. */
typedef struct job_record {
  job_id id;
  int64_t created_at; /* milliseconds since 1970 */
  job_state state;
  int64_t last_seq;
  blob *name;
  blob *result, *summary; /* so far: with its solution, and without */
} job_record;

job_record job_record_copy(const job_record *job);
void job_record_clear(job_record *job);

typedef enum {
  STORE_CREATE,  /* adds `job` with the problem `bytes`; or finds the `job` of `key`, with STORE_REPEATED */
  STORE_APPEND,  /* adds the batch `bytes`, and takes the state, last_seq and results of `job`; NULL changes nothing */
  STORE_READ,    /* gives `job` */
  STORE_PROBLEM, /* gives `job`, and its problem in `bytes` */
  STORE_EVENTS,  /* gives `job`, and in `bytes` the batch that follows `after`, or NULL; moves `after` past it */
  STORE_LIST,    /* fills `page` */
  STORE_REMOVE   /* of a job that has ended */
} store_operation;

typedef enum {
  STORE_OK,
  STORE_NOT_FOUND,
  STORE_REPEATED,  /* the key is known, with the same fingerprint */
  STORE_KEY_TAKEN, /* the key is known, with another */
  STORE_FULL
} store_status;

typedef struct store_request {
  store_operation operation;
  void (*done)(void *context);
  void *context;
  store_status status;
  job_record job; /* its id says which */
  blob *bytes;
  int64_t after;
  struct {
    const char *text; /* or NULL */
    uint64_t fingerprint;
    bool must_be_known; /* create nothing: STORE_NOT_FOUND */
  } key;
  struct {
    int64_t cursor;  /* 0 for the newest; comes back as that of the next page, or 0 */
    job_state state; /* JOB_STATES for any */
    int32_t limit, count;
    job_record *jobs; /* newest first */
  } page;
  message message; /* the store's */
} store_request;

/* Drops what the request holds, before or after it is served. */
void store_request_clear(store_request *request);

typedef struct store {
  void (*submit)(struct store *self, store_request *request);
  void (*close)(struct store *self); /* once every request is back */
} store;

/* A store that lasts as long as the process, or NULL. Past either limit it forgets the jobs that ended first, but
 * never the last to end. */
store *store_open_in_memory(mailbox *box, int64_t most_ended, size_t most_ended_bytes);

#endif
