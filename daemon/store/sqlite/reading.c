#include "daemon/store/sqlite/operations.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RECORD "SELECT number, state, last_seq, id, owner, created_at, crashes, suspicions"
#define WHOLE_RECORD RECORD ", name, summary, fingerprint"

enum { NUMBER, STATE, LAST_SEQ, ID, OWNER, CREATED_AT, CRASHES, SUSPICIONS, NAME, SUMMARY, FINGERPRINT };

const char *text_of(database *db, sqlite3_stmt *row, int column) {
  const char *text = (const char *)sqlite3_column_text(row, column);
  if (!text)
    database_fail_system(db, ENOMEM);
  return text ? text : "";
}

job_state state_of(database *db, sqlite3_stmt *row, int column) {
  const char *name = text_of(db, row, column);
  for (job_state state = 0; state < JOB_STATES; state++)
    if (strcmp(name, job_state_names[state]) == 0)
      return state;
  database_fail(db, STORE_UNAVAILABLE, "a job has an unknown state");
  return JOB_FAILED;
}

/* Returns the job's number. */
static int64_t take_record(database *db, sqlite3_stmt *row, job_record *job) {
  *job = (job_record){.id = job_id_from(text_of(db, row, ID)),
                      .created_at = sqlite3_column_int64(row, CREATED_AT),
                      .state = state_of(db, row, STATE),
                      .last_seq = sqlite3_column_int64(row, LAST_SEQ),
                      .strikes = {sqlite3_column_int(row, CRASHES), sqlite3_column_int(row, SUSPICIONS)}};
  snprintf(job->owner.text, sizeof job->owner.text, "%s", text_of(db, row, OWNER));
  if (sqlite3_column_count(row) > NAME) {
    database_take(db, row, NAME, &job->name);
    database_take(db, row, SUMMARY, &job->summary);
  }
  return sqlite3_column_int64(row, NUMBER);
}

static void take_document(database *db, int64_t job, const char *kind, blob **bytes) {
  for (sqlite3_stmt *row = database_query(db, "SELECT bytes FROM documents WHERE job = ? AND kind = ? ORDER BY piece",
                                          WITH(as_integer(job), as_text(kind)));
       row; row = database_next(db, row))
    database_take(db, row, 0, bytes);
}

static sqlite3_stmt *find(database *db, const char *sql, const store_request *request, answer *out) {
  sqlite3_stmt *row = database_query(db, sql, WITH(as_text(request->job.id.text), as_text(request->job.owner.text)));
  if (!row)
    out->status = STORE_NOT_FOUND;
  return row;
}

located_job locate_job(database *db, const store_request *request, answer *out) {
  sqlite3_stmt *row = find(db, "SELECT number, state, last_seq FROM jobs WHERE id = ? AND owner = ?", request, out);
  if (!row)
    return (located_job){0};
  located_job job = {sqlite3_column_int64(row, NUMBER), sqlite3_column_int64(row, LAST_SEQ), state_of(db, row, STATE)};
  sqlite3_reset(row);
  return job;
}

void read_job(database *db, const store_request *request, answer *out) {
  sqlite3_stmt *row = find(db, WHOLE_RECORD " FROM jobs WHERE id = ? AND owner = ?", request, out);
  if (!row)
    return;
  int64_t number = take_record(db, row, &out->job);
  take_document(db, number, "solution", &out->job.solution);
  if (request->operation == STORE_RECALL) {
    take_document(db, number, "checkpoint", &out->job.checkpoint);
    take_document(db, number, "problem", &out->bytes);
  }
}

bool read_by_key(database *db, const store_request *request, answer *out) {
  sqlite3_stmt *row = database_query(db, WHOLE_RECORD " FROM jobs INDEXED BY jobs_by_key WHERE owner = ? AND key = ?",
                                     WITH(as_text(request->job.owner.text), as_text(request->key.text)));
  if (!row)
    return false;
  bool is_same = (uint64_t)sqlite3_column_int64(row, FINGERPRINT) == request->key.fingerprint;
  out->status = is_same ? STORE_REPEATED : STORE_KEY_TAKEN;
  out->jobs = malloc(sizeof *out->jobs);
  if (!out->jobs) {
    database_fail_system(db, ENOMEM);
    return true;
  }
  out->count = 1;
  take_document(db, take_record(db, row, out->jobs), "solution", &out->jobs->solution);
  return true;
}

void read_problem(database *db, const store_request *request, answer *out) {
  located_job job = locate_job(db, request, out);
  if (job.number)
    take_document(db, job.number, "problem", &out->bytes);
}

void read_events(database *db, const store_request *request, answer *out) {
  located_job job = locate_job(db, request, out);
  out->job.state = job.state;
  out->job.last_seq = job.last_seq;
  out->position = request->after;
  if (job.number && request->after < job.last_seq)
    take_events(db,
                database_query(db,
                               "SELECT last_seq, bytes FROM events WHERE job = ? AND last_seq > ? ORDER BY last_seq",
                               WITH(as_integer(job.number), as_integer(request->after))),
                out);
}

void take_events(database *db, sqlite3_stmt *row, answer *out) {
  for (; row; row = database_next(db, row)) {
    if (out->bytes && out->bytes->text.length + (size_t)sqlite3_column_bytes(row, 1) > PIECE_BYTES)
      break;
    out->position = sqlite3_column_int64(row, 0);
    database_take(db, row, 1, &out->bytes);
    if (out->bytes && out->bytes->text.length > PIECE_BYTES / 2)
      break;
  }
}

/* INDEXED BY makes it an error, and not a slow scan, if an index should stop serving its query. */
static sqlite3_stmt *start_page(database *db, const store_request *request) {
  if (request->operation == STORE_UNFINISHED)
    return database_query(
        db, RECORD " FROM jobs INDEXED BY jobs_by_end WHERE end_number IS NULL AND number > ? ORDER BY number",
        WITH(as_integer(request->page.cursor)));
  parameter owner = as_text(request->job.owner.text);
  parameter before = as_integer(request->page.cursor ? request->page.cursor : INT64_MAX);
  if (request->page.state == JOB_STATES)
    return database_query(
        db, WHOLE_RECORD " FROM jobs INDEXED BY jobs_by_owner WHERE owner = ? AND number < ? ORDER BY number DESC",
        WITH(owner, before));
  return database_query(db,
                        WHOLE_RECORD " FROM jobs INDEXED BY jobs_by_state"
                                     " WHERE owner = ? AND state = ? AND number < ? ORDER BY number DESC",
                        WITH(owner, as_text(job_state_names[request->page.state]), before));
}

void read_page(database *db, const store_request *request, answer *out) {
  int64_t last = 0;
  size_t capacity = 0;
  for (sqlite3_stmt *row = start_page(db, request); row; row = database_next(db, row)) {
    if (out->count > 0 && out->count == request->page.limit) {
      out->position = last;
      return;
    }
    if ((size_t)out->count == capacity) {
      capacity = 2 * capacity + 16;
      job_record *jobs = realloc(out->jobs, capacity * sizeof *jobs);
      if (!jobs) {
        database_fail_system(db, ENOMEM);
        return;
      }
      out->jobs = jobs;
    }
    last = take_record(db, row, &out->jobs[out->count++]);
  }
}
