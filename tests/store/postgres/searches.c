#include "tests/store/postgres/nodes.h"
#include "tests/store/postgres/server.h"

SHARED_SUITE(searches);

static sharing_request gathering(int64_t after) {
  sharing_request request = concerning(SHARE_GATHER, 1);
  request.search.nodes = request.search.threads = 2;
  request.search.after = after;
  return request;
}

static const sharing_request *claim_part(store *node, bool is_idle) {
  const sharing_request *answer =
      share(node, (sharing_request){.operation = SHARE_CLAIM_PART, .search.is_idle = is_idle});
  cr_assert_eq(answer->status, STORE_OK);
  return answer;
}

/* By the part's first attempt. */
static sharing_request report(int64_t part, int64_t serial, const char *findings) {
  sharing_request request = concerning(SHARE_REPORT, 1);
  request.part = (part_record){.number = part, .attempt = 1};
  request.search.serial = serial;
  request.bytes = findings ? text(findings) : NULL;
  return request;
}

static sharing_request split(sharing_request request, const char *kept_half, const char *given) {
  request.part.constraints = text(kept_half);
  request.search.given = text(given);
  return request;
}

static sharing_request closing(sharing_request request) {
  request.search.closes = true;
  return request;
}

/* This node holds the one part of job 1. */
static void begin(void) {
  create(1);
  const sharing_request *found = share(kept, gathering(0));
  cr_assert(found->status == STORE_OK && found->search.is_current && found->count == 1 && !found->bytes);
  await_notice(NOTICE_PART);
  found = claim_part(kept, false);
  cr_assert(found->part.number == 1 && found->part.attempt == 1 && !found->part.constraints);
  cr_assert(found->job.id.text[0] == '1' && found->job.owner.text[0] == 'a');
}

Test(searches, a_repeated_report_changes_nothing) {
  begin();
  for (int round = 0; round < 2; round++) {
    sharing_request first = split(report(1, 1, "a"), "left", "right");
    first.part.bound = text("7");
    cr_assert_eq(share(kept, first)->status, STORE_OK);
  }
  await_notice(NOTICE_FINDINGS);
  const sharing_request *found = share(kept, gathering(0));
  cr_assert(found->search.is_current && found->search.after == 1 && found->count == 2);
  expect_bytes(found->bytes, text("a"));
  expect_bytes(found->parts[0].constraints, text("left"));
  expect_bytes(found->parts[1].constraints, text("right"));
  expect_bytes(found->parts[1].bound, text("7"));
  cr_assert_eq(share(kept, closing(report(1, 2, "b")))->status, STORE_OK);
  cr_assert_eq(share(kept, closing(report(1, 2, "b")))->status, STORE_STALE);
  expect_bytes(claim_part(kept, false)->part.constraints, text("right"));
  cr_assert_eq(share(kept, closing(report(2, 1, "c")))->status, STORE_OK);
  found = share(kept, gathering(1));
  cr_assert(found->search.is_current && found->search.after == 3 && found->count == 0);
  expect_bytes(found->bytes, text("bc"));
  cr_assert_eq(share(kept, gathering(3))->count, 0, "a search that is over does not begin again");
}

Test(searches, late_holders_of_a_part_or_of_the_job_are_fenced_out) {
  store *other = another_node("other", 1);
  const lease part = {.kind = WORK_PART, .id = {"1"}, .part = 1, .attempt = 1};
  begin();
  share(kept, report(1, 5, "a"));
  run_out("parts");
  cr_assert(!renew(kept, part).is_lost && claim_part(other, true)->part.number == 0);
  run_out("parts");
  cr_assert(claim_part(other, false)->part.attempt == 2 && renew(kept, part).is_lost);
  cr_assert_eq(share(kept, closing(report(1, 6, "late")))->status, STORE_STALE);
  sharing_request next = report(1, 1, "b");
  next.part.attempt = 2;
  cr_assert_eq(share(other, next)->status, STORE_OK);
  run_out("jobs");
  claim_work(other, 1);
  cr_assert_eq(share(kept, gathering(0))->status, STORE_STALE);
  next = gathering(0);
  next.job.attempt = 2;
  expect_bytes(share(other, next)->bytes, text("ab"));
}

Test(searches, claims_keep_to_the_limits_and_idle_nodes_ask_for_splits) {
  store *second = another_node("second", 1), *third = another_node("third", 1);
  begin();
  cr_assert(claim_part(second, false)->part.number == 0 && !share(kept, report(1, 1, NULL))->search.is_split_wanted);
  cr_assert(claim_part(second, true)->part.number == 0 && await_notice(NOTICE_SEARCH).id.text[0] == '1');
  int64_t commits = second->commits + kept->commits;
  cr_assert(claim_part(second, true)->part.number == 0 && share(kept, report(1, 1, NULL))->search.is_split_wanted);
  cr_assert(share(kept, gathering(0))->count == 1 && second->commits + kept->commits == commits, "none of it writes");
  for (int serial = 1; serial <= 4; serial++)
    cr_assert(!share(kept, split(report(1, serial, NULL), "left", "right"))->search.is_split_wanted);
  cr_assert_eq(claim_part(second, false)->part.number, 0, "a busy node leaves a search that goes on");
  cr_assert_eq(claim_part(second, true)->part.number, 2);
  cr_assert_eq(claim_part(third, true)->part.number, 0, "two nodes");
  cr_assert_eq(claim_part(second, true)->part.number, 3);
  cr_assert_eq(claim_part(second, true)->part.number, 0, "two threads");
  cr_assert_eq(rows_in("parts WHERE is_split_wanted"), 0);
  for (int part = 4; part <= 5; part++)
    cr_assert(claim_part(kept, true)->part.number == part && !share(kept, closing(report(part, 1, NULL)))->status);
  share(kept, split(report(1, 5, NULL), "left", "right"));
  cr_assert(claim_part(kept, true)->part.number == 6 && !share(kept, closing(report(6, 1, NULL)))->status);
  claim_part(kept, true);
  cr_assert_eq(sql("SELECT sum(number) FROM parts WHERE is_split_wanted"), 2, "it has been whole for longest");
}

