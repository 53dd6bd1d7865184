/* Finds the plans whose solves the last daemon left unfinished, and fails those that have crashed it too often. */
#include "daemon/jobs/revival.h"

#include "daemon/plans/journal.h"
#include "daemon/plans/live_state.h"

enum { PAGE = 1000 };

/* Whether or not the store takes the failure, this daemon does not start the solve by itself. */
static void fail(service *backend, const revision_record *listed, const char *cause) {
  store_request reading = {.operation = STORE_PLAN_READ, .plan.record = *listed};
  store_request writing = {.operation = STORE_PLAN_APPEND};
  log_event(LOG_ERROR, "plan_failed",
            LOG_FIELDS("plan", listed->name.text, "owner", listed->solve.owner.text, "revision",
                       numeral_of(listed->number).text),
            "the revision's solve failed: %s", cause);
  if (revival_ask(backend, &reading)) {
    writing.plan.record = revision_record_copy(&reading.plan.found->record);
    if ((writing.bytes = journal_end(&writing.plan.record, cause)))
      revival_ask(backend, &writing);
  }
  store_request_clear(&reading);
  store_request_clear(&writing);
}

static bool enlist(service *backend, revision_record listed) {
  if (blame_strike(&backend->blame, listed.solve.id, &listed.solve.strikes))
    revival_ask(backend, &(store_request){.operation = STORE_PLAN_APPEND, .plan.record = listed});
  pv_error cause;
  if (revival_is_barred(backend, listed.solve.strikes, "revision", &cause)) {
    fail(backend, &listed, cause.detail);
    return true;
  }
  account *owner = service_owner(backend, listed.solve.owner.text);
  live_plan *plan = owner ? live_find(backend, owner, &listed.name) : NULL;
  if (plan)
    plan->is_unfinished = true;
  return plan != NULL;
}

bool plans_revive(service *backend) {
  bool is_whole = true;
  int64_t cursor = 0;
  do {
    store_request listing = {.operation = STORE_PLAN_UNFINISHED, .page = {.cursor = cursor, .limit = PAGE}};
    is_whole = revival_ask(backend, &listing);
    for (int32_t p = 0; is_whole && p < listing.plan.count; p++)
      is_whole = enlist(backend, listing.plan.found[p].record);
    cursor = listing.page.cursor;
    store_request_clear(&listing);
  } while (is_whole && cursor);
  if (!is_whole)
    log_line("cannot list the unfinished plans in %s", backend->flags->data);
  return is_whole;
}
