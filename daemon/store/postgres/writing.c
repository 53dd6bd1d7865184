#include "daemon/store/events.h"
#include "daemon/store/postgres/operations.h"

enum { OFFER_MILLISECONDS = 1000 };

locked_job node_lock_job(store_node *self, const job_record *job) {
  const PGresult *rows = session_query(
      &self->db, "SELECT number, last_seq, attempt, state, has_search FROM jobs j WHERE" NAMED_JOB " FOR UPDATE",
      GIVEN(JOB_NAME(job)));
  if (!rows)
    return (locked_job){0};
  return (locked_job){cell_integer(rows, 0, 0), cell_integer(rows, 0, 1), cell_integer(rows, 0, 2),
                      record_state(&self->db, rows, 0, 3), cell_integer(rows, 0, 4)};
}

static void add_document(session *db, int64_t job, const char *kind, const blob *document) {
  if (!document)
    return;
  pv_slice rest = blob_slice(document);
  int64_t piece = 0;
  do {
    size_t length = rest.length < PIECE_BYTES ? rest.length : PIECE_BYTES;
    session_run(db, "INSERT INTO documents VALUES ($1, $2, $3, $4)",
                GIVEN(sql_integer(job), sql_word(kind), sql_integer(piece++), sql_bytes(rest.at, length)));
    rest = (pv_slice){rest.at + length, rest.length - length};
  } while (rest.length > 0);
}

static void delete_document(session *db, int64_t job, const char *kind) {
  session_run(db, "DELETE FROM documents WHERE job = $1 AND kind = $2", GIVEN(sql_integer(job), sql_word(kind)));
}

static void put_documents(session *db, int64_t number, const job_record *job) {
  if (job->solution)
    delete_document(db, number, "solution");
  add_document(db, number, "solution", job->solution);
  if (job->checkpoint || job_has_ended(job->state))
    delete_document(db, number, "checkpoint");
  if (!job_has_ended(job->state))
    add_document(db, number, "checkpoint", job->checkpoint);
}

static void note_end(store_node *self, int64_t number) {
  session_run(&self->db,
              "WITH ended AS (UPDATE jobs SET end_number = nextval('end_numbers'), ended_at = now(), node = NULL,"
              " has_search = false, bytes = bytes + $2 + coalesce(length(key), 0) + coalesce(length(name), 0)"
              " + coalesce(length(summary), 0)"
              " + (SELECT coalesce(sum(length(d.bytes) + $3), 0) FROM documents d WHERE job = $1)"
              " WHERE number = $1 RETURNING bytes) INSERT INTO tallies SELECT 1, bytes FROM ended",
              GIVEN(sql_integer(number), sql_integer(JOB_OVERHEAD), sql_integer(ROW_OVERHEAD)));
  self->has_left_chores = true;
}

/* The node that is to have a new job: if $11, the living one with least load for each worker; else this one, $10. */
#define CHOSEN_NODE                                                                                                    \
  "SELECT CASE WHEN $11 AND EXISTS (SELECT FROM nodes WHERE id <> $10 AND alive_until > now()) THEN"                   \
  " (WITH loads AS MATERIALIZED (SELECT node, count(*) AS load FROM ("                                                 \
  "   SELECT node FROM jobs WHERE end_number IS NULL AND state <> 'waiting'"                                           \
  "   UNION ALL SELECT node FROM plans WHERE is_unfinished UNION ALL SELECT node FROM parts) work GROUP BY node)"      \
  "  SELECT id FROM (SELECT id, workers FROM nodes WHERE id <> $10 AND alive_until > now() AND workers > 0"            \
  "   UNION ALL SELECT $10, greatest($12, 1)) living LEFT JOIN loads ON node = id"                                     \
  "  ORDER BY coalesce(load, 0)::float8 / workers, id <> $10, random() LIMIT 1) ELSE $10 END AS node"

