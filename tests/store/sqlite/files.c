#include "daemon/store/sqlite/folder.h"
#include "tests/store/harness.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

STORE_SUITE(files);

static const char *path_of(const char *name) {
  static char path[400];
  snprintf(path, sizeof path, "%s/%s", settings.folder, name);
  return path;
}

static void add_file(blob *bytes, const char *path) {
  char buffer[65536];
  int file = open(path, O_RDONLY);
  cr_assert_geq(file, 0);
  for (ssize_t length = 0; (length = read(file, buffer, sizeof buffer)) > 0;)
    pv_text_append(&bytes->text, buffer, (size_t)length);
  close(file);
}

/* Every file's name and contents. */
static blob *snapshot(void) {
  blob *all = text("");
  struct dirent **entries = NULL;
  int count = scandir(settings.folder, &entries, NULL, alphasort);
  for (int e = 0; e < count; e++) {
    pv_text_add(&all->text, entries[e]->d_name);
    add_file(all, path_of(entries[e]->d_name));
    free(entries[e]);
  }
  free(entries);
  return all;
}

static void expect_refusal(const char *cause) {
  blob *before = snapshot();
  cr_assert_null(try_to_open());
  cr_assert(strstr(refusal.detail, cause) && strstr(refusal.detail, "jobs.sqlite"), "%s", refusal.detail);
  expect_bytes(before, snapshot());
  blob_drop(before);
}

/* As another program would, which dies before it can empty the log. */
static void run_sql(const char *sql) {
  database other = {0};
  database_connect(&other, path_of("jobs.sqlite"), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL);
  database_script(&other, sql);
  cr_assert_eq(other.status, STORE_OK, "%s", other.cause);
  database_disconnect(&other);
}

static void remove_store(void) {
  shut();
  remove(path_of("jobs.sqlite"));
  remove(path_of("jobs.sqlite-wal"));
  remove(path_of("jobs.sqlite-shm"));
}

static void overwrite(off_t place, blob *bytes) {
  int file = open(path_of("jobs.sqlite"), O_WRONLY | O_CREAT, 0600);
  cr_assert_eq(pwrite(file, bytes->text.at, bytes->text.length, place), (ssize_t)bytes->text.length);
  close(file);
  blob_drop(bytes);
}

Test(files, are_private) {
  const char *names[] = {"..", ".", "jobs.sqlite", "jobs.sqlite-wal", "jobs.sqlite-shm"};
  for (int n = 0; n < 5; n++) {
    struct stat facts;
    cr_assert_eq(stat(path_of(names[n]), &facts), 0);
    cr_assert_eq(facts.st_mode & 0777, n < 2 ? 0700U : 0600U);
  }
}

Test(files, a_folder_in_use_is_refused) {
  create(1);
  cr_assert_null(try_to_open());
  cr_assert(strstr(refusal.detail, "in use by another daemon"));
  create(2);
}

Test(files, a_newer_store_is_refused_untouched) {
  shut();
  run_sql("PRAGMA user_version = 1000");
  expect_refusal("a newer version of Proviso wrote it, in format 1000");
}

Test(files, other_files_are_refused_untouched) {
  remove_store();
  run_sql("CREATE TABLE recipes (name)");
  expect_refusal("not a Proviso store");
  remove_store();
  overwrite(0, filler(5000, 1));
  expect_refusal("not a database");
}

Test(files, a_damaged_store_is_refused_untouched) {
  create(1);
  shut();
  overwrite(3 * 4096, filler(8000, 1));
  expect_refusal("malformed");
  remove_store();
  reopen();
  ask(creation(1, filler(5 * MIB, 1)));
  shut();
  cr_assert_eq(truncate(path_of("jobs.sqlite"), MIB), 0);
  expect_refusal("malformed");
}

Test(files, a_backup_of_a_running_store_can_be_restored) {
  create(1);
  char *sql = sqlite3_mprintf("VACUUM INTO %Q", path_of("backup"));
  run_sql(sql);
  sqlite3_free(sql);
  create(2);
  remove_store();
  char backup[400];
  snprintf(backup, sizeof backup, "%s", path_of("backup"));
  cr_assert_eq(rename(backup, path_of("jobs.sqlite")), 0);
  reopen();
  cr_assert(status_of(STORE_READ, 1) == STORE_OK && status_of(STORE_READ, 2) == STORE_NOT_FOUND);
  create(2);
}

