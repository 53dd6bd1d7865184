/* What each request does, inside a transaction. It leaves the request as it was, so that it can be served again if the
 * transaction fails. A failure is the database's status. */
#ifndef PV_DAEMON_STORE_SQLITE_OPERATIONS_H
#define PV_DAEMON_STORE_SQLITE_OPERATIONS_H

#include "daemon/store/sqlite/database.h"

typedef void operation(database *db, const store_request *request, answer *out);

/* reading.c */

operation read_job, read_problem, read_events, read_page;
/* Returns false if the request's key is not known. */
bool read_by_key(database *db, const store_request *request, answer *out);

/* The job that a request names. Its number is 0, and the answer STORE_NOT_FOUND, if there is none. */
typedef struct located_job {
  int64_t number, last_seq;
  job_state state;
} located_job;

located_job locate_job(database *db, const store_request *request, answer *out);

/* A column that is never NULL. */
const char *text_of(database *db, sqlite3_stmt *row, int column);
job_state state_of(database *db, sqlite3_stmt *row, int column);
/* Gives the answer a batch, and its position, from rows of a last_seq and bytes. */
void take_events(database *db, sqlite3_stmt *row, answer *out);

/* writing.c */

operation create_job, append_to_job, remove_job;

/* plan_reading.c */

operation read_revision, read_plan_events, read_plans;

/* The plan that a request names, likewise. */
typedef struct located_plan {
  int64_t number, revision, oldest, last_seq;
  job_id id;
} located_plan;

located_plan locate_plan(database *db, const store_request *request, answer *out);

/* plan_writing.c */

operation revise_plan, append_to_plan, remove_plan;

#endif
