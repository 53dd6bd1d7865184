#include "daemon/store/events.h"
#include "daemon/store/sqlite/expiry.h"
#include "daemon/store/sqlite/operations.h"
#include "daemon/store/sqlite/room.h"
#include "daemon/support/wall_clock.h"

static int64_t delete_document(database *db, int64_t job, const char *kind) {
  int64_t bytes = database_integer(db, "SELECT sum(length(bytes) + ?) FROM documents WHERE job = ? AND kind = ?",
                                   WITH(as_integer(ROW_OVERHEAD), as_integer(job), as_text(kind)));
  if (bytes)
    database_run(db, "DELETE FROM documents WHERE job = ? AND kind = ?", WITH(as_integer(job), as_text(kind)));
  return bytes;
}

/* Returns by how many bytes the job has grown, as the next does. */
static int64_t replace_document(database *db, int64_t job, const char *kind, const blob *document) {
  if (!document)
    return 0;
  int64_t growth = -delete_document(db, job, kind), piece = 0;
  const char *at = document->text.at ? document->text.at : "";
  size_t rest = document->text.length;
  do {
    size_t length = rest < PIECE_BYTES ? rest : PIECE_BYTES;
    database_run(db, "INSERT INTO documents VALUES (?, ?, ?, ?)",
                 WITH(as_integer(job), as_text(kind), as_integer(piece++), as_bytes(at, length)));
    growth += (int64_t)length + ROW_OVERHEAD;
    at += length;
    rest -= length;
  } while (rest > 0);
  return growth;
}

static int64_t add_events(database *db, int64_t job, const blob *batch, int64_t last_seq) {
  int64_t growth = 0;
  for (size_t start = 0, end = 0; start < batch->text.length; start = end) {
    int64_t seq = last_seq;
    end = events_end_of_piece(batch, start, PIECE_BYTES, &seq);
    database_run(db, "INSERT INTO events VALUES (?, ?, ?)",
                 WITH(as_integer(job), as_integer(seq), as_bytes(batch->text.at + start, end - start)));
    growth += (int64_t)(end - start) + ROW_OVERHEAD;
  }
  return growth;
}

/* Gives the job of that number all that `job` has but its last_seq. */
static void update(database *db, int64_t number, const job_record *job, int64_t last_seq, int64_t growth) {
  growth += replace_document(db, number, "solution", job->solution);
  if (job_has_ended(job->state))
    growth -= delete_document(db, number, "checkpoint");
  else
    growth += replace_document(db, number, "checkpoint", job->checkpoint);
  database_run(db,
               "UPDATE jobs SET state = ?, last_seq = ?, crashes = ?, suspicions = ?, bytes = bytes + ?,"
               " name = coalesce(?, name), summary = coalesce(?, summary) WHERE number = ?",
               WITH(as_text(job_state_names[job->state]), as_integer(last_seq), as_integer(job->strikes.crashes),
                    as_integer(job->strikes.suspicions), as_integer(growth), as_json(job->name), as_json(job->summary),
                    as_integer(number)));
  if (job_has_ended(job->state))
    database_run(db,
                 "UPDATE jobs SET end_number = (SELECT coalesce(max(end_number), 0) + 1 FROM jobs), ended_at = ?,"
                 " bytes = bytes + length(CAST(coalesce(key, '') || coalesce(name, '') || coalesce(summary, '') AS"
                 " BLOB)) WHERE number = ?",
                 WITH(as_integer(wall_clock_now()), as_integer(number)));
}

void create_job(database *db, const store_request *request, answer *out) {
  if (request->key.text && read_by_key(db, request, out))
    return;
  if (request->key.must_be_known) {
    out->status = STORE_NOT_FOUND;
    return;
  }
  const job_record *job = &request->job;
  room_leave(db, MARGIN_TO_CREATE);
  database_run(db,
               "INSERT INTO jobs (id, owner, state, created_at, fingerprint, key, last_seq, crashes, suspicions, bytes)"
               " VALUES (?, ?, ?, ?, ?, ?, 0, 0, 0, 0)",
               WITH(as_text(job->id.text), as_text(job->owner.text), as_text(job_state_names[job->state]),
                    as_integer(job->created_at), as_integer((int64_t)request->key.fingerprint),
                    as_text(request->key.text)));
  int64_t number = sqlite3_last_insert_rowid(db->connection);
  update(db, number, job, job->last_seq, JOB_OVERHEAD + replace_document(db, number, "problem", request->bytes));
}

void append_to_job(database *db, const store_request *request, answer *out) {
  const job_record *job = &request->job;
  located_job kept = locate_job(db, request, out);
  if (!kept.number)
    return;
  bool has_events = request->bytes && request->bytes->text.length > 0;
  if (job_has_ended(kept.state))
    database_fail(db, STORE_UNAVAILABLE, "the job has already ended");
  if (has_events && job->last_seq <= kept.last_seq)
    database_fail(db, STORE_UNAVAILABLE, "the job already has these events");
  bool goes_on = !job_has_ended(job->state) && (has_events || job->solution || job->checkpoint);
  room_leave(db, goes_on ? MARGIN_TO_GO_ON : MARGIN_TO_END);
  if (has_events)
    update(db, kept.number, job, job->last_seq, add_events(db, kept.number, request->bytes, job->last_seq));
  else
    update(db, kept.number, job, kept.last_seq, 0);
}

void remove_job(database *db, const store_request *request, answer *out) {
  located_job job = locate_job(db, request, out);
  if (job.number)
    expiry_discard(db, job.number);
}
