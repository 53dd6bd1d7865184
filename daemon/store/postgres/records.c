/* Turning rows into what requests give. */
#include "daemon/store/postgres/operations.h"

#include <string.h>

enum { NUMBER, STATE, LAST_SEQ, ID, OWNER, CREATED_AT, CRASHES, SUSPICIONS, ATTEMPT };
enum { NAME = JOB_COLUMN_COUNT, REVISION, NOW, RESULT_REVISION, EVENT_BYTES, VERSION };

job_state record_state(session *db, const PGresult *rows, int row, int column) {
  for (job_state state = 0; state < JOB_STATES; state++)
    if (strcmp(PQgetvalue(rows, row, column), job_state_names[state]) == 0)
      return state;
  session_fail(db, STORE_UNAVAILABLE, "a job has an unknown state");
  return JOB_FAILED;
}

job_record record_of_job(session *db, const PGresult *rows, int row) {
  job_record job = {
      .id = cell_id(rows, row, ID),
      .created_at = cell_integer(rows, row, CREATED_AT),
      .state = record_state(db, rows, row, STATE),
      .last_seq = cell_integer(rows, row, LAST_SEQ),
      .attempt = cell_integer(rows, row, ATTEMPT),
      .strikes = {(int32_t)cell_integer(rows, row, CRASHES), (int32_t)cell_integer(rows, row, SUSPICIONS)}};
  cell_text(rows, row, OWNER, job.owner.text, sizeof job.owner.text);
  return job;
}

revision_record record_of_revision(session *db, const PGresult *rows, int row) {
  revision_record record = {.number = cell_integer(rows, row, REVISION),
                            .now = cell_integer(rows, row, NOW),
                            .result_revision = cell_integer(rows, row, RESULT_REVISION),
                            .event_bytes = cell_integer(rows, row, EVENT_BYTES),
                            .version = cell_integer(rows, row, VERSION),
                            .solve = record_of_job(db, rows, row)};
  cell_text(rows, row, NAME, record.name.text, sizeof record.name.text);
  return record;
}

sql_value record_page_limit(const store_request *request) {
  return sql_integer((int64_t)(request->page.limit > 0 ? request->page.limit : INT32_MAX) + 1);
}

int record_page(const PGresult *rows, const store_request *request, answer *out) {
  int count = PQntuples(rows), limit = request->page.limit;
  if (limit <= 0 || count <= limit)
    return count;
  out->position = cell_integer(rows, limit - 1, NUMBER);
  return limit;
}

void record_events(session *db, const PGresult *rows, answer *out) {
  for (int row = 0; row < PQntuples(rows) && !PQgetisnull(rows, row, 0); row++) {
    out->position = cell_integer(rows, row, 0);
    session_take(db, rows, row, 1, &out->bytes);
  }
}
