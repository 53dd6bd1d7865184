/* Where jobs and plans are kept. A job is a record, its problem and an append-only log of events. A plan is its newest
 * revisions, the chapters that they share, and one such log.
 *
 * Every operation is a request that the loop submits and gets back later, so a store may work on threads of its own
 * and commit many requests together. Requests take effect, and come back, in the order of submission. A write that
 * has come back with STORE_OK is on disk, and no read sees it earlier. Any other has changed nothing, unless a shared
 * store lost its connection in the commit and could not learn the outcome: see sharing.h for what such a store adds. */
#ifndef PV_DAEMON_STORE_STORE_H
#define PV_DAEMON_STORE_STORE_H

#include "daemon/support/blob.h"
#include "daemon/support/mailbox.h"
#include "protocol/plan.h"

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

typedef struct owner_name {
  char text[65];
} owner_name;

/* How often the daemon has died with the job on a worker. */
typedef struct job_strikes {
  int32_t crashes;    /* in the job's own code */
  int32_t suspicions; /* of an unknown cause, since the job last made progress */
} job_strikes;

/* It holds its blobs, which are JSON. */
typedef struct job_record {
  job_id id;
  owner_name owner;
  int64_t created_at; /* milliseconds since 1970 */
  job_state state;
  int64_t last_seq;
  int64_t attempt; /* in a shared store: that of its holder, which each of the holder's writes states */
  job_strikes strikes;
  blob *name;
  blob *summary;    /* the result so far, with null for its solution */
  blob *solution;   /* or NULL */
  blob *checkpoint; /* or NULL: what else an unfinished job needs to go on */
} job_record;

job_record job_record_copy(const job_record *job);
void job_record_clear(job_record *job);

typedef struct plan_name {
  char text[201];
} plan_name;

/* One revision of a plan. It holds its blobs. */
typedef struct revision_record {
  plan_name name;
  int64_t number, now;
  int64_t result_revision; /* whose result it shows: its own, an earlier one's, or 0 */
  int64_t event_bytes;
  int64_t version;  /* in a shared store: how often the plan has been written to. A write states the one it follows */
  job_record solve; /* with the plan's id, owner, created_at and last_seq, and no name or checkpoint */
} revision_record;

/* A revision as it is read. The chapters point into `past`. */
typedef struct stored_revision {
  revision_record record;
  blob *head, *past;
  pv_chapter *chapters;
  int32_t chapter_count;
} stored_revision;

/* What a new revision adds to the store. Its submitter keeps all that this points to until the request is back. */
typedef struct revision_content {
  pv_slice head;
  const pv_chapter *born, *dropped; /* compared with the revision before */
  int32_t born_count, dropped_count;
  const blob *ending; /* the last summary of the revision before, if this one cancels its solve; or NULL */
  int64_t most_plans, most_revisions; /* of the owner, and to keep of this plan */
} revision_content;

revision_record revision_record_copy(const revision_record *revision);
void stored_revisions_free(stored_revision *revisions, int32_t count);

/* A request names its job by `id` and `owner`: another owner's job, or key, is not found. Only STORE_RECALL gives a
 * checkpoint, and only it, STORE_READ and a known key give a solution. */