void node_create_job(store_node *self, const store_request *request, answer *out) {
  session *db = &self->db;
  const job_record *job = &request->job;
  if (request->key.text && node_read_by_key(self, request, out))
    return;
  if (request->key.must_be_known) {
    out->status = STORE_NOT_FOUND;
    return;
  }
  const PGresult *added = session_query(
      db,
      "WITH chosen AS MATERIALIZED (" CHOSEN_NODE ") INSERT INTO jobs (id, owner, state, last_seq, created_at,"
      " fingerprint, key, name, summary, crashes, suspicions, node, attempt, lease_until)"
      " SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9, $15, $16, node, (node = $10)::int,"
      " now() + CASE node WHEN $10 THEN $13 ELSE $14 END * interval '1 millisecond' FROM chosen"
      " ON CONFLICT (key, owner) WHERE key IS NOT NULL DO NOTHING RETURNING number, attempt",
      GIVEN(JOB_NAME(job), sql_word(job_state_names[job->state]), sql_integer(job->last_seq),
            sql_integer(job->created_at), sql_integer((int64_t)request->key.fingerprint), sql_string(request->key.text),
            sql_blob(job->name), sql_blob(job->summary), sql_id(&self->id), sql_flag(request->may_hand_on),
            sql_integer(self->workers), sql_integer(self->lease_milliseconds), sql_integer(OFFER_MILLISECONDS),
            sql_integer(job->strikes.crashes), sql_integer(job->strikes.suspicions)));
  if (!added) {
    /* Another node has just used the key. */
    if (db->status == STORE_OK && !node_read_by_key(self, request, out)) {
      session_fail(db, STORE_UNAVAILABLE, "the job of that key came and went");
      db->may_retry = true;
    }
    return;
  }
  int64_t number = cell_integer(added, 0, 0);
  out->job.attempt = cell_integer(added, 0, 1);
  add_document(db, number, "problem", request->bytes);
  put_documents(db, number, job);
  if (blob_slice(request->bytes).length > PIECE_BYTES) /* writing it may have used up the lease */
    session_run(db, "UPDATE jobs SET lease_until = lease_until + (clock_timestamp() - now()) WHERE number = $1",
                GIVEN(sql_integer(number)));
  if (job_has_ended(job->state))
    note_end(self, number);
  else if (out->job.attempt == 0)
    node_notify(self, NOTICE_WORK, NULL);
}

/* Adds those that follow the job's last. Returns by how many bytes it has grown. */
static int64_t add_events(session *db, locked_job kept, const blob *batch, int64_t last_seq) {
  size_t start = 0;
  logged_event event;
  for (size_t next = 0; events_read(batch, &next, &event) && event.seq <= kept.last_seq;)
    start = next;
  int64_t growth = 0;
  for (size_t end = 0; start < batch->text.length; start = end) {
    int64_t seq = last_seq;
    end = events_end_of_piece(batch, start, PIECE_BYTES, &seq);
    session_run(db, "INSERT INTO events VALUES ($1, $2, $3)",
                GIVEN(sql_integer(kept.number), sql_integer(seq), sql_bytes(batch->text.at + start, end - start)));
    growth += (int64_t)(end - start) + ROW_OVERHEAD;
  }
  return growth;
}

void node_append_to_job(store_node *self, const store_request *request, answer *out) {
  session *db = &self->db;
  const job_record *job = &request->job;
  locked_job kept = node_lock_job(self, job);
  bool has_events = request->bytes && request->bytes->text.length > 0;
  int64_t last_seq = has_events ? job->last_seq : kept.last_seq;
  bool is_another_end = job_has_ended(kept.state) && (job->state != kept.state || last_seq != kept.last_seq);
  if (!kept.number || kept.attempt != job->attempt || is_another_end) {
    out->status = kept.number ? STORE_STALE : STORE_NOT_FOUND;
    return;
  }
  if (job_has_ended(kept.state) || last_seq < kept.last_seq)
    return;
  int64_t growth = has_events ? add_events(db, kept, request->bytes, last_seq) : 0;
  put_documents(db, kept.number, job);
  session_run(db,
              "UPDATE jobs SET state = $2, last_seq = $3, crashes = greatest(crashes, $4), suspicions = $5,"
              " bytes = bytes + $6, name = coalesce($7, name), summary = coalesce($8, summary) WHERE number = $1",
              GIVEN(sql_integer(kept.number), sql_word(job_state_names[job->state]), sql_integer(last_seq),
                    sql_integer(job->strikes.crashes), sql_integer(job->strikes.suspicions), sql_integer(growth),
                    sql_blob(job->name), sql_blob(job->summary)));
  if (job_has_ended(job->state)) {
    if (kept.has_search)
      node_end_search(self, kept.number);
    note_end(self, kept.number);
    node_notify(self, NOTICE_JOB_ENDED, &job->id);
  } else if (has_events || job->state != kept.state) {
    node_notify(self, NOTICE_JOB, &job->id);
  }
}

void node_remove_job(store_node *self, const store_request *request, answer *out) {
  locked_job kept = node_lock_job(self, &request->job);
  if (!kept.number) {
    out->status = STORE_NOT_FOUND;
    return;
  }
  if (kept.has_search)
    node_end_search(self, kept.number);
  session_run(&self->db,
              "WITH gone AS (DELETE FROM jobs WHERE number = $1 RETURNING bytes, end_number),"
              " noted AS (INSERT INTO discarded VALUES ($1))"
              " INSERT INTO tallies SELECT -1, -bytes FROM gone WHERE end_number IS NOT NULL",
              GIVEN(sql_integer(kept.number)));
  node_notify(self, NOTICE_JOB_ENDED, &request->job.id);
  self->has_left_chores = true;
}
