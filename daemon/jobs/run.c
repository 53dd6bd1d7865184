#include "daemon/jobs/run.h"

#include "daemon/jobs/crew.h"
#include "daemon/store/events.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"
#include "protocol/steering.h"

#include <stdlib.h>
#include <string.h>

/* Bytes of events that may wait for the owner before the run pauses. */
enum { WINDOW = 256 << 10 };

typedef struct parcel {
  run_update update;
  run *sender;
  bool answers_order; /* the first in the queue */
  message message;
  STAILQ_ENTRY(parcel) link;
} parcel;

struct run {
  /* Constant once it has started. */
  service *service;
  account *owner;
  run_output output;
  bool is_steered;
  char label[40];
  /* The loop's. */
  void (*notify)(void *context);
  void *context;
  STAILQ_HEAD(parcel_queue, parcel) arrived;
  STAILQ_HEAD(order_queue, order) orders;
  bool counts_as_waiting;
  LIST_ENTRY(run) link;
  /* The worker's. */
  problem *problem;
  pv_solver *solver;
  crew *crew;
  dialogue dialogue;
  bool has_taken_order; /* and not said so yet */
  double until;
  double parked_at;  /* or 0 */
  run_update update; /* being written */
  bool log_is_full;
  char error[512];
  parcel last; /* so that ending needs no memory */
  /* Shared. */
  lane lane;
  order *_Atomic next_order;
  atomic_size_t unread;
  atomic_bool cancelled;
  atomic_int holders;
};

typedef struct modelled_result {
  const pv_model *model;
  pv_result result;
} modelled_result;

static void let_go(run *self) {
  if (atomic_fetch_sub(&self->holders, 1) == 1)
    free(self);
}

static size_t event_bytes(const run_update *update) {
  return update->events ? update->events->text.length : 0;
}

static void clear_update(run_update *update) {
  blob_drop(update->events);
  blob_drop(update->result);
  blob_drop(update->summary);
  update->events = update->result = update->summary = NULL;
}

static void write_result(pv_text *out, const void *subject) {
  const modelled_result *given = subject;
  pv_write_result(out, given->model, &given->result);
}

static blob *result_blob(const run *self, const pv_result *result, bool with_solution) {
  modelled_result subject = {self->problem->model, *result};
  if (!with_solution)
    subject.result.solution = NULL;
  blob *written = blob_write(write_result, &subject);
  if (!written)
    pv_memory_exhausted();
  return written;
}

static void record_result(run *self, const pv_result *result) {
  if (self->output & (RUN_RESULT | RUN_STORED))
    self->update.result = result_blob(self, result, true);
  if (self->output & RUN_STORED)
    self->update.summary = result_blob(self, result, false);
}

static void record_event(run *self, const pv_report *report) {
  run_update *update = &self->update;
  if (!(self->output & (RUN_EVENTS | RUN_STORED)))
    return;
  if (!update->events && !(update->events = blob_new(NULL)))
    pv_memory_exhausted();
  events_write(&update->events->text, self->problem->model, report, update->last_seq + 1);
  update->last_seq++;
}

static void record_end(run *self, pv_result result) {
  bool was_cancelled = result.stopped_by && strcmp(result.stopped_by, "cancel") == 0;
  if (was_cancelled && self->log_is_full) {
    result.stopped_by = "memory_limit_mb";
    was_cancelled = false;
  }
  if (result.error) {
    snprintf(self->error, sizeof self->error, "%s", result.error);
    self->update.error = self->error;
    log_line("%s FAILED: %s", self->label, self->error);
  }
  self->update.state = result.error ? JOB_FAILED : was_cancelled ? JOB_CANCELLED : JOB_DONE;
  record_event(self, &(pv_report){.type = PV_REPORT_DONE, .result = &result});
  record_result(self, &result);
}

static void record_exhaustion(void *context) {
  record_end(context, (pv_result){.error = "the daemon ran out of memory"});
}

