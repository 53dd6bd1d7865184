#include "daemon/store/events.h"
#include "tests/store/harness.h"

#include <stdio.h>
#include <string.h>

SUITE_FOR_BOTH(requests);

static store_request as_bob(store_request request) {
  request.job.owner = (owner_name){"bob"};
  return request;
}

TEST_BOTH(requests, a_job_keeps_what_an_append_leaves_out) {
  cr_assert_eq(ask(creation(1, filler(700000, 1)))->status, STORE_OK);
  for (int seq = 1; seq <= 2; seq++) {
    store_request request = addition(1, JOB_RUNNING, batch(seq, seq, 1), seq);
    request.job.summary = filler(1, seq);
    request.job.solution = filler(900000 / seq, seq);
    request.job.checkpoint = filler(2, seq);
    cr_assert_eq(ask(request)->status, STORE_OK);
  }
  store_request bare = addition(1, JOB_WAITING, NULL, 99);
  bare.job.strikes = (job_strikes){3, 4};
  cr_assert_eq(ask(bare)->status, STORE_OK);
  reopen();
  const store_request *found = ask(about(STORE_RECALL, 1));
  cr_assert(found->job.state == JOB_WAITING && found->job.last_seq == 2 && found->job.created_at == 1700000000001);
  cr_assert(found->job.strikes.crashes == 3 && found->job.strikes.suspicions == 4);
  cr_assert_str_eq(found->job.owner.text, "ann");
  cr_assert_str_eq(string_of(found->job.name), "\"it's\"");
  expect_bytes(found->job.summary, filler(1, 2));
  expect_bytes(found->job.solution, filler(450000, 2));
  expect_bytes(found->job.checkpoint, filler(2, 2));
  expect_bytes(found->bytes, filler(700000, 1));
  expect_bytes(ask(about(STORE_PROBLEM, 1))->bytes, filler(700000, 1));
  found = ask(about(STORE_READ, 1));
  cr_assert(found->job.solution && !found->job.checkpoint && !found->bytes);
  end(1);
  found = ask(about(STORE_RECALL, 1));
  cr_assert(found->job.solution && !found->job.checkpoint);
}

TEST_BOTH(requests, a_job_is_found_by_its_owner_until_it_is_removed) {
  const store_operation operations[] = {STORE_APPEND, STORE_READ,   STORE_PROBLEM,
                                        STORE_RECALL, STORE_EVENTS, STORE_REMOVE};
  create(1);
  for (int o = 0; o < 6; o++) {
    cr_assert_eq(ask(as_bob(about(operations[o], 1)))->status, STORE_NOT_FOUND);
    cr_assert_eq(status_of(operations[o], 1), STORE_OK);
  }
  for (int o = 0; o < 6; o++)
    cr_assert_eq(status_of(operations[o], 1), STORE_NOT_FOUND);
}

static store_request keyed(int job, uint64_t fingerprint, bool must_be_known) {
  store_request request = creation(job, text("problem"));
  request.key.text = "'; --";
  request.key.fingerprint = fingerprint;
  request.key.must_be_known = must_be_known;
  return request;
}

TEST_BOTH(requests, a_key_is_its_owners_and_lasts_as_long_as_its_job) {
  cr_assert_eq(ask(keyed(1, UINT64_MAX, true))->status, STORE_NOT_FOUND);
  cr_assert_eq(ask(keyed(1, UINT64_MAX, false))->status, STORE_OK);
  store_request last = addition(1, JOB_DONE, NULL, 0);
  last.job.solution = text("[7]");
  ask(last);
  reopen();
  store_request again = keyed(2, UINT64_MAX, false);
  blob *name = blob_hold(again.job.name);
  const store_request *found = ask(again);
  cr_assert(found->status == STORE_REPEATED && found->job.state == JOB_DONE && name->holders == 1);
  blob_drop(name);
  cr_assert_str_eq(found->job.id.text, "1");
  cr_assert_str_eq(string_of(found->job.solution), "[7]");
  cr_assert_eq(ask(keyed(2, 5, false))->status, STORE_KEY_TAKEN);
  cr_assert_eq(status_of(STORE_READ, 2), STORE_NOT_FOUND);
  cr_assert_eq(ask(as_bob(keyed(3, 5, false)))->status, STORE_OK);
  cr_assert_eq(status_of(STORE_REMOVE, 1), STORE_OK);
  cr_assert_eq(ask(keyed(2, 5, false))->status, STORE_OK);
}

TEST_BOTH(requests, a_log_reads_the_same_from_any_place) {
  const struct { int last, length; } batches[] = {{1, 5}, {4, 5}, {900, 1000}, {902, 400000}, {903, 5}, {1200, 2000}};
  create(1);
  blob *whole = text("");
  for (int b = 0; b < 6; b++) {
    blob *events = batch(b ? batches[b - 1].last + 1 : 1, batches[b].last, batches[b].length);
    pv_text_add(&whole->text, events->text.at);
    cr_assert_eq(ask(addition(1, JOB_RUNNING, events, batches[b].last))->status, STORE_OK);
  }
  blob *joined = text("");
  for (int64_t after = 0, reached = 0; after < 1200; after = after + 37 < reached ? after + 37 : reached) {
    store_request request = about(STORE_EVENTS, 1);
    request.after = after;
    const store_request *found = ask(request);
    cr_assert(found->bytes && found->job.last_seq == 1200 && found->job.state == JOB_RUNNING);
    logged_event event = {0};
    size_t offset = 0;
    cr_assert(events_read(found->bytes, &offset, &event) && event.seq <= after + 1);
    while (events_read(found->bytes, &offset, &event))
      continue;
    cr_assert(event.seq == found->after && found->after > after);
    if (after == reached) {
      pv_text_add(&joined->text, found->bytes->text.at);
      reached = found->after;
    }
  }
  expect_bytes(joined, whole);
  blob_drop(joined);
  store_request past = about(STORE_EVENTS, 1);
  past.after = 1200;
  const store_request *found = ask(past);
  cr_assert(found->status == STORE_OK && !found->bytes && found->after == 1200);
}

