#include "daemon/store/sqlite/expiry.h"

#include "daemon/support/wall_clock.h"

/* Shrinking begins when more than the first, and an eighth of the file, is free. It ends at the second. */
enum { MUCH_FREE = 8 * MIB, LITTLE_FREE = 2 * MIB };

void expiry_discard(database *db, int64_t job) {
  database_run(db, "DELETE FROM jobs WHERE number = ?", WITH(as_integer(job)));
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

/* Returns whether the job has no row left in that table. */
static bool delete_rows(database *db, const char *find, const char *delete, int64_t job, int64_t *effort) {
  while (*effort > 0) {
    sqlite3_stmt *row = database_query(db, find, WITH(as_integer(job)));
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
                     "DELETE FROM events WHERE rowid = ?", job, &effort) ||
        !delete_rows(db, "SELECT rowid, length(bytes) FROM documents WHERE job = ? LIMIT 1",
                     "DELETE FROM documents WHERE rowid = ?", job, &effort))
      return false;
    database_run(db, "DELETE FROM discarded WHERE job = ?", WITH(as_integer(job)));
  }
  return true;
}

expiry_outcome expiry_step(database *db, const store_settings *limits, int64_t effort) {
  expiry_outcome outcome = {0};
  int64_t job = 0;
  for (; (job = next_to_expire(db, limits)) && outcome.expired * EFFORT_PER_JOB < effort; outcome.expired++)
    expiry_discard(db, job);
  outcome.has_more = !sweep(db, effort) || job;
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
