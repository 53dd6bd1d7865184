/* Copying a store from SQLite, a row at a time. Jobs and plans get new numbers, in their old order. */
#include "daemon/store/postgres/tables.h"
#include "daemon/store/sharing.h"
#include "daemon/store/sqlite/folder.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* `types` has a letter for each column that `read` gives: an integer, a word or bytes. `write` takes the new number of
 * the job or plan after them. */
typedef struct table_copy {
  const char *read, *types, *write;
} table_copy;

typedef struct kind_copy {
  table_copy main;   /* its read also gives the old number, and its write gives the new one, or none after a clash */
  const char *clash; /* with the text of the first column */
  const table_copy *rest;
} kind_copy;

/* In the order of expiry, the jobs follow those that have already ended in the database. */
static const kind_copy jobs_copy = {
    {"SELECT id, owner, state, last_seq, created_at, crashes, suspicions, bytes, end_number, ended_at, fingerprint,"
     " key, name, summary, number FROM jobs ORDER BY number",
     "wbwiiiiiiiibbb",
     "INSERT INTO jobs (id, owner, state, last_seq, created_at, crashes, suspicions, bytes, end_number, ended_at,"
     " fingerprint, key, name, summary) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9 + $15,"
     " 'epoch'::timestamptz + $10 * interval '1 millisecond', $11, $12, $13, $14)"
     " ON CONFLICT DO NOTHING RETURNING number"},
    "the database already has a job with the id or the idempotency key of job",
    (const table_copy[]){
        {"SELECT kind, piece, bytes FROM documents WHERE job = ?", "wib",
         "INSERT INTO documents VALUES ($4, $1, $2, $3)"},
        {"SELECT last_seq, bytes FROM events WHERE job = ?", "ib", "INSERT INTO events VALUES ($3, $1, $2)"},
        {0}}};

#define DOCUMENT(kind)                                                                                                 \
  " (SELECT bytes FROM revision_documents d WHERE d.plan = r.plan AND d.revision = r.revision AND kind = '" kind "')"
#define OLDEST " (SELECT oldest FROM plans WHERE number = ?1)"

static const kind_copy plans_copy = {
    {"SELECT name, id, owner, created_at, revision, oldest, last_seq, is_unfinished, crashes, suspicions, number"
     " FROM plans ORDER BY number",
     "bwbiiiiiii",
     "INSERT INTO plans (name, id, owner, created_at, revision, oldest, last_seq, is_unfinished, crashes, suspicions)"
     " VALUES ($1, $2, $3, $4, $5, $6, $7, $8 <> 0, $9, $10) ON CONFLICT DO NOTHING RETURNING number"},
    "the database already has a plan of the same owner named",
    (const table_copy[]){
        {"SELECT revision, now, state, result_revision, event_bytes," DOCUMENT("head") "," DOCUMENT(
             "summary") "," DOCUMENT("solution") " FROM revisions r WHERE plan = ?1 AND revision >=" OLDEST,
         "iiwiibbb", "INSERT INTO revisions VALUES ($9, $1, $2, $3, $4, $5, $6, $7, $8)"},
        {"SELECT number, born, last, bytes FROM chapters WHERE plan = ?1 AND last >=" OLDEST, "iiib",
         "INSERT INTO chapters VALUES ($5, $1, $2, $3, $4)"},
        {"SELECT last_seq, revision, bytes FROM plan_events WHERE plan = ?1 AND revision >=" OLDEST, "iib",
         "INSERT INTO plan_events VALUES ($4, $1, $2, $3)"},
        {0}}};

enum { MOST_COLUMNS = 16 };

