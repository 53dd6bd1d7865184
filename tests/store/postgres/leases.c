#include "tests/store/postgres/nodes.h"
#include "tests/store/postgres/server.h"

#include <string.h>

SHARED_SUITE(leases);

static const lease first_job = {.kind = WORK_JOB, .id = {"1"}, .attempt = 1};

static store_request by_attempt(int64_t attempt, store_request request) {
  request.job.attempt = request.plan.record.solve.attempt = attempt;
  return request;
}

Test(leases, a_claim_fences_out_the_earlier_holder) {
  store *other = another_node("other", 1);
  cr_assert_eq(ask(creation(1, text("problem")))->job.attempt, 1);
  cr_assert_eq(claim_work(other, 9)->count, 0);
  run_out("jobs");
  cr_assert_eq(ask(addition(1, JOB_RUNNING, batch(1, 1, 1), 1))->status, STORE_OK, "nobody has taken it");
  cr_assert(!renew(kept, first_job).is_lost && claim_work(other, 9)->count == 0);
  run_out("jobs");
  const sharing_request *taken = claim_work(other, 9);
  const job_record *job = &taken->claims[0].record.solve;
  cr_assert(taken->count == 1 && taken->claims[0].kind == WORK_JOB && !taken->claims[0].is_cancel_wanted);
  cr_assert(job->attempt == 2 && job->last_seq == 1 && job->state == JOB_RUNNING && job->created_at == 1700000000001);
  cr_assert_str_eq(job->owner.text, "ann");
  cr_assert(renew(kept, first_job).is_lost);
  cr_assert_eq(ask(addition(1, JOB_DONE, batch(2, 2, 5), 2))->status, STORE_STALE);
  cr_assert_eq(ask_on(other, by_attempt(2, addition(1, JOB_DONE, batch(2, 2, 1), 2)))->status, STORE_OK);
  expect_bytes(ask(about(STORE_EVENTS, 1))->bytes, batch(1, 2, 1));
  cr_assert_eq(ask(about(STORE_READ, 1))->job.attempt, 2);
  run_out("jobs");
  cr_assert_eq(claim_work(kept, 9)->count, 0);
}

Test(leases, a_resent_batch_adds_only_what_is_new) {
  create(1);
  const int lasts[] = {2, 2, 700, 1};
  for (int b = 0; b < 4; b++)
    cr_assert_eq(ask(addition(1, JOB_RUNNING, batch(1, lasts[b], 1000), lasts[b]))->status, STORE_OK);
  for (int round = 0; round < 2; round++)
    cr_assert_eq(ask(addition(1, JOB_DONE, batch(700, 701, 1000), 701))->status, STORE_OK);
  cr_assert_eq(ask(addition(1, JOB_CANCELLED, batch(701, 701, 1), 701))->status, STORE_STALE);
  cr_assert_eq(ask(addition(1, JOB_DONE, batch(701, 702, 1), 702))->status, STORE_STALE);
  blob *log = text("");
  store_request reading = about(STORE_EVENTS, 1);
  for (const store_request *found = ask(reading); found->bytes; found = ask(reading)) {
    pv_text_add(&log->text, found->bytes->text.at);
    reading.after = found->after;
  }
  expect_bytes(log, batch(1, 701, 1000));
  blob_drop(log);
  cr_assert_eq(sql("SELECT sum(jobs) FROM tallies"), 1);
  reading.after = INT64_MAX;
  cr_assert_eq(ask(reading)->job.state, JOB_DONE);
}

Test(leases, renewing_writes_only_what_is_due_and_waits_for_no_lock) {
  create(1);
  int64_t commits = kept->commits;
  cr_assert(!renew(kept, first_job).is_lost && kept->commits == commits);
  run_out("jobs");
  sql("BEGIN; SELECT 1 FROM jobs FOR UPDATE");
  cr_assert(!renew(kept, first_job).is_lost && claim_work(kept, 1)->count == 0 && kept->commits == commits);
  sql("ROLLBACK");
  cr_assert(!renew(kept, first_job).is_lost);
  cr_assert_eq(rows_in("jobs WHERE lease_until > now() + interval '45 seconds'"), 1);
}

