#include "engine/model/planning/replanner.h"

#include "engine/model/conflicts/explainer.h"
#include "engine/model/planning/efforts.h"
#include "engine/model/solving/state.h"
#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double progress_gap = 1;
/* What is shown caps the target, and may be acted on. So a schedule waits for this long, and for a part of the time so
 * far; one that was found with no regard to moves waits for much longer. */
static const double showing_gap = 0.1;
static const double showing_part = 0.25;
static const double wait_for_steadier = 10;

typedef enum { NEW, OPENING, SEARCHING, EXPLAINING, CLOSING, FINISHED } stage;

struct pv_replanner {
  const pv_model *plan;
  pv_efforts efforts;
  pv_explainer *explainer;
  pv_memory memory;
  pv_solution shown; /* in the plan's own terms */
  bool is_resumed;
  atomic_bool cancelled;
  _Atomic stage stage;
  double began, until, stepped_at;
  double shown_at, improved_at, progressed_at; /* in seconds since it began */
  pv_result result;
  pv_report report;
  bool has_report;
};

pv_replanner *pv_replanner_new(const pv_model *plan, pv_budget *budget) {
  pv_replanner *self = calloc(1, sizeof *self);
  if (!self)
    return NULL;
  self->plan = plan;
  self->efforts.budget = budget;
  self->memory.budget = budget->parent;
  self->report.result = &self->result;
  return self;
}

void pv_replanner_free(pv_replanner *self) {
  if (!self)
    return;
  pv_explainer_free(self->explainer);
  pv_close_efforts(&self->efforts);
  pv_memory_clear(&self->memory);
  free(self);
}

static void make_room(void *context) {
  pv_replanner *self = context;
  self->shown = pv_new_solution(self->plan, &self->memory);
}

bool pv_replanner_resume(pv_replanner *self, const pv_checkpoint *checkpoint, const pv_solution *solution) {
  if (solution && !pv_memory_try(make_room, self))
    return false;
  if (solution)
    pv_copy_solution(self->plan, &self->shown, solution);
  self->result = pv_result_at(checkpoint, solution ? &self->shown : NULL);
  self->improved_at = checkpoint->statistics.seconds - checkpoint->stalled;
  self->is_resumed = true;
  return true;
}

static bool report(pv_replanner *self, pv_report_type type) {
  self->report.type = type;
  return self->has_report = true;
}

static void take_up_shown(pv_replanner *self) {
  pv_efforts *efforts = &self->efforts;
  const pv_model *remainder = efforts->model;
  pv_solution earlier = pv_new_solution(remainder, &efforts->passing);
  pv_copy_solution(self->plan, &earlier, &self->shown);
  for (int32_t t = 0; t < remainder->tasks.count; t++) {
    const pv_task *task = &remainder->tasks.at[t];
    earlier.tasks[t].mode -= task->first_mode;
    if (t >= self->plan->tasks.count)
      earlier.tasks[t] = (pv_placement){task->release, task->deadline, 0, true};
  }
  if (pv_check_and_enter(&efforts->list, &earlier, &efforts->passing) == PV_ENTRY_WRONG)
    return;
  pv_show(&efforts->list, &(pv_contender){earlier, pv_merit_of(remainder, &earlier, &self->result.objective)});
  efforts->gains++;
}

static void open_efforts(pv_replanner *self) {
  if (!self->result.solution)
    make_room(self);
  pv_open_efforts(&self->efforts, self->plan);
  if (self->result.solution)
    take_up_shown(self);
  self->stage = SEARCHING;
}

static bool show(pv_replanner *self, const pv_contender *entry, double seconds) {
  pv_shortlist *list = &self->efforts.list;
  if (!pv_is_news(list, entry))
    return false;
  pv_show(list, entry);
  pv_copy_solution(self->plan, &self->shown, &entry->solution);
  for (int32_t t = 0; t < self->plan->tasks.count; t++)
    self->shown.tasks[t].mode += list->model->tasks.at[t].first_mode;
  self->shown_at = seconds;
  self->result.solution = &self->shown;
  self->result.status = PV_STATUS_FEASIBLE;
  self->result.solution_count++;
  self->result.objective = pv_flip_score(self->plan, entry->merit.goals);
  return report(self, PV_REPORT_SOLUTION);
}

static bool show_if_due(pv_replanner *self, double seconds) {
  const pv_shortlist *list = &self->efforts.list;
  double waited = seconds - self->shown_at;
  if (!pv_has_merit(&list->shown.merit))
    return show(self, pv_choice_of(list), seconds);
  if (waited < showing_gap + showing_part * self->shown_at)
    return false;
  return show(self, waited < wait_for_steadier ? &list->steadiest : pv_choice_of(list), seconds);
}

static const char *reason_to_stop(const pv_replanner *self, double seconds) {
  const pv_options *options = &self->plan->options;
  if (self->cancelled)
    return "cancel";
  if (seconds >= options->time_limit)
    return "time_limit";
  return seconds - self->improved_at >= options->stall_limit ? "stall_limit" : NULL;
}

