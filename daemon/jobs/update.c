#include "daemon/jobs/update.h"

#include "daemon/store/events.h"
#include "daemon/store/results.h"
#include "protocol/resumption.h"

size_t update_event_bytes(const run_update *self) {
  return self->events ? self->events->text.length : 0;
}

void update_clear(run_update *self) {
  blob **parts[] = {&self->events, &self->result, &self->summary, &self->solution, &self->checkpoint};
  for (size_t p = 0; p < sizeof parts / sizeof *parts; p++) {
    blob_drop(*parts[p]);
    *parts[p] = NULL;
  }
}

bool update_absorb(run_update *later, run_update *earlier) {
  if (!later->summary || (earlier->events && later->events &&
                          !blob_append(earlier->events, later->events->text.at, later->events->text.length)))
    return false;
  if (earlier->events) {
    blob_drop(later->events);
    later->events = blob_hold(earlier->events);
  }
  if (!later->solution)
    later->solution = blob_hold(earlier->solution);
  later->has_progressed |= earlier->has_progressed;
  update_clear(earlier);
  return true;
}

void update_write_event(update_writer *self, const pv_report *report) {
  if (self->output == RUN_RESULT)
    return;
  events_write(blob_text(&self->update.events), self->model, report, self->update.last_seq + 1);
  self->update.last_seq++;
}

static void write_parts(update_writer *self, pv_result result) {
  if (result.solution && result.solution_count != self->solution_count)
    pv_write_solution(blob_text(&self->update.solution), self->model, result.solution);
  self->solution_count = result.solution_count;
  result.solution = NULL;
  pv_write_result(blob_text(&self->update.summary), self->model, &result);
}

/* The rest of a plan's result speaks of its solution, so it is written whole. */
static void write_plan_parts(update_writer *self, const pv_result *result, bool is_last) {
  bool is_new = is_last || result->solution_count != self->solution_count;
  self->solution_count = result->solution_count;
  pv_write_result(blob_text(&self->update.summary), self->model, result);
  results_split(&self->update.summary->text, is_new ? &self->update.solution : NULL);
}

void update_write_standing(update_writer *self, const pv_solver *solver) {
  if (self->output == RUN_PLANNED)
    write_plan_parts(self, pv_solver_result(solver), false);
  if (self->output != RUN_STORED)
    return;
  write_parts(self, *pv_solver_result(solver));
  pv_write_checkpoint(blob_text(&self->update.checkpoint), self->model, solver);
}

void update_write_end(update_writer *self, const pv_result *result) {
  update_write_event(self, &(pv_report){.type = PV_REPORT_DONE, .result = result});
  if (self->output == RUN_RESULT)
    pv_write_result(blob_text(&self->update.result), self->model, result);
  else if (self->output == RUN_STORED)
    write_parts(self, *result);
  else if (self->output == RUN_PLANNED)
    write_plan_parts(self, result, true);
}
