/* An edit's way: its conditions are checked, its revision is drafted, and the store takes that together with the end of
 * the solve that it supersedes. Meanwhile that solve's updates wait, so the basis is the last that anyone has seen. */
#include "daemon/plans/journal.h"
#include "daemon/plans/live_state.h"
#include "daemon/support/wall_clock.h"
#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>

/* How long a solve waits for a further change, which is enough for a client that sends one after another: after a first
 * change, after each that follows it, and in all. */
static const double FIRST_SETTLING_SECONDS = 0.01, SETTLING_SECONDS = 0.025, MOST_SETTLING_SECONDS = 0.15;

/* Of an edit while other nodes keep changing the plan first. */
enum { MOST_TRIES = 100 };

static plan_edit *first_edit(live_plan *self) {
  return STAILQ_FIRST(&self->edits);
}

static void clear_work(live_plan *self) {
  draft_clear(&self->draft);
  store_request_clear(&self->request);
  job_record_clear(&self->superseded.solve);
  free(self->chapters);
  self->chapters = NULL;
  live_end_work(self);
}

static void finish(live_plan *self) {
  plan_edit *edit = first_edit(self);
  STAILQ_REMOVE_HEAD(&self->edits, link);
  self->edit_count--;
  self->is_run_first = edit->error.status != 0;
  clear_work(self);
  edit->done(edit->context);
  if (!self->is_run_first)
    live_notify(self);
}

/* By another node's revision, whose solve must not then be taken and begun again for nothing. */
static bool may_be_ruled_out(const plan_edit *edit) {
  return edit->condition.if_match || edit->condition.if_none_match;
}

static void meet_refusal(live_plan *self) {
  store_status status = self->request.status;
  pv_error *error = &first_edit(self)->error;
  bool is_outdated = status == STORE_STALE || status == STORE_NOT_FOUND;
  if (is_outdated)
    live_unload(self);
  if (is_outdated && self->service->node && ++first_edit(self)->tries < MOST_TRIES) {
    self->must_seize = first_edit(self)->tries > 1 || !may_be_ruled_out(first_edit(self));
    clear_work(self);
    return;
  }
  if (status == STORE_TOO_MANY)
    pv_refuse(error, 429, "an owner has at most %lld plans (--max-plans); delete one that is no longer needed",
              (long long)self->service->flags->max_plans);
  else
    view_refuse(error, status, self->name.text);
  finish(self);
}

static void on_removed(void *context) {
  live_plan *self = context;
  if (self->request.status != STORE_OK) {
    meet_refusal(self);
    return;
  }
  log_event(LOG_INFO, "plan_deleted", PLAN_FIELDS(self), "the plan is deleted");
  live_unload(self);
  self->is_loaded = true;
  self->is_unfinished = false;
  view_refuse(&self->fault, STORE_NOT_FOUND, self->name.text);
  finish(self);
}

/* Makes the view that of the revision that the store has taken. */
static void move_on(live_plan *self) {
  plan_view *view = &self->view;
  if (self->superseded.solve.summary) {
    job_record_clear(&view->shown.record.solve);
    view->shown.record = revision_record_copy(&self->superseded);
  }
  plan_view next = {revision_copy(&(held_revision){self->request.plan.record, self->draft.content}),
                    revision_copy(view_answered(view))};
  if (next.shown.record.number - next.earlier.record.number >= self->service->flags->keep_revisions)
    revision_clear(&next.earlier);
  view_clear(view);
  *view = next;
}

/* While the view is still that of the revision before. Once the wait is used up, no solve waits until one has a result.
 */
static void put_off_solve(live_plan *self) {
  const revision_record *before = &self->view.shown.record;
  double now = pv_now();
  bool is_first = before->result_revision == before->number;
  if (is_first)
    self->unsolved_since = now;
  self->quiet_until =
      fmin(now + (is_first ? FIRST_SETTLING_SECONDS : SETTLING_SECONDS), self->unsolved_since + MOST_SETTLING_SECONDS);
}

static void on_revised(void *context) {
  live_plan *self = context;
  if (self->request.status != STORE_OK) {
    meet_refusal(self);
    return;
  }
  solving_drop(self);
  put_off_solve(self);
  move_on(self);
  self->leased = self->view.shown.record.solve.id;
  self->attempt = self->view.shown.record.solve.attempt;
  self->doubts.settled = self->doubts.asked;
  self->is_wanted = false;
  solving_adopt(self);
  self->is_unfinished = true;
  self->service->metrics.revisions++;
  log_event(LOG_INFO, "plan_revised", PLAN_FIELDS(self), "the revision is stored");
  finish(self);
}

