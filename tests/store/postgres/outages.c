#include "tests/store/postgres/nodes.h"
#include "tests/store/postgres/relay.h"
#include "tests/store/postgres/server.h"

static const char *direct_url;

static void set_up_relayed(void) {
  set_up_shared();
  direct_url = sharing.url;
  sharing.url = relay_start();
  reopen();
}

static void tear_down_relayed(void) {
  tear_down();
  relay_stop();
}

TestSuite(outages, .init = set_up_relayed, .fini = tear_down_relayed, .timeout = 120);

Test(outages, an_idle_connection_that_has_died_is_replaced_unnoticed) {
  create(1);
  run_out("jobs");
  sql("SELECT pg_terminate_backend(pid, 9000) FROM pg_stat_activity"
      " WHERE datname = current_database() AND application_name = 'provisod'");
  create(2);
  cr_assert_eq(kept->failures, 0);
  cr_assert_eq(claim_work(kept, 9)->count, 0, "others get the time to renew");
  sql("UPDATE jobs SET node = NULL");
  cr_assert_eq(claim_work(kept, 9)->count, 1, "but not for what they have given up");
  await_notice(NOTICE_ANYTHING);
  end(2);
  await_notice(NOTICE_JOB_ENDED);
}

Test(outages, requests_fail_while_it_is_away_and_keep_what_they_were_given) {
  create(1);
  relay = RELAY_CUT;
  EVENTUALLY(status_of(STORE_READ, 1) == STORE_UNAVAILABLE);
  const store_request *refused = ask(creation(2, text("problem")));
  cr_assert(refused->status == STORE_UNAVAILABLE && refused->bytes && refused->job.summary);
  sharing_request order = concerning(SHARE_GIVE, 1);
  order.bytes = text("body");
  const sharing_request *unsent = share(kept, order);
  cr_assert(unsent->status == STORE_UNAVAILABLE && unsent->bytes == order.bytes && kept->failures == 3);
  relay = RELAY_OPEN;
  await_notice(NOTICE_ANYTHING);
  EVENTUALLY(status_of(STORE_READ, 1) == STORE_OK);
  create(2);
}

Test(outages, the_outcome_of_a_lost_commit_is_found_out) {
  const relay_mode modes[] = {RELAY_LOSES_COMMIT, RELAY_LOSES_REPLY};
  create(1);
  for (int m = 0; m < 2; m++) {
    relay = modes[m];
    cr_assert_eq(share(kept, concerning(SHARE_GIVE, 1))->status, STORE_OK);
    cr_assert(relay == RELAY_OPEN && rows_in("orders") == m + 1);
  }
}

static void ignore(void *context) {
  (void)context;
}

Test(outages, a_silent_server_is_given_up_and_holds_no_lock_for_it) {
  sharing.lease_seconds = 1;
  reopen();
  create(1);
  sharing.url = direct_url;
  store *other = another_node("other", 1);
  /* The append locks its job, and then hears nothing more. */
  sql("BEGIN; SELECT 1 FROM jobs FOR UPDATE");
  static store_request stalled;
  stalled = addition(1, JOB_DONE, NULL, 0);
  stalled.done = ignore;
  kept->submit(kept, &stalled);
  EVENTUALLY(rows_in("pg_locks WHERE NOT granted AND transactionid = pg_current_xact_id()::xid") == 1);
  relay = RELAY_FROZEN;
  sql("ROLLBACK");
  cr_assert_eq(ask_on(other, addition(1, JOB_RUNNING, NULL, 0))->status, STORE_OK);
  cr_assert(status_of(STORE_READ, 1) == STORE_UNAVAILABLE && stalled.status == STORE_UNAVAILABLE);
  relay = RELAY_OPEN;
  EVENTUALLY(status_of(STORE_READ, 1) == STORE_OK);
  cr_assert_eq(ask(about(STORE_READ, 1))->job.state, JOB_RUNNING);
}

/* The server fails the first so many additions of events with that condition. */
static void fail_events(const char *condition, int times) {
  sql("CREATE SEQUENCE tries; CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS"
      " 'BEGIN IF nextval(''tries'') <= %d THEN RAISE %s; END IF; RETURN NEW; END';"
      " CREATE TRIGGER refusal BEFORE INSERT ON events FOR EACH ROW EXECUTE FUNCTION refuse()",
      times, condition);
}

Test(outages, a_full_disk_changes_nothing_and_its_end_is_announced) {
  create(1);
  fail_events("disk_full", 1);
  cr_assert_eq(ask(addition(1, JOB_DONE, batch(1, 1, 1), 1))->status, STORE_FULL);
  cr_assert_eq(ask(about(STORE_READ, 1))->job.state, JOB_QUEUED);
  await_notice(NOTICE_ANYTHING);
  cr_assert_eq(ask(addition(1, JOB_DONE, batch(1, 1, 1), 1))->status, STORE_OK);
}

Test(outages, a_deadlock_is_tried_again) {
  create(1);
  fail_events("deadlock_detected", 2);
  cr_assert_eq(ask(addition(1, JOB_DONE, batch(1, 1, 1), 1))->status, STORE_OK);
  cr_assert(sql("SELECT last_value FROM tries") == 3 && rows_in("events") == 1);
}