static void begin(run *self) {
  if (!(self->solver = pv_solver_new(self->problem->model, &self->problem->budget)) ||
      !(self->crew = crew_new(&self->service->workers, self->solver, self->problem)))
    pv_memory_exhausted();
  self->dialogue =
      (dialogue){.solver = self->solver, .model = self->problem->model, .catalogue = &self->service->flags->catalogue};
}

static bool must_stop(run *self) {
  return atomic_load(&self->cancelled) || self->log_is_full;
}

/* Reading a decision may add to the model, so the crew has to be out of it first. */
static void take_order(run *self) {
  if (!atomic_load(&self->next_order) || (self->dialogue.awaited && !crew_rest(self->crew)))
    return;
  dialogue_take(&self->dialogue, atomic_exchange(&self->next_order, NULL));
  self->has_taken_order = true;
}

static void solve_slice(void *context) {
  run *self = context;
  const pv_model *model = self->problem->model;
  if (!self->solver)
    begin(self);
  if (must_stop(self))
    pv_solver_cancel(self->solver);
  else
    take_order(self);
  if (!self->dialogue.awaited)
    crew_call(self->crew);
  const pv_report *report = NULL;
  while ((report = pv_solver_step(self->solver, self->until))) {
    if (report->type == PV_REPORT_DONE) {
      record_end(self, *report->result);
      return;
    }
    if (report->type == PV_REPORT_STARTED)
      pool_hurry(&self->service->workers, &self->lane, pv_now() + model->options.time_limit);
    dialogue_note(&self->dialogue, report);
    record_event(self, report);
    if (event_bytes(&self->update) >= WINDOW || pv_now() >= self->until)
      break;
  }
  self->update.state = self->dialogue.awaited ? JOB_WAITING : JOB_RUNNING;
  if (self->update.events && (self->output & RUN_STORED))
    record_result(self, pv_solver_result(self->solver));
}

static void arrive(void *context) {
  parcel *sent = context;
  run *self = sent->sender;
  bool is_waiting = sent->update.state == JOB_WAITING;
  service_count(self->service, self->owner, (queue_count){.waiting = is_waiting - self->counts_as_waiting});
  self->counts_as_waiting = is_waiting;
  STAILQ_INSERT_TAIL(&self->arrived, sent, link);
  self->notify(self->context);
}

static void send_update(run *self, parcel *sent) {
  *sent = (parcel){.update = self->update, .sender = self, .answers_order = self->has_taken_order};
  self->has_taken_order = false;
  self->update = (run_update){.state = JOB_RUNNING, .last_seq = self->update.last_seq};
  atomic_fetch_add(&self->unread, event_bytes(&sent->update));
  mailbox_post(&self->service->mailbox, &sent->message, arrive, sent);
}

static void pay_for_log(run *self) {
  size_t bytes = blob_footprint(self->update.events);
  if (pv_budget_charge(&self->problem->budget, bytes))
    self->problem->logged += bytes;
  else
    self->log_is_full = true;
}

/* Solves until the time is up, and sends what it found unless that is the end. May unwind. */
static void take_turn(void *context) {
  run *self = context;
  solve_slice(self);
  if (job_has_ended(self->update.state) || (!self->update.events && !self->has_taken_order))
    return;
  parcel *sent = malloc(sizeof *sent);
  if (!sent)
    pv_memory_exhausted();
  if (self->output & RUN_STORED)
    pay_for_log(self);
  send_update(self, sent);
}

static bool must_park(run *self) {
  return !must_stop(self) &&
         (atomic_load(&self->unread) >= WINDOW || (self->dialogue.awaited && !atomic_load(&self->next_order)));
}

static lane_outcome park(run *self) {
  crew_rest(self->crew);
  if (self->parked_at == 0)
    self->parked_at = pv_now();
  return LANE_PARK;
}

/* The time that it was parked does not count. A solver that waits has stopped its clock itself. */
static void unpark(run *self) {
  double seconds = pv_now() - self->parked_at;
  self->parked_at = 0;
  pool_postpone(&self->service->workers, &self->lane, seconds);
  if (!self->dialogue.awaited)
    pv_solver_excuse(self->solver, seconds);
}