Test(searches, the_best_solution_reaches_each_part_once) {
  begin();
  sharing_request better = gathering(0), asking = report(1, 1, NULL);
  better.search.best = text("best");
  expect_bytes(share(kept, better)->search.best, text("best"));
  await_notice(NOTICE_SEARCH);
  const sharing_request *found = share(kept, asking);
  expect_bytes(found->search.best, text("best"));
  asking.search.best_number = found->search.best_number;
  cr_assert(!share(kept, asking)->search.best);
}

Test(searches, reports_wait_for_a_holder_that_is_far_behind) {
  begin();
  int64_t serial = 0;
  for (store_status status = STORE_OK; status == STORE_OK;) {
    sharing_request large = report(1, ++serial, NULL);
    large.bytes = filler(600000, (int)serial);
    status = share(kept, large)->status;
    cr_assert(serial < 50 && (status == STORE_OK || (status == STORE_FULL && serial > 10)));
  }
  for (int64_t after = 0; after < serial - 1;) {
    const sharing_request *found = share(kept, gathering(after));
    cr_assert(found->search.after > after && found->search.after <= after + 2);
    cr_assert_eq(found->bytes->text.length / 600000, (size_t)(found->search.after - after));
    after = found->search.after;
    cr_assert(found->search.is_current == (after == serial - 1) && found->count == found->search.is_current);
  }
  await_notice(NOTICE_SEARCH);
  cr_assert_eq(share(kept, report(1, serial, "more"))->status, STORE_OK);
}

Test(searches, end_with_their_job) {
  for (int removes = 0; removes < 2; removes++) {
    begin();
    share(kept, report(1, 1, "a"));
    cr_assert_eq(ask(removes ? about(STORE_REMOVE, 1) : addition(1, JOB_DONE, NULL, 0))->status, STORE_OK);
    cr_assert_eq(rows_in("searches") + rows_in("parts"), 0);
    cr_assert_eq(share(kept, report(1, 2, "b"))->status, STORE_NOT_FOUND);
    cr_assert_eq(share(kept, gathering(0))->status, STORE_NOT_FOUND);
    EVENTUALLY(rows_in("findings") + rows_in("discarded_searches") == 0);
    cr_assert_eq(status_of(STORE_REMOVE, 1), removes ? STORE_NOT_FOUND : STORE_OK);
  }
}

/* Each racer claims a part, whose constraints are a run of x. It halves a run until one is left, which it finds. */
typedef struct racer {
  store *node;
  sharing_request request;
  int64_t serial;
  size_t width;
  bool is_resting;
} racer;

static bool is_race_over;

static blob *run_of(size_t width) {
  blob *run = text("");
  while (run->text.length < width)
    pv_text_add(&run->text, "x");
  return run;
}

static void race_on(void *context) {
  racer *self = context;
  const sharing_request *last = &self->request;
  cr_assert_eq(last->status, STORE_OK);
  if (last->operation == SHARE_CLAIM_PART && last->part.number)
    self->width = last->part.constraints->text.length;
  sharing_request next = {.operation = SHARE_CLAIM_PART, .search.is_idle = true};
  if (self->width == 1) {
    next = closing(report(last->part.number, ++self->serial, "x"));
  } else if (self->width > 1) {
    next = report(last->part.number, ++self->serial, NULL);
    next.part.constraints = run_of(self->width / 2);
    next.search.given = run_of(self->width - self->width / 2);
  }
  self->width /= 2;
  sharing_request_clear(&self->request);
  self->is_resting = is_race_over;
  self->request = next;
  self->request.done = race_on;
  self->request.context = self;
  if (!self->is_resting)
    self->node->share(self->node, &self->request);
}

Test(searches, nodes_that_race_lose_no_part_and_no_finding) {
  enum { WIDTH = 150 };
  racer racers[] = {{.node = another_node("a", 1)}, {.node = another_node("b", 1)}, {.node = another_node("c", 1)}};
  begin();
  sharing_request whole = closing(report(1, 1, NULL));
  whole.search.given = run_of(WIDTH);
  share(kept, whole);
  for (int r = 0; r < 3; r++)
    race_on(&racers[r]);
  size_t found = 0, open = WIDTH;
  for (int64_t after = 0; open > 0;) {
    const sharing_request *seen = share(kept, gathering(after));
    cr_assert(seen->status == STORE_OK && seen->search.is_current);
    after = seen->search.after;
    found += blob_slice(seen->bytes).length;
    open = 0;
    for (int32_t p = 0; p < seen->count; p++)
      open += seen->parts[p].constraints->text.length;
    cr_assert_eq(found + open, WIDTH);
    cr_assert_leq(sql("SELECT count(DISTINCT node) FROM parts"), 2);
  }
  is_race_over = true;
  for (int r = 0; r < 3; r++)
    while (!racers[r].is_resting)
      uv_run(&loop, UV_RUN_ONCE);
}
