/* Who holds which work. */
#include "daemon/store/postgres/operations.h"
#include "engine/support/clock.h"

#include <stdio.h>
#include <stdlib.h>

sql_value node_is_lenient(const store_node *self) {
  return sql_flag(pv_now() < self->lenient_until);
}

/* A node is offered jobs until half a lease after this. */
void node_show_life(store_node *self) {
  session_run(&self->db,
              "INSERT INTO nodes SELECT $1, $2, now() + $3 * interval '0.5 milliseconds' WHERE NOT EXISTS"
              " (SELECT FROM nodes WHERE id = $1 AND alive_until > now() + $3 * interval '0.3 milliseconds')"
              " ON CONFLICT (id) DO UPDATE SET alive_until = excluded.alive_until",
              GIVEN(sql_id(&self->id), sql_integer(self->workers), sql_integer(self->lease_milliseconds)));
}

void node_leave(store_node *self) {
#define GIVE_UP " SET node = NULL, lease_until = '-infinity' WHERE node = $1"
  static const char *const statements[] = {
      "UPDATE jobs" GIVE_UP " AND end_number IS NULL", "UPDATE plans" GIVE_UP " AND is_unfinished",
      "UPDATE parts" GIVE_UP
      " AND (job, number) IN (SELECT job, number FROM parts WHERE node = $1 FOR UPDATE SKIP LOCKED)",
      "DELETE FROM nodes WHERE id = $1"};
  for (size_t s = 0; s < sizeof statements / sizeof *statements; s++)
    session_run(&self->db, statements[s], GIVEN(sql_id(&self->id)));
  node_notify(self, NOTICE_WORK, NULL);
  node_notify(self, NOTICE_PART, NULL);
}

/* $1 lists the leases `l`. A renewal gives the place of each that still holds, with its two flags. */
#define LISTED " json_to_recordset($1::json) l (place int, id text, part bigint, attempt bigint)"
#define IS_DUE " w.attempt = held.attempt AND w.lease_until < now() + $2 * interval '0.75 milliseconds'"
#define RENEWED " SET lease_until = now() + $2 * interval '1 millisecond'"

static const char *const renewals[] = {
    [WORK_JOB] = "WITH held AS (SELECT place, j.* FROM" LISTED ", LATERAL (SELECT number, attempt, end_number,"
                 "  is_cancel_wanted FROM jobs WHERE id = l.id LIMIT 1) j"
                 "  WHERE j.attempt = l.attempt AND end_number IS NULL),"
                 " due AS (SELECT d.* FROM held, LATERAL (SELECT number FROM jobs w WHERE number = held.number"
                 "  AND" IS_DUE " FOR UPDATE SKIP LOCKED) d),"
                 " renewed AS (UPDATE jobs" RENEWED " WHERE number = ANY (ARRAY(TABLE due)))"
                 " SELECT place, is_cancel_wanted,"
                 " (SELECT true FROM orders WHERE job = held.number AND progress = 0 LIMIT 1) FROM held",
    [WORK_PLAN] = "WITH held AS (SELECT place, p.* FROM" LISTED ", LATERAL (SELECT number, attempt FROM plans"
                  "  WHERE id = l.id AND attempt = l.attempt AND is_unfinished LIMIT 1) p),"
                  " due AS (SELECT d.* FROM held, LATERAL (SELECT number FROM plans w WHERE number = held.number"
                  "  AND" IS_DUE " FOR UPDATE SKIP LOCKED) d),"
                  " renewed AS (UPDATE plans" RENEWED " WHERE number = ANY (ARRAY(TABLE due)))"
                  " SELECT place, false, false FROM held",
    [WORK_PART] = "WITH held AS (SELECT place, p.job, p.number, p.attempt FROM" LISTED " JOIN searches s USING (id)"
                  "  JOIN parts p ON p.job = s.job AND p.number = l.part AND p.attempt = l.attempt),"
                  " due AS (SELECT w.job, w.number FROM held JOIN parts w USING (job, number) WHERE" IS_DUE
                  "  FOR UPDATE OF w SKIP LOCKED),"
                  " renewed AS (UPDATE parts" RENEWED " WHERE (job, number) IN (TABLE due))"
                  " SELECT place, false, false FROM held"};

void node_prolong(session *db, const job_id *node, int64_t lease_milliseconds) {
  session_run(db,
              "WITH j AS (UPDATE jobs" RENEWED " WHERE number = ANY (ARRAY(SELECT number FROM jobs"
              "  WHERE node = $1 AND end_number IS NULL AND attempt > 0 FOR UPDATE SKIP LOCKED))),"
              " p AS (UPDATE plans" RENEWED " WHERE number = ANY (ARRAY(SELECT number FROM plans"
              "  WHERE node = $1 AND is_unfinished FOR UPDATE SKIP LOCKED)))"
              " UPDATE parts" RENEWED
              " WHERE (job, number) IN (SELECT job, number FROM parts WHERE node = $1 FOR UPDATE SKIP LOCKED)",
              GIVEN(sql_id(node), sql_integer(lease_milliseconds)));
}

