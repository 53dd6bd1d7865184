/* Making a session's connection, and finding out what became of a commit on the one before. */
#include "daemon/store/postgres/session.h"
#include "engine/support/clock.h"

#include <string.h>
#include <unistd.h>

enum { OLDEST_SERVER = 150000, SECONDS_OF_DOUBT = 2 };

/* Every statement is written for an index and a nested loop. The planner is held to those, since it makes each plan
 * once, perhaps while the tables are empty. */
static void configure(session *self) {
  int64_t stall = (int64_t)(self->stall_seconds * 1000);
  session_run(self,
              "SELECT set_config(name, value, false) FROM (VALUES ('search_path', 'proviso, pg_temp'),"
              " ('default_transaction_isolation', 'read committed'),"
              " ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on')),"
              " ('idle_in_transaction_session_timeout', $1::text), ('lock_timeout', ($1 + 2000)::text),"
              " ('statement_timeout', ($1 + 4000)::text), ('tcp_keepalives_idle', '30'),"
              " ('tcp_keepalives_interval', '10'), ('tcp_user_timeout', '60000'),"
              " ('plan_cache_mode', 'force_generic_plan'), ('jit', 'off'), ('max_parallel_workers_per_gather', '0'),"
              " ('enable_seqscan', 'off'), ('enable_bitmapscan', 'off'), ('enable_hashjoin', 'off'),"
              " ('enable_mergejoin', 'off')"
              " UNION ALL SELECT name, 'lz4' FROM pg_settings"
              " WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals)) settings (name, value)",
              GIVEN(sql_integer(stall)));
  /* The server keeps its statistics through a clean restart, but not through a crash. */
  self->epoch =
      session_integer(self, "SELECT (extract(epoch FROM stats_reset) * 1000000)::bigint FROM pg_stat_archiver", NULL);
  self->timeline =
      session_integer(self, "SELECT ('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::bigint", NULL);
}

bool session_connect(session *self) {
  session_disconnect(self);
  PGconn *connection = self->connection = address_connect(self->address);
  session_begin(self, ONE_READ);
  if (PQstatus(connection) != CONNECTION_OK || PQsetnonblocking(connection, true) != 0 ||
      !PQenterPipelineMode(connection))
    session_fail(self, STORE_UNAVAILABLE, PQerrorMessage(connection));
  else if (PQserverVersion(connection) < OLDEST_SERVER)
    session_fail(self, STORE_UNAVAILABLE, "the server is older than PostgreSQL 15");
  configure(self);
  if (self->status != STORE_OK)
    session_disconnect(self);
  return self->status == STORE_OK;
}

typedef enum { UNKNOWN, COMMITTED, ABORTED } fate;

static fate ask_fate(session *self, int64_t transaction) {
  if (!self->connection && !session_connect(self))
    return UNKNOWN;
  session_begin(self, ONE_READ);
  return (fate)session_integer(
      self, "SELECT CASE pg_xact_status($1::text::xid8) WHEN 'committed' THEN 1 WHEN 'aborted' THEN 2 END",
      GIVEN(sql_integer(transaction)));
}

void session_resolve_doubt(session *self) {
  int64_t transaction = self->transaction, epoch = self->epoch;
  char cause[sizeof self->cause];
  memcpy(cause, self->cause, sizeof cause);
  double until = pv_now() + SECONDS_OF_DOUBT;
  fate found = UNKNOWN;
  while ((found = ask_fate(self, transaction)) == UNKNOWN && pv_now() < until)
    usleep(50000);
  if (found == COMMITTED && self->epoch != epoch)
    found = UNKNOWN;
  self->status = found == COMMITTED ? STORE_OK : STORE_UNAVAILABLE;
  memcpy(self->cause, cause, sizeof cause);
  self->transaction = transaction;
  self->may_retry = found == ABORTED;
  self->is_in_doubt = found == UNKNOWN;
}
