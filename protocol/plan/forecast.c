/* What a revision that has no schedule of its own would have made of the last one. Time may pass before its solve has
 * reported, and the last schedule must not become fact where the revision's changes have overtaken it. */
#include "engine/model/solver.h"
#include "protocol/plan/draft.h"

#include <math.h>
#include <string.h>

/* A repair needs no search as a rule. These bound the rest, since a writer is waiting. */
enum { MOST_FAILURES = 1000 };
static const double MOST_SECONDS = 0.5;

static void ask_for_little(pv_options *options) {
  options->time_limit = MOST_SECONDS;
  options->failure_limit = MOST_FAILURES;
  options->stall_limit = INFINITY;
  options->memory_limit_mb = PV_UNLIMITED;
  options->threads = 1;
  options->explain = options->suggestions = false;
}

/* Gives each task its place in the first solution, and returns whether there is one. */
static bool repair(pv_plan_draft *draft) {
  const pv_model *model = draft->model;
  pv_solver *solver = pv_solver_new(model, draft->source->budget);
  if (!solver)
    pv_memory_exhausted();
  pv_memory *lent = pv_lend_to_json(NULL); /* plugins may run */
  const pv_report *report = NULL;
  while (!report || (report->type != PV_REPORT_SOLUTION && report->type != PV_REPORT_DONE))
    report = pv_solver_step(solver, INFINITY);
  const pv_result *result = report->result;
  bool is_found = result->solution != NULL;
  bool lacks_memory = !is_found && result->stopped_by && strcmp(result->stopped_by, "memory_limit_mb") == 0;
  for (int32_t t = 0; is_found && t < model->tasks.count; t++)
    draft->tasks.all.at[t]->forecast = result->solution->tasks[t];
  pv_solver_free(solver);
  pv_lend_to_json(lent);
  if (lacks_memory)
    pv_memory_exhausted();
  return is_found;
}

static bool is_expected(const pv_item *task, int64_t now) {
  return !pv_has_begun(task) && task->forecast.present && task->forecast.start < now;
}

/* A pin says when its task starts, whatever becomes of the others. */
static bool may_be_held(const pv_item *task, int64_t now) {
  return is_expected(task, now) && !task->is_held && !pv_is_set(task->entry.pin_start);
}

static bool has_moved(const pv_item *task) {
  return task->forecast.start != task->entry.planned_start || task->forecast.mode != pv_intended_mode(task);
}

/* Holds back the tasks that the repair has moved, and those that follow them, which cannot have run without them. */
static void hold_back(pv_plan_draft *draft, int64_t now) {
  const pv_model *model = draft->model;
  pv_item **tasks = draft->tasks.all.at;
  /* The precedences from each task, as chains of 1 + their places. */
  int32_t *first = pv_keep(&draft->scratch, (size_t)model->tasks.count, sizeof *first);
  int32_t *next = pv_keep(&draft->scratch, (size_t)model->precedences.count, sizeof *next);
  for (int32_t p = 0; p < model->precedences.count; p++) {
    next[p] = first[model->precedences.at[p].before];
    first[model->precedences.at[p].before] = p + 1;
  }
  int32_t *held = pv_keep(&draft->scratch, (size_t)model->tasks.count, sizeof *held);
  int32_t count = 0;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    if (may_be_held(tasks[t], now) && has_moved(tasks[t])) {
      tasks[t]->is_held = true;
      held[count++] = t;
    }
  }
  while (count > 0) {
    for (int32_t link = first[held[--count]]; link; link = next[link - 1]) {
      int32_t after = model->precedences.at[link - 1].after;
      if (may_be_held(tasks[after], now)) {
        tasks[after]->is_held = true;
        held[count++] = after;
      }
    }
  }
}

/* No change has been made yet, so the draft's tasks are those of the basis's model, in the same order. */
bool pv_forecast(pv_plan_draft *draft, int64_t now) {
  pv_problem_source source = *draft->source;
  source.setting_count = 0;
  pv_error error;
  draft->model = pv_plan_model(draft->basis, &source, &error);
  if (!draft->model && error.status == 413)
    pv_memory_exhausted();
  if (!draft->model)
    return false;
  ask_for_little(&draft->model->options);
  bool is_found = repair(draft);
  if (is_found)
    hold_back(draft, now);
  pv_model_free(draft->model);
  draft->model = NULL;
  return is_found;
}
