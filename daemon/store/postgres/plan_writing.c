#include "daemon/store/postgres/operations.h"

#define PLAN_STATE " number, revision, oldest, last_seq, version, attempt"

/* Its number is 0 if the write is refused. */
typedef struct locked_plan {
  int64_t number, revision, oldest, last_seq, version, attempt;
} locked_plan;

static locked_plan plan_of(const PGresult *rows) {
  return (locked_plan){cell_integer(rows, 0, 0), cell_integer(rows, 0, 1), cell_integer(rows, 0, 2),
                       cell_integer(rows, 0, 3), cell_integer(rows, 0, 4), cell_integer(rows, 0, 5)};
}

static locked_plan lock_plan(session *db, const store_request *request, int64_t newest, answer *out) {
  const revision_record *record = &request->plan.record;
  locked_plan plan = plan_of(
      session_query(db, "SELECT" PLAN_STATE " FROM plans p WHERE" NAMED_PLAN " FOR UPDATE", GIVEN(PLAN_NAME(record))));
  if (!plan.number)
    out->status = STORE_NOT_FOUND;
  else if (plan.revision != newest || (request->operation != STORE_PLAN_REMOVE && plan.version != record->version) ||
           (request->operation == STORE_PLAN_APPEND && plan.attempt != record->solve.attempt))
    out->status = STORE_STALE;
  return out->status == STORE_OK ? plan : (locked_plan){0};
}

/* An owner's plans are made one at a time, so that their count holds. */
static locked_plan create_plan(session *db, const store_request *request, answer *out) {
  const revision_record *record = &request->plan.record;
  sql_value owner = sql_string(record->solve.owner.text);
  session_run(db, "SELECT pg_advisory_xact_lock(x'50727670'::int, hashtext(encode($1, 'hex')))", GIVEN(owner));
  locked_plan plan = plan_of(session_query(db,
                                           "INSERT INTO plans (owner, name, id, created_at, version, attempt)"
                                           " VALUES ($1, $2, $3, $4, 0, 0) ON CONFLICT DO NOTHING RETURNING" PLAN_STATE,
                                           GIVEN(PLAN_NAME(record), sql_integer(record->solve.created_at))));
  if (!plan.number)
    out->status = STORE_STALE;
  else if (session_integer(db, "SELECT count(*) FROM plans WHERE owner = $1", GIVEN(owner)) >
           request->plan.content.most_plans)
    out->status = STORE_TOO_MANY;
  return out->status == STORE_OK ? plan : (locked_plan){0};
}

static void discard_revisions(store_node *self, int64_t plan, int64_t last) {
  session_run(&self->db, "INSERT INTO discarded_revisions VALUES ($1, $2) ON CONFLICT (plan) DO UPDATE SET last = $2",
              GIVEN(sql_integer(plan), sql_integer(last)));
  self->has_left_chores = true;
}

/* Gives the request's events to the revision that was the newest, and makes the request's record the newest. */
static void advance(store_node *self, locked_plan plan, const store_request *request, answer *out) {
  const revision_record *record = &request->plan.record;
  const job_record *solve = &record->solve;
  if (request->bytes && request->bytes->text.length > 0) {
    if (solve->last_seq <= plan.last_seq)
      session_fail(&self->db, STORE_UNAVAILABLE, "the plan already has these events");
    plan.last_seq = solve->last_seq;
    session_run(&self->db, "INSERT INTO plan_events VALUES ($1, $2, $3, $4)",
                GIVEN(sql_integer(plan.number), sql_integer(plan.last_seq), sql_integer(plan.revision),
                      sql_blob(request->bytes)));
  }
  session_run(&self->db,
              "UPDATE plans SET revision = $2, oldest = $3, last_seq = $4, is_unfinished = $5,"
              " crashes = greatest($6, CASE revision WHEN $2 THEN crashes END), suspicions = $7, version = version + 1,"
              " attempt = $8, node = $9, lease_until =" FROM_NOW("$10") " WHERE number = $1",
              GIVEN(sql_integer(plan.number), sql_integer(record->number), sql_integer(plan.oldest),
                    sql_integer(plan.last_seq), sql_flag(!job_has_ended(solve->state)),
                    sql_integer(solve->strikes.crashes), sql_integer(solve->strikes.suspicions),
                    sql_integer(plan.attempt), sql_id(&self->id), sql_integer(self->lease_milliseconds)));
  node_notify_of_plan(self, record);
  out->position = plan.version + 1;
  out->job.attempt = plan.attempt;
}

