#include "daemon/store/postgres/tables.h"

#include <stdio.h>

/* Users' text need not be UTF-8, so it is `bytea`. Work is held by `node` until `lease_until`. No index has that
 * column, so a renewal stays within its page.
 *
 * A transaction locks rows in this order: a job, its search, its parts, its orders; a plan, then the rest of it. */
static const char *const first_format[] = {
    /* `timeline` is the server's, as a daemon last saw it; or 0. */
    "CREATE TABLE format (version bigint NOT NULL, timeline bigint NOT NULL)", "INSERT INTO format VALUES (0, 0)",
    "CREATE TABLE nodes (id text COLLATE \"C\" PRIMARY KEY, workers bigint NOT NULL,"
    " alive_until timestamptz NOT NULL)",

    /* `number` serves as a cursor, and `end_number` orders the jobs that have ended. `created_at` is in milliseconds
     * since 1970. `bytes` counts the job's events, and from its end all the rest. With attempt 0, it is only offered to
     * its node. */
    "CREATE TABLE jobs (number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, id text COLLATE \"C\" NOT NULL UNIQUE,"
    " owner bytea NOT NULL, state text COLLATE \"C\" NOT NULL, last_seq bigint NOT NULL, created_at bigint NOT NULL,"
    " crashes bigint NOT NULL, suspicions bigint NOT NULL, bytes bigint NOT NULL DEFAULT 0, end_number bigint,"
    " ended_at timestamptz, fingerprint bigint, key bytea, name bytea, summary bytea, node text COLLATE \"C\","
    " attempt bigint NOT NULL DEFAULT 1, lease_until timestamptz NOT NULL DEFAULT '-infinity',"
    " is_cancel_wanted boolean NOT NULL DEFAULT false, has_search boolean NOT NULL DEFAULT false)"
    " WITH (fillfactor = 80, autovacuum_vacuum_scale_factor = 0.02)",
    "CREATE SEQUENCE end_numbers", "CREATE INDEX jobs_by_owner ON jobs (owner, number)",
    "CREATE INDEX jobs_by_state ON jobs (owner, state, number)",
    "CREATE UNIQUE INDEX jobs_by_key ON jobs (key, owner) WHERE key IS NOT NULL",
    "CREATE INDEX jobs_unfinished ON jobs (number) WHERE end_number IS NULL",
    "CREATE INDEX jobs_by_end ON jobs (end_number) WHERE end_number IS NOT NULL",
    "CREATE INDEX jobs_by_age ON jobs (ended_at) WHERE ended_at IS NOT NULL",
    /* A job's problem, solution and checkpoint, in pieces. */
    "CREATE TABLE documents (job bigint, kind text COLLATE \"C\", piece bigint, bytes bytea NOT NULL,"
    " PRIMARY KEY (job, kind, piece))",
    /* Whole lines, as in events.h. */
    "CREATE TABLE events (job bigint, last_seq bigint, bytes bytea NOT NULL, PRIMARY KEY (job, last_seq))",
    /* Jobs that are gone, but whose documents and events are still to be deleted. */
    "CREATE TABLE discarded (job bigint PRIMARY KEY)",
    /* Their sums are the count and the size of the ended jobs. Each end adds a row, so that none waits for another. */
    "CREATE TABLE tallies (jobs bigint NOT NULL, bytes bigint NOT NULL)",
    /* `progress` is an order_progress. `bytes` is the body, and then the answer. */
    "CREATE TABLE orders (job bigint, number bigint GENERATED ALWAYS AS IDENTITY, kind bigint NOT NULL,"
    " progress bigint NOT NULL DEFAULT 0, bytes bytea, wanted_at timestamptz NOT NULL DEFAULT now(),"
    " PRIMARY KEY (job, number))",

    /* `revision` is the newest and `oldest` the first that has not expired. The strikes are the newest's. */
    "CREATE TABLE plans (number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, id text COLLATE \"C\" NOT NULL,"
    " owner bytea NOT NULL, name bytea NOT NULL, created_at bigint NOT NULL, revision bigint NOT NULL DEFAULT 0,"
    " oldest bigint NOT NULL DEFAULT 1, last_seq bigint NOT NULL DEFAULT 0,"
    " is_unfinished boolean NOT NULL DEFAULT true, crashes bigint NOT NULL DEFAULT 0,"
    " suspicions bigint NOT NULL DEFAULT 0, version bigint NOT NULL DEFAULT 1, node text COLLATE \"C\","
    " attempt bigint NOT NULL DEFAULT 1, lease_until timestamptz NOT NULL DEFAULT '-infinity', UNIQUE (owner, name))"
    " WITH (fillfactor = 80)",
    "CREATE INDEX plans_unfinished ON plans (id) WHERE is_unfinished",
    "CREATE TABLE revisions (plan bigint, revision bigint, now bigint NOT NULL, state text COLLATE \"C\" NOT NULL,"
    " result_revision bigint NOT NULL, event_bytes bigint NOT NULL, head bytea NOT NULL, summary bytea,"
    " solution bytea, PRIMARY KEY (plan, revision))",
    /* A chapter is part of the revisions from `born` to `last`, which is the greatest integer until one drops it. */
    "CREATE TABLE chapters (plan bigint, number bigint, born bigint NOT NULL, last bigint NOT NULL,"
    " bytes bytea NOT NULL, PRIMARY KEY (plan, number))",
    "CREATE INDEX chapters_by_last ON chapters (plan, last)",
    "CREATE TABLE plan_events (plan bigint, last_seq bigint, revision bigint NOT NULL, bytes bytea NOT NULL,"
    " PRIMARY KEY (plan, last_seq))",
    /* Plans whose revisions up to `last` are gone, but whose rows are still to be deleted. */
    "CREATE TABLE discarded_revisions (plan bigint PRIMARY KEY, last bigint NOT NULL)",

    /* `found_bytes` is the size of all its findings, and `gathered_bytes` about that of those its holder has read. */
    "CREATE TABLE searches (job bigint PRIMARY KEY, id text COLLATE \"C\" NOT NULL UNIQUE, owner bytea NOT NULL,"
    " most_nodes bigint NOT NULL, most_threads bigint NOT NULL, last_part bigint NOT NULL DEFAULT 1,"
    " last_finding bigint NOT NULL DEFAULT 0, found_bytes bigint NOT NULL DEFAULT 0,"
    " gathered_bytes bigint NOT NULL DEFAULT 0, best_number bigint NOT NULL DEFAULT 0, best bytea)"
    " WITH (fillfactor = 50)",
    /* `serial` is that of the attempt's last stored report. `whole_since` is when it was claimed or last split. */
    "CREATE TABLE parts (job bigint, number bigint, constraints bytea, bound bytea, node text COLLATE \"C\","
    " attempt bigint NOT NULL DEFAULT 0, lease_until timestamptz NOT NULL DEFAULT '-infinity',"
    " serial bigint NOT NULL DEFAULT 0, whole_since timestamptz, is_split_wanted boolean NOT NULL DEFAULT false,"
    " PRIMARY KEY (job, number)) WITH (fillfactor = 50)",
    /* `reach` is the size of the search's findings up to and with this one. */
    "CREATE TABLE findings (job bigint, number bigint, reach bigint NOT NULL, bytes bytea NOT NULL,"
    " PRIMARY KEY (job, number))",
    /* Searches that are gone, but whose findings are still to be deleted. */
    "CREATE TABLE discarded_searches (job bigint PRIMARY KEY)", NULL};