static int32_t count_chapters(const pv_plan *plan) {
  return plan ? pv_plan_chapter_count(plan) : 0;
}

/* Lists the chapters of `plan` that `other` lacks, and returns their count. */
static int32_t list_difference(const pv_plan *plan, const pv_plan *other, pv_chapter *out) {
  int32_t count = 0, place = 0, other_count = count_chapters(other);
  for (int32_t c = 0; c < count_chapters(plan); c++) {
    pv_chapter chapter = pv_plan_chapter(plan, c);
    while (place < other_count && pv_plan_chapter(other, place).number < chapter.number)
      place++;
    if (place == other_count || pv_plan_chapter(other, place).number != chapter.number)
      out[count++] = chapter;
  }
  return count;
}

/* This and the next two fill in the request, or return false without memory. */
static bool prepare_content(live_plan *self) {
  const pv_plan *before = self->view.shown.content, *after = self->draft.content;
  revision_content *content = &self->request.plan.content;
  self->chapters = calloc((size_t)count_chapters(before) + (size_t)count_chapters(after) + 1, sizeof *self->chapters);
  if (!self->chapters)
    return false;
  content->head = pv_plan_head(after);
  content->born = self->chapters;
  content->born_count = list_difference(after, before, self->chapters);
  content->dropped = self->chapters + content->born_count;
  content->dropped_count = list_difference(before, after, self->chapters + content->born_count);
  content->most_plans = self->service->flags->max_plans;
  content->most_revisions = self->service->flags->keep_revisions;
  return true;
}

static bool prepare_record(live_plan *self) {
  const revision_record *before = &self->view.shown.record;
  revision_record *record = &self->request.plan.record;
  *record = (revision_record){.name = self->name,
                              .number = before->number + 1,
                              .now = pv_plan_now(self->draft.content),
                              .result_revision = before->result_revision,
                              .version = before->version,
                              .solve = {.id = before->solve.id,
                                        .owner = self->owner->name,
                                        .created_at = before->number ? before->solve.created_at : wall_clock_now(),
                                        .state = JOB_QUEUED,
                                        .last_seq = before->solve.last_seq,
                                        .summary = blob_hold(self->draft.summary)}};
  return before->number || job_id_choose(&record->solve.id);
}

static bool prepare_ending(live_plan *self) {
  const revision_record *before = &self->view.shown.record;
  if (!before->number || job_has_ended(before->solve.state))
    return true;
  self->superseded = revision_record_copy(before);
  self->request.bytes = journal_end(&self->superseded, NULL);
  self->request.plan.content.ending = self->superseded.solve.summary;
  self->request.plan.record.solve.last_seq = self->superseded.solve.last_seq;
  return self->request.bytes != NULL;
}

static void on_drafted(void *context) {
  live_plan *self = context;
  if (!self->draft.intake.problem) {
    first_edit(self)->error = self->draft.intake.error;
    finish(self);
  } else if (prepare_content(self) && prepare_record(self) && prepare_ending(self)) {
    live_submit(self, STORE_REVISE, on_revised);
  } else {
    pv_refuse(&first_edit(self)->error, 503, "the daemon is out of memory");
    finish(self);
  }
}

/* A plan that cannot be read can still be deleted. */
static bool may_edit(const live_plan *self, plan_edit *edit) {
  const revision_record *newest = &self->view.shown.record;
  if (self->service->stopping)
    return pv_refuse(&edit->error, 503, "the daemon is stopping");
  if (edit->doubt > self->doubts.settled)
    return view_refuse(&edit->error, STORE_UNAVAILABLE, self->name.text);
  if (self->view.shown.content || (edit->kind == EDIT_PUT && self->fault.status == 404) ||
      (edit->kind == EDIT_DELETE && newest->number))
    return condition_holds(edit->condition, newest, &edit->error);
  edit->error = self->fault;
  return false;
}

void editing_begin(live_plan *self) {
  plan_edit *edit = first_edit(self);
  live_begin_work(self);
  if (!may_edit(self, edit)) {
    finish(self);
  } else if (edit->kind == EDIT_DELETE) {
    self->request.plan.record = revision_record_copy(&self->view.shown.record);
    live_submit(self, STORE_PLAN_REMOVE, on_removed);
  } else {
    self->draft = (draft){
        .kind = edit->kind == EDIT_PUT ? DRAFT_PUT : DRAFT_CHANGE,
        .basis = &self->view,
        .budget = &self->budget,
        .done = on_drafted,
        .context = self,
        .intake = {.service = self->service, .owner = self->owner, .body = *edit->body, .source = edit->source}};
    if (self->service->node) /* it may have to be read again */
      blob_hold(*edit->body);
    else
      *edit->body = NULL;
    draft_start(&self->draft);
  }
}
