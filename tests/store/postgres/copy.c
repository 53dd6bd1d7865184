#include "tests/store/postgres/nodes.h"
#include "tests/store/postgres/server.h"

#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

SHARED_SUITE(copy);

static const char *url;
static int64_t jobs, plans;

static void use_folder(void) {
  url = sharing.url;
  sharing.url = NULL;
  reopen();
}

static bool copy_folder(void) {
  shut();
  bool is_copied = store_copy(settings.folder, url, &jobs, &plans, &refusal);
  sharing.url = url;
  reopen();
  return is_copied;
}

static store_request with_key(store_request request) {
  request.key.text = "\xff";
  request.key.fingerprint = UINT64_MAX;
  return request;
}

static void fill_jobs(void) {
  ask(with_key(creation(1, filler(600000, 1))));
  create(2);
  create(3);
  store_request going = addition(1, JOB_RUNNING, batch(1, 3, 1), 3);
  going.job.solution = filler(1, 2);
  going.job.checkpoint = filler(1, 3);
  going.job.strikes = (job_strikes){1, 2};
  ask(going);
  end(3);
  end(2);
}

static void fill_plan(void) {
  static const pv_chapter chapters[] = {{1, {"one", 3}}, {2, {"two", 3}}};
  for (int64_t r = 1; r <= 4; r++) {
    store_request next = revision(r, "head", 0);
    next.plan.record.result_revision = r - 1;
    next.plan.content.born = next.plan.content.dropped = chapters;
    next.plan.content.born_count = r == 1 ? 2 : 0;
    next.plan.content.dropped_count = r == 4;
    ask(next);
    if (r < 4)
      ask(ending(r, r, 0));
  }
}

Test(copy, brings_everything_in_its_order) {
  create(9);
  end(9);
  use_folder();
  fill_jobs();
  fill_plan();
  cr_assert(copy_folder(), "%s", refusal.detail);
  cr_assert(jobs == 3 && plans == 1 && kept->ended_jobs == 3);
  const store_request *found = ask(about(STORE_LIST, 0));
  cr_assert_eq(found->page.count, 4);
  for (int j = 0; j < 4; j++)
    cr_assert_eq(found->page.jobs[j].id.text[0], "3219"[j]);
  found = ask(about(STORE_RECALL, 1));
  cr_assert(found->job.state == JOB_RUNNING && found->job.last_seq == 3 && found->job.strikes.suspicions == 2);
  expect_bytes(found->bytes, filler(600000, 1));
  expect_bytes(found->job.solution, filler(1, 2));
  expect_bytes(found->job.checkpoint, filler(1, 3));
  expect_bytes(found->job.name, text("\"it's\""));
  expect_bytes(ask(about(STORE_EVENTS, 1))->bytes, batch(1, 3, 1));
  cr_assert_eq(ask(with_key(creation(4, text("problem"))))->status, STORE_REPEATED);

  cr_assert_eq(ask(about_plan(STORE_PLAN_READ, 1))->status, STORE_EXPIRED);
  const stored_revision *newest = ask(about_plan(STORE_PLAN_READ, 0))->plan.found;
  expect_bytes(newest[0].past, text("two"));
  expect_bytes(newest[1].past, text("onetwo"));
  expect_bytes(newest[1].record.solve.solution, filler(10, 3));
  expect_bytes(ask(about_plan(STORE_PLAN_EVENTS, 0))->bytes, batch(2, 3, 1));
  cr_assert_eq(claim_work(kept, 9)->count, 2);

  create(5);
  end(5);
  settings.most_ended = 2;
  reopen();
  EVENTUALLY(kept->ended_jobs == 2);
  cr_assert(status_of(STORE_READ, 2) == STORE_OK && status_of(STORE_READ, 5) == STORE_OK);
}

static void expect_clash(const char *words) {
  use_folder();
  cr_assert(!copy_folder() && strstr(refusal.detail, words), "%s", refusal.detail);
  cr_assert_eq(rows_in("jobs") + rows_in("plans"), 1);
}

Test(copy, a_clash_copies_nothing) {
  use_folder();
  fill_jobs();
  fill_plan();
  sharing.url = url;
  reopen();
  create(3);
  expect_clash("of job 3");
  status_of(STORE_REMOVE, 3);
  ask(with_key(creation(7, text("problem"))));
  expect_clash("of job 1");
  status_of(STORE_REMOVE, 7);
  ask(revision(1, "head", 0));
  expect_clash("named shop");
}

Test(copy, a_folder_that_is_missing_or_in_use_is_refused) {
  cr_assert(!store_copy(settings.folder, sharing.url, &jobs, &plans, &refusal));
  cr_assert(strstr(refusal.detail, "no store to copy") && access(settings.folder, F_OK) != 0, "%s", refusal.detail);
  use_folder();
  cr_assert(!store_copy(settings.folder, url, &jobs, &plans, &refusal));
  cr_assert(strstr(refusal.detail, "in use"), "%s", refusal.detail);
}

static void run(const char *const *arguments) {
  pid_t child = 0;
  int status = -1;
  cr_assert_eq(posix_spawnp(&child, arguments[0], NULL, NULL, (char *const *)arguments, environ), 0);
  cr_assert(waitpid(child, &status, 0) == child && status == 0, "%s", arguments[0]);
}

Test(copy, a_backup_of_a_running_store_can_be_restored) {
  char file[100];
  snprintf(file, sizeof file, "%s/backup%d.dump", server_folder(), getpid());
  fill_jobs();
  run((const char *[]){"pg_dump", "--schema", "proviso", "--format", "custom", "--file", file, sharing.url, NULL});
  shut();
  sql("DROP SCHEMA proviso CASCADE");
  run((const char *[]){"pg_restore", "--no-owner", "--dbname", sharing.url, file, NULL});
  reopen();
  create(4);
  cr_assert(kept->ended_jobs == 2 && ask(about(STORE_LIST, 0))->page.jobs[0].id.text[0] == '4');
  expect_bytes(ask(about(STORE_PROBLEM, 1))->bytes, filler(600000, 1));
}
