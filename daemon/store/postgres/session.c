#include "daemon/store/postgres/session.h"

#include <assert.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 20, MOST_VALUE_BYTES = 1000 * MIB };

void session_fail(session *self, store_status status, const char *cause) {
  if (self->status != STORE_OK)
    return;
  self->status = status;
  address_scrub(self->address, cause, self->cause, sizeof self->cause);
}

static void hang_up(session *self) {
  PQfinish(self->connection);
  self->connection = NULL;
  self->awaited_count = 0;
  memset(self->statements, 0, sizeof self->statements);
}

static void lose(session *self, const char *cause, bool may_retry) {
  if (self->status == STORE_OK)
    self->may_retry = may_retry;
  session_fail(self, STORE_UNAVAILABLE, cause);
  hang_up(self);
}

/* Waits until the socket is ready, and reads what has come. */
static void await(session *self, short events) {
  struct pollfd socket = {.fd = PQsocket(self->connection), .events = events};
  int ready = 0;
  do
    ready = socket.fd < 0 ? 1 : poll(&socket, 1, (int)(self->patience * 1000));
  while (ready < 0 && errno == EINTR);
  if (ready <= 0)
    lose(self, "the server does not answer", false);
  else if (!PQconsumeInput(self->connection))
    lose(self, PQerrorMessage(self->connection), true);
}

static void note_error(session *self, const PGresult *result) {
  const char *code = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  const char *severity = PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
  const char *cause = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  static const char disk_full[] = "53100", deadlock[] = "40P01", read_only[] = "25006";
  if (!code || !severity || !cause) {
    lose(self, PQresultErrorMessage(result), true);
  } else if (strcmp(severity, "ERROR") != 0 || strcmp(code, read_only) == 0) {
    lose(self, cause, true);
  } else if (self->status == STORE_OK) {
    self->may_retry = strcmp(code, deadlock) == 0;
    session_fail(self, strcmp(code, disk_full) == 0 ? STORE_FULL : STORE_UNAVAILABLE, cause);
  }
}

/* Reads all that one statement gives. */
static void receive(session *self, bool *is_prepared, PGresult **rows) {
  for (bool is_over = false; self->connection && !is_over;) {
    if (PQstatus(self->connection) != CONNECTION_OK) {
      lose(self, PQerrorMessage(self->connection), true);
      return;
    }
    if (PQisBusy(self->connection)) {
      await(self, POLLIN);
      continue;
    }
    PGresult *result = PQgetResult(self->connection);
    if (!result)
      continue;
    ExecStatusType outcome = PQresultStatus(result);
    is_over = outcome == PGRES_PIPELINE_SYNC;
    if (is_prepared)
      *is_prepared = outcome == PGRES_COMMAND_OK;
    is_prepared = NULL;
    if (outcome == PGRES_FATAL_ERROR)
      note_error(self, result);
    if (outcome == PGRES_TUPLES_OK && rows)
      *rows = result;
    else
      PQclear(result);
  }
}

static void settle(session *self) {
  for (int a = 0; a < self->awaited_count; a++)
    receive(self, self->awaited[a].is_prepared, self->awaited[a].rows);
  self->awaited_count = 0;
}

/* Each statement ends in a sync, from which the server counts how long a transaction has been kept waiting. */
static void finish_sending(session *self, bool is_queued, bool *is_prepared, PGresult **rows) {
  int unsent = is_queued && PQpipelineSync(self->connection) ? PQflush(self->connection) : -1;
  while (unsent > 0) {
    await(self, POLLIN | POLLOUT);
    if (!self->connection)
      return;
    unsent = PQflush(self->connection);
  }
  if (unsent < 0) {
    lose(self, PQerrorMessage(self->connection), true);
    return;
  }
  self->awaited[self->awaited_count].is_prepared = is_prepared;
  self->awaited[self->awaited_count].rows = rows;
  if (++self->awaited_count == MOST_AWAITED)
    settle(self);
}

static int place_of(session *self, const char *sql) {
  int s = 0;
  while (s < MOST_PREPARED - 1 && self->statements[s].sql && self->statements[s].sql != sql)
    s++;
  assert(!self->statements[s].sql || self->statements[s].sql == sql);
  self->statements[s].sql = sql;
  return s;
}