Test(files, migrations_run_once_and_all_or_none) {
  const char *steps[] = {"CREATE TABLE t (n); INSERT INTO t VALUES (1)", "UPDATE t SET n = n + 10",
                         "UPDATE t SET n = n * 2", "UPDATE nothing SET n = 0"};
  const struct {
    int version, n; /* 0 if it cannot be opened */
  } openings[] = {{1, 1}, {4, 0}, {1, 1}, {3, 22}, {3, 22}, {2, 0}};
  remove_store();
  for (int o = 0; o < 6; o++) {
    database db;
    bool is_open = folder_open(&db, settings.folder, &(schema){steps, openings[o].version}, &refusal);
    cr_assert_eq(is_open, openings[o].n != 0, "%d: %s", o, refusal.detail);
    if (is_open) {
      cr_assert_eq(database_integer(&db, "SELECT n FROM t", NULL), openings[o].n);
      folder_close(&db);
    }
  }
}

static void run_file(const char *path) {
  blob *sql = text("");
  add_file(sql, path);
  run_sql(sql->text.at);
  blob_drop(sql);
}

Test(files, a_store_of_format_2_opens_whole) {
  remove_store();
  run_file(PV_SOURCE_DIR "/tests/store/sqlite/format1.sql");
  run_file(PV_SOURCE_DIR "/tests/store/sqlite/format2.sql");
  reopen();
  cr_assert_eq(ask(about(STORE_LIST, 0))->page.count, 2);
  cr_assert_eq(ask(about_plan(STORE_PLAN_UNFINISHED, 0))->plan.count, 1);
  cr_assert_eq(ask(about_plan(STORE_PLAN_READ, 1))->status, STORE_EXPIRED);
  const store_request *reply = ask(about_plan(STORE_PLAN_READ, 0));
  cr_assert_eq(reply->plan.count, 2);
  const stored_revision *newest = &reply->plan.found[0], *earlier = &reply->plan.found[1];
  const job_record *solve = &newest->record.solve;
  cr_assert(newest->record.number == 3 && newest->record.now == 60 && newest->record.event_bytes == 15);
  cr_assert(solve->state == JOB_RUNNING && solve->last_seq == 3 && solve->created_at == 1700000000003);
  cr_assert(solve->strikes.crashes == 1 && solve->strikes.suspicions == 2 && earlier->record.solve.state == JOB_DONE);
  expect_bytes(newest->head, text("third"));
  expect_bytes(newest->past, text("two"));
  expect_bytes(earlier->past, text("one"));
  expect_bytes(earlier->record.solve.solution, text("{\"x\":3}"));
  expect_bytes(ask(about_plan(STORE_PLAN_EVENTS, 0))->bytes, batch(2, 3, 1));
}

Test(files, a_store_of_format_1_opens_whole) {
  remove_store();
  run_file(PV_SOURCE_DIR "/tests/store/sqlite/format1.sql");
  reopen();
  store_request plan = about_plan(STORE_REVISE, 1);
  plan.plan.content = (revision_content){.most_plans = 1, .most_revisions = 1};
  cr_assert_eq(ask(plan)->status, STORE_OK);
  cr_assert_eq(kept->ended_jobs, 1);
  cr_assert_eq(ask(about(STORE_LIST, 0))->page.count, 2);
  cr_assert_eq(ask(about(STORE_UNFINISHED, 0))->page.count, 1);
  const store_request *found = ask(about(STORE_RECALL, 2));
  cr_assert(found->job.state == JOB_RUNNING && found->job.last_seq == 3 && found->job.created_at == 1700000000002);
  cr_assert(found->job.strikes.crashes == 1 && found->job.strikes.suspicions == 2);
  expect_bytes(found->job.name, text("\"second\""));
  expect_bytes(found->job.summary, text("{\"status\":\"feasible\"}"));
  expect_bytes(found->job.solution, text("{\"x\":2}"));
  expect_bytes(found->job.checkpoint, text("{\"seconds\":1}"));
  expect_bytes(found->bytes, text("{\"name\":\"second\"}"));
  expect_bytes(ask(about(STORE_EVENTS, 2))->bytes, batch(1, 3, 1));
  store_request again = creation(3, text("problem"));
  again.key.text = "once";
  again.key.fingerprint = UINT64_MAX;
  found = ask(again);
  cr_assert(found->status == STORE_REPEATED && found->job.state == JOB_DONE);
  expect_bytes(found->job.solution, text("{\"x\":1}"));
  cr_assert_eq(ask(addition(2, JOB_DONE, batch(4, 4, 1), 4))->status, STORE_OK);
  cr_assert_eq(kept->ended_jobs, 2);
  create(3);
}
