/* A search's findings and its open parts. Whatever adds, splits, closes or claims a part, or adds a finding, holds the
 * lock of the search's row. */
#include "daemon/store/postgres/operations.h"

#include <stdlib.h>

enum { GATHERED_BYTES = MIB, MOST_BYTES_BEHIND = 16 * MIB };

void node_end_search(store_node *self, int64_t job) {
  static const char *const statements[] = {"DELETE FROM searches WHERE job = $1", "DELETE FROM parts WHERE job = $1",
                                           "INSERT INTO discarded_searches VALUES ($1)"};
  for (size_t s = 0; s < sizeof statements / sizeof *statements; s++)
    session_run(&self->db, statements[s], GIVEN(sql_integer(job)));
}

/* Its number is 0 unless the request is its holder's. */
static locked_job lock_for_holder(store_node *self, const sharing_request *request, sharing_request *out) {
  locked_job job = node_lock_job(self, &request->job);
  if (job.number && job.attempt != request->job.attempt)
    out->status = STORE_STALE;
  else if (!job.number || job_has_ended(job.state))
    out->status = STORE_NOT_FOUND;
  return out->status == STORE_OK ? job : (locked_job){0};
}

static void begin_search(store_node *self, const sharing_request *request, int64_t job) {
  session_run(&self->db,
              "WITH marked AS (UPDATE jobs SET has_search = true WHERE number = $3),"
              " whole AS (INSERT INTO parts (job, number) VALUES ($3, 1))"
              " INSERT INTO searches (id, owner, job, most_nodes, most_threads) VALUES ($1, $2, $3, $4, $5)",
              GIVEN(JOB_NAME(&request->job), sql_integer(job), sql_integer(request->search.nodes),
                    sql_integer(request->search.threads)));
  node_notify(self, NOTICE_PART, NULL);
}

/* One statement sees one moment. Its first row is the search, then come findings, then perhaps parts:
 *
 *   SORT      NUMBER            AMOUNT           FIRST        SECOND  ATTEMPT
 *   SEARCH    its last finding  bytes gathered                        the job's
 *   FINDING   its number        its reach        its bytes
 *   PART      its number                         constraints  bound   the part's */
enum { SORT, NUMBER, AMOUNT, FIRST, SECOND, ATTEMPT };
enum { SEARCH, FINDING, PART };

static const PGresult *look(session *db, const sharing_request *request) {
  return session_query(
      db,
      "WITH s AS (SELECT s.job, last_finding, gathered_bytes, attempt FROM jobs j JOIN searches s ON s.job = j.number"
      "  WHERE" NAMED_JOB "),"
      " ahead AS (SELECT * FROM findings WHERE job = (SELECT job FROM s) AND number > $3 ORDER BY number LIMIT 1024),"
      " given AS (SELECT * FROM ahead"
      "  WHERE reach - length(bytes) < (SELECT min(reach - length(bytes)) FROM ahead) + $4)"
      " SELECT 0, last_finding, gathered_bytes, NULL::bytea, NULL::bytea, attempt FROM s"
      " UNION ALL SELECT 1, number, reach, bytes, NULL, 0 FROM given"
      " UNION ALL SELECT 2, number, 0, constraints, bound, attempt FROM parts WHERE job = (SELECT job FROM s"
      "  WHERE last_finding <= (SELECT coalesce(max(number), $3) FROM given)) ORDER BY 1, 2",
      GIVEN(JOB_NAME(&request->job), sql_integer(request->search.after), sql_integer(GATHERED_BYTES)));
}

/* Returns the reach of the last finding, or 0. */
static int64_t take_sight(session *db, const PGresult *rows, sharing_request *out) {
  int row = 1;
  int64_t reach = 0;
  for (; row < PQntuples(rows) && cell_integer(rows, row, SORT) == FINDING; row++) {
    session_take(db, rows, row, FIRST, &out->bytes);
    out->search.after = cell_integer(rows, row, NUMBER);
    reach = cell_integer(rows, row, AMOUNT);
  }
  out->search.is_current = out->search.after >= cell_integer(rows, 0, NUMBER);
  out->parts = session_allocate(db, PQntuples(rows) - row, sizeof *out->parts);
  for (out->count = 0; out->parts && row < PQntuples(rows); row++) {
    part_record *part = &out->parts[out->count++];
    *part = (part_record){.number = cell_integer(rows, row, NUMBER), .attempt = cell_integer(rows, row, ATTEMPT)};
    session_take(db, rows, row, FIRST, &part->constraints);
    session_take(db, rows, row, SECOND, &part->bound);
  }
  return reach;
}

