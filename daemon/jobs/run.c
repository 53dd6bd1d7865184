/* A run on the loop: its place in the queue, its updates and its orders. */
#include "daemon/jobs/run_state.h"
#include "protocol/steering.h"

#include <stdio.h>
#include <stdlib.h>

/* The store may be some batches behind, or two solutions of a large schedule. */
enum { STORED_BATCHES = 4, STORED_BYTES_A_TASK = 128 };

static const double PROBATION_SECONDS = 0.05;

void run_let_go(run *self) {
  if (atomic_fetch_sub(&self->holders, 1) == 1)
    free(self);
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

void run_send(run *self, parcel *sent) {
  *sent = (parcel){.update = self->writer.update, .sender = self, .answers_order = self->has_taken_order};
  self->has_taken_order = false;
  self->writer.update = (run_update){.state = JOB_RUNNING, .last_seq = sent->update.last_seq};
  atomic_fetch_add(&self->unread, update_event_bytes(&sent->update));
  mailbox_post(&self->service->mailbox, &sent->message, arrive, sent);
}

run *run_new(service *backend, account *owner, run_output output, void (*notify)(void *context), void *context) {
  run *self = malloc(sizeof *self);
  if (!self)
    return NULL;
  *self = (run){.service = backend,
                .owner = owner,
                .window = FULL_BATCH,
                .notify = notify,
                .context = context,
                .writer = {.output = output, .update.state = JOB_RUNNING},
                .holders = 1};
  STAILQ_INIT(&self->arrived);
  STAILQ_INIT(&self->orders);
  LIST_INSERT_HEAD(&backend->runs, self, link);
  service_count(backend, owner, (queue_count){.length = 1});
  return self;
}

void run_was_waiting(run *self) {
  self->counts_as_waiting = self->is_yet_to_ask = true;
  service_count(self->service, self->owner, (queue_count){.waiting = 1});
}

void run_take(run *self, intake *source) {
  self->problem = source->problem;
  source->problem = NULL;
  const pv_model *model = self->writer.model = self->problem->model;
  self->is_steered = pv_is_steered(model);
  if (self->problem->is_repeated)
    self->probation = PROBATION_SECONDS;
  if (output_is_stored(self->writer.output))
    self->window = (size_t)STORED_BATCHES * FULL_BATCH + (size_t)model->tasks.count * STORED_BYTES_A_TASK;
  service_count(self->service, self->owner, (queue_count){.length = -1, .steered = self->is_steered});
}

void run_continue(run *self, pv_solver *solver, int64_t last_seq, size_t event_bytes) {
  self->solver = solver;
  self->writer.solution_count = pv_solver_result(solver)->solution_count;
  self->writer.update.last_seq = last_seq;
  self->event_bytes = event_bytes;
  self->probation = PROBATION_SECONDS;
}

static void wake(run *self, bool is_urgent) {
  if (!self->is_started)
    return;
  if (is_urgent)
    pool_hurry(&self->service->workers, &self->lane);
  pool_wake(&self->service->workers, &self->lane);
}

void run_wake(run *self) {
  wake(self, false);
}

const pv_model *run_model(const run *self) {
  return self->writer.model;
}

void run_become_hub(run *self, struct hub *gatherer) {
  self->hub = gatherer;
  self->problem->model->options.threads = 1;
}

static void stop(run *self) {
  atomic_store(output_is_stored(self->writer.output) ? &self->suspended : &self->cancelled, true);
  wake(self, true);
}

void run_start(run *self) {
  if (self->service->stopping)
    stop(self);
  problem_forget_document(self->problem);
  self->is_started = true;
  self->holders++;
  pool_add(&self->service->workers, &self->lane, self->problem->rank, run_work, self);
  if (self->cancelled || self->suspended)
    wake(self, true);
}

void run_note_failure(run *self, const char *error) {
  snprintf(self->error, sizeof self->error, "%s", error);
  self->writer.update.error = self->error;
  self->writer.update.state = JOB_FAILED;
}

void run_abandon(run *self, const char *error) {
  if (self->cancelled)
    self->writer.update.state = JOB_CANCELLED;
  else if (error)
    run_note_failure(self, error);
  run_send(self, &self->last);
}

static void leave_queue(run *self) {
  LIST_REMOVE(self, link);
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

void run_gather(run *self) {
  for (parcel *first = STAILQ_FIRST(&self->arrived), *next = NULL; first; first = next) {
    next = STAILQ_NEXT(first, link);
    if (!next || first->answers_order || update_event_bytes(&first->update) >= FULL_BATCH ||
        !update_absorb(&next->update, &first->update))
      return;
    STAILQ_REMOVE_HEAD(&self->arrived, link);
    free(first);
  }
}

static void offer_first_order(run *self) {
  if (STAILQ_EMPTY(&self->orders))
    return;
  atomic_store(&self->next_order, STAILQ_FIRST(&self->orders));
  wake(self, false);
}

void run_order(run *self, order *given) {
  STAILQ_INSERT_TAIL(&self->orders, given, link);
  if (given == STAILQ_FIRST(&self->orders))
    offer_first_order(self);
}

static void answer_first_order(run *self, const pv_error *refusal) {
  order *answered = STAILQ_FIRST(&self->orders);
  STAILQ_REMOVE_HEAD(&self->orders, link);
  if (refusal)
    answered->error = *refusal;
  answered->done(answered->context);
}

static void end(run *self, const pv_error *refusal) {
  static const pv_error stopping = {.status = 503, .detail = "the daemon is stopping"};
  leave_queue(self);
  while (!STAILQ_EMPTY(&self->orders))
    answer_first_order(self, job_has_ended(self->last.update.state) ? refusal : &stopping);
  run_let_go(self);
}

bool run_pop(run *self, const pv_error *refusal) {
  parcel *taken = STAILQ_FIRST(&self->arrived);
  STAILQ_REMOVE_HEAD(&self->arrived, link);
  size_t bytes = update_event_bytes(&taken->update);
  update_clear(&taken->update);
  if (taken == &self->last) {
    end(self, refusal);
    return false;
  }
  if (taken->answers_order) {
    answer_first_order(self, refusal);
    offer_first_order(self);
  }
  free(taken);
  if (atomic_fetch_sub(&self->unread, bytes) >= self->window)
    wake(self, false);
  return true;
}

void run_cancel(run *self) {
  atomic_store(&self->cancelled, true);
  wake(self, true);
}

static void drain(void *context) {
  run *self = context;
  for (bool goes_on = true; goes_on && run_peek(self);)
    goes_on = run_pop(self, NULL);
}

void run_forsake(run *self) {
  self->notify = drain;
  self->context = self;
  run_cancel(self);
  drain(self);
}

bool run_is_cancelled(const run *self) {
  return atomic_load(&self->cancelled);
}

void run_stop_all(service *backend) {
  for (run *each = LIST_FIRST(&backend->runs); each; each = LIST_NEXT(each, link))
    stop(each);
}
