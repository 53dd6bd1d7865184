#include "daemon/store/sqlite/database.h"

#include "daemon/store/sqlite/room.h"

#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

parameter as_integer(int64_t value) {
  return (parameter){.type = SQLITE_INTEGER, .integer = value};
}

parameter as_bytes(const char *at, size_t length) {
  return (parameter){.type = SQLITE_BLOB, .at = at ? at : "", .length = length};
}

parameter as_text(const char *text) {
  return text ? (parameter){.type = SQLITE_TEXT, .at = text, .length = strlen(text)} : (parameter){.type = SQLITE_NULL};
}

parameter as_json(const blob *json) {
  if (!json || !json->text.at)
    return as_text(json ? "" : NULL);
  return (parameter){.type = SQLITE_TEXT, .at = json->text.at, .length = json->text.length};
}

void database_fail(database *self, store_status status, const char *cause) {
  if (self->status != STORE_OK)
    return;
  self->status = status;
  snprintf(self->cause, sizeof self->cause, "%s", cause);
}

static bool means_full(int number) {
  return number == ENOSPC || number == EDQUOT || number == EFBIG;
}

void database_fail_system(database *self, int number) {
  char text[100];
  database_fail(self, means_full(number) ? STORE_FULL : STORE_UNAVAILABLE, strerror_r(number, text, sizeof text));
}

/* errno was 0 before the call that gave `code`. sqlite3_system_errno misses the failure of a commit. */
static void check(database *self, int code) {
  int number = errno;
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
    return;
  if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && number)
    database_fail_system(self, number);
  else
    database_fail(self, code == SQLITE_FULL ? STORE_FULL : STORE_UNAVAILABLE, sqlite3_errmsg(self->connection));
}

static sqlite3_stmt *prepare(database *self, const char *sql) {
  int s = 0;
  while (s < MOST_STATEMENTS - 1 && self->statements[s].sql && self->statements[s].sql != sql)
    s++;
  assert(!self->statements[s].sql || self->statements[s].sql == sql);
  sqlite3_stmt **prepared = &self->statements[s].prepared;
  self->statements[s].sql = sql;
  errno = 0;
  if (*prepared)
    sqlite3_reset(*prepared);
  else
    check(self, sqlite3_prepare_v3(self->connection, sql, -1, SQLITE_PREPARE_PERSISTENT, prepared, NULL));
  return *prepared;
}

static int bind_parameter(sqlite3_stmt *statement, int place, const parameter *given) {
  switch (given->type) {
  case SQLITE_INTEGER:
    return sqlite3_bind_int64(statement, place, given->integer);
  case SQLITE_TEXT:
    return sqlite3_bind_text64(statement, place, given->at, given->length, SQLITE_STATIC, SQLITE_UTF8);
  case SQLITE_BLOB:
    return sqlite3_bind_blob64(statement, place, given->at, given->length, SQLITE_STATIC);
  default:
    return sqlite3_bind_null(statement, place);
  }
}

sqlite3_stmt *database_query(database *self, const char *sql, const parameter *parameters) {
  sqlite3_stmt *statement = self->status == STORE_OK ? prepare(self, sql) : NULL;
  for (int p = 0; statement && parameters && parameters[p].type; p++)
    check(self, bind_parameter(statement, p + 1, &parameters[p]));
  return database_next(self, statement);
}

sqlite3_stmt *database_next(database *self, sqlite3_stmt *row) {
  if (self->status != STORE_OK)
    return NULL;
  errno = 0;
  int code = sqlite3_step(row);
  check(self, code);
  return code == SQLITE_ROW ? row : NULL;
}

void database_run(database *self, const char *sql, const parameter *parameters) {
  for (sqlite3_stmt *row = database_query(self, sql, parameters); row;)
    row = database_next(self, row);
}

int64_t database_integer(database *self, const char *sql, const parameter *parameters) {
  sqlite3_stmt *row = database_query(self, sql, parameters);
  int64_t value = row ? sqlite3_column_int64(row, 0) : 0;
  sqlite3_reset(row);
  return value;
}

void database_script(database *self, const char *sql) {
  errno = 0;
  if (self->status == STORE_OK)
    check(self, sqlite3_exec(self->connection, sql, NULL, NULL, NULL));
}

void database_take(database *self, sqlite3_stmt *row, int column, blob **bytes) {
  if (sqlite3_column_type(row, column) == SQLITE_NULL)
    return;
  const char *at = sqlite3_column_blob(row, column);
  bool is_lost = !at && sqlite3_errcode(self->connection) == SQLITE_NOMEM;
  if (!*bytes)
    *bytes = blob_new(NULL);
  if (is_lost || !*bytes || !blob_append(*bytes, at, (size_t)sqlite3_column_bytes(row, column)))
    database_fail_system(self, ENOMEM);
}

void database_rest(database *self) {
  for (int s = 0; s < MOST_STATEMENTS && self->statements[s].sql; s++)
    if (sqlite3_stmt_busy(self->statements[s].prepared))
      sqlite3_reset(self->statements[s].prepared);
}

void database_begin(database *self) {
  self->status = STORE_OK;
  self->margin = 0;
  database_run(self, "BEGIN", NULL);
}

bool database_end(database *self) {
  database_rest(self);
  bool has_written = sqlite3_txn_state(self->connection, NULL) == SQLITE_TXN_WRITE;
  if (has_written)
    room_claim(self);
  database_run(self, "COMMIT", NULL);
  if (!sqlite3_get_autocommit(self->connection))
    sqlite3_exec(self->connection, "ROLLBACK", NULL, NULL, NULL);
  return has_written && self->status == STORE_OK;
}

void database_connect(database *self, const char *name, int flags, const char *file_system) {
  self->status = STORE_OK;
  errno = 0;
  check(self, sqlite3_open_v2(name, &self->connection, flags | SQLITE_OPEN_NOMUTEX, file_system));
  if (self->status == STORE_OK)
    check(self, sqlite3_db_config(self->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL));
}

void database_disconnect(database *self) {
  for (int s = 0; s < MOST_STATEMENTS; s++)
    sqlite3_finalize(self->statements[s].prepared);
  memset(self->statements, 0, sizeof self->statements);
  sqlite3_close(self->connection);
  self->connection = NULL;
}
