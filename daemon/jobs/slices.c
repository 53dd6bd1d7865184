/* A run on the workers: what it does with a time slice. */
#include "daemon/jobs/run_state.h"
#include "daemon/nodes/hub.h"
#include "engine/support/clock.h"
#include "protocol/parts.h"

#include <stdlib.h>
#include <string.h>

/* A job's clock runs while the store takes its events, unless the store is in trouble. */
static const double STORE_PATIENCE = 1;

static bool is_stored(const run *self) {
  return output_is_stored(self->writer.output);
}

static bool log_is_full(const run *self) {
  return self->writer.output == RUN_STORED && self->event_bytes >= megabytes(self->service->flags->job_events_mb);
}

static bool must_end(run *self) {
  return atomic_load(&self->cancelled) || log_is_full(self);
}

static void write_end(run *self, pv_result result) {
  bool was_cancelled = result.stopped_by && strcmp(result.stopped_by, "cancel") == 0;
  if (was_cancelled && log_is_full(self)) {
    result.stopped_by = "memory_limit_mb";
    was_cancelled = false;
  }
  self->writer.update.state = was_cancelled ? JOB_CANCELLED : JOB_DONE;
  if (result.error)
    run_note_failure(self, result.error);
  update_write_end(&self->writer, &result);
}

static void begin(run *self) {
  problem *subject = self->problem;
  if ((!self->solver && !(self->solver = pv_solver_new(subject->model, &subject->budget))) ||
      (subject->earlier.solution_count > 0 &&
       !pv_solver_resume(self->solver, &subject->earlier, &subject->earlier_solution)) ||
      !(self->crew = crew_new(self->service, self->solver, subject)))
    pv_memory_exhausted();
  if (self->hub)
    pv_hub_begin(self->solver);
  self->dialogue =
      (dialogue){.solver = self->solver, .model = subject->model, .catalogue = &self->service->flags->catalogue};
}

/* Reading a decision may add to the model, so the crew has to be out of it first. */
static void take_order(run *self) {
  const order *next = atomic_load(&self->next_order);
  if (self->dialogue.awaited)
    self->is_yet_to_ask = false;
  if (!next || (self->is_yet_to_ask && next->kind == ORDER_DECISION) ||
      (self->dialogue.awaited && !crew_rest(self->crew)))
    return;
  dialogue_take(&self->dialogue, atomic_exchange(&self->next_order, NULL));
  self->has_taken_order = true;
}

static const pv_report *step(run *self) {
  const pv_report *report = pv_solver_step(self->solver, self->until);
  self->is_starved = false;
  while (!report && self->hub && pv_now() < self->until && !self->is_starved) {
    self->is_starved = !pv_hub_is_busy(self->solver) && !hub_feed(self->hub, self->solver, self->problem->model);
    report = self->is_starved ? NULL : pv_solver_step(self->solver, self->until);
  }
  return report;
}

/* Returns false at the solve's end. */
static bool solve_slice(run *self) {
  if (!self->crew)
    begin(self);
  if (must_end(self))
    pv_solver_cancel(self->solver);
  else
    take_order(self);
  if (!self->dialogue.awaited)
    crew_call(self->crew);
  const pv_report *report = NULL;
  while ((report = step(self))) {
    if (report->type == PV_REPORT_DONE) {
      write_end(self, *report->result);
      return false;
    }
    dialogue_note(&self->dialogue, report);
    update_write_event(&self->writer, report);
    if (update_event_bytes(&self->writer.update) >= FULL_BATCH || pv_now() >= self->until)
      break;
  }
  self->writer.update.state = self->dialogue.awaited ? JOB_WAITING : JOB_RUNNING;
  return true;
}

/* Solves until the time is up, and sends what it found unless that is the end. May unwind. */
static void take_turn(void *context) {
  run *self = context;
  run_update *update = &self->writer.update;
  double began = pv_now();
  if (!solve_slice(self))
    return;
  if (self->probation > 0) {
    self->probation = self->dialogue.awaited || self->hub ? 0 : self->probation - (pv_now() - began);
    update->has_progressed = self->probation <= 0;
  }
  if (!update->events && !self->has_taken_order && !update->has_progressed)
    return;
  update_write_standing(&self->writer, self->solver);
  parcel *sent = malloc(sizeof *sent);
  if (!sent)
    pv_memory_exhausted();
  self->event_bytes += update_event_bytes(update);
  run_send(self, sent);
}

/* The store has all but the time since the last event, and that of a waiting job has not moved. */
static void write_suspension(void *context) {
  run *self = context;
  if (!self->crew || self->dialogue.awaited)
    return;
  update_write_event(&self->writer, &(pv_report){.type = PV_REPORT_PROGRESS, .result = pv_solver_result(self->solver)});
  update_write_standing(&self->writer, self->solver);
}

static void write_exhaustion(void *context) {
  run *self = context;
  update_write_end(&self->writer, &(pv_result){.error = self->error});
}

/* Takes back what was being written if memory runs out. */
static bool try_writing(run *self, void (*write)(void *context)) {
  int64_t sent_seq = self->writer.update.last_seq;
  if (pv_memory_try(write, self))
    return true;
  update_clear(&self->writer.update);
  self->writer.update.last_seq = sent_seq;
  return false;
}

/* A job's failure is written from what the store has, so that it keeps its best result. */
static void fail_for_memory(run *self) {
  run_note_failure(self, "the daemon ran out of memory");
  if (!is_stored(self))
    try_writing(self, write_exhaustion);
}

/* A hub that cannot hear its parts would reach its time limit without what they have found. */
static bool must_park(run *self) {
  return !must_end(self) && !atomic_load(&self->suspended) &&
         (atomic_load(&self->unread) >= self->window || (self->dialogue.awaited && !atomic_load(&self->next_order)) ||
          (self->crew && hub_is_cut_off(self->hub)));
}

static lane_outcome park(run *self) {
  crew_rest(self->crew);
  if (self->parked_at == 0)
    self->parked_at = pv_now();
  return LANE_PARK;
}

/* The time that it waited for a client does not count. A solver that waits has stopped its clock itself. */
static void unpark(run *self) {
  double seconds = pv_now() - self->parked_at;
  self->parked_at = 0;
  if (!self->dialogue.awaited && (!is_stored(self) || seconds >= STORE_PATIENCE))
    pv_solver_excuse(self->solver, seconds);
}

static void finish(run *self) {
  run_send(self, &self->last); /* first, as freeing a large space takes time */
  if (self->crew) {
    pv_solver_cancel(self->solver);
    crew_dismiss(self->crew);
  } else {
    pv_solver_free(self->solver);
    problem_free(self->problem);
  }
  run_let_go(self);
}

/* Returns whether there is more to do. */
static bool use_slice(run *self) {
  if (atomic_load(&self->suspended) && !must_end(self)) {
    try_writing(self, write_suspension);
    return false;
  }
  if (!try_writing(self, take_turn))
    fail_for_memory(self);
  return !job_has_ended(self->writer.update.state);
}

lane_outcome run_work(void *context, double until) {
  run *self = context;
  if (must_park(self))
    return park(self);
  if (self->parked_at > 0)
    unpark(self);
  self->until = until;
  blame_enter(&self->service->blame, &self->problem->job);
  bool goes_on = use_slice(self);
  blame_leave();
  if (!goes_on) {
    finish(self);
    return LANE_END;
  }
  pool_set_due(&self->service->workers, &self->lane, pv_solver_deadline(self->solver));
  if (must_park(self))
    return park(self);
  return self->is_starved ? LANE_PARK : LANE_AGAIN;
}
