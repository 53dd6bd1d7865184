/* What each request does, inside a transaction that is committed only if the answer is STORE_OK. It leaves the request
 * as it was, so that it can be served again. A failure is the session's status. */
#ifndef PV_DAEMON_STORE_POSTGRES_OPERATIONS_H
#define PV_DAEMON_STORE_POSTGRES_OPERATIONS_H

#include "daemon/store/postgres/session.h"
#include "daemon/store/sharing.h"

/* This daemon, as the operations see it. */
typedef struct store_node {
  session db;
  job_id id;
  int64_t workers, lease_milliseconds;
  double lenient_until; /* by pv_now: until then it takes no lease that has only run out */
  bool has_left_chores; /* a write may have given expiry something to do */
} store_node;

typedef void node_operation(store_node *self, const store_request *request, answer *out);
/* `out` begins as a copy of the request, without its blobs and arrays. */
typedef void node_sharing(store_node *self, const sharing_request *request, sharing_request *out);

/* Pieces of SQL. A job is named by $1 and $2, and the test of its owner is one that no index serves. */
#define NAMED_JOB " j.id = $1 AND j.owner IS NOT DISTINCT FROM $2"
#define JOB_NAME(job) sql_id(&(job)->id), sql_string((job)->owner.text)
#define FROM_NOW(milliseconds) " now() + " milliseconds " * interval '1 millisecond'"

/* records.c */

#define JOB_COLUMNS " j.number, j.state, j.last_seq, j.id, j.owner, j.created_at, j.crashes, j.suspicions, j.attempt"
#define PLAN_COLUMNS                                                                                                   \
  " p.number, r.state, p.last_seq, p.id, p.owner, p.created_at, p.crashes, p.suspicions, p.attempt, p.name,"           \
  " r.revision, r.now, r.result_revision, r.event_bytes, p.version"

enum { JOB_COLUMN_COUNT = 9, PLAN_COLUMN_COUNT = 15 };

job_state record_state(session *db, const PGresult *rows, int row, int column);
/* From a row that begins with those columns. */
job_record record_of_job(session *db, const PGresult *rows, int row);
revision_record record_of_revision(session *db, const PGresult *rows, int row);
/* Of rows that were asked for with a limit of `record_page_limit`: how many make the page. Sets the answer's cursor. */
int record_page(const PGresult *rows, const store_request *request, answer *out);
sql_value record_page_limit(const store_request *request);

/* Joins the rows `e` of a log that make one answer. `rest` gives the table and the conditions. */
#define NEXT_EVENTS(rest)                                                                                              \
  " LEFT JOIN LATERAL (SELECT last_seq, bytes, sum(length(bytes)) OVER (ORDER BY last_seq) AS reach"                   \
  " FROM " rest " ORDER BY last_seq LIMIT 256) e ON reach <= 262144 OR reach = length(e.bytes)"
/* Gives the answer a batch, and its position, from rows that begin with e.last_seq and e.bytes. */
void record_events(session *db, const PGresult *rows, answer *out);

/* reading.c */

node_operation node_read_job, node_read_problem, node_read_events, node_read_page;
/* Returns false if the request's key is not known. */
bool node_read_by_key(store_node *self, const store_request *request, answer *out);

/* writing.c */

node_operation node_create_job, node_append_to_job, node_remove_job;

/* Its number is 0 if there is none. */
typedef struct locked_job {
  int64_t number, last_seq, attempt;
  job_state state;
  bool has_search;
} locked_job;

locked_job node_lock_job(store_node *self, const job_record *job);

/* plan_reading.c and plan_writing.c */

#define NAMED_PLAN " p.owner = $1 AND p.name = $2 AND $3 IN ('', p.id)"
#define PLAN_NAME(record)                                                                                              \
  sql_string((record)->solve.owner.text), sql_string((record)->name.text), sql_id(&(record)->solve.id)

node_operation node_read_revision, node_read_plan_events, node_read_plans;
node_operation node_revise_plan, node_append_to_plan, node_remove_plan;
node_sharing node_peek, node_seize;

/* leases.c */

node_sharing node_renew, node_claim, node_strike;
void node_show_life(store_node *self);
void node_leave(store_node *self);
/* Renews whatever the tables say that the node holds, in one statement. */
void node_prolong(session *db, const job_id *node, int64_t lease_milliseconds);
sql_value node_is_lenient(const store_node *self);

/* orders.c */

node_sharing node_cancel, node_give_order, node_take_order, node_answer_order, node_collect_order;

/* searches.c and parts.c */

node_sharing node_gather, node_report, node_claim_part;
/* With the job locked. */
void node_end_search(store_node *self, int64_t job);

/* notices.c: these are sent with the commit. `id` may be NULL. */

void node_notify(store_node *self, notice_kind kind, const job_id *id);
void node_notify_of_plan(store_node *self, const revision_record *plan);

#endif
