#include "daemon/store/postgres/operations.h"

#define NEWEST " FROM plans p JOIN revisions r ON r.plan = p.number AND r.revision = p.revision"

enum { SUMMARY = PLAN_COLUMN_COUNT, SOLUTION, HEAD };

static void take_chapters(session *db, int64_t plan, stored_revision *into) {
  const PGresult *rows =
      session_query(db, "SELECT number, bytes FROM chapters WHERE plan = $1 AND born <= $2 AND last >= $2 ORDER BY 1",
                    GIVEN(sql_integer(plan), sql_integer(into->record.number)));
  into->chapters = session_allocate(db, PQntuples(rows), sizeof *into->chapters);
  for (int row = 0; into->chapters && row < PQntuples(rows); row++)
    session_take(db, rows, row, 1, &into->past);
  size_t offset = 0;
  for (int row = 0; into->chapters && row < PQntuples(rows) && db->status == STORE_OK; row++) {
    size_t length = (size_t)PQgetlength(rows, row, 1);
    into->chapters[into->chapter_count++] =
        (pv_chapter){cell_integer(rows, row, 0), {blob_slice(into->past).at + offset, length}};
    offset += length;
  }
}

/* Returns its result_revision. */
static int64_t take_revision(session *db, int64_t plan, int64_t revision, answer *out) {
  const PGresult *rows = session_query(db,
                                       "SELECT" PLAN_COLUMNS ", summary, solution, head FROM plans p, revisions r"
                                       " WHERE p.number = $1 AND r.plan = $1 AND r.revision = $2",
                                       GIVEN(sql_integer(plan), sql_integer(revision)));
  if (!rows || PQgetisnull(rows, 0, SUMMARY)) {
    session_fail(db, STORE_UNAVAILABLE, "a part of a plan's revision is missing");
    return 0;
  }
  stored_revision *taken = &out->revisions[out->revision_count++];
  taken->record = record_of_revision(db, rows, 0);
  session_take(db, rows, 0, SUMMARY, &taken->record.solve.summary);
  session_take(db, rows, 0, SOLUTION, &taken->record.solve.solution);
  session_take(db, rows, 0, HEAD, &taken->head);
  take_chapters(db, plan, taken);
  return taken->record.result_revision;
}

void node_read_revision(store_node *self, const store_request *request, answer *out) {
  session *db = &self->db;
  const PGresult *rows = session_query(db, "SELECT number, revision, oldest FROM plans p WHERE" NAMED_PLAN,
                                       GIVEN(PLAN_NAME(&request->plan.record)));
  int64_t plan = cell_integer(rows, 0, 0), newest = cell_integer(rows, 0, 1), oldest = cell_integer(rows, 0, 2);
  int64_t revision = request->plan.record.number ? request->plan.record.number : newest;
  if (!rows || revision > newest) {
    out->status = STORE_NOT_FOUND;
  } else if (revision < oldest) {
    out->status = STORE_EXPIRED;
    out->position = oldest;
  } else {
    out->revisions = session_allocate(db, 2, sizeof *out->revisions);
    int64_t answered = out->revisions ? take_revision(db, plan, revision, out) : 0;
    if (out->revisions && answered != revision && answered >= oldest)
      take_revision(db, plan, answered, out);
  }
}

void node_read_plan_events(store_node *self, const store_request *request, answer *out) {
  static const char sql[] = "SELECT e.last_seq, e.bytes, p.id, p.last_seq FROM plans p" NEXT_EVENTS(
      "plan_events WHERE plan = p.number AND last_seq > $4 AND revision >= p.oldest") " WHERE" NAMED_PLAN " ORDER BY 1";
  const PGresult *rows =
      session_query(&self->db, sql, GIVEN(PLAN_NAME(&request->plan.record), sql_integer(request->after)));
  if (!rows) {
    out->status = STORE_NOT_FOUND;
    return;
  }
  out->job.id = cell_id(rows, 0, 2);
  out->job.last_seq = cell_integer(rows, 0, 3);
  out->position = request->after;
  record_events(&self->db, rows, out);
}

static const PGresult *find_page(session *db, const store_request *request) {
  const revision_record *after = &request->plan.record;
  if (request->operation == STORE_PLAN_UNFINISHED)
    return session_query(db, "SELECT" PLAN_COLUMNS NEWEST " WHERE is_unfinished AND p.number > $1 ORDER BY 1 LIMIT $2",
                         GIVEN(sql_integer(request->page.cursor), record_page_limit(request)));
  return session_query(
      db,
      "SELECT" PLAN_COLUMNS ", (SELECT substr(summary, 1, greatest(position(',\"solution\":' IN summary) - 1, 0))"
      " FROM revisions WHERE plan = p.number AND revision = r.result_revision"
      " AND revision >= p.oldest)" NEWEST " WHERE owner = $1 AND name > $2 ORDER BY name LIMIT $3",
      GIVEN(sql_string(after->solve.owner.text), sql_string(after->name.text), record_page_limit(request)));
}

void node_read_plans(store_node *self, const store_request *request, answer *out) {
  const PGresult *rows = find_page(&self->db, request);
  int count = record_page(rows, request, out);
  out->revisions = session_allocate(&self->db, count, sizeof *out->revisions);
  for (int row = 0; out->revisions && row < count; row++) {
    revision_record *record = &out->revisions[out->revision_count++].record;
    *record = record_of_revision(&self->db, rows, row);
    if (PQnfields(rows) > SUMMARY)
      session_take(&self->db, rows, row, SUMMARY, &record->solve.summary);
  }
}
