#include "daemon/store/postgres/operations.h"

#define DOCUMENT(kind)                                                                                                 \
  " (SELECT string_agg(bytes, '' ORDER BY piece) FROM documents WHERE job = j.number AND kind = '" kind "')"
#define LISTED "SELECT" JOB_COLUMNS ", j.name, j.summary"
#define WHOLE LISTED "," DOCUMENT("solution")

enum { NAME = JOB_COLUMN_COUNT, SUMMARY, SOLUTION, CHECKPOINT, PROBLEM, FINGERPRINT = CHECKPOINT };

/* With as many of the blobs up to the solution as the rows have. */
static void take_job(session *db, const PGresult *rows, int row, job_record *job) {
  *job = record_of_job(db, rows, row);
  blob **blobs[] = {&job->name, &job->summary, &job->solution};
  for (int column = NAME; column <= SOLUTION && column < PQnfields(rows); column++)
    session_take(db, rows, row, column, blobs[column - NAME]);
}

static const PGresult *find(session *db, const char *sql, const sql_value *values, answer *out) {
  const PGresult *rows = session_query(db, sql, values);
  if (!rows)
    out->status = STORE_NOT_FOUND;
  return rows;
}

void node_read_job(store_node *self, const store_request *request, answer *out) {
  bool recalls = request->operation == STORE_RECALL;
  const char *sql = recalls ? WHOLE "," DOCUMENT("checkpoint") "," DOCUMENT("problem") " FROM jobs j WHERE" NAMED_JOB
                            : WHOLE " FROM jobs j WHERE" NAMED_JOB;
  const PGresult *rows = find(&self->db, sql, GIVEN(JOB_NAME(&request->job)), out);
  if (rows)
    take_job(&self->db, rows, 0, &out->job);
  if (rows && recalls) {
    session_take(&self->db, rows, 0, CHECKPOINT, &out->job.checkpoint);
    session_take(&self->db, rows, 0, PROBLEM, &out->bytes);
  }
}

bool node_read_by_key(store_node *self, const store_request *request, answer *out) {
  const PGresult *rows =
      session_query(&self->db, WHOLE ", fingerprint FROM jobs j WHERE key = $1 AND owner IS NOT DISTINCT FROM $2",
                    GIVEN(sql_string(request->key.text), sql_string(request->job.owner.text)));
  if (!rows)
    return false;
  bool is_same = (uint64_t)cell_integer(rows, 0, FINGERPRINT) == request->key.fingerprint;
  out->status = is_same ? STORE_REPEATED : STORE_KEY_TAKEN;
  out->jobs = session_allocate(&self->db, 1, sizeof *out->jobs);
  if (out->jobs)
    take_job(&self->db, rows, 0, &out->jobs[out->count++]);
  return true;
}

void node_read_problem(store_node *self, const store_request *request, answer *out) {
  const PGresult *rows =
      find(&self->db, "SELECT" DOCUMENT("problem") " FROM jobs j WHERE" NAMED_JOB, GIVEN(JOB_NAME(&request->job)), out);
  if (rows)
    session_take(&self->db, rows, 0, 0, &out->bytes);
}

void node_read_events(store_node *self, const store_request *request, answer *out) {
  static const char sql[] = "SELECT e.last_seq, e.bytes, j.state, j.last_seq FROM jobs j" NEXT_EVENTS(
      "events WHERE job = j.number AND last_seq > $3") " WHERE" NAMED_JOB " ORDER BY 1";
  const PGresult *rows = find(&self->db, sql, GIVEN(JOB_NAME(&request->job), sql_integer(request->after)), out);
  if (!rows)
    return;
  out->job.state = record_state(&self->db, rows, 0, 2);
  out->job.last_seq = cell_integer(rows, 0, 3);
  out->position = request->after;
  record_events(&self->db, rows, out);
}

/* Comparing and ordering by all of an index's columns leaves the planner no other index to walk. */
static const PGresult *find_page(session *db, const store_request *request) {
  sql_value limit = record_page_limit(request);
  if (request->operation == STORE_UNFINISHED)
    return session_query(
        db, "SELECT" JOB_COLUMNS " FROM jobs j WHERE end_number IS NULL AND number > $1 ORDER BY number LIMIT $2",
        GIVEN(sql_integer(request->page.cursor), limit));
  sql_value owner = sql_string(request->job.owner.text);
  sql_value before = sql_integer(request->page.cursor ? request->page.cursor : INT64_MAX);
  if (request->page.state == JOB_STATES)
    return session_query(db,
                         LISTED " FROM jobs j WHERE owner >= $1 AND (owner, number) < ($1, $2)"
                                " ORDER BY owner DESC, number DESC LIMIT $3",
                         GIVEN(owner, before, limit));
  return session_query(db,
                       LISTED " FROM jobs j WHERE owner = $1 AND state >= $4 AND (state, number) < ($4, $2)"
                              " ORDER BY state DESC, number DESC LIMIT $3",
                       GIVEN(owner, before, limit, sql_word(job_state_names[request->page.state])));
}

void node_read_page(store_node *self, const store_request *request, answer *out) {
  const PGresult *rows = find_page(&self->db, request);
  int count = record_page(rows, request, out);
  out->jobs = session_allocate(&self->db, count, sizeof *out->jobs);
  for (; out->jobs && out->count < count; out->count++)
    take_job(&self->db, rows, out->count, &out->jobs[out->count]);
}
