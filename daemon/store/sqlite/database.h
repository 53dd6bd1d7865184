/* A connection to the store's file, for one thread at a time. Its first failure sticks: every later statement does
 * nothing and gives no row, so a series of them needs one check, at its end. */
#ifndef PV_DAEMON_STORE_SQLITE_DATABASE_H
#define PV_DAEMON_STORE_SQLITE_DATABASE_H

#include "daemon/store/answer.h"

#include <sqlite3.h>

enum { MOST_STATEMENTS = 96 };

typedef struct database {
  sqlite3 *connection;
  store_status status;
  char cause[200]; /* of a status other than STORE_OK */
  struct {
    const char *sql;
    sqlite3_stmt *prepared;
  } statements[MOST_STATEMENTS];

  /* Descriptors, or -1. Closing `file` would drop SQLite's locks, so it outlives the connection. */
  int folder, file, log;
  int64_t page_bytes;
  int64_t log_pages; /* in the write-ahead log and not yet in the file */
  int64_t margin;    /* the bytes of the reserve that this transaction must leave */
} database;

typedef struct parameter {
  int type; /* as SQLite names it; 0 ends a list */
  int64_t integer;
  const char *at;
  size_t length;
} parameter;

parameter as_integer(int64_t value);
parameter as_bytes(const char *at, size_t length);
/* NULL is SQL's. */
parameter as_text(const char *text);
parameter as_json(const blob *json);

#define WITH(...) ((const parameter[]){__VA_ARGS__, {0}})

/* The statement at its first row, or NULL. `sql` is a constant, which is prepared once. `parameters` may be NULL; what
 * they point to must last while rows are read. */
sqlite3_stmt *database_query(database *self, const char *sql, const parameter *parameters);
/* Likewise, at its next row. */
sqlite3_stmt *database_next(database *self, sqlite3_stmt *row);
void database_run(database *self, const char *sql, const parameter *parameters);
/* The first column of the first row, or 0. */
int64_t database_integer(database *self, const char *sql, const parameter *parameters);
/* Any number of statements, which are not kept. */
void database_script(database *self, const char *sql);
/* Appends a column to a blob, which it makes if need be. */
void database_take(database *self, sqlite3_stmt *row, int column, blob **bytes);
/* Abandons the rows that have not been read. */
void database_rest(database *self);

void database_fail(database *self, store_status status, const char *cause);
/* With an errno. */
void database_fail_system(database *self, int number);

/* Forgets any earlier failure. */
void database_begin(database *self);
/* Commits, or rolls back after a failure. Returns whether that put anything on disk. */
bool database_end(database *self);

/* `name` is a URI if the flags say so. Closing the connection will leave the files as they are. */
void database_connect(database *self, const char *name, int flags, const char *file_system);
void database_disconnect(database *self);

#endif
