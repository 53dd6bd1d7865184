/* What a store that several daemons share does besides. Each daemon is a node.
 *
 * Unfinished work is a job, a plan's solve, or a part of a job's search. A node holds it under a lease, by the store's
 * clock. Whoever takes it next gets a higher attempt number, and a write with another number is STORE_STALE.
 *
 * These requests take effect, and come back, in one order with those of store.h. Only a renewal may go ahead of
 * its turn, when requests have piled up. */
#ifndef PV_DAEMON_STORE_SHARING_H
#define PV_DAEMON_STORE_SHARING_H

#include "daemon/store/store.h"

typedef enum { WORK_JOB, WORK_PLAN, WORK_PART } work_kind;

typedef struct lease {
  work_kind kind;
  job_id id; /* of the job or the plan */
  int64_t part, attempt;
  /* What renewing it has found. It is lost if another attempt holds the work, or the work has ended or is gone. */
  bool is_lost, is_cancel_wanted, has_orders;
} lease;

/* Work that has just been leased. A job has only `record.solve`. It has no blobs. */
typedef struct claim {
  work_kind kind;
  revision_record record;
  bool is_cancel_wanted;
} claim;

typedef enum { ORDER_UNTAKEN, ORDER_TAKEN, ORDER_ANSWERED } order_progress;

/* One of a search's open subproblems. The store does not look into its blobs. */
typedef struct part_record {
  int64_t number, attempt;
  blob *constraints; /* NULL for the whole problem */
  blob *bound;       /* or NULL */
} part_record;

/* Unless it says otherwise, a request names its job by `job.id` and `job.owner`, and its holder gives `job.attempt`. */
typedef enum {
  SHARE_RENEW,  /* says that this node lives, renews `leases`, and fills in what it finds of each */
  SHARE_CLAIM,  /* gives up to `limit` `claims`, oldest first: jobs that are offered to this node, and jobs and plans
                   whose lease or offer has run out. For half a lease after it has reached the database again, a node
                   leaves others the time to renew theirs */
  SHARE_STRIKE, /* adds `job.strikes` to the unfinished job or plan of that id, whoever's it is */

  SHARE_CANCEL,  /* asks the holder of an unfinished job, now or later, to cancel it */
  SHARE_GIVE,    /* adds an order of `order.kind` with the body `bytes`, and gives its `order.number` */
  SHARE_TAKE,    /* for the holder: gives the oldest untaken order likewise, or number 0. None is ever taken twice */
  SHARE_ANSWER,  /* answers `order.number` with `bytes`, even if the job has ended */
  SHARE_COLLECT, /* gives `order.progress`, `job.state`, and any answer in `bytes`. It deletes the order if that is
                    answered, or untaken in a job that has ended, or if `order.withdraws` */

  /* These two name a plan by the name and owner of `plan`, and give its id, number, version and attempt there. */
  SHARE_PEEK,
  SHARE_SEIZE, /* first leases its solve to this node, if that is unfinished; otherwise the attempt is given as 0 */

  /* A search is a job's open parts, a log of what they have found, and the best solution. It ends with its job. */
  SHARE_GATHER,     /* for the job's holder. Begins the search, if need be, with one part and the limits `search.nodes`
                       and `search.threads`. Stores `search.best` unless that is NULL. Gives in `bytes` the findings that
                       follow `search.after`, up to about a megabyte, or NULL, and moves `after` past them. If it has
                       given the last, `search.is_current` is set, and `parts` are all that were open at that moment */
  SHARE_CLAIM_PART, /* leases one part that nobody holds, and gives it in `part`, with the id and owner in `job`; or
                       gives number 0. It keeps to the search's limits: so many nodes, and so many parts on each. Unless
                       `search.is_idle`, it takes only one of a search of which no part is held. An idle node that gets
                       none asks for a split of one held part, of a search that has room for it and no unheld part */
  SHARE_REPORT      /* for the holder of `part`, of the job of that id, in one transaction: appends the findings `bytes`
                       and stores `part.bound`, where not NULL; with `search.given`, replaces the part by two, of which
                       it keeps number and lease for the one with `part.constraints`; with `search.closes`, closes it.
                       `search.serial` counts an attempt's reports from 1, and one that has been stored changes nothing
                       when repeated. It is STORE_FULL while the job's holder is many megabytes of findings behind.
                       Gives `search.is_split_wanted`, and `search.best` with its `best_number` if that is above the
                       one given */
} sharing_operation;

typedef struct sharing_request {
  sharing_operation operation;
  void (*done)(void *context);
  void *context;
  store_status status;
  job_record job;       /* without blobs */
  revision_record plan; /* likewise */
  blob *bytes;
  lease *leases;
  claim *claims;
  part_record part, *parts;
  int32_t limit, count; /* of one of the three arrays */
  struct {
    int64_t number;
    int32_t kind;
    order_progress progress;
    bool withdraws;
  } order;
  struct {
    int64_t nodes, threads, after, serial, best_number;
    blob *best, *given;
    bool is_current, is_idle, closes, is_split_wanted;
  } search;
  message message; /* the store's */
} sharing_request;

/* Drops and frees what the request holds, before or after it is served. One that has failed holds what it was given,
 * but for the blobs and arrays whose place an answer takes: submitting drops those. The store allocates `claims` and
 * `parts`, and the submitter `leases`, with malloc. */
void sharing_request_clear(sharing_request *request);

/* A notice only says where to look. It comes for the writes of this node too. */
typedef enum {
  NOTICE_ANYTHING,  /* notices may have been missed, or the store works again after a request has failed */
  NOTICE_WORK,      /* there may be a job or a plan to claim */
  NOTICE_PART,      /* there may be a part to claim, or one to ask for a split */
  NOTICE_JOB,       /* the job of that id has a new state or new events */
  NOTICE_JOB_ENDED, /* or has been removed */
  NOTICE_CANCEL,    /* for its holder, as are the next two */
  NOTICE_ORDER,
  NOTICE_FINDINGS, /* or a change in its parts or their bounds */
  NOTICE_ANSWER,   /* to one of its orders */
  NOTICE_SEARCH,   /* for the holders of its parts: a new best solution, or a wish for a split */
  NOTICE_PLAN      /* the plan of that owner and name has been written to, seized or removed */
} notice_kind;

typedef struct notice {
  notice_kind kind;
  bool is_own;
  job_id id;
  owner_name owner;
  plan_name name;
} notice;

typedef struct sharing_settings {
  const char *url; /* it may hold a password */
  job_id node;
  int64_t workers;
  double lease_seconds;
  void (*hear)(void *context, const notice *heard); /* on the loop, and never once the store is closed */
  void *context;
} sharing_settings;

/* The store in that PostgreSQL database, whose schema it creates or upgrades if need be. The settings' `folder` is not
 * used. NULL, with the error's detail set, if it cannot. Closing it gives up the node's leases. */
store *store_open_shared(mailbox *box, const store_settings *settings, const sharing_settings *sharing,
                         pv_error *error);

/* Copies all of the store in that folder, which no daemon is using, into that database, in one transaction. */
bool store_copy(const char *folder, const char *url, int64_t *jobs, int64_t *plans, pv_error *error);

#endif
