#include "tests/store/harness.h"

SUITE_FOR_BOTH(expiry);

TEST_BOTH(expiry, the_first_to_end_go_first_and_unfinished_jobs_stay) {
  settings.most_ended = 2;
  reopen();
  for (int job = 1; job <= 4; job++)
    create(job);
  end(3);
  end(2);
  end(4);
  SOON(kept->expired == 1);
  for (int job = 1; job <= 4; job++)
    cr_assert_eq(status_of(STORE_READ, job), job == 3 ? STORE_NOT_FOUND : STORE_OK);
  cr_assert(kept->ended_jobs == 2 && kept->expired == 1);
  cr_assert_eq(status_of(STORE_REMOVE, 4), STORE_OK);
  end(1);
  cr_assert_eq(status_of(STORE_READ, 2), STORE_OK);
}

TEST_BOTH(expiry, bytes_count_but_the_last_to_end_stays) {
  settings.most_ended_bytes = 250000;
  reopen();
  for (int job = 1; job <= 3; job++) {
    create(job);
    for (int round = 0; round < 3; round++) {
      store_request request = addition(job, round < 2 ? JOB_RUNNING : JOB_DONE, NULL, 0);
      request.job.solution = filler(100000, round);
      cr_assert_eq(ask(request)->status, STORE_OK);
    }
    SOON(kept->ended_jobs + kept->expired == job);
    cr_assert_eq(kept->expired, job == 3, "a replaced solution does not count");
  }
  create(4);
  ask(addition(4, JOB_CANCELLED, batch(1, 300, 1000), 300));
  SOON(kept->expired == 3);
  for (int job = 1; job <= 4; job++)
    cr_assert_eq(status_of(STORE_READ, job), job == 4 ? STORE_OK : STORE_NOT_FOUND);
}

TEST_BOTH(expiry, age_counts_while_nothing_is_asked) {
  settings.most_seconds = 0.2;
  reopen();
  create(1);
  create(2);
  end(2);
  EVENTUALLY(kept->expired == 1);
  cr_assert(status_of(STORE_READ, 1) == STORE_OK && status_of(STORE_READ, 2) == STORE_NOT_FOUND);
}

TEST_BOTH(expiry, a_lower_limit_applies_after_a_restart) {
  enum { JOBS = 400 };
  static store_request requests[2 * JOBS];
  for (int job = 0; job < JOBS; job++) {
    requests[2 * job] = creation(job, text("problem"));
    requests[2 * job + 1] = addition(job, JOB_DONE, batch(1, 1, 1), 1);
  }
  ask_all(requests, 2 * JOBS);
  for (int r = 0; r < 2 * JOBS; r++)
    store_request_clear(&requests[r]);
  reopen();
  cr_assert_eq(kept->ended_jobs, JOBS);
  settings.most_ended = 3;
  reopen();
  EVENTUALLY(kept->ended_jobs == 3);
  cr_assert(status_of(STORE_READ, JOBS - 3) == STORE_OK && status_of(STORE_READ, JOBS - 4) == STORE_NOT_FOUND);
}
