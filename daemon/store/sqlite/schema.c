#include "daemon/store/sqlite/schema.h"

#include <stdio.h>
#include <string.h>

/* A released migration never changes: add another. */
static const char *const migrations[] = {
    /* `number` is never used twice, so it serves as a cursor. `end_number` orders the jobs that have ended, whatever
     * the clock does. Times are milliseconds since 1970. `bytes` counts the job's documents and events too. */
    "CREATE TABLE jobs (\n"
    "  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,\n"
    "  state TEXT NOT NULL, last_seq INTEGER NOT NULL, created_at INTEGER NOT NULL,\n"
    "  crashes INTEGER NOT NULL, suspicions INTEGER NOT NULL, bytes INTEGER NOT NULL,\n"
    "  end_number INTEGER, ended_at INTEGER, fingerprint INTEGER, key TEXT, name TEXT, summary TEXT);"
    "CREATE INDEX jobs_by_owner ON jobs (owner);"
    "CREATE INDEX jobs_by_state ON jobs (owner, state);"
    "CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, key) WHERE key IS NOT NULL;"
    "CREATE INDEX jobs_by_end ON jobs (end_number);"
    "CREATE INDEX jobs_by_age ON jobs (ended_at) WHERE ended_at IS NOT NULL;"
    /* A job's problem, solution and checkpoint, in pieces. */
    "CREATE TABLE documents (\n"
    "  job INTEGER NOT NULL, kind TEXT NOT NULL, piece INTEGER NOT NULL, bytes BLOB NOT NULL,\n"
    "  UNIQUE (job, kind, piece));"
    /* Whole lines, as in events.h. */
    "CREATE TABLE events (\n"
    "  job INTEGER NOT NULL, last_seq INTEGER NOT NULL, bytes BLOB NOT NULL, UNIQUE (job, last_seq));"
    /* Jobs that are gone, but whose documents and events are still to be deleted. */
    "CREATE TABLE discarded (job INTEGER PRIMARY KEY);"
    "CREATE TABLE totals (ended_jobs INTEGER NOT NULL, ended_bytes INTEGER NOT NULL);"
    "INSERT INTO totals VALUES (0, 0);"
    "CREATE TRIGGER job_ended AFTER UPDATE OF end_number ON jobs WHEN old.end_number IS NULL BEGIN\n"
    "  UPDATE totals SET ended_jobs = ended_jobs + 1, ended_bytes = ended_bytes + new.bytes;\n"
    "END;"
    "CREATE TRIGGER job_deleted AFTER DELETE ON jobs BEGIN\n"
    "  INSERT INTO discarded VALUES (old.number);\n"
    "  UPDATE totals SET ended_jobs = ended_jobs - 1, ended_bytes = ended_bytes - old.bytes\n"
    "    WHERE old.end_number IS NOT NULL;\n"
    "END;",

    /* `revision` is the newest and `oldest` the first that has not expired. The strikes are the newest's. */
    "CREATE TABLE plans (\n"
    "  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL, owner TEXT NOT NULL, name TEXT NOT NULL,\n"
    "  created_at INTEGER NOT NULL, revision INTEGER NOT NULL, oldest INTEGER NOT NULL, last_seq INTEGER NOT NULL,\n"
    "  is_unfinished INTEGER NOT NULL, crashes INTEGER NOT NULL, suspicions INTEGER NOT NULL, UNIQUE (owner, name));"
    "CREATE INDEX plans_unfinished ON plans (number) WHERE is_unfinished;"
    "CREATE TABLE revisions (\n"
    "  plan INTEGER NOT NULL, revision INTEGER NOT NULL, now INTEGER NOT NULL, state TEXT NOT NULL,\n"
    "  result_revision INTEGER NOT NULL, event_bytes INTEGER NOT NULL, UNIQUE (plan, revision));"
    /* A revision's head, summary and solution. */
    "CREATE TABLE revision_documents (\n"
    "  plan INTEGER NOT NULL, revision INTEGER NOT NULL, kind TEXT NOT NULL, bytes BLOB NOT NULL,\n"
    "  UNIQUE (plan, revision, kind));"
    /* A chapter is part of the revisions from `born` to `last`, which is the greatest integer until one drops it. */
    "CREATE TABLE chapters (\n"
    "  plan INTEGER NOT NULL, number INTEGER NOT NULL, born INTEGER NOT NULL, last INTEGER NOT NULL,\n"
    "  bytes BLOB NOT NULL, UNIQUE (plan, number));"
    "CREATE INDEX chapters_by_last ON chapters (plan, last);"
    "CREATE TABLE plan_events (\n"
    "  plan INTEGER NOT NULL, last_seq INTEGER NOT NULL, revision INTEGER NOT NULL, bytes BLOB NOT NULL,\n"
    "  UNIQUE (plan, last_seq));"
    /* Plans whose revisions up to `last` are gone, but whose rows are still to be deleted. */
    "CREATE TABLE discarded_revisions (plan INTEGER PRIMARY KEY, last INTEGER NOT NULL);",
};

const schema current_schema = {migrations, sizeof migrations / sizeof *migrations};

enum { MOST_PAGES_TO_CHECK = 1024 };

/* Starting must not take longer as the store grows, so of a large one it reads only each table's ends. */
static void look_for_damage(database *self) {
  if (database_integer(self, "PRAGMA page_count", NULL) <= MOST_PAGES_TO_CHECK) {
    sqlite3_stmt *row = database_query(self, "PRAGMA quick_check(1)", NULL);
    const char *verdict = row ? (const char *)sqlite3_column_text(row, 0) : NULL;
    if (!verdict || strcmp(verdict, "ok") != 0)
      database_fail(self, STORE_UNAVAILABLE, sqlite3_errstr(SQLITE_CORRUPT));
  }
  for (sqlite3_stmt *row = database_query(self, "SELECT name FROM sqlite_schema WHERE type = 'table'", NULL); row;
       row = database_next(self, row)) {
    const unsigned char *table = sqlite3_column_text(row, 0);
    char sql[256];
    sqlite3_snprintf(sizeof sql, sql, "SELECT min(rowid) FROM \"%w\"; SELECT max(rowid) FROM \"%w\"", table, table);
    database_script(self, sql);
  }
}

void schema_inspect(database *self, const schema *format) {
  int64_t application = database_integer(self, "PRAGMA application_id", NULL);
  int64_t version = database_integer(self, "PRAGMA user_version", NULL);
  if (application == SCHEMA_APPLICATION_ID && version > format->version) {
    char cause[sizeof self->cause];
    snprintf(cause, sizeof cause, "a newer version of Proviso wrote it, in format %lld; this one reads up to format %d",
             (long long)version, format->version);
    database_fail(self, STORE_UNAVAILABLE, cause);
  } else if (application == SCHEMA_APPLICATION_ID && version > 0) {
    look_for_damage(self);
  } else if (application || version || database_integer(self, "SELECT count(*) FROM sqlite_schema", NULL)) {
    database_fail(self, STORE_UNAVAILABLE, "it is a database, but not a Proviso store");
  }
}

void schema_upgrade(database *self, const schema *format) {
  int64_t version = database_integer(self, "PRAGMA user_version", NULL);
  if (self->status != STORE_OK || version >= format->version)
    return;
  database_begin(self);
  for (; version < format->version; version++)
    database_script(self, format->migrations[version]);
  char sql[100];
  snprintf(sql, sizeof sql, "PRAGMA application_id = %d; PRAGMA user_version = %d", SCHEMA_APPLICATION_ID,
           format->version);
  database_script(self, sql);
  database_end(self);
}
