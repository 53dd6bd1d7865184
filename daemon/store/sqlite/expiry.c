#include "daemon/store/sqlite/expiry.h"

#include "daemon/support/wall_clock.h"

/* Shrinking begins when more than the first, and an eighth of the file, is free. It ends at the second. */
enum { MUCH_FREE = 8 * MIB, LITTLE_FREE = 2 * MIB };

void expiry_discard(database *db, int64_t job) {
  database_run(db, "DELETE FROM jobs WHERE number = ?", WITH(as_integer(job)));
}

void expiry_discard_revisions(database *db, int64_t plan, int64_t last) {
  database_run(db, "INSERT OR REPLACE INTO discarded_revisions VALUES (?, ?)",
               WITH(as_integer(plan), as_integer(last)));
}

static int64_t count_ended(database *db) {
  return database_integer(db, "SELECT ended_jobs FROM totals", NULL);
}

/* A job's number, or 0. */
static int64_t next_to_expire(database *db, const store_settings *limits) {
  int64_t ended = count_ended(db);
  if (ended > 1 && (ended > limits->most_ended ||
                    database_integer(db, "SELECT ended_bytes FROM totals", NULL) > limits->most_ended_bytes))
    return database_integer(
        db, "SELECT number FROM jobs INDEXED BY jobs_by_end WHERE end_number > 0 ORDER BY end_number LIMIT 1", NULL);
  double latest = (double)wall_clock_now() - limits->most_seconds * 1000;
  if (latest < 0)
    return 0;
  return database_integer(db,
                          "SELECT number FROM jobs INDEXED BY jobs_by_age WHERE ended_at < ? ORDER BY ended_at LIMIT 1",
                          WITH(as_integer((int64_t)latest)));
}

/* Returns whether `find` has no row left. */
static bool delete_rows(database *db, const char *find, const char *delete, const parameter *which, int64_t *effort) {
  while (*effort > 0) {
    sqlite3_stmt *row = database_query(db, find, which);
    if (!row)
      return true;
    int64_t place = sqlite3_column_int64(row, 0);
    *effort -= 1 + sqlite3_column_int64(row, 1) / BYTES_PER_EFFORT;
    sqlite3_reset(row);
    database_run(db, delete, WITH(as_integer(place)));
  }
  return false;
}

/* Returns whether nothing is left. */
static bool sweep(database *db, int64_t effort) {
  for (int64_t job = 0; (job = database_integer(db, "SELECT min(job) FROM discarded", NULL)); effort--) {
    if (!delete_rows(db, "SELECT rowid, length(bytes) FROM events WHERE job = ? LIMIT 1",
                     "DELETE FROM events WHERE rowid = ?", WITH(as_integer(job)), &effort) ||
        !delete_rows(db, "SELECT rowid, length(bytes) FROM documents WHERE job = ? LIMIT 1",
                     "DELETE FROM documents WHERE rowid = ?", WITH(as_integer(job)), &effort))
      return false;
    database_run(db, "DELETE FROM discarded WHERE job = ?", WITH(as_integer(job)));
  }
  return true;
}

static const struct {
  const char *find, *delete;
} revision_tables[] = {
    {"SELECT rowid, bytes FROM (SELECT rowid, revision, length(bytes) AS bytes FROM plan_events WHERE plan = ?"
     " ORDER BY last_seq LIMIT 1) WHERE revision <= ?",
     "DELETE FROM plan_events WHERE rowid = ?"},
    {"SELECT rowid, length(bytes) FROM revision_documents WHERE plan = ? AND revision <= ? LIMIT 1",
     "DELETE FROM revision_documents WHERE rowid = ?"},
    {"SELECT rowid, length(bytes) FROM chapters INDEXED BY chapters_by_last WHERE plan = ? AND last <= ? LIMIT 1",
     "DELETE FROM chapters WHERE rowid = ?"},
    {"SELECT rowid, 0 FROM revisions WHERE plan = ? AND revision <= ? LIMIT 1",
     "DELETE FROM revisions WHERE rowid = ?"},
};

/* Likewise. */
static bool sweep_revisions(database *db, int64_t effort) {
  for (int64_t plan = 0; (plan = database_integer(db, "SELECT min(plan) FROM discarded_revisions", NULL)); effort--) {
    int64_t last = database_integer(db, "SELECT last FROM discarded_revisions WHERE plan = ?", WITH(as_integer(plan)));
    for (size_t t = 0; t < sizeof revision_tables / sizeof *revision_tables; t++)
      if (!delete_rows(db, revision_tables[t].find, revision_tables[t].delete, WITH(as_integer(plan), as_integer(last)),
                       &effort))
        return false;
    database_run(db, "DELETE FROM discarded_revisions WHERE plan = ?", WITH(as_integer(plan)));
  }
  return true;
}

expiry_outcome expiry_step(database *db, const store_settings *limits, int64_t effort) {
  expiry_outcome outcome = {0};
  int64_t job = 0;
  for (; (job = next_to_expire(db, limits)) && outcome.expired * EFFORT_PER_JOB < effort; outcome.expired++)
    expiry_discard(db, job);
  outcome.has_more = !sweep(db, effort) || job;
  outcome.has_more |= !sweep_revisions(db, effort);
  outcome.ended_jobs = count_ended(db);
  return outcome;
}

bool expiry_shrink(database *db, bool has_begun) {
  int64_t all = database_integer(db, "PRAGMA page_count", NULL);
  int64_t spare = database_integer(db, "PRAGMA freelist_count", NULL);
  if (has_begun ? spare * db->page_bytes <= LITTLE_FREE : spare * db->page_bytes <= MUCH_FREE || spare <= all / 8)
    return false;
  database_run(db, "PRAGMA incremental_vacuum(256)", NULL);
  return database_integer(db, "PRAGMA page_count", NULL) < all;
}