typedef enum {
  STORE_CREATE,  /* adds `job` with the problem `bytes`; or finds the `job` of `key`, with STORE_REPEATED. A shared
                    store gives the attempt 1, or 0 if it has offered the job to another node */
  STORE_APPEND,  /* takes the state and strikes of `job`, those of its blobs that are not NULL, and the batch `bytes`
                    with its last_seq, if there is one. A shared store skips what this attempt has stored already */
  STORE_READ,    /* gives `job` */
  STORE_PROBLEM, /* gives the problem in `bytes` */
  STORE_RECALL,  /* gives `job`, and its problem in `bytes` */
  STORE_EVENTS,  /* gives the state and last_seq of `job`, and in `bytes` a batch with the event that follows `after`,
                    or NULL; moves `after` past the batch */
  STORE_LIST,    /* fills `page` with the owner's jobs, newest first */
  STORE_UNFINISHED, /* fills `page` with all owners' jobs that have not ended, oldest first and without blobs */
  STORE_REMOVE,

  /* These name a plan by the name and owner of `plan.record`, and also by its id unless that is empty. Every write
   * states which revision it takes for the newest. A shared store also compares the version, and gives back the new
   * one. There STORE_REVISE leases the solve to this node and gives its attempt, which STORE_PLAN_APPEND states. */
  STORE_REVISE,      /* adds `record` with `content`, if it follows the newest; number 1 makes the plan. `bytes` is
                        NULL, or the last batch of the revision before. Revisions past the most expire */
  STORE_PLAN_APPEND, /* like STORE_APPEND, with the result_revision and event_bytes, if `record` is the newest */
  STORE_PLAN_REMOVE, /* if `record` is the newest */
  STORE_PLAN_READ,   /* finds the revision of that number, or with 0 the newest; then that of its result_revision, if
                        it is another that has not expired */
  STORE_PLAN_EVENTS, /* like STORE_EVENTS, but skips expired events, and gives the plan's id and last_seq in `job` */
  STORE_PLAN_LIST, /* finds up to `page.limit` of the owner's plans, by name from after that of `record`: the record of
                      each one's newest revision, whose summary is that of its result_revision and stops short
                      of the solution. `page.cursor` comes back as 0 unless there are more */
  STORE_PLAN_UNFINISHED /* likewise for all owners' plans whose solve has not ended, without blobs, from `page.cursor`
                         */
} store_operation;

typedef enum {
  STORE_OK,
  STORE_NOT_FOUND,
  STORE_REPEATED,  /* the key is known, with the same fingerprint */
  STORE_KEY_TAKEN, /* the key is known, with another */
  STORE_STALE,     /* the plan's newest revision or version, or the attempt, is another */
  STORE_EXPIRED,   /* the revision has; `after` is the oldest that is kept */
  STORE_TOO_MANY,  /* plans */
  STORE_FULL,
  STORE_UNAVAILABLE /* for any other reason, which it has logged */
} store_status;

typedef struct store_request {
  store_operation operation;
  void (*done)(void *context);
  void *context;
  store_status status;
  job_record job;
  blob *bytes;
  int64_t after;
  bool may_hand_on; /* a new job, to a node that has less work for each of its workers */
  struct {
    const char *text; /* or NULL */
    uint64_t fingerprint;
    bool must_be_known; /* create nothing: STORE_NOT_FOUND */
  } key;
  struct {
    int64_t cursor;  /* 0 for the first; comes back as that of the next page, or 0 */
    job_state state; /* of a list; JOB_STATES for any */
    int32_t limit, count;
    job_record *jobs;
  } page;
  struct {
    revision_record record;
    revision_content content;
    stored_revision *found;
    int32_t count;
  } plan;
  message message; /* the store's */
} store_request;

/* Drops what the request holds, before or after it is served. */
void store_request_clear(store_request *request);

struct sharing_request;

typedef struct store {
  void (*submit)(struct store *self, store_request *request);
  void (*share)(struct store *self, struct sharing_request *request); /* NULL unless it is shared */
  void (*close)(struct store *self);                                  /* once every request is back */
  /* Any thread may read these. The counts of commits, failures and expired jobs are since it was opened. */
  atomic_int_fast64_t bytes, ended_jobs, commits, failures, expired;
} store;

/* Past any of the limits, the jobs that ended first expire; but for its age, the last to end never does. */
typedef struct store_settings {
  const char *folder;
  int64_t most_ended, most_ended_bytes;
  double most_seconds; /* since a job's end; may be INFINITY */
} store_settings;

/* The store in that folder, which it creates if need be and keeps to itself. NULL, with the error's detail set, if it
 * cannot. */
store *store_open(mailbox *box, const store_settings *settings, pv_error *error);

#endif
