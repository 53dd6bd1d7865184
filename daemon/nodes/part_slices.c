/* A part on the workers. It goes on searching while the store takes its last report. */
#include "daemon/nodes/part_state.h"
#include "engine/support/clock.h"

/* Of findings, at which it waits for the store. */
enum { FULL_REPORT = 1 << 20 };

/* Between reports that nobody waits for. */
static const double REPORT_SECONDS = 0.025;

void part_report_clear(part_report *report) {
  blob_drop(report->findings);
  blob_drop(report->bound);
  blob_drop(report->kept);
  blob_drop(report->given);
  *report = (part_report){0};
}

static void drop_if_empty(blob **piece) {
  if (blob_slice(*piece).length > 0)
    return;
  blob_drop(*piece);
  *piece = NULL;
}

static bool is_full(const part_report *report) {
  return report->closes || report->given || blob_slice(report->findings).length >= FULL_REPORT;
}

static void write_failure(void *context) {
  part *self = context;
  pv_part_write_failure(blob_text(&self->draft.findings), self->intake.error.detail);
  self->draft.closes = true;
}

static bool begin(part *self) {
  problem *subject = self->intake.problem;
  return subject && (self->search = pv_part_new(subject->model, &self->node->service->flags->catalogue,
                                                blob_slice(self->claimed.constraints), self->claimed.number,
                                                &subject->budget, &self->intake.error));
}

/* The bound is written before a split, since both halves inherit it. */
static void take_turn(void *context) {
  part *self = context;
  part_report *draft = &self->draft;
  if (!self->search && !begin(self)) {
    write_failure(self);
    return;
  }
  if ((self->heard = atomic_exchange(&self->best, NULL)))
    pv_part_hear_best(self->search, blob_slice(self->heard));
  draft->closes = !pv_part_work(self->search, self->until, blob_text(&draft->findings));
  if (draft->closes || atomic_load(&self->is_sending))
    return;
  bool is_wanted = atomic_load(&self->is_split_wanted);
  if (!draft->bound && (is_wanted || pv_now() >= self->sent_at + REPORT_SECONDS))
    pv_part_write_bound(self->search, blob_text(&draft->bound));
  if (is_wanted && pv_part_split(self->search, blob_text(&draft->kept), blob_text(&draft->given)))
    atomic_store(&self->is_split_wanted, false);
}

static void search(part *self) {
  part_report *draft = &self->draft;
  blame_enter(&self->node->service->blame, &self->job.id);
  if (!pv_memory_try(take_turn, self)) {
    part_report_clear(draft);
    pv_refuse(&self->intake.error, 503, "the daemon ran out of memory");
    if (!pv_memory_try(write_failure, self))
      atomic_store(&self->is_dropped, true);
  }
  blame_leave();
  blob_drop(self->heard);
  self->heard = NULL;
  drop_if_empty(&draft->findings);
  drop_if_empty(&draft->bound);
  drop_if_empty(&draft->kept);
  drop_if_empty(&draft->given);
}

static void send_if_due(part *self) {
  part_report *draft = &self->draft;
  double now = pv_now();
  if (atomic_load(&self->is_sending) ||
      !(is_full(draft) || ((draft->findings || draft->bound) && now >= self->sent_at + REPORT_SECONDS)))
    return;
  self->sent = *draft;
  self->has_closed = draft->closes;
  *draft = (part_report){0};
  self->sent_at = now;
  atomic_store(&self->is_sending, true);
  mailbox_post(&self->node->service->mailbox, &self->report_message, part_take_report, self);
}

lane_outcome part_work(void *context, double until) {
  part *self = context;
  self->until = until;
  if (!atomic_load(&self->is_dropped) && !is_full(&self->draft))
    search(self);
  if (!atomic_load(&self->is_dropped))
    send_if_due(self);
  if (!atomic_load(&self->is_dropped) && !self->has_closed)
    return is_full(&self->draft) ? LANE_PARK : LANE_AGAIN;
  pv_part_free(self->search);
  part_report_clear(&self->draft);
  mailbox_post(&self->node->service->mailbox, &self->end_message, part_take_end, self);
  return LANE_END;
}