static void send_statement(session *self, const char *sql, const sql_value *values, PGresult **rows) {
  Oid types[MOST_VALUES];
  const char *starts[MOST_VALUES];
  int lengths[MOST_VALUES], formats[MOST_VALUES], count = 0;
  for (const sql_value *value = values; value && value->type; value++, count++) {
    assert(count < MOST_VALUES);
    if (value->length > MOST_VALUE_BYTES)
      session_fail(self, STORE_FULL, "a value is too large for PostgreSQL");
    types[count] = value->type;
    starts[count] = value->is_null ? NULL : value->at ? value->at : value->inside;
    lengths[count] = (int)value->length;
    formats[count] = 1;
  }
  if (self->status != STORE_OK)
    return;
  int place = place_of(self, sql);
  char name[16];
  snprintf(name, sizeof name, "s%d", place);
  bool *is_prepared = &self->statements[place].is_prepared, is_new = !*is_prepared;
  *is_prepared = true;
  bool is_queued = (!is_new || PQsendPrepare(self->connection, name, sql, count, types)) &&
                   PQsendQueryPrepared(self->connection, name, count, starts, lengths, formats, 1);
  finish_sending(self, is_queued, is_new ? is_prepared : NULL, rows);
}

static void send_once(session *self, const char *sql) {
  finish_sending(self, PQsendQueryParams(self->connection, sql, 0, NULL, NULL, NULL, NULL, 1), NULL, NULL);
}

void session_run(session *self, const char *sql, const sql_value *values) {
  send_statement(self, sql, values, NULL);
  self->may_have_written = true;
}

void session_run_once(session *self, const char *sql) {
  if (self->status == STORE_OK)
    send_once(self, sql);
  self->may_have_written = true;
}

/* The transaction's id comes along, so that it is known before the commit is sent. */
static void settle_with_id(session *self) {
  PGresult *id = NULL;
  if (self->kind == WRITING && !self->transaction)
    send_statement(self, "SELECT pg_current_xact_id_if_assigned()::text::bigint", NULL, &id);
  settle(self);
  if (id)
    self->transaction = cell_integer(id, 0, 0);
  PQclear(id);
  self->may_have_written = false;
}

const PGresult *session_query(session *self, const char *sql, const sql_value *values) {
  assert(self->result_count < MOST_RESULTS);
  PGresult **rows = &self->results[self->result_count++];
  *rows = NULL;
  send_statement(self, sql, values, rows);
  settle_with_id(self);
  return self->status == STORE_OK && PQntuples(*rows) > 0 ? *rows : NULL;
}

int64_t session_integer(session *self, const char *sql, const sql_value *values) {
  int64_t value = cell_integer(session_query(self, sql, values), 0, 0);
  PQclear(self->results[--self->result_count]);
  return value;
}

void session_take(session *self, const PGresult *rows, int row, int column, blob **bytes) {
  if (PQgetisnull(rows, row, column))
    return;
  if (!*bytes)
    *bytes = blob_new(NULL);
  if (!*bytes || !blob_append(*bytes, PQgetvalue(rows, row, column), (size_t)PQgetlength(rows, row, column)))
    session_fail(self, STORE_UNAVAILABLE, "out of memory");
}

void *session_allocate(session *self, int count, size_t size) {
  void *items = count > 0 ? calloc((size_t)count, size) : NULL;
  if (count > 0 && !items)
    session_fail(self, STORE_UNAVAILABLE, "out of memory");
  return items;
}

static void forget_results(session *self) {
  while (self->result_count > 0)
    PQclear(self->results[--self->result_count]);
}

void session_begin(session *self, transaction_kind kind) {
  forget_results(self);
  self->status = STORE_OK;
  self->may_retry = self->is_in_doubt = self->may_have_written = false;
  self->kind = kind;
  self->transaction = 0;
  self->patience = self->stall_seconds + 5;
  if (!self->connection)
    session_fail(self, STORE_UNAVAILABLE, "there is no connection");
  else if (kind != ONE_READ)
    send_once(self, kind == SNAPSHOT ? "BEGIN ISOLATION LEVEL REPEATABLE READ" : "BEGIN");
}

void session_take_time(session *self) {
  self->patience = 600;
  session_run_once(self, "SELECT set_config(name, '600s', true) FROM unnest(ARRAY['statement_timeout', 'lock_timeout',"
                         " 'idle_in_transaction_session_timeout']) name");
}

void session_start_over(session *self) {
  session_run_once(self, "ROLLBACK AND CHAIN");
  self->transaction = 0;
  self->may_have_written = false;
}

void session_end(session *self, bool commits) {
  if (commits && self->kind == WRITING && self->may_have_written && !self->transaction)
    settle_with_id(self);
  commits = commits && self->status == STORE_OK;
  if (self->connection && self->kind != ONE_READ)
    send_once(self, commits ? "COMMIT" : "ROLLBACK");
  settle(self);
  forget_results(self);
  if (!commits)
    self->transaction = 0;
  self->is_in_doubt = self->transaction && !self->connection;
  self->may_retry = self->may_retry && !self->is_in_doubt;
}

void session_disconnect(session *self) {
  forget_results(self);
  hang_up(self);
}
