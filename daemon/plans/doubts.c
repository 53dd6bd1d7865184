/* A plan in a shared store, which other nodes may have changed.
 *
 * Each request and each notice raises a doubt, and they are numbered. A request is answered only once the store has
 * been asked after its doubt was raised, so it sees every change that any node had acknowledged by then. */
#include "daemon/plans/live_state.h"
#include "engine/support/clock.h"

#include <string.h>

/* For which a node holds its own edits back when another has seized the plan, so that the other gets its turn. */
static const double YIELDING_SECONDS = 0.03;

int64_t doubts_raise(live_plan *self) {
  return self->service->node ? ++self->doubts.raised : 0;
}

bool doubts_are_open(const live_plan *self, int64_t doubt) {
  return doubt > self->doubts.settled && doubt > self->doubts.failed;
}

/* The record may have been read before this node got its lease. */
void doubts_note_holder(live_plan *self, const revision_record *stored) {
  if (!self->service->node || (self->attempt && stored->solve.attempt <= self->attempt &&
                               strcmp(stored->solve.id.text, self->leased.text) == 0))
    return;
  self->attempt = 0;
  self->is_unfinished = false;
  solving_drop(self);
}

static bool is_shown(const live_plan *self, const sharing_request *answer) {
  const revision_record *shown = &self->view.shown.record, *stored = &answer->plan;
  if (answer->status == STORE_NOT_FOUND)
    return !shown->number && self->fault.status == 404;
  return strcmp(stored->solve.id.text, shown->solve.id.text) == 0 && stored->version == shown->version;
}

static void on_peeked(void *context) {
  live_plan *self = context;
  const sharing_request *answer = &self->sharing;
  self->is_run_first = STAILQ_EMPTY(&self->edits);
  if (answer->status != STORE_OK && answer->status != STORE_NOT_FOUND) {
    self->doubts.failed = self->doubts.asked;
  } else if (is_shown(self, answer)) {
    if (self->is_unfinished && answer->plan.solve.attempt > self->attempt)
      self->yields_until = pv_now() + YIELDING_SECONDS;
    doubts_note_holder(self, &answer->plan);
    self->doubts.settled = self->doubts.asked;
  } else {
    live_unload(self);
  }
  self->is_wanted = false;
  live_end_work(self);
  live_notify(self);
}

static void share(live_plan *self, sharing_operation operation, void (*done)(void *context)) {
  live_begin_work(self);
  self->sharing = (sharing_request){.operation = operation, .done = done, .context = self, .plan = plan_named(self)};
  self->service->store->share(self->service->store, &self->sharing);
}

void doubts_settle(live_plan *self) {
  self->doubts.asked = self->doubts.raised;
  share(self, SHARE_PEEK, on_peeked);
}

static void on_seized(void *context) {
  live_plan *self = context;
  if (self->sharing.status == STORE_OK) {
    self->attempt = self->sharing.plan.solve.attempt;
    self->leased = self->sharing.plan.solve.id;
    self->is_unfinished = self->attempt != 0;
  }
  live_end_work(self);
}

void doubts_seize(live_plan *self) {
  self->must_seize = false;
  share(self, SHARE_SEIZE, on_seized);
}

static void doubt(live_plan *self) {
  doubts_raise(self);
  live_notify(self);
  live_wake(self);
}

void plans_doubt(service *backend, const owner_name *owner, const plan_name *name) {
  live_plan *found = live_look_up(backend, owner, name);
  if (found)
    doubt(found);
}

void plans_doubt_all(service *backend) {
  for (live_plan *each = LIST_FIRST(&backend->plans.all); each; each = LIST_NEXT(each, link))
    doubt(each);
}

void plans_take_up(service *backend, const revision_record *claimed) {
  account *owner = service_owner(backend, claimed->solve.owner.text);
  live_plan *self = owner ? live_find(backend, owner, &claimed->name) : NULL;
  if (!self)
    return;
  self->attempt = claimed->solve.attempt;
  self->leased = claimed->solve.id;
  self->is_unfinished = true;
  doubt(self);
}

int32_t plans_list_leases(const service *backend, lease *out) {
  int32_t count = 0;
  for (const live_plan *each = LIST_FIRST(&backend->plans.all); each; each = LIST_NEXT(each, link)) {
    if (each->is_unfinished && out)
      out[count] = (lease){.kind = WORK_PLAN, .id = each->leased, .attempt = each->attempt};
    count += each->is_unfinished;
  }
  return count;
}

void plans_lose(service *backend, const lease *lost) {
  for (live_plan *each = LIST_FIRST(&backend->plans.all); each; each = LIST_NEXT(each, link))
    if (strcmp(each->leased.text, lost->id.text) == 0)
      doubt(each);
}
