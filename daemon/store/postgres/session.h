/* A connection to the database, for one thread at a time. Statements are pipelined: only asking for rows, and ending a
 * transaction, wait for the server, and no wait is for ever. The first failure sticks: every later statement does
 * nothing and gives no row, so a series of them needs one check, at its end. */
#ifndef PV_DAEMON_STORE_POSTGRES_SESSION_H
#define PV_DAEMON_STORE_POSTGRES_SESSION_H

#include "daemon/store/postgres/address.h"
#include "daemon/store/postgres/values.h"

enum { MOST_PREPARED = 128, MOST_AWAITED = 64, MOST_RESULTS = 32 };

typedef enum {
  ONE_READ, /* a single statement */
  SNAPSHOT, /* several reads that see one moment */
  WRITING
} transaction_kind;

typedef struct session {
  const database_address *address;
  double stall_seconds; /* for so long may this side keep a transaction waiting */
  double patience;      /* and for so many seconds may the server be silent */
  PGconn *connection;   /* NULL once it is lost */

  store_status status;
  char cause[300];  /* of a status other than STORE_OK */
  bool may_retry;   /* the transaction changed nothing, and may well succeed if it is tried again */
  bool is_in_doubt; /* the connection was lost in its commit */

  transaction_kind kind;
  int64_t transaction; /* its id, once it is known to have written */
  bool may_have_written;
  int64_t epoch;    /* a crash of the server, after which it may use an id again, changes this */
  int64_t timeline; /* and the promotion of a standby this */

  struct {
    const char *sql;
    bool is_prepared;
  } statements[MOST_PREPARED];
  struct {
    bool *is_prepared; /* if the statement is being prepared too */
    PGresult **rows;   /* if they are wanted */
  } awaited[MOST_AWAITED];
  PGresult *results[MOST_RESULTS];
  int awaited_count, result_count;
} session;

/* Needs `address` and `stall_seconds`. Forgets any earlier failure. */
bool session_connect(session *self);
void session_disconnect(session *self);

/* `sql` is a constant, which is prepared once, so its values always have the same types. `values` may be NULL. */
void session_run(session *self, const char *sql, const sql_value *values);
/* NULL if there is no row. The rows last until the next transaction begins. */
const PGresult *session_query(session *self, const char *sql, const sql_value *values);
/* The first column of the first row, or 0. */
int64_t session_integer(session *self, const char *sql, const sql_value *values);
/* A statement that is not kept. */
void session_run_once(session *self, const char *sql);

/* Appends a cell that is not NULL to a blob, which it makes if need be. */
void session_take(session *self, const PGresult *rows, int row, int column, blob **bytes);
/* Zeroed. NULL for no items, and if it fails. */
void *session_allocate(session *self, int count, size_t size);
void session_fail(session *self, store_status status, const char *cause);

/* Forgets any earlier failure. */
void session_begin(session *self, transaction_kind kind);
/* Lifts the limits on how long this transaction may take. */
void session_take_time(session *self);
/* Undoes what the transaction has done so far, and frees its locks. */
void session_start_over(session *self);
/* Rolls back unless `commits`, and after a failure. */
void session_end(session *self, bool commits);
/* For a commit that is in doubt: connects again, and asks for a moment. Then the status is STORE_OK, or `may_retry` is
 * set, or the outcome stays unknown. */
void session_resolve_doubt(session *self);

#endif
