#include "daemon/store/sqlite/operations.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RECORD                                                                                                         \
  "SELECT p.number, id, owner, name, created_at, last_seq, crashes, suspicions, r.revision, now, state,"               \
  " result_revision, event_bytes"
#define NEWEST " CROSS JOIN revisions r ON r.plan = p.number AND r.revision = p.revision"

enum {
  NUMBER,
  ID,
  OWNER,
  NAME,
  CREATED_AT,
  LAST_SEQ,
  CRASHES,
  SUSPICIONS,
  REVISION,
  NOW,
  STATE,
  RESULT_REVISION,
  EVENT_BYTES,
  SUMMARY
};

located_plan locate_plan(database *db, const store_request *request, answer *out) {
  const revision_record *named = &request->plan.record;
  sqlite3_stmt *row = database_query(
      db, "SELECT number, revision, oldest, last_seq, id FROM plans WHERE owner = ? AND name = ? AND ? IN ('', id)",
      WITH(as_text(named->solve.owner.text), as_text(named->name.text), as_text(named->solve.id.text)));
  if (!row) {
    out->status = STORE_NOT_FOUND;
    return (located_plan){0};
  }
  located_plan plan = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1), sqlite3_column_int64(row, 2),
                       sqlite3_column_int64(row, 3), job_id_from(text_of(db, row, 4))};
  sqlite3_reset(row);
  return plan;
}

/* Makes room for one more item in an array that doubles. Returns NULL, and leaves it as it was, without memory. */
static void *grow(database *db, void *items, int32_t count, size_t size) {
  bool is_full = (count & (count - 1)) == 0;
  void *grown = is_full ? realloc(items, (count ? 2 * (size_t)count : 1) * size) : items;
  if (!grown)
    database_fail_system(db, ENOMEM);
  return grown;
}

/* Adds it to the answer. NULL without memory. */
static stored_revision *take_record(database *db, sqlite3_stmt *row, answer *out) {
  stored_revision *all = grow(db, out->revisions, out->revision_count, sizeof *all);
  if (!all)
    return NULL;
  out->revisions = all;
  stored_revision *added = &all[out->revision_count++];
  revision_record *record = &added->record;
  *added = (stored_revision){
      .record = {.number = sqlite3_column_int64(row, REVISION),
                 .now = sqlite3_column_int64(row, NOW),
                 .result_revision = sqlite3_column_int64(row, RESULT_REVISION),
                 .event_bytes = sqlite3_column_int64(row, EVENT_BYTES),
                 .solve = {.id = job_id_from(text_of(db, row, ID)),
                           .created_at = sqlite3_column_int64(row, CREATED_AT),
                           .state = state_of(db, row, STATE),
                           .last_seq = sqlite3_column_int64(row, LAST_SEQ),
                           .strikes = {sqlite3_column_int(row, CRASHES), sqlite3_column_int(row, SUSPICIONS)}}}};
  snprintf(record->name.text, sizeof record->name.text, "%s", text_of(db, row, NAME));
  snprintf(record->solve.owner.text, sizeof record->solve.owner.text, "%s", text_of(db, row, OWNER));
  if (sqlite3_column_count(row) > SUMMARY)
    database_take(db, row, SUMMARY, &record->solve.summary);
  return added;
}

static void take_document(database *db, int64_t plan, int64_t revision, const char *kind, blob **bytes) {
  sqlite3_stmt *row =
      database_query(db, "SELECT bytes FROM revision_documents WHERE plan = ? AND revision = ? AND kind = ?",
                     WITH(as_integer(plan), as_integer(revision), as_text(kind)));
  if (row)
    database_take(db, row, 0, bytes);
}