/* NULL if there is none of that kind. */
static char *list_leases(session *db, const sharing_request *request, work_kind kind) {
  enum { MOST_BYTES = 128 };
  char *list = session_allocate(db, request->count, MOST_BYTES);
  size_t length = 0;
  for (int32_t l = 0; list && l < request->count; l++) {
    const lease *held = &request->leases[l];
    if (held->kind == kind)
      length += (size_t)snprintf(list + length, MOST_BYTES,
                                 "%c{\"place\":%d,\"id\":\"%s\",\"part\":%lld,\"attempt\":%lld}", length ? ',' : '[', l,
                                 sql_id(&held->id).at, (long long)held->part, (long long)held->attempt);
  }
  if (length == 0) {
    free(list);
    return NULL;
  }
  list[length] = ']';
  return list;
}

void node_renew(store_node *self, const sharing_request *request, sharing_request *out) {
  session *db = &self->db;
  node_show_life(self);
  out->leases = session_allocate(db, request->count, sizeof *out->leases);
  if (!out->leases)
    return;
  for (int32_t l = 0; l < request->count; l++)
    out->leases[l].is_lost = true;
  for (work_kind kind = WORK_JOB; kind <= WORK_PART; kind++) {
    char *list = list_leases(db, request, kind);
    const PGresult *rows =
        list ? session_query(db, renewals[kind], GIVEN(sql_word(list), sql_integer(self->lease_milliseconds))) : NULL;
    free(list);
    for (int row = 0; row < PQntuples(rows); row++)
      out->leases[cell_integer(rows, row, 0)] =
          (lease){.is_cancel_wanted = cell_integer(rows, row, 1), .has_orders = cell_integer(rows, row, 2)};
  }
}

#define TAKEN " SET node = $1, attempt = attempt + 1, lease_until = now() + $2 * interval '1 millisecond'"

void node_claim(store_node *self, const sharing_request *request, sharing_request *out) {
  enum { KIND = PLAN_COLUMN_COUNT, IS_CANCEL_WANTED };
  session *db = &self->db;
  const PGresult *rows = session_query(
      db,
      "WITH free_jobs AS (SELECT number, created_at FROM jobs WHERE end_number IS NULL AND (attempt = 0 AND node = $1"
      "  OR lease_until < now() AND (NOT $4 OR node IS NULL OR attempt = 0))"
      "  ORDER BY number LIMIT $3 FOR UPDATE SKIP LOCKED),"
      " free_plans AS (SELECT number, created_at FROM plans WHERE is_unfinished AND lease_until < now()"
      "  AND (NOT $4 OR node IS NULL) ORDER BY created_at LIMIT $3 FOR UPDATE SKIP LOCKED),"
      " chosen AS (SELECT *, 0 AS kind FROM free_jobs UNION ALL SELECT *, 1 FROM free_plans"
      "  ORDER BY created_at, number LIMIT $3),"
      " j AS (UPDATE jobs" TAKEN " WHERE number = ANY (ARRAY(SELECT number FROM chosen WHERE kind = 0)) RETURNING *),"
      " p AS (UPDATE plans" TAKEN " WHERE number = ANY (ARRAY(SELECT number FROM chosen WHERE kind = 1)) RETURNING *)"
      " SELECT" PLAN_COLUMNS ", 1, false FROM p JOIN revisions r ON r.plan = p.number AND r.revision = p.revision"
      " UNION ALL SELECT" JOB_COLUMNS ", '', 0, 0, 0, 0, 0, 0, is_cancel_wanted FROM j ORDER BY created_at, number",
      GIVEN(sql_id(&self->id), sql_integer(self->lease_milliseconds),
            sql_integer(request->limit > 0 ? request->limit : 0), node_is_lenient(self)));
  out->claims = session_allocate(db, PQntuples(rows), sizeof *out->claims);
  out->count = out->claims ? PQntuples(rows) : 0;
  for (int row = 0; row < out->count; row++)
    out->claims[row] = (claim){cell_integer(rows, row, KIND) ? WORK_PLAN : WORK_JOB, record_of_revision(db, rows, row),
                               cell_integer(rows, row, IS_CANCEL_WANTED)};
}

#define STRUCK " SET crashes = crashes + $2, suspicions = suspicions + $3 WHERE id = $1"

void node_strike(store_node *self, const sharing_request *request, sharing_request *out) {
  const job_record *job = &request->job;
  if (!session_query(&self->db,
                     "WITH j AS (UPDATE jobs" STRUCK " AND end_number IS NULL RETURNING 1),"
                     " p AS (UPDATE plans" STRUCK " AND is_unfinished RETURNING 1) TABLE j UNION ALL TABLE p",
                     GIVEN(sql_id(&job->id), sql_integer(job->strikes.crashes), sql_integer(job->strikes.suspicions))))
    out->status = STORE_NOT_FOUND;
}
