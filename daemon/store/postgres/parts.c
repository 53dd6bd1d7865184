/* Finding a node a part of some search. */
#include "daemon/store/postgres/operations.h"

enum { MOST_RACES = 4 };

/* $1 is this node, and $2 whether it is lenient. */
#define IS_HELD " (node IS NOT NULL AND (lease_until >= now() OR $2))"
/* Each search `s` with room for this node, and a census `c` of its parts. */
#define WITH_ROOM                                                                                                      \
  " searches s JOIN LATERAL (SELECT count(*) FILTER (WHERE NOT is_held) AS unheld,"                                    \
  "  count(*) FILTER (WHERE is_held AND node = $1) AS own, count(DISTINCT node) FILTER (WHERE is_held) AS nodes"       \
  "  FROM (SELECT node," IS_HELD " AS is_held FROM parts WHERE job = s.job) p) c"                                      \
  " ON own < most_threads AND (own > 0 OR nodes < most_nodes)"
/* $3 is whether this node is idle. */
#define CLAIMABLE WITH_ROOM " WHERE unheld > 0 AND ($3 OR nodes = 0)"

static void ask_for_split(store_node *self, sql_value is_lenient) {
  const PGresult *rows =
      session_query(&self->db,
                    "WITH chosen AS (SELECT w.job, w.number, s.id FROM" WITH_ROOM " JOIN parts w ON w.job = s.job"
                    "  WHERE unheld = 0 AND NOT is_split_wanted ORDER BY whole_since LIMIT 1"
                    "  FOR UPDATE OF w SKIP LOCKED)"
                    " UPDATE parts p SET is_split_wanted = true FROM chosen"
                    " WHERE p.job = chosen.job AND p.number = chosen.number RETURNING id",
                    GIVEN(sql_id(&self->id), is_lenient));
  if (!rows)
    return;
  job_id id = cell_id(rows, 0, 0);
  node_notify(self, NOTICE_SEARCH, &id);
}

/* The census is taken again under the search's lock. Returns false if another node was quicker. */
static bool take_part(store_node *self, const PGresult *search, const sql_value *who, sharing_request *out) {
  const PGresult *rows = session_query(
      &self->db,
      "UPDATE parts SET node = $1, attempt = attempt + 1, serial = 0, whole_since = now(), is_split_wanted = false,"
      " lease_until = now() + $5 * interval '1 millisecond' WHERE job = $4 AND number ="
      " (SELECT number FROM parts WHERE job = $4 AND NOT" IS_HELD " AND EXISTS (SELECT FROM" CLAIMABLE
      "  AND s.job = $4) ORDER BY number LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING number, attempt, constraints, bound",
      GIVEN(who[0], who[1], who[2], sql_integer(cell_integer(search, 0, 0)), sql_integer(self->lease_milliseconds)));
  if (!rows)
    return false;
  out->job.id = cell_id(search, 0, 1);
  cell_text(search, 0, 2, out->job.owner.text, sizeof out->job.owner.text);
  out->part = (part_record){.number = cell_integer(rows, 0, 0), .attempt = cell_integer(rows, 0, 1)};
  session_take(&self->db, rows, 0, 2, &out->part.constraints);
  session_take(&self->db, rows, 0, 3, &out->part.bound);
  node_notify(self, NOTICE_PART, NULL); /* others may now ask for its split */
  return true;
}

void node_claim_part(store_node *self, const sharing_request *request, sharing_request *out) {
  const sql_value *who = GIVEN(sql_id(&self->id), node_is_lenient(self), sql_flag(request->search.is_idle));
  out->part = (part_record){0};
  for (int race = 0; race < MOST_RACES; race++) {
    const PGresult *search = session_query(
        &self->db, "SELECT s.job, s.id, s.owner FROM" CLAIMABLE " ORDER BY nodes, s.job LIMIT 1 FOR UPDATE OF s", who);
    if (!search)
      break;
    if (take_part(self, search, who, out))
      return;
    session_start_over(&self->db);
  }
  if (request->search.is_idle)
    ask_for_split(self, who[1]);
}
