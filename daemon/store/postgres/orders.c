/* What any node may ask of a job's holder. */
#include "daemon/store/postgres/operations.h"

void node_cancel(store_node *self, const sharing_request *request, sharing_request *out) {
  locked_job job = node_lock_job(self, &request->job);
  out->status = job.number ? STORE_OK : STORE_NOT_FOUND;
  out->job.state = job.state;
  if (!job.number || job_has_ended(job.state))
    return;
  session_run(&self->db, "UPDATE jobs SET is_cancel_wanted = true WHERE number = $1", GIVEN(sql_integer(job.number)));
  node_notify(self, NOTICE_CANCEL, &request->job.id);
}

void node_give_order(store_node *self, const sharing_request *request, sharing_request *out) {
  out->order.number = session_integer(
      &self->db,
      "INSERT INTO orders (job, kind, bytes) SELECT number, $3, $4 FROM jobs j WHERE" NAMED_JOB " RETURNING number",
      GIVEN(JOB_NAME(&request->job), sql_integer(request->order.kind), sql_blob(request->bytes)));
  if (out->order.number)
    node_notify(self, NOTICE_ORDER, &request->job.id);
  else
    out->status = STORE_NOT_FOUND;
}

void node_take_order(store_node *self, const sharing_request *request, sharing_request *out) {
  session *db = &self->db;
  locked_job job = node_lock_job(self, &request->job);
  if (!job.number || job.attempt != request->job.attempt) {
    out->status = job.number ? STORE_STALE : STORE_NOT_FOUND;
    return;
  }
  const PGresult *rows = NULL;
  if (!job_has_ended(job.state))
    rows = session_query(db,
                         "UPDATE orders SET progress = 1 WHERE job = $1 AND number = (SELECT number FROM orders"
                         " WHERE job = $1 AND progress = 0 ORDER BY number LIMIT 1 FOR UPDATE)"
                         " RETURNING number, kind, bytes",
                         GIVEN(sql_integer(job.number)));
  out->order.number = cell_integer(rows, 0, 0);
  out->order.kind = (int32_t)cell_integer(rows, 0, 1);
  if (rows)
    session_take(db, rows, 0, 2, &out->bytes);
  else
    session_start_over(db);
}

void node_answer_order(store_node *self, const sharing_request *request, sharing_request *out) {
  if (session_query(&self->db,
                    "UPDATE orders o SET progress = 2, bytes = $4 FROM jobs j WHERE" NAMED_JOB
                    " AND o.job = j.number AND o.number = $3 RETURNING 1",
                    GIVEN(JOB_NAME(&request->job), sql_integer(request->order.number), sql_blob(request->bytes))))
    node_notify(self, NOTICE_ANSWER, &request->job.id);
  else
    out->status = STORE_NOT_FOUND;
}

void node_collect_order(store_node *self, const sharing_request *request, sharing_request *out) {
  session *db = &self->db;
  sql_value order = sql_integer(request->order.number);
  const PGresult *rows = session_query(db,
                                       "SELECT progress, j.number, state, wanted_at < now() - interval '1 minute'"
                                       " FROM jobs j JOIN orders o ON o.job = j.number AND o.number = $3"
                                       " WHERE" NAMED_JOB,
                                       GIVEN(JOB_NAME(&request->job), order));
  if (!rows) {
    out->status = STORE_NOT_FOUND;
    return;
  }
  sql_value job = sql_integer(cell_integer(rows, 0, 1));
  out->job.state = record_state(db, rows, 0, 2);
  out->order.progress = (order_progress)cell_integer(rows, 0, 0);
  if (request->order.withdraws || out->order.progress == ORDER_ANSWERED ||
      (out->order.progress == ORDER_UNTAKEN && job_has_ended(out->job.state))) {
    /* It may have been taken or answered since. */
    rows = session_query(db,
                         "DELETE FROM orders WHERE job = $1 AND number = $2"
                         " RETURNING progress, CASE progress WHEN 2 THEN bytes END",
                         GIVEN(job, order));
    out->status = rows ? STORE_OK : STORE_NOT_FOUND;
    out->order.progress = (order_progress)cell_integer(rows, 0, 0);
    if (rows)
      session_take(db, rows, 0, 1, &out->bytes);
  } else if (cell_integer(rows, 0, 3)) {
    session_run(db, "UPDATE orders SET wanted_at = now() WHERE job = $1 AND number = $2", GIVEN(job, order));
  }
}