static void take_chapters(database *db, int64_t plan, stored_revision *into) {
  for (sqlite3_stmt *row = database_query(
           db, "SELECT number, bytes FROM chapters WHERE plan = ?1 AND born <= ?2 AND +last >= ?2 ORDER BY number",
           WITH(as_integer(plan), as_integer(into->record.number)));
       row; row = database_next(db, row)) {
    pv_chapter *all = grow(db, into->chapters, into->chapter_count, sizeof *all);
    if (!all)
      return;
    into->chapters = all;
    database_take(db, row, 1, &into->past);
    all[into->chapter_count++] =
        (pv_chapter){sqlite3_column_int64(row, 0), {.length = (size_t)sqlite3_column_bytes(row, 1)}};
  }
  size_t offset = 0;
  for (int32_t c = 0; c < into->chapter_count && db->status == STORE_OK; c++) {
    into->chapters[c].bytes.at = into->past->text.at + offset;
    offset += into->chapters[c].bytes.length;
  }
}

/* Returns its result_revision. */
static int64_t take_revision(database *db, int64_t plan, int64_t revision, answer *out) {
  sqlite3_stmt *row =
      database_query(db, RECORD " FROM plans p, revisions r WHERE p.number = ?1 AND r.plan = ?1 AND r.revision = ?2",
                     WITH(as_integer(plan), as_integer(revision)));
  stored_revision *taken = row ? take_record(db, row, out) : NULL;
  if (taken) {
    take_document(db, plan, revision, "head", &taken->head);
    take_document(db, plan, revision, "summary", &taken->record.solve.summary);
    take_document(db, plan, revision, "solution", &taken->record.solve.solution);
    take_chapters(db, plan, taken);
  }
  if (taken && taken->head && taken->record.solve.summary)
    return taken->record.result_revision;
  database_fail(db, STORE_UNAVAILABLE, "a part of a plan's revision is missing");
  return 0;
}

void read_revision(database *db, const store_request *request, answer *out) {
  located_plan plan = locate_plan(db, request, out);
  int64_t revision = request->plan.record.number ? request->plan.record.number : plan.revision;
  if (!plan.number || revision > plan.revision) {
    out->status = STORE_NOT_FOUND;
  } else if (revision < plan.oldest) {
    out->status = STORE_EXPIRED;
    out->position = plan.oldest;
  } else {
    int64_t answered = take_revision(db, plan.number, revision, out);
    if (answered != revision && answered >= plan.oldest)
      take_revision(db, plan.number, answered, out);
  }
}

void read_plan_events(database *db, const store_request *request, answer *out) {
  located_plan plan = locate_plan(db, request, out);
  out->job.id = plan.id;
  out->job.last_seq = plan.last_seq;
  out->position = request->after;
  if (plan.number && request->after < plan.last_seq)
    take_events(db,
                database_query(db,
                               "SELECT last_seq, bytes FROM plan_events"
                               " WHERE plan = ? AND last_seq > ? AND revision >= ? ORDER BY last_seq",
                               WITH(as_integer(plan.number), as_integer(request->after), as_integer(plan.oldest))),
                out);
}

static sqlite3_stmt *start_page(database *db, const store_request *request) {
  if (request->operation == STORE_PLAN_UNFINISHED)
    return database_query(db,
                          RECORD " FROM plans p INDEXED BY plans_unfinished" NEWEST
                                 " WHERE is_unfinished AND p.number > ? ORDER BY p.number",
                          WITH(as_integer(request->page.cursor)));
  return database_query(
      db,
      RECORD ", (SELECT substr(bytes, 1, instr(bytes, CAST(',\"solution\":' AS BLOB)) - 1) FROM revision_documents d"
             " WHERE d.plan = p.number AND d.revision = result_revision AND d.revision >= oldest AND kind = 'summary')"
             " FROM plans p" NEWEST " WHERE owner = ? AND name > ? ORDER BY name",
      WITH(as_text(request->plan.record.solve.owner.text), as_text(request->plan.record.name.text)));
}

void read_plans(database *db, const store_request *request, answer *out) {
  int64_t last = 0;
  for (sqlite3_stmt *row = start_page(db, request); row; row = database_next(db, row)) {
    if (out->revision_count > 0 && out->revision_count == request->page.limit) {
      out->position = last;
      return;
    }
    last = sqlite3_column_int64(row, NUMBER);
    take_record(db, row, out);
  }
}