static void free_work(run *self) {
  if (self->crew) {
    crew_dismiss(self->crew);
    return;
  }
  pv_solver_free(self->solver);
  problem_free(self->problem);
}

static lane_outcome work(void *context, double until) {
  run *self = context;
  if (must_park(self))
    return park(self);
  if (self->parked_at > 0)
    unpark(self);
  int64_t sent_seq = self->update.last_seq;
  self->until = until;
  if (!pv_memory_try(take_turn, self)) {
    clear_update(&self->update);
    self->update.last_seq = sent_seq;
    if (!pv_memory_try(record_exhaustion, self))
      clear_update(&self->update);
  }
  if (!job_has_ended(self->update.state))
    return must_park(self) ? park(self) : LANE_AGAIN;
  send_update(self, &self->last); /* first, as freeing a large space takes time */
  free_work(self);
  let_go(self);
  return LANE_END;
}

run *run_new(intake *source, run_output output, void (*notify)(void *context), void *context) {
  run *self = malloc(sizeof *self);
  if (!self)
    return NULL;
  *self = (run){.service = source->service,
                .owner = source->owner,
                .output = output,
                .is_steered = pv_is_steered(source->problem->model),
                .notify = notify,
                .context = context,
                .problem = source->problem,
                .update.state = JOB_RUNNING,
                .holders = 2};
  STAILQ_INIT(&self->arrived);
  STAILQ_INIT(&self->orders);
  service_count(self->service, self->owner, (queue_count){.steered = self->is_steered});
  source->problem = NULL;
  return self;
}

void run_start(run *self, const char *label) {
  snprintf(self->label, sizeof self->label, "%s", label);
  LIST_INSERT_HEAD(&self->service->runs, self, link);
  pool_add(&self->service->workers, &self->lane, self->problem->rank, work, self);
  if (self->service->stopping)
    run_cancel(self);
}

static void leave_queue(const run *self) {
  service_count(self->service, self->owner, (queue_count){.length = -1, .steered = -self->is_steered});
}

void run_discard(run *self) {
  leave_queue(self);
  problem_free(self->problem);
  free(self);
}

const run_update *run_peek(const run *self) {
  return STAILQ_EMPTY(&self->arrived) ? NULL : &STAILQ_FIRST(&self->arrived)->update;
}

static void offer_first_order(run *self) {
  if (STAILQ_EMPTY(&self->orders))
    return;
  atomic_store(&self->next_order, STAILQ_FIRST(&self->orders));
  pool_wake(&self->service->workers, &self->lane);
}

void run_order(run *self, order *given) {
  STAILQ_INSERT_TAIL(&self->orders, given, link);
  if (given == STAILQ_FIRST(&self->orders))
    offer_first_order(self);
}

static void answer_first_order(run *self) {
  order *answered = STAILQ_FIRST(&self->orders);
  STAILQ_REMOVE_HEAD(&self->orders, link);
  answered->done(answered->context);
}

bool run_pop(run *self) {
  parcel *taken = STAILQ_FIRST(&self->arrived);
  STAILQ_REMOVE_HEAD(&self->arrived, link);
  size_t bytes = event_bytes(&taken->update);
  clear_update(&taken->update);
  if (taken == &self->last) {
    LIST_REMOVE(self, link);
    leave_queue(self);
    while (!STAILQ_EMPTY(&self->orders))
      answer_first_order(self);
    let_go(self);
    return false;
  }
  if (taken->answers_order) {
    answer_first_order(self);
    offer_first_order(self);
  }
  free(taken);
  if (atomic_fetch_sub(&self->unread, bytes) >= WINDOW)
    pool_wake(&self->service->workers, &self->lane);
  return true;
}

void run_cancel(run *self) {
  atomic_store(&self->cancelled, true);
  pool_hurry(&self->service->workers, &self->lane, 0);
  pool_wake(&self->service->workers, &self->lane);
}

void run_cancel_all(service *owner) {
  for (run *each = LIST_FIRST(&owner->runs); each; each = LIST_NEXT(each, link))
    run_cancel(each);
}