void node_gather(store_node *self, const sharing_request *request, sharing_request *out) {
  session *db = &self->db;
  const PGresult *rows = look(db, request);
  if (!rows) {
    locked_job job = lock_for_holder(self, request, out);
    if (!job.number)
      return;
    if (!job.has_search)
      begin_search(self, request, job.number);
    rows = look(db, request);
  }
  if (!rows || cell_integer(rows, 0, ATTEMPT) != request->job.attempt) {
    out->status = rows ? STORE_STALE : STORE_NOT_FOUND;
    return;
  }
  /* Noting every step would make each gathering a write. */
  int64_t reach = take_sight(db, rows, out), noted = cell_integer(rows, 0, AMOUNT);
  bool has_moved = reach && llabs(reach - noted) >= GATHERED_BYTES;
  if (!has_moved && !request->search.best)
    return;
  locked_job job = lock_for_holder(self, request, out);
  if (!job.number)
    return;
  bool was_behind =
      session_integer(db,
                      "UPDATE searches SET gathered_bytes = $2, best = coalesce($3, best),"
                      " best_number = best_number + ($3 IS NOT NULL)::int WHERE job = $1 RETURNING found_bytes > $4",
                      GIVEN(sql_integer(job.number), sql_integer(has_moved ? reach : noted),
                            sql_blob(request->search.best), sql_integer(noted + MOST_BYTES_BEHIND)));
  if (request->search.best || was_behind)
    node_notify(self, NOTICE_SEARCH, &request->job.id);
}

static bool has_findings(const sharing_request *request) {
  return request->bytes && request->bytes->text.length > 0;
}

static void store_report(store_node *self, const sharing_request *request, sql_value job) {
  session *db = &self->db;
  sql_value part = sql_integer(request->part.number);
  if (has_findings(request))
    session_run(db,
                "WITH s AS (UPDATE searches SET last_finding = last_finding + 1, found_bytes = found_bytes + length($2)"
                " WHERE job = $1 RETURNING last_finding, found_bytes) INSERT INTO findings SELECT $1, s.*, $2 FROM s",
                GIVEN(job, sql_blob(request->bytes)));
  session_run(db, "UPDATE parts SET serial = $3, bound = coalesce($4, bound) WHERE job = $1 AND number = $2",
              GIVEN(job, part, sql_integer(request->search.serial), sql_blob(request->part.bound)));
  if (request->search.given)
    session_run(db,
                "WITH s AS (UPDATE searches SET last_part = last_part + 1 WHERE job = $1 RETURNING last_part),"
                " kept AS (UPDATE parts SET constraints = $3, whole_since = now(), is_split_wanted = false"
                "  WHERE job = $1 AND number = $2 RETURNING bound)"
                " INSERT INTO parts (job, number, constraints, bound) SELECT $1, last_part, $4, bound FROM s, kept",
                GIVEN(job, part, sql_blob(request->part.constraints), sql_blob(request->search.given)));
  if (request->search.closes)
    session_run(db, "DELETE FROM parts WHERE job = $1 AND number = $2", GIVEN(job, part));
  node_notify(self, NOTICE_FINDINGS, &request->job.id);
  if (request->search.given || request->search.closes)
    node_notify(self, NOTICE_PART, NULL);
}

void node_report(store_node *self, const sharing_request *request, sharing_request *out) {
  enum { JOB, HOLDS, SERIAL, IS_SPLIT_WANTED, BYTES_BEHIND, BEST_NUMBER, BEST };
  session *db = &self->db;
  sql_value id = sql_id(&request->job.id);
  bool stores = has_findings(request) || request->part.bound || request->search.given || request->search.closes;
  if (stores)
    session_run(db, "SELECT FROM searches WHERE id = $1 FOR UPDATE", GIVEN(id));
  const PGresult *rows =
      session_query(db,
                    "SELECT s.job, attempt = $3, serial, is_split_wanted, found_bytes - gathered_bytes, best_number,"
                    " CASE WHEN best_number > $4 THEN best END"
                    " FROM searches s LEFT JOIN parts p ON p.job = s.job AND number = $2 WHERE id = $1",
                    GIVEN(id, sql_integer(request->part.number), sql_integer(request->part.attempt),
                          sql_integer(request->search.best_number)));
  if (!cell_integer(rows, 0, HOLDS)) {
    out->status = rows ? STORE_STALE : STORE_NOT_FOUND;
    return;
  }
  stores = stores && request->search.serial > cell_integer(rows, 0, SERIAL);
  if (stores && has_findings(request) && cell_integer(rows, 0, BYTES_BEHIND) > MOST_BYTES_BEHIND) {
    out->status = STORE_FULL;
    return;
  }
  if (stores)
    store_report(self, request, sql_integer(cell_integer(rows, 0, JOB)));
  out->search.is_split_wanted = cell_integer(rows, 0, IS_SPLIT_WANTED) && !(stores && request->search.given);
  session_take(db, rows, 0, BEST, &out->search.best);
  if (out->search.best)
    out->search.best_number = cell_integer(rows, 0, BEST_NUMBER);
}