/* `migrations[v]` takes a store from version v to the next. A released one never changes: add another. */
static const char *const *const migrations[] = {first_format};

enum { FORMAT = sizeof migrations / sizeof *migrations };

/* 0 for a schema that is empty, or that it has just made. */
static int64_t find_version(session *db) {
  const PGresult *found =
      session_query(db,
                    "SELECT count(c.oid), count(*) FILTER (WHERE relname IN ('format', 'end_numbers')) = 2"
                    " FROM pg_namespace n LEFT JOIN pg_class c ON relnamespace = n.oid"
                    " WHERE nspname = 'proviso' GROUP BY n.oid",
                    NULL);
  if (!found)
    session_run_once(db, "CREATE SCHEMA proviso");
  if (!cell_integer(found, 0, 0))
    return 0;
  int64_t version = cell_integer(found, 0, 1) ? session_integer(db, "SELECT version FROM proviso.format", NULL) : 0;
  if (version <= 0)
    session_fail(db, STORE_UNAVAILABLE, "it has a schema named proviso, which is not a Proviso store");
  return version;
}

void tables_prepare(session *db) {
  session_take_time(db);
  session_run_once(db, "SELECT pg_advisory_xact_lock(x'5072766f'::int, 0)");
  int64_t version = find_version(db);
  if (version > FORMAT) {
    char cause[sizeof db->cause];
    snprintf(cause, sizeof cause, "a newer version of Proviso wrote it, in format %lld; this one reads up to format %d",
             (long long)version, FORMAT);
    session_fail(db, STORE_UNAVAILABLE, cause);
  }
  for (; version < FORMAT && db->status == STORE_OK; version++) {
    for (const char *const *sql = migrations[version]; *sql; sql++)
      session_run_once(db, *sql);
    session_run_once(db, "UPDATE format SET version = version + 1");
  }
}

/* Further than any count can have gone in the commits that were lost. */
#define LEAP " + 4294967296"
#define FREED " SET attempt = attempt" LEAP ", node = NULL, lease_until = '-infinity'"

void tables_follow_timeline(session *db) {
  int64_t known = session_integer(db, "SELECT timeline FROM format FOR UPDATE", NULL);
  if (known == db->timeline)
    return;
  session_take_time(db);
  session_run(db, "UPDATE format SET timeline = $1", GIVEN(sql_integer(db->timeline)));
  if (known == 0)
    return;
  session_run_once(db, "UPDATE jobs" FREED " WHERE end_number IS NULL");
  session_run_once(db, "UPDATE searches SET last_part = last_part" LEAP);
  session_run_once(db, "UPDATE parts" FREED);
  session_run_once(db, "UPDATE plans" FREED ", version = version" LEAP);
}
