#include "tests/store/harness.h"
#include "tests/store/postgres/server.h"

#include <string.h>

SUITE_FOR_BOTH(plans);

static const pv_chapter chapters[] = {{1, {"one", 3}}, {2, {"two", 3}}, {3, {"three", 5}}};

TEST_BOTH(plans, take_only_writes_that_follow_the_newest_revision) {
  store_request writes[] = {revision(2, "early", 1),  revision(1, "first", 0),          revision(1, "rival", 0),
                            revision(2, "second", 1), revision(2, "rival", 1),          revision(4, "early", 2),
                            ending(1, 1, 2),          about_plan(STORE_PLAN_REMOVE, 1), revision(3, "stranger", 2)};
  const store_status wanted[] = {STORE_NOT_FOUND, STORE_OK,    STORE_STALE, STORE_OK,       STORE_STALE,
                                 STORE_STALE,     STORE_STALE, STORE_STALE, STORE_NOT_FOUND};
  writes[8].plan.record.solve.id = job_id_from("another");
  ask_all(writes, 9);
  for (int w = 0; w < 9; w++) {
    cr_assert_eq(writes[w].status, wanted[w], "%d", w);
    store_request_clear(&writes[w]);
  }
  reopen();
  expect_bytes(ask(about_plan(STORE_PLAN_READ, 0))->plan.found->head, text("second"));
  cr_assert_eq(ask(about_plan(STORE_PLAN_UNFINISHED, 0))->plan.count, 1);
  cr_assert_eq(ask(ending(2, 1, 2))->status, STORE_OK);
  cr_assert_eq(ask(about_plan(STORE_PLAN_UNFINISHED, 0))->plan.count, 0);
  cr_assert_eq(ask(about_plan(STORE_PLAN_REMOVE, 2))->status, STORE_OK);
  cr_assert_eq(ask(about_plan(STORE_PLAN_READ, 0))->status, STORE_NOT_FOUND);
}

TEST_BOTH(plans, give_each_revision_its_chapters_and_the_result_that_it_shows) {
  store_request first = revision(1, "first", 0), second = revision(2, "second", 2);
  first.plan.content.born = second.plan.content.dropped = chapters;
  first.plan.content.born_count = 2;
  second.plan.content.born = &chapters[2];
  second.plan.content.born_count = second.plan.content.dropped_count = 1;
  second.plan.record.result_revision = 1;
  ask(first);
  ask(ending(1, 1, 1));
  ask(second);
  const store_request *answer = ask(about_plan(STORE_PLAN_READ, 0));
  cr_assert_eq(answer->plan.count, 2);
  const stored_revision *found = answer->plan.found;
  expect_bytes(found[0].past, text("twothree"));
  cr_assert(found[0].chapter_count == 2 && found[0].chapters[1].number == 3 && !found[0].record.solve.solution);
  cr_assert(found[0].chapters[1].bytes.length == 5 && strncmp(found[0].chapters[1].bytes.at, "three", 5) == 0);
  expect_bytes(found[1].past, text("onetwo"));
  expect_bytes(found[1].record.solve.solution, filler(10, 1));
  store_request listing = about_plan(STORE_PLAN_LIST, 0);
  listing.plan.record.name = (plan_name){""};
  expect_bytes(ask(listing)->plan.found->record.solve.summary, text("{\"status\":\"optimal\""));
}

TEST_BOTH(plans, free_what_only_expired_revisions_used) {
  enum { REVISIONS = 100, CHAPTER_BYTES = 200000 };
  blob *bytes = filler(CHAPTER_BYTES, 1);
  for (int64_t r = 1; r <= REVISIONS; r++) {
    const pv_chapter born[] = {{r, blob_slice(bytes)}, {1000, {"lasting", 7}}}, dropped = {.number = r - 1};
    store_request next = revision(r, bytes->text.at, 2 * r - 2);
    next.plan.content.born = born;
    next.plan.content.born_count = 1 + (r == 1);
    next.plan.content.dropped = &dropped;
    next.plan.content.dropped_count = r > 1;
    cr_assert_eq(ask(next)->status, STORE_OK);
    store_request end = ending(r, r, 2 * r - 1);
    blob_drop(end.bytes);
    end.bytes = batch(r, r, CHAPTER_BYTES);
    cr_assert_eq(ask(end)->status, STORE_OK);
  }
  blob_drop(bytes);
  if (kept->share) {
    EVENTUALLY(rows_in("discarded_revisions") == 0);
    cr_assert(rows_in("revisions") == 3 && rows_in("chapters") == 4 && rows_in("plan_events") == 3);
  } else {
    cr_assert_lt(kept->bytes, REVISIONS * CHAPTER_BYTES * 3 / 4);
  }
  const store_request *answer = ask(about_plan(STORE_PLAN_READ, REVISIONS - 3));
  cr_assert(answer->status == STORE_EXPIRED && answer->after == REVISIONS - 2);
  const stored_revision *oldest = ask(about_plan(STORE_PLAN_READ, REVISIONS - 2))->plan.found;
  cr_assert(oldest->chapter_count == 2 && oldest->chapters[0].number == REVISIONS - 2);
  expect_bytes(ask(about_plan(STORE_PLAN_EVENTS, 0))->bytes, batch(REVISIONS - 2, REVISIONS - 2, CHAPTER_BYTES));
}
