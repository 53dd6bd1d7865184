#include "daemon/store/postgres/sweeping.h"

/* $1 to $3 are the limits. */
#define TOTALS                                                                                                         \
  " (SELECT coalesce(sum(jobs), 0)::bigint AS jobs, coalesce(sum(bytes), 0)::bigint AS bytes, count(*) AS tallies"     \
  " FROM tallies) total"
#define IS_OLD " ended_at < now() - $3 * interval '1 millisecond'"
#define STALE_ORDERS " orders WHERE wanted_at < now() - interval '10 minutes'"
#define DEAD_NODES " nodes WHERE alive_until < now() - interval '10 minutes'"

static int64_t expire(session *db, const sql_value *limits) {
  return session_integer(
      db,
      "WITH first AS (SELECT number, row_number() OVER w - 1 AS jobs_before, sum(bytes) OVER w - bytes AS bytes_before"
      "  FROM jobs WHERE end_number IS NOT NULL WINDOW w AS (ORDER BY end_number) ORDER BY end_number LIMIT 128),"
      " due AS (SELECT number FROM first," TOTALS
      "  WHERE jobs - jobs_before > 1 AND (jobs - jobs_before > $1 OR bytes - bytes_before > $2)"
      "  UNION (SELECT number FROM jobs WHERE" IS_OLD " ORDER BY ended_at LIMIT 128)),"
      " gone AS (DELETE FROM jobs WHERE number = ANY (ARRAY(SELECT number FROM jobs"
      "  WHERE number = ANY (ARRAY(TABLE due)) FOR UPDATE SKIP LOCKED)) RETURNING number, bytes),"
      " noted AS (INSERT INTO discarded SELECT number FROM gone),"
      " counted AS (INSERT INTO tallies SELECT -count(*), -sum(bytes) FROM gone HAVING count(*) > 0)"
      " SELECT count(*) FROM gone",
      limits);
}

/* Deletes up to 1,024 rows or about 8 MiB, of those of a table that a query gives with their `ctid` and `size`. */
#define DELETE_SOME(table, query)                                                                                      \
  "DELETE FROM " table " WHERE ctid = ANY (ARRAY(SELECT ctid FROM (SELECT ctid,"                                       \
  " sum(size) OVER (ROWS UNBOUNDED PRECEDING) - size AS before FROM (" query " LIMIT 1024) found) summed"              \
  " WHERE before < 8388608))"
#define FIRST_JOBS(list) " job = ANY (ARRAY(SELECT job FROM " list " ORDER BY job LIMIT 256))"
#define DELETE_OF_JOBS(table, list)                                                                                    \
  DELETE_SOME(table, "SELECT ctid, length(bytes) AS size FROM " table " WHERE" FIRST_JOBS(list))
#define FIRST_PLANS " (SELECT * FROM discarded_revisions ORDER BY plan LIMIT 64) d"
#define DELETE_OF_PLANS(table, query)                                                                                  \
  DELETE_SOME(table, "SELECT t.* FROM" FIRST_PLANS ", LATERAL (" query " LIMIT 1024) t")
#define NONE_IN(rest) " AND (SELECT true FROM " rest " LIMIT 1) IS NULL"

static const char *const job_sweeps[] = {DELETE_OF_JOBS("events", "discarded"),
                                         DELETE_OF_JOBS("documents", "discarded"),
                                         "DELETE FROM discarded d WHERE" FIRST_JOBS("discarded")
                                             NONE_IN("events WHERE job = d.job") NONE_IN("documents WHERE job = d.job"),
                                         NULL};

static const char *const search_sweeps[] = {DELETE_OF_JOBS("findings", "discarded_searches"),
                                            "DELETE FROM discarded_searches d WHERE" FIRST_JOBS("discarded_searches")
                                                NONE_IN("findings WHERE job = d.job"),
                                            NULL};

/* A plan's oldest events are its first. */
#define OLD_EVENTS(most)                                                                                               \
  "(SELECT ctid, length(bytes) AS size, revision FROM plan_events WHERE plan = d.plan ORDER BY last_seq LIMIT " most   \
  ") e WHERE revision <= d.last"
#define OLD_REVISIONS "revisions WHERE plan = d.plan AND revision <= d.last"
#define OLD_CHAPTERS "chapters WHERE plan = d.plan AND last <= d.last"