static void put_chapters(session *db, locked_plan plan, const revision_content *content) {
  for (int32_t c = 0; c < content->dropped_count; c++)
    session_run(db, "UPDATE chapters SET last = $3 WHERE plan = $1 AND number = $2",
                GIVEN(sql_integer(plan.number), sql_integer(content->dropped[c].number), sql_integer(plan.revision)));
  for (int32_t c = 0; c < content->born_count; c++)
    session_run(db, "INSERT INTO chapters VALUES ($1, $2, $3, $4, $5)",
                GIVEN(sql_integer(plan.number), sql_integer(content->born[c].number), sql_integer(plan.revision + 1),
                      sql_integer(INT64_MAX), sql_bytes(content->born[c].bytes.at, content->born[c].bytes.length)));
}

#define REVISION_VALUES(plan, record)                                                                                  \
  sql_integer((plan).number), sql_integer((record)->number), sql_integer((record)->now),                               \
      sql_word(job_state_names[(record)->solve.state]), sql_integer((record)->result_revision),                        \
      sql_integer((record)->event_bytes), sql_blob((record)->solve.summary), sql_blob((record)->solve.solution)

void node_revise_plan(store_node *self, const store_request *request, answer *out) {
  session *db = &self->db;
  const revision_content *content = &request->plan.content;
  int64_t revision = request->plan.record.number;
  locked_plan plan = revision == 1 ? create_plan(db, request, out) : lock_plan(db, request, revision - 1, out);
  if (!plan.number)
    return;
  if (content->ending)
    session_run(db, "UPDATE revisions SET state = 'cancelled', summary = $3 WHERE plan = $1 AND revision = $2",
                GIVEN(sql_integer(plan.number), sql_integer(plan.revision), sql_blob(content->ending)));
  if (revision - content->most_revisions >= plan.oldest) {
    plan.oldest = revision - content->most_revisions + 1;
    discard_revisions(self, plan.number, plan.oldest - 1);
  }
  session_run(db,
              "INSERT INTO revisions (plan, revision, now, state, result_revision, event_bytes, summary, solution,"
              " head) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
              GIVEN(REVISION_VALUES(plan, &request->plan.record), sql_bytes(content->head.at, content->head.length)));
  put_chapters(db, plan, content);
  plan.attempt++;
  advance(self, plan, request, out);
}

void node_append_to_plan(store_node *self, const store_request *request, answer *out) {
  locked_plan plan = lock_plan(&self->db, request, request->plan.record.number, out);
  if (!plan.number)
    return;
  session_run(&self->db,
              "UPDATE revisions SET now = $3, state = $4, result_revision = $5, event_bytes = $6,"
              " summary = coalesce($7, summary), solution = coalesce($8, solution) WHERE plan = $1 AND revision = $2",
              GIVEN(REVISION_VALUES(plan, &request->plan.record)));
  advance(self, plan, request, out);
}

void node_remove_plan(store_node *self, const store_request *request, answer *out) {
  locked_plan plan = lock_plan(&self->db, request, request->plan.record.number, out);
  if (!plan.number)
    return;
  session_run(&self->db, "DELETE FROM plans WHERE number = $1", GIVEN(sql_integer(plan.number)));
  discard_revisions(self, plan.number, INT64_MAX);
  node_notify_of_plan(self, &request->plan.record);
}

static void describe(const PGresult *rows, sharing_request *out) {
  if (!rows) {
    out->status = STORE_NOT_FOUND;
    return;
  }
  out->plan.solve.id = cell_id(rows, 0, 0);
  out->plan.number = cell_integer(rows, 0, 1);
  out->plan.version = cell_integer(rows, 0, 2);
  out->plan.solve.attempt = cell_integer(rows, 0, 3);
}

void node_peek(store_node *self, const sharing_request *request, sharing_request *out) {
  describe(session_query(&self->db, "SELECT id, revision, version, attempt FROM plans WHERE owner = $1 AND name = $2",
                         GIVEN(sql_string(request->plan.solve.owner.text), sql_string(request->plan.name.text))),
           out);
}

void node_seize(store_node *self, const sharing_request *request, sharing_request *out) {
  const PGresult *rows =
      session_query(&self->db,
                    "SELECT id, revision, version, CASE WHEN is_unfinished THEN attempt + 1 ELSE 0 END, number"
                    " FROM plans WHERE owner = $1 AND name = $2 FOR UPDATE",
                    GIVEN(sql_string(request->plan.solve.owner.text), sql_string(request->plan.name.text)));
  describe(rows, out);
  if (!cell_integer(rows, 0, 3)) {
    session_start_over(&self->db);
    return;
  }
  session_run(&self->db,
              "UPDATE plans SET attempt = attempt + 1, node = $2, lease_until =" FROM_NOW("$3") " WHERE number = $1",
              GIVEN(sql_integer(cell_integer(rows, 0, 4)), sql_id(&self->id), sql_integer(self->lease_milliseconds)));
  node_notify_of_plan(self, &request->plan);
}