Test(leases, claims_come_oldest_first_and_closing_frees_them) {
  store *other = another_node("other", 1);
  store_request plan = revision(1, "head", 0);
  plan.plan.record.solve.created_at = 1700000000002;
  ask_on(other, creation(1, text("problem")));
  ask_on(other, creation(3, text("problem")));
  ask_on(other, plan);
  nodes_close();
  cr_assert(!await_notice(NOTICE_WORK).is_own && rows_in("nodes") == 1);
  const sharing_request *taken = claim_work(kept, 2);
  cr_assert(taken->count == 2 && taken->claims[0].record.solve.id.text[0] == '1');
  const revision_record *record = &taken->claims[1].record;
  cr_assert(taken->claims[1].kind == WORK_PLAN && record->number == 1 && record->version == 1);
  cr_assert(record->solve.attempt == 2 && strcmp(record->name.text, "shop") == 0);
  cr_assert_str_eq(claim_work(kept, 2)->claims[0].record.solve.id.text, "3");
}

static int64_t attempt_of_new(int job) {
  store_request request = creation(job, text("problem"));
  request.may_hand_on = true;
  const store_request *answer = ask(request);
  cr_assert_eq(answer->status, STORE_OK);
  return answer->job.attempt;
}

Test(leases, a_new_job_goes_to_the_node_with_least_load_for_each_worker) {
  store *large = another_node("large", 3), *dead = another_node("dead", 9);
  sql("UPDATE nodes SET alive_until = now() WHERE id = 'dead'");
  const int64_t attempts[] = {1, 0, 0, 0, 1, 0};
  for (int job = 0; job < 6; job++)
    cr_assert_eq(attempt_of_new(job), attempts[job], "%d", job);
  cr_assert(await_notice(NOTICE_WORK).is_own);
  cr_assert_eq(rows_in("jobs WHERE attempt = 0 AND lease_until <= now() + interval '1 second'"), 4);
  sql("UPDATE jobs SET lease_until = 'infinity'");
  cr_assert_eq(claim_work(dead, 9)->count, 0);
  const sharing_request *taken = claim_work(large, 3);
  cr_assert(taken->count == 3 && taken->claims[0].record.solve.attempt == 1);
  sql("UPDATE jobs SET lease_until = now() WHERE attempt = 0");
  cr_assert_eq(claim_work(dead, 9)->count, 1);
  ask(addition(0, JOB_WAITING, NULL, 0));
  end(4);
  cr_assert_eq(attempt_of_new(6), 1, "waiting and ended jobs are no load");
}

Test(leases, an_append_keeps_the_crashes_that_another_node_has_counted) {
  create(1);
  ask(revision(1, "head", 0));
  sharing_request strike = concerning(SHARE_STRIKE, 1);
  strike.job.owner = (owner_name){""};
  strike.job.strikes = (job_strikes){1, 2};
  cr_assert(share(kept, strike)->status == STORE_OK && share(kept, strike)->status == STORE_OK);
  cr_assert_eq(ask(about(STORE_READ, 1))->job.strikes.suspicions, 4);
  end(1);
  cr_assert_eq(share(kept, strike)->status, STORE_NOT_FOUND);
  job_strikes strikes = ask(about(STORE_READ, 1))->job.strikes;
  cr_assert(strikes.crashes == 2 && strikes.suspicions == 0);
  strike.job.id = (job_id){"p"};
  cr_assert(share(kept, strike)->status == STORE_OK && ask(ending(1, 1, 1))->status == STORE_OK);
  cr_assert_eq(ask(about_plan(STORE_PLAN_READ, 0))->plan.found->record.solve.strikes.crashes, 1);
  ask(revision(2, "head", 2));
  cr_assert_eq(ask(about_plan(STORE_PLAN_READ, 0))->plan.found->record.solve.strikes.crashes, 0);
}