/* Every page's ids, with a bar between pages. */
static const char *pages(store_operation operation, job_state state, int64_t cursor) {
  static char ids[100];
  int length = 0;
  do {
    store_request request = about(operation, 0);
    request.page.state = state;
    request.page.limit = 2;
    request.page.cursor = cursor;
    const store_request *found = ask(request);
    cr_assert_eq(found->status, STORE_OK);
    for (const job_record *job = found->page.jobs; job && job < found->page.jobs + found->page.count; job++) {
      cr_assert(!job->solution && !job->summary == (operation == STORE_UNFINISHED));
      length += snprintf(ids + length, sizeof ids - (size_t)length, "%s", job->id.text);
    }
    cursor = found->page.cursor;
    length += snprintf(ids + length, sizeof ids - (size_t)length, "%s", cursor ? "|" : "");
  } while (cursor);
  return ids;
}

TEST_BOTH(requests, lists_come_in_pages) {
  cr_assert_str_eq(pages(STORE_LIST, JOB_STATES, 0), "");
  cr_assert_eq(ask(as_bob(creation(9, text("problem"))))->status, STORE_OK);
  for (int job = 1; job <= 6; job++)
    create(job);
  end(5);
  end(1);
  end(2);
  cr_assert_str_eq(pages(STORE_LIST, JOB_STATES, 0), "65|43|21");
  cr_assert_str_eq(pages(STORE_LIST, JOB_DONE, 0), "52|1");
  cr_assert_str_eq(pages(STORE_UNFINISHED, JOB_STATES, 0), "93|46");
  store_request first = about(STORE_LIST, 0);
  first.page.limit = 1;
  int64_t cursor = ask(first)->page.cursor;
  cr_assert(status_of(STORE_REMOVE, 6) == STORE_OK && status_of(STORE_REMOVE, 5) == STORE_OK);
  reopen();
  create(7);
  cr_assert_str_eq(pages(STORE_LIST, JOB_STATES, cursor), "43|21", "a later job never lies behind a cursor");
}

enum { JOBS = 100, STEPS = 5 };

/* With `is_spoilt`, some jobs are created twice, which is an error. */
static void ask_many_at_once(bool is_spoilt) {
  static store_request requests[JOBS * STEPS];
  for (int job = 0; job < JOBS; job++) {
    store_request *next = &requests[job * STEPS];
    next[0] = creation(job, filler(job ? 1 : 4000000, job));
    next[1] = addition(job, JOB_RUNNING, batch(1, 2, job), 2);
    next[2] = is_spoilt && job % 10 == 5 ? creation(job, text("twin")) : about(STORE_READ, job);
    next[3] = next[4] = about(STORE_EVENTS, job);
  }
  ask_all(requests, JOBS * STEPS);
  for (int r = 0; r < JOBS * STEPS; r++) {
    bool is_wrong = r % STEPS == 2 && requests[r].operation == STORE_CREATE;
    cr_assert_eq(requests[r].status, is_wrong ? STORE_UNAVAILABLE : STORE_OK);
    if (requests[r].operation == STORE_EVENTS) {
      cr_assert(requests[r].job.state == JOB_RUNNING && requests[r].after == 2);
      expect_bytes(requests[r].bytes, batch(1, 2, r / STEPS));
    }
    store_request_clear(&requests[r]);
  }
}

TEST_BOTH(requests, reads_need_no_commit_and_writes_to_a_file_share_theirs) {
  ask_many_at_once(false);
  int64_t commits = kept->commits;
  cr_assert(kept->share ? commits == 2 * JOBS : commits > 0 && commits < JOBS);
  cr_assert_eq(status_of(STORE_READ, 1), STORE_OK);
  cr_assert_eq(kept->commits, commits);
}

TEST_BOTH(requests, a_failure_spoils_no_other_request) {
  ask_many_at_once(true);
  cr_assert_eq(kept->failures, JOBS / 10);
}

TEST_BOTH(requests, events_are_never_stored_twice) {
  create(1);
  for (int round = 0; round < 2; round++)
    cr_assert_eq(ask(addition(1, JOB_RUNNING, batch(1, 2, 1), 2))->status,
                 round == 0 || kept->share ? STORE_OK : STORE_UNAVAILABLE);
  expect_bytes(ask(about(STORE_EVENTS, 1))->bytes, batch(1, 2, 1));
}

TEST_BOTH(requests, text_need_not_be_utf8) {
  store_request odd = keyed(1, 1, false), reading = about(STORE_READ, 1);
  odd.job.owner = reading.job.owner = (owner_name){"\xff'\\"};
  odd.key.text = "\xc3";
  cr_assert_eq(ask(odd)->status, STORE_OK);
  cr_assert_str_eq(ask(reading)->job.owner.text, "\xff'\\");
  reading.job.id = (job_id){"\xff\""};
  cr_assert_eq(ask(reading)->status, STORE_NOT_FOUND);
}