static const char *const plan_sweeps[] = {
    DELETE_OF_PLANS("plan_events", "SELECT ctid, size FROM " OLD_EVENTS("256")),
    DELETE_OF_PLANS("revisions", "SELECT ctid, length(head) + coalesce(length(solution), 0) AS size"
                                 " FROM " OLD_REVISIONS),
    DELETE_OF_PLANS("chapters", "SELECT ctid, length(bytes) AS size FROM " OLD_CHAPTERS),
    "DELETE FROM discarded_revisions WHERE (plan, last) IN (SELECT plan, last FROM" FIRST_PLANS
    " WHERE true" NONE_IN(OLD_EVENTS("1")) NONE_IN(OLD_REVISIONS) NONE_IN(OLD_CHAPTERS) " FOR UPDATE SKIP LOCKED)",
    NULL};

static const char *const other_sweeps[] = {
    "WITH old AS (DELETE FROM tallies RETURNING *)"
    " INSERT INTO tallies SELECT sum(jobs), sum(bytes) FROM old HAVING count(*) > 0",
    "DELETE FROM orders WHERE (job, number) IN (SELECT job, number FROM" STALE_ORDERS
    " LIMIT 256 FOR UPDATE SKIP LOCKED)",
    "DELETE FROM" DEAD_NODES, NULL};

static void run_all(session *db, const char *const *statements) {
  for (; *statements; statements++)
    session_run(db, *statements, NULL);
}

enum { ENDED_JOBS, HAS_EXPIRED, HAS_JOBS, HAS_SEARCHES, HAS_PLANS, HAS_OTHERS };

static const PGresult *survey(session *db, const sql_value *limits) {
  return session_query(db,
                       "SELECT jobs, jobs > 1 AND (jobs > $1 OR bytes > $2) OR EXISTS (SELECT FROM jobs WHERE" IS_OLD
                       "), EXISTS (TABLE discarded), EXISTS (TABLE discarded_searches),"
                       " EXISTS (TABLE discarded_revisions),"
                       " tallies > 64 OR EXISTS (SELECT FROM" STALE_ORDERS ") OR EXISTS (SELECT FROM" DEAD_NODES ")"
                       " FROM" TOTALS,
                       limits);
}

static bool shows_work(const PGresult *found) {
  for (int column = HAS_EXPIRED; column <= HAS_OTHERS; column++)
    if (cell_integer(found, 0, column))
      return true;
  return false;
}

sweeping_outcome sweeping_step(session *db, const store_settings *limits) {
  const double century = 100 * 365.25 * 24 * 3600;
  double seconds = limits->most_seconds < century ? limits->most_seconds : century;
  const sql_value *values = GIVEN(sql_integer(limits->most_ended), sql_integer(limits->most_ended_bytes),
                                  sql_integer((int64_t)(seconds * 1000)));
  const PGresult *found = survey(db, values);
  sweeping_outcome outcome = {.ended_jobs = cell_integer(found, 0, ENDED_JOBS)};
  if (!shows_work(found) || !session_integer(db, "SELECT pg_try_advisory_xact_lock(x'5072766f'::int, 1)", NULL))
    return outcome;
  /* What a crash of the server undoes is done again. */
  session_run_once(db, "SET LOCAL synchronous_commit = off");
  if (cell_integer(found, 0, HAS_EXPIRED))
    outcome.expired = expire(db, values);
  if (outcome.expired || cell_integer(found, 0, HAS_JOBS))
    run_all(db, job_sweeps);
  if (cell_integer(found, 0, HAS_SEARCHES))
    run_all(db, search_sweeps);
  if (cell_integer(found, 0, HAS_PLANS))
    run_all(db, plan_sweeps);
  if (cell_integer(found, 0, HAS_OTHERS))
    run_all(db, other_sweeps);
  found = survey(db, values);
  outcome.ended_jobs = cell_integer(found, 0, ENDED_JOBS);
  outcome.has_more = shows_work(found);
  return outcome;
}

int64_t sweeping_count_ended(session *db) {
  return session_integer(db, "SELECT jobs FROM" TOTALS, NULL);
}

int64_t sweeping_measure(session *db) {
  return session_integer(db,
                         "SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class"
                         " WHERE relnamespace = 'proviso'::regnamespace AND relkind = 'r'",
                         NULL);
}