static void end_search(pv_replanner *self, const char *reason, double seconds) {
  const pv_result *free = self->efforts.is_free_done ? pv_solver_result(self->efforts.free) : NULL;
  self->result.stopped_by = free ? free->stopped_by : reason;
  self->result.error = free ? free->error : NULL;
  self->result.complete = free && free->complete;
  self->stage = CLOSING;
  if (self->efforts.free)
    pv_solver_cancel(self->efforts.free);
  if (!self->result.complete || free->status != PV_STATUS_INFEASIBLE)
    return;
  if (pv_has_merit(&self->efforts.list.best.merit)) {
    self->result.error = "the solver found no schedule where the checker had passed one";
    self->result.complete = false;
    return;
  }
  self->result.status = PV_STATUS_INFEASIBLE;
  self->result.bound = (pv_score){0};
  if (self->plan->options.explain &&
      (self->explainer = pv_explainer_new(self->plan, self->efforts.budget, &self->cancelled, seconds)))
    self->stage = EXPLAINING;
}

static void pass_on(pv_replanner *self, const pv_report *event) {
  if (event->type == PV_REPORT_SUGGESTION) {
    self->report.suggestion = event->suggestion;
    report(self, PV_REPORT_SUGGESTION);
  } else if (event->result->bound.count > 0 && pv_compare_goals(&event->result->bound, &self->result.bound) != 0) {
    self->result.bound = event->result->bound;
    report(self, PV_REPORT_BOUND);
  }
}

static void search(pv_replanner *self, double seconds) {
  pv_efforts *efforts = &self->efforts;
  const char *reason = reason_to_stop(self, seconds);
  if (reason || pv_are_efforts_over(efforts)) {
    end_search(self, reason, seconds);
  } else if (!show_if_due(self, seconds)) {
    double steadied_at = efforts->steadied_at;
    double left = self->plan->options.time_limit - seconds;
    const pv_report *event = pv_make_effort(efforts, fmin(self->until, pv_now() + left), left);
    if (efforts->steadied_at != steadied_at)
      self->improved_at = pv_now() - self->began;
    if (event)
      pass_on(self, event);
  }
}

/* The free search's proof is of the best, and with no tolerance left the choice is as good. */
static void conclude(pv_replanner *self, double seconds) {
  pv_result *result = &self->result;
  if (self->efforts.list.model && show(self, pv_choice_of(&self->efforts.list), seconds))
    return;
  if (result->complete && result->solution && result->objective.count > 0) {
    result->status = PV_STATUS_OPTIMAL;
    result->bound = result->objective;
  }
  self->stage = FINISHED;
  report(self, PV_REPORT_DONE);
}

static void advance(void *context) {
  pv_replanner *self = context;
  if (self->stage == OPENING)
    open_efforts(self);
  do {
    double seconds = pv_now() - self->began;
    if (self->stage == CLOSING) {
      conclude(self, seconds);
    } else if (seconds >= self->progressed_at + progress_gap) {
      self->progressed_at = seconds;
      report(self, PV_REPORT_PROGRESS);
    } else if (self->stage == SEARCHING) {
      search(self, seconds);
    } else if (pv_explainer_step(self->explainer, self->until, pv_replanner_deadline(self))) {
      self->result.conflict = pv_explainer_conflict(self->explainer);
      self->stage = CLOSING;
    }
  } while (!self->has_report && (pv_now() < self->until || self->stage == CLOSING));
}

static void begin(pv_replanner *self) {
  const pv_model *plan = self->plan;
  self->shown_at = self->progressed_at = self->result.statistics.seconds;
  self->began = pv_now() - self->shown_at;
  self->report.size =
      (pv_problem_size){plan->tasks.count, plan->resources.count, plan->value_count, plan->constraints.count};
  self->stage = OPENING;
  report(self, self->is_resumed ? PV_REPORT_PROGRESS : PV_REPORT_STARTED);
}

const pv_report *pv_replanner_step(pv_replanner *self, double until) {
  if (self->stage == FINISHED)
    return &self->report;
  self->has_report = false;
  self->until = until;
  if (self->stage == NEW) {
    begin(self);
  } else if (!pv_memory_try(advance, self)) {
    end_search(self, "memory_limit_mb", 0);
    advance(self);
  }
  pv_statistics *statistics = &self->result.statistics;
  self->stepped_at = pv_now();
  pv_count_efforts(&self->efforts, statistics);
  statistics->seconds = fmax(statistics->seconds, self->stepped_at - self->began);
  statistics->memory_bytes = (int64_t)self->efforts.budget->peak;
  return self->has_report ? &self->report : NULL;
}

pv_assistance pv_replanner_assist(pv_replanner *self, double until) {
  pv_solver *free = self->efforts.free;
  if (self->stage > SEARCHING || self->plan->options.threads < 2)
    return PV_ASSIST_NEVER;
  return free ? pv_solver_assist(free, until) : PV_ASSIST_LATER;
}

void pv_replanner_excuse(pv_replanner *self, double seconds) {
  seconds = fmin(seconds, pv_now() - self->stepped_at);
  if (self->stage == NEW || seconds <= 0 || self->result.statistics.seconds >= self->plan->options.time_limit)
    return;
  self->began += seconds;
  self->stepped_at += seconds;
  if (self->efforts.free)
    pv_solver_excuse(self->efforts.free, seconds);
  if (self->efforts.polisher)
    pv_solver_excuse(self->efforts.polisher, seconds);
}

double pv_replanner_deadline(const pv_replanner *self) {
  return self->stage == NEW ? INFINITY : self->began + self->plan->options.time_limit;
}

void pv_replanner_cancel(pv_replanner *self) {
  pv_solver *free = self->efforts.free;
  self->cancelled = true;
  if (free)
    pv_solver_cancel(free);
}

const pv_result *pv_replanner_result(const pv_replanner *self) {
  return &self->result;
}