static void take_values(database *from, sqlite3_stmt *row, const char *types, int64_t last, sql_value *values) {
  int column = 0;
  for (; types[column]; column++) {
    bool is_null = sqlite3_column_type(row, column) == SQLITE_NULL;
    if (types[column] == 'i') {
      values[column] = sql_integer(sqlite3_column_int64(row, column));
    } else {
      const char *at = types[column] == 'w' ? (const char *)sqlite3_column_text(row, column)
                                            : (const char *)sqlite3_column_blob(row, column);
      if (!at && sqlite3_errcode(from->connection) == SQLITE_NOMEM)
        database_fail_system(from, ENOMEM);
      values[column] = types[column] == 'w' ? sql_word(at ? at : "")
                                            : sql_bytes(at, at ? (size_t)sqlite3_column_bytes(row, column) : 0);
    }
    values[column].is_null = is_null;
  }
  values[column] = sql_integer(last);
  values[column + 1] = (sql_value){0};
}

/* Returns how many it has copied. */
static int64_t copy_kind(database *from, session *to, const kind_copy *kind, int64_t last_end) {
  sql_value values[MOST_COLUMNS + 2];
  int64_t count = 0;
  for (sqlite3_stmt *row = database_query(from, kind->main.read, NULL); row && to->status == STORE_OK;
       row = database_next(from, row), count++) {
    take_values(from, row, kind->main.types, last_end, values);
    int64_t old = sqlite3_column_int64(row, (int)strlen(kind->main.types));
    int64_t number = session_integer(to, kind->main.write, values);
    if (!number) {
      char cause[sizeof to->cause];
      snprintf(cause, sizeof cause, "%s %s", kind->clash, (const char *)sqlite3_column_text(row, 0));
      session_fail(to, STORE_UNAVAILABLE, cause);
    }
    for (const table_copy *table = kind->rest; table->read; table++)
      for (sqlite3_stmt *piece = database_query(from, table->read, WITH(as_integer(old)));
           piece && to->status == STORE_OK; piece = database_next(from, piece)) {
        take_values(from, piece, table->types, number, values);
        session_run(to, table->write, values);
      }
  }
  return count;
}

static void copy_all(database *from, session *to, int64_t *jobs, int64_t *plans) {
  session_begin(to, WRITING);
  tables_prepare(to);
  /* It sets aside as many numbers as the ends here have used. */
  int64_t ends = database_integer(from, "SELECT max(end_number) FROM jobs", NULL);
  int64_t last_end =
      session_integer(to, "SELECT setval('end_numbers', nextval('end_numbers') + $1) - $1", GIVEN(sql_integer(ends)));
  *jobs = copy_kind(from, to, &jobs_copy, last_end);
  *plans = copy_kind(from, to, &plans_copy, 0);
  session_run(to, "INSERT INTO tallies VALUES ($1, $2)",
              GIVEN(sql_integer(database_integer(from, "SELECT ended_jobs FROM totals", NULL)),
                    sql_integer(database_integer(from, "SELECT ended_bytes FROM totals", NULL))));
  database_rest(from);
  session_end(to, from->status == STORE_OK);
  if (to->is_in_doubt)
    session_resolve_doubt(to);
}

static bool copy_to(database *from, const database_address *address, int64_t *jobs, int64_t *plans, pv_error *error) {
  session to = {.address = address, .stall_seconds = 30};
  if (session_connect(&to))
    copy_all(from, &to, jobs, plans);
  session_disconnect(&to);
  if (from->status != STORE_OK)
    return pv_refuse(error, 503, "nothing was copied: the folder's store cannot be read: %s", from->cause);
  if (to.status != STORE_OK)
    return pv_refuse(error, 503, "%s: %s", to.is_in_doubt ? "either all or nothing was copied" : "nothing was copied",
                     to.cause);
  return true;
}

bool store_copy(const char *folder, const char *url, int64_t *jobs, int64_t *plans, pv_error *error) {
  database_address address;
  if (!address_read(&address, url, error))
    return false;
  database from;
  bool is_copied = false;
  if (!folder_has_store(folder)) {
    pv_refuse(error, 503, "there is no store to copy in %s: %s", folder, strerror(errno));
  } else if (folder_open(&from, folder, &current_schema, error)) {
    is_copied = copy_to(&from, &address, jobs, plans, error);
    folder_close(&from);
  }
  address_clear(&address);
  return is_copied;
}
