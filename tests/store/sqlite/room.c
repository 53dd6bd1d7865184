/* A limit on the size of files stands in for a full disk. */
#include "daemon/store/sqlite/database.h"
#include "tests/store/harness.h"

#include <signal.h>
#include <sys/resource.h>

STORE_SUITE(room);

static void limit_files(rlim_t bytes) {
  struct rlimit limit;
  signal(SIGXFSZ, SIG_IGN);
  cr_assert_eq(getrlimit(RLIMIT_FSIZE, &limit), 0);
  limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
  cr_assert_eq(setrlimit(RLIMIT_FSIZE, &limit), 0);
}

Test(room, new_jobs_are_refused_first_and_a_removal_makes_room) {
  limit_files(3 * MIB);
  int jobs = 0, seq = 1;
  store_status status = STORE_OK;
  while ((status = ask(creation(jobs, filler(100000, jobs)))->status) == STORE_OK)
    cr_assert_lt(++jobs, 32);
  cr_assert(status == STORE_FULL && jobs > 5);
  cr_assert_eq(status_of(STORE_READ, jobs), STORE_NOT_FOUND);
  while ((status = ask(addition(0, JOB_RUNNING, batch(seq, seq, 100000), seq))->status) == STORE_OK)
    cr_assert_lt(++seq, 32);
  cr_assert(status == STORE_FULL && seq > 5);
  reopen();
  cr_assert_eq(ask(about(STORE_READ, 0))->job.last_seq, seq - 1);
  for (int job = 0; job < jobs; job++) {
    cr_assert_eq(ask(addition(job, JOB_DONE, batch(seq, seq, 20000), seq))->status, STORE_OK);
    expect_bytes(ask(about(STORE_PROBLEM, job))->bytes, filler(100000, job));
  }
  cr_assert_eq(ask(creation(jobs, text("problem")))->status, STORE_FULL);
  for (int job = 0; job < 4; job++)
    cr_assert_eq(status_of(STORE_REMOVE, job), STORE_OK);
  create(jobs);
}

Test(room, it_reads_and_starts_with_no_room_at_all_and_recovers) {
  create(1);
  limit_files(0);
  cr_assert_eq(ask(addition(1, JOB_DONE, batch(1, 1, 1), 1))->status, STORE_FULL);
  reopen();
  cr_assert_eq(ask(creation(2, text("problem")))->status, STORE_FULL);
  const store_request *found = ask(about(STORE_RECALL, 1));
  cr_assert(found->status == STORE_OK && found->job.state == JOB_QUEUED && found->job.last_seq == 0);
  limit_files(RLIM_INFINITY);
  create(2);
  reopen();
  cr_assert_eq(status_of(STORE_READ, 2), STORE_OK);
}

Test(room, a_large_job_goes_in_steps_and_its_space_returns) {
  create(1);
  for (int seq = 1; seq <= 400; seq += 10)
    cr_assert_eq(ask(addition(1, JOB_RUNNING, batch(seq, seq + 9, 100000), seq + 9))->status, STORE_OK);
  cr_assert_eq(ask(creation(2, filler(500000, 2)))->status, STORE_OK);
  cr_assert(kept->bytes > 36 * MIB && kept->bytes < 50 * MIB, "the log is emptied as it goes");
  int64_t commits = kept->commits;
  cr_assert_eq(status_of(STORE_REMOVE, 1), STORE_OK);
  EVENTUALLY(kept->bytes < 8 * MIB);
  cr_assert_gt(kept->commits, commits + 5);
  expect_bytes(ask(about(STORE_PROBLEM, 2))->bytes, filler(500000, 2));
}