Test(leases, a_plan_is_fenced_by_its_version_and_its_solve_by_the_attempt) {
  store *other = another_node("other", 1);
  const lease solve = {.kind = WORK_PLAN, .id = {"p"}, .attempt = 1};
  cr_assert_eq(share(other, concerning(SHARE_SEIZE, 0))->status, STORE_NOT_FOUND);
  const revision_record *made = &ask(revision(1, "head", 0))->plan.record;
  cr_assert(made->version == 1 && made->solve.attempt == 1 && await_notice(NOTICE_PLAN).is_own);
  run_out("plans");
  cr_assert(!renew(kept, solve).is_lost && claim_work(other, 1)->count == 0);
  const revision_record *seized = &share(other, concerning(SHARE_SEIZE, 0))->plan;
  cr_assert(seized->version == 1 && seized->number == 1 && seized->solve.attempt == 2);
  cr_assert(!await_notice(NOTICE_PLAN).is_own && renew(kept, solve).is_lost);
  cr_assert_eq(ask(ending(1, 1, 1))->status, STORE_STALE);
  cr_assert_eq(ask_on(other, by_attempt(2, ending(1, 1, 0)))->status, STORE_STALE);
  cr_assert_eq(ask_on(other, by_attempt(2, ending(1, 1, 1)))->plan.record.version, 2);
  cr_assert_eq(share(kept, concerning(SHARE_SEIZE, 0))->plan.solve.attempt, 0);
  cr_assert_eq(ask(revision(2, "head", 1))->status, STORE_STALE);
  made = &ask(revision(2, "head", 2))->plan.record;
  cr_assert(made->version == 3 && made->solve.attempt == 3);
  const revision_record *seen = &share(other, concerning(SHARE_PEEK, 0))->plan;
  cr_assert(seen->version == 3 && seen->number == 2 && seen->solve.attempt == 3);
  seen = &ask(about_plan(STORE_PLAN_READ, 0))->plan.found->record;
  cr_assert(seen->version == 3 && seen->solve.attempt == 3);
  cr_assert_eq(ask_on(other, about_plan(STORE_PLAN_REMOVE, 2))->status, STORE_OK);
  EVENTUALLY(rows_in("revisions") + rows_in("plan_events") + rows_in("discarded_revisions") == 0);
}

Test(leases, notices_name_any_plan_and_any_job) {
  sql("NOTIFY proviso, '10,x,y,6,'; NOTIFY proviso, '99,,,,'; NOTIFY proviso, '10'");
  store_request odd = revision(1, "head", 0);
  memset(odd.plan.record.name.text, 0xff, sizeof odd.plan.record.name.text - 1);
  odd.plan.record.solve.owner = (owner_name){"a,'\xc3"};
  ask(odd);
  notice heard = await_notice(NOTICE_PLAN);
  cr_assert(strcmp(heard.name.text, odd.plan.record.name.text) == 0 && strcmp(heard.owner.text, "a,'\xc3") == 0);
  create(1);
  ask(addition(1, JOB_RUNNING, NULL, 0));
  cr_assert_str_eq(await_notice(NOTICE_JOB).id.text, "1");
  end(1);
  cr_assert_str_eq(await_notice(NOTICE_JOB_ENDED).id.text, "1");
}

static sharing_request order_of(sharing_operation operation, int64_t number, const char *bytes) {
  sharing_request request = concerning(operation, 1);
  request.order.number = number;
  request.order.kind = 7;
  request.bytes = bytes ? text(bytes) : NULL;
  return request;
}

