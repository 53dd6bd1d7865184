#include "daemon/store/sqlite/expiry.h"
#include "daemon/store/sqlite/operations.h"
#include "daemon/store/sqlite/room.h"

static void put_bytes(database *db, int64_t plan, int64_t revision, const char *kind, pv_slice bytes) {
  database_run(db, "INSERT OR REPLACE INTO revision_documents VALUES (?, ?, ?, ?)",
               WITH(as_integer(plan), as_integer(revision), as_text(kind), as_bytes(bytes.at, bytes.length)));
}

static void put_document(database *db, int64_t plan, int64_t revision, const char *kind, const blob *document) {
  if (document)
    put_bytes(db, plan, revision, kind, blob_slice(document));
}

static bool has_events(const store_request *request) {
  return request->bytes && request->bytes->text.length > 0;
}

/* Gives the request's events to the revision that was the newest, and makes the request's record the newest. */
static void put_record(database *db, located_plan plan, const store_request *request) {
  const revision_record *record = &request->plan.record;
  const job_record *solve = &record->solve;
  if (has_events(request)) {
    if (solve->last_seq <= plan.last_seq)
      database_fail(db, STORE_UNAVAILABLE, "the plan already has these events");
    plan.last_seq = solve->last_seq;
    database_run(db, "INSERT INTO plan_events VALUES (?, ?, ?, ?)",
                 WITH(as_integer(plan.number), as_integer(plan.last_seq), as_integer(plan.revision),
                      as_bytes(request->bytes->text.at, request->bytes->text.length)));
  }
  database_run(db, "INSERT OR REPLACE INTO revisions VALUES (?, ?, ?, ?, ?, ?)",
               WITH(as_integer(plan.number), as_integer(record->number), as_integer(record->now),
                    as_text(job_state_names[solve->state]), as_integer(record->result_revision),
                    as_integer(record->event_bytes)));
  put_document(db, plan.number, record->number, "summary", solve->summary);
  put_document(db, plan.number, record->number, "solution", solve->solution);
  database_run(db,
               "UPDATE plans SET revision = ?, oldest = ?, last_seq = ?, is_unfinished = ?, crashes = ?,"
               " suspicions = ? WHERE number = ?",
               WITH(as_integer(record->number), as_integer(plan.oldest), as_integer(plan.last_seq),
                    as_integer(!job_has_ended(solve->state)), as_integer(solve->strikes.crashes),
                    as_integer(solve->strikes.suspicions), as_integer(plan.number)));
}

/* Its number is 0 if it is refused, as is that of the next. */
static located_plan create_plan(database *db, const store_request *request, answer *out) {
  const revision_record *record = &request->plan.record;
  parameter owner = as_text(record->solve.owner.text), name = as_text(record->name.text);
  if (database_integer(db, "SELECT number FROM plans WHERE owner = ? AND name = ?", WITH(owner, name)))
    out->status = STORE_STALE;
  else if (database_integer(db, "SELECT count(*) FROM plans WHERE owner = ?", WITH(owner)) >=
           request->plan.content.most_plans)
    out->status = STORE_TOO_MANY;
  if (out->status != STORE_OK)
    return (located_plan){0};
  database_run(db, "INSERT INTO plans VALUES (NULL, ?, ?, ?, ?, 0, 1, 0, 0, 0, 0)",
               WITH(as_text(record->solve.id.text), owner, name, as_integer(record->solve.created_at)));
  return (located_plan){.number = sqlite3_last_insert_rowid(db->connection), .oldest = 1};
}

static located_plan locate_at(database *db, const store_request *request, int64_t newest, answer *out) {
  located_plan plan = locate_plan(db, request, out);
  if (!plan.number || plan.revision == newest)
    return plan;
  out->status = STORE_STALE;
  return (located_plan){0};
}

static void put_chapters(database *db, located_plan plan, const revision_content *content) {
  for (int32_t c = 0; c < content->dropped_count; c++)
    database_run(db, "UPDATE chapters SET last = ? WHERE plan = ? AND number = ?",
                 WITH(as_integer(plan.revision), as_integer(plan.number), as_integer(content->dropped[c].number)));
  for (int32_t c = 0; c < content->born_count; c++)
    database_run(db, "INSERT INTO chapters VALUES (?, ?, ?, ?, ?)",
                 WITH(as_integer(plan.number), as_integer(content->born[c].number), as_integer(plan.revision + 1),
                      as_integer(INT64_MAX), as_bytes(content->born[c].bytes.at, content->born[c].bytes.length)));
}

void revise_plan(database *db, const store_request *request, answer *out) {
  const revision_content *content = &request->plan.content;
  int64_t revision = request->plan.record.number;
  located_plan plan = revision == 1 ? create_plan(db, request, out) : locate_at(db, request, revision - 1, out);
  if (!plan.number)
    return;
  room_leave(db, MARGIN_TO_CREATE);
  if (content->ending) {
    database_run(db, "UPDATE revisions SET state = ? WHERE plan = ? AND revision = ?",
                 WITH(as_text(job_state_names[JOB_CANCELLED]), as_integer(plan.number), as_integer(plan.revision)));
    put_document(db, plan.number, plan.revision, "summary", content->ending);
  }
  if (revision - content->most_revisions >= plan.oldest) {
    plan.oldest = revision - content->most_revisions + 1;
    expiry_discard_revisions(db, plan.number, plan.oldest - 1);
  }
  put_bytes(db, plan.number, revision, "head", content->head);
  put_chapters(db, plan, content);
  put_record(db, plan, request);
}

void append_to_plan(database *db, const store_request *request, answer *out) {
  const job_record *solve = &request->plan.record.solve;
  located_plan plan = locate_at(db, request, request->plan.record.number, out);
  if (!plan.number)
    return;
  bool goes_on = !job_has_ended(solve->state) && (has_events(request) || solve->solution);
  room_leave(db, goes_on ? MARGIN_TO_GO_ON : MARGIN_TO_END);
  put_record(db, plan, request);
}

void remove_plan(database *db, const store_request *request, answer *out) {
  located_plan plan = locate_at(db, request, request->plan.record.number, out);
  if (!plan.number)
    return;
  database_run(db, "DELETE FROM plans WHERE number = ?", WITH(as_integer(plan.number)));
  expiry_discard_revisions(db, plan.number, INT64_MAX);
}