Test(leases, an_order_is_taken_once_and_its_answer_collected_once) {
  store *other = another_node("other", 1);
  cr_assert_eq(share(other, order_of(SHARE_GIVE, 0, "early"))->status, STORE_NOT_FOUND);
  create(1);
  int64_t first = share(other, order_of(SHARE_GIVE, 0, "first"))->order.number;
  int64_t second = share(other, order_of(SHARE_GIVE, 0, "second"))->order.number;
  sharing_request withdrawal = order_of(SHARE_COLLECT, share(other, order_of(SHARE_GIVE, 0, NULL))->order.number, NULL);
  withdrawal.order.withdraws = true;
  cr_assert(share(other, withdrawal)->status == STORE_OK && rows_in("orders") == 2);
  cr_assert(await_notice(NOTICE_ORDER).id.text[0] == '1' && renew(kept, first_job).has_orders);
  sharing_request late = concerning(SHARE_TAKE, 1);
  late.job.attempt = 2;
  cr_assert_eq(share(kept, late)->status, STORE_STALE);
  const sharing_request *taken = share(kept, concerning(SHARE_TAKE, 1));
  cr_assert(taken->order.number == first && taken->order.kind == 7);
  cr_assert_str_eq(string_of(taken->bytes), "first");
  cr_assert_eq(share(other, order_of(SHARE_COLLECT, second, NULL))->order.progress, ORDER_UNTAKEN);
  end(1);
  cr_assert_eq(share(kept, concerning(SHARE_TAKE, 1))->order.number, 0);
  const sharing_request *found = share(other, order_of(SHARE_COLLECT, first, NULL));
  cr_assert(found->order.progress == ORDER_TAKEN && found->job.state == JOB_DONE && !found->bytes);
  cr_assert_eq(share(kept, order_of(SHARE_ANSWER, first, "answer"))->status, STORE_OK);
  await_notice(NOTICE_ANSWER);
  cr_assert_str_eq(string_of(share(other, order_of(SHARE_COLLECT, first, NULL))->bytes), "answer");
  cr_assert_eq(share(other, order_of(SHARE_COLLECT, first, NULL))->status, STORE_NOT_FOUND);
  cr_assert_eq(share(other, order_of(SHARE_COLLECT, second, NULL))->status, STORE_OK);
  cr_assert_eq(rows_in("orders"), 0);
}

Test(leases, a_wish_to_cancel_reaches_this_holder_and_the_next) {
  create(1);
  cr_assert_eq(share(kept, concerning(SHARE_CANCEL, 2))->status, STORE_NOT_FOUND);
  cr_assert(!renew(kept, first_job).is_cancel_wanted && !renew(kept, first_job).has_orders);
  cr_assert_eq(share(kept, concerning(SHARE_CANCEL, 1))->status, STORE_OK);
  cr_assert(await_notice(NOTICE_CANCEL).id.text[0] == '1' && renew(kept, first_job).is_cancel_wanted);
  run_out("jobs");
  cr_assert(claim_work(kept, 1)->claims[0].is_cancel_wanted);
}

Test(leases, what_nobody_wants_is_swept) {
  create(1);
  create(2);
  share(kept, order_of(SHARE_GIVE, 0, "forgotten"));
  int64_t wanted = share(kept, order_of(SHARE_GIVE, 0, "wanted"))->order.number;
  sql("UPDATE orders SET wanted_at = now() - interval '9 minutes'");
  share(kept, order_of(SHARE_COLLECT, wanted, NULL));
  sql("UPDATE orders SET wanted_at = wanted_at - interval '2 minutes'");
  sql("INSERT INTO nodes VALUES ('gone', 1, now() - interval '1 hour')");
  ask(addition(2, JOB_DONE, batch(1, 100, 200000), 100));
  cr_assert_eq(status_of(STORE_REMOVE, 2), STORE_OK);
  EVENTUALLY(rows_in("discarded") == 0);
  cr_assert(rows_in("events") == 0 && rows_in("documents") == 1 && rows_in("nodes") == 1);
  cr_assert(rows_in("orders") == 1 && sql("SELECT number FROM orders") == wanted);
  cr_assert(sql("SELECT abs(sum(jobs)) + abs(sum(bytes)) FROM tallies") == 0 && kept->bytes > 0);
}
