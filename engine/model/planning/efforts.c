#include "engine/model/planning/efforts.h"

#include "engine/model/checking/worktime.h"
#include "engine/model/lowering/schedule.h"
#include "engine/model/planning/polishing.h"
#include "engine/model/planning/repair.h"
#include "engine/model/planning/situation.h"
#include "engine/model/solving/board.h"
#include "engine/support/clock.h"

#include <math.h>
#include <string.h>

static const double longest_turn = 0.004;
/* Once the objective is settled, the search for fewer moves goes on without a gain for as long as it has taken so far,
 * and for so long besides. */
static const double least_patience = 0.3;
static const double patience_a_task = 0.001;
enum { ANNEALING_STEPS = 50000, MOST_REFUSALS = 20, MOST_TASKS_TO_POLISH_WELL = 150 };

double pv_time_spent(const pv_efforts *efforts) {
  return efforts->spent[PV_EFFORT_FREE] + efforts->spent[PV_EFFORT_ANNEALING] + efforts->spent[PV_EFFORT_POLISHING];
}

static bool is_small(const pv_efforts *efforts) {
  return efforts->model->tasks.count - efforts->fixed <= MOST_TASKS_TO_POLISH_WELL;
}

/* Variables keep their last values. */
static pv_entering enter_slots(pv_efforts *efforts, const pv_booking *slots) {
  pv_solution_from_slots(&efforts->load, slots, &efforts->draft);
  return pv_check_and_enter(&efforts->list, &efforts->draft, &efforts->passing);
}

static bool draft_values(pv_efforts *efforts) {
  const pv_model *model = efforts->model;
  bool has_all = true;
  for (int32_t i = 0; i < model->value_count; i++) {
    efforts->draft.values[i] = model->hint.values ? model->hint.values[i] : PV_NOT_GIVEN;
    has_all &= efforts->draft.values[i] != PV_NOT_GIVEN;
  }
  return has_all;
}

static bool is_fixed(const pv_task *task) {
  return task->mode_count == 1 && !task->optional && task->deadline - task->release == task->modes->duration;
}

static pv_placement place_of_fixed(const pv_task *task) {
  return (pv_placement){task->release, task->deadline, 0, true};
}

/* A list cannot make every schedule, so the last one is tried as it is. */
static void enter_unchanged(pv_efforts *efforts) {
  const pv_model *model = efforts->model;
  pv_worktime worktime = {.model = model, .memory = &efforts->passing};
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    pv_placement *placed = &efforts->draft.tasks[t];
    *placed = model->hint.tasks[t];
    placed->end = PV_NOT_GIVEN;
    if (is_fixed(task))
      *placed = place_of_fixed(task);
    if (!pv_complete_placement(&worktime, task, placed))
      return;
  }
  pv_check_and_enter(&efforts->list, &efforts->draft, &efforts->passing);
}

static bool has_anchors(const pv_model *model) {
  for (int32_t t = 0; model->hint.tasks && t < model->tasks.count; t++)
    if (!model->hint.tasks[t].present || model->hint.tasks[t].start != PV_NOT_GIVEN)
      return true;
  return false;
}

static void repair(pv_efforts *efforts) {
  const pv_model *model = efforts->model;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_placement placed = place_of_fixed(&model->tasks.at[t]);
    efforts->fixed += is_fixed(&model->tasks.at[t]);
    efforts->unavoidable += is_fixed(&model->tasks.at[t]) && pv_has_moved(model, t, &placed);
  }
  efforts->draft = pv_new_solution(model, &efforts->memory);
  if (!draft_values(efforts))
    return;
  enter_unchanged(efforts);
  if (!pv_open_workload(&efforts->load, model, &efforts->memory))
    return;
  efforts->anneals = pv_read_goals(&efforts->goals, model, &efforts->memory);
  pv_model aimless = *model;
  aimless.objectives.count = 0;
  if (!efforts->anneals && !pv_read_goals(&efforts->goals, &aimless, &efforts->memory))
    return;
  pv_open_list_decoder(&efforts->decoder, &efforts->load, &efforts->goals, &efforts->memory);
  efforts->decoder.anchors = pv_anchors_of(&efforts->load, &efforts->memory);
  efforts->decoder.overrun_from = PV_UNLIMITED;
  if (pv_repair(&efforts->decoder, &efforts->passing))
    enter_slots(efforts, efforts->decoder.slots);
  if (efforts->anneals)
    pv_open_steadying(&efforts->steadying, &efforts->decoder, efforts->list.origin.at[0], &efforts->memory);
}

void pv_open_efforts(pv_efforts *efforts, const pv_model *plan) {
  efforts->memory.budget = efforts->passing.budget = efforts->polish.memory.budget = efforts->budget;
  efforts->model = pv_remainder_of(plan, &efforts->memory);
  pv_options *options = &efforts->model->options;
  options->explain = false;
  options->stall_limit = INFINITY;
  pv_open_shortlist(&efforts->list, efforts->model, plan->situation->now, &efforts->memory);
  efforts->has_anchors = has_anchors(efforts->model);
  if (efforts->has_anchors)
    repair(efforts);
  else
    pv_end_tolerance(&efforts->list);
  efforts->gains = pv_has_merit(&efforts->list.best.merit);
}

static void count_solver(const pv_solver *solver, pv_statistics *statistics) {
  if (!solver)
    return;
  const pv_statistics *own = &pv_solver_result(solver)->statistics;
  statistics->nodes += own->nodes;
  statistics->failures += own->failures;
  statistics->propagations += own->propagations;
}

void pv_count_efforts(const pv_efforts *efforts, pv_statistics *statistics) {
  statistics->nodes = efforts->retired.nodes;
  statistics->failures = efforts->retired.failures;
  statistics->propagations = efforts->retired.propagations;
  count_solver(efforts->free, statistics);
  count_solver(efforts->polisher, statistics);
}

static void dismiss_polisher(pv_efforts *efforts) {
  count_solver(efforts->polisher, &efforts->retired);
  pv_solver_free(efforts->polisher);
  efforts->polisher = NULL;
  pv_memory_clear(&efforts->polish.memory);
}

void pv_close_efforts(pv_efforts *efforts) {
  dismiss_polisher(efforts);
  pv_solver_free(efforts->free);
  pv_memory_clear(&efforts->memory);
  pv_memory_clear(&efforts->passing);
}

/* A solver that has taken its first step. */
static pv_solver *new_solver(pv_efforts *efforts, pv_model *model, double seconds_left) {
  model->options.time_limit = seconds_left;
  pv_solver *solver = pv_solver_new(model, efforts->budget);
  if (!solver)
    pv_memory_exhausted();
  pv_solver_step(solver, 0);
  return solver;
}

/* A large problem is far from converged, so a search that went on from the last schedule would gain a little at each
 * revision, and move everything for it. There the free search starts from nothing, and is the yardstick. */
static bool is_yardstick(const pv_efforts *efforts) {
  return efforts->anneals && !is_small(efforts) && !pv_is_plain_schedule(efforts->model) &&
         efforts->model->constraints.count == 0 && pv_has_merit(&efforts->list.steadiest.merit);
}

static bool may_tell_free_search(const pv_efforts *efforts) {
  pv_score bound = pv_flip_score(efforts->model, pv_solver_result(efforts->free)->bound);
  return !is_yardstick(efforts) || (bound.count > 0 && bound.at[0] >= efforts->list.best.merit.goals.at[0]);
}

static const pv_report *search_freely(pv_efforts *efforts, double until, double seconds_left) {
  if (!efforts->free)
    efforts->free = new_solver(efforts, efforts->model, seconds_left);
  if (efforts->offered < efforts->gains && may_tell_free_search(efforts)) {
    pv_solver_offer(efforts->free, &efforts->list.best.solution);
    efforts->offered = efforts->gains;
  }
  const pv_report *report = pv_solver_step(efforts->free, until);
  if (report && report->type == PV_REPORT_SOLUTION)
    pv_enter(&efforts->list, report->result->solution, &report->result->objective, !efforts->has_anchors);
  efforts->is_free_done = report && report->type == PV_REPORT_DONE;
  if (efforts->is_free_done &&
      (report->result->complete || !report->result->stopped_by || strcmp(report->result->stopped_by, "gap") == 0))
    pv_end_tolerance(&efforts->list);
  return report;
}

static bool is_same(const pv_score *one, const pv_score *other) {
  return pv_compare_goals(one, other) == 0;
}

static void anneal(pv_efforts *efforts, double until, double seconds_left) {
  pv_steadying *steadying = &efforts->steadying;
  bool pursues = !efforts->is_free_done;
  if (!is_same(&efforts->annealed_for, &efforts->list.target) || pursues != steadying->pursues)
    pv_aim_steadying(steadying, &efforts->list.target, pursues);
  efforts->annealed_for = efforts->list.target;
  steadying->steps_left = (double)efforts->decoder.steps * seconds_left / fmax(pv_time_spent(efforts), 1e-6);
  const pv_contender *known = &efforts->list.steadiest;
  if (pv_has_merit(&known->merit))
    pv_steadying_adopt(steadying, &known->solution, &known->merit);
  do
    pv_steady(steadying, ANNEALING_STEPS / 10 + ANNEALING_STEPS * !is_small(efforts));
  while (pv_now() < until);
  if (steadying->has_news && enter_slots(efforts, steadying->best) == PV_ENTRY_WRONG) {
    steadying->merit = pv_no_merit; /* it has broken a constraint, of which it knows nothing */
    efforts->anneals = ++efforts->refusals < MOST_REFUSALS;
  }
  steadying->has_news = false;
}

static void begin_polishing(pv_efforts *efforts, double seconds_left) {
  dismiss_polisher(efforts);
  efforts->polished_for = efforts->list.target;
  efforts->is_steadiest = false;
  efforts->is_polish_done = !pv_state_polishing(&efforts->polish, efforts->model, &efforts->list.target);
  if (efforts->is_polish_done)
    return;
  pv_options *options = &efforts->polish.options;
  options->suggestions = false;
  options->gap = 0;
  options->threads = 1;
  efforts->polisher = new_solver(efforts, &efforts->polish, seconds_left);
  pv_solver_offer(efforts->polisher, &pv_choice_of(&efforts->list)->solution);
}

static bool is_polishing_current(const pv_efforts *efforts) {
  return (efforts->polisher || efforts->is_polish_done) && is_same(&efforts->polished_for, &efforts->list.target);
}

static void polish(pv_efforts *efforts, double until, double seconds_left) {
  if (!is_polishing_current(efforts))
    begin_polishing(efforts, seconds_left);
  const pv_report *report = efforts->polisher ? pv_solver_step(efforts->polisher, until) : NULL;
  if (report && report->type == PV_REPORT_SOLUTION)
    pv_check_and_enter(&efforts->list, report->result->solution, &efforts->passing);
  if (report && report->type == PV_REPORT_DONE) {
    efforts->is_polish_done = true;
    efforts->is_steadiest = report->result->complete;
    dismiss_polisher(efforts);
  }
}

static bool can_move_less(const pv_efforts *efforts) {
  const pv_merit *chosen = &pv_choice_of(&efforts->list)->merit;
  return efforts->has_anchors && !(pv_has_merit(chosen) && chosen->moved <= efforts->unavoidable) &&
         !(efforts->is_steadiest && is_polishing_current(efforts));
}

static double share_of(const pv_efforts *efforts, pv_effort effort) {
  if (effort == PV_EFFORT_FREE)
    return efforts->is_free_done ? 0 : is_yardstick(efforts) ? 0.2 : 1;
  if (!can_move_less(efforts))
    return 0;
  if (effort == PV_EFFORT_ANNEALING)
    return !efforts->anneals ? 0 : is_small(efforts) ? 0.3 : 1;
  if (!pv_has_merit(&efforts->list.best.merit) || (efforts->is_polish_done && is_polishing_current(efforts)))
    return 0;
  /* Each new target starts it again, so it waits until the best has stood for a while. */
  double now = pv_time_spent(efforts);
  if (!efforts->is_free_done &&
      (now - efforts->improved_at < 0.02 + now / 4 || (efforts->anneals && !is_small(efforts))))
    return 0;
  return is_small(efforts) || !efforts->anneals ? 1 : 0.1;
}

/* A search that has had no share starts level with the others. */
static pv_effort next_effort(pv_efforts *efforts) {
  pv_effort next = PV_EFFORT_COUNT;
  for (pv_effort effort = 0; effort < PV_EFFORT_COUNT; effort++)
    if (share_of(efforts, effort) > 0 && (next == PV_EFFORT_COUNT || efforts->charged[effort] < efforts->charged[next]))
      next = effort;
  for (pv_effort effort = 0; effort < PV_EFFORT_COUNT && next < PV_EFFORT_COUNT; effort++)
    efforts->charged[effort] = fmax(efforts->charged[effort], efforts->charged[next]);
  return next;
}

const pv_report *pv_make_effort(pv_efforts *efforts, double until, double seconds_left) {
  pv_memory_clear(&efforts->passing);
  pv_effort effort = next_effort(efforts);
  if (effort == PV_EFFORT_COUNT)
    return NULL;
  pv_merit best = efforts->list.best.merit;
  pv_merit chosen = pv_choice_of(&efforts->list)->merit;
  double share = share_of(efforts, effort);
  double began = pv_now();
  until = fmin(until, began + fmin(longest_turn, 0.0002 + pv_time_spent(efforts) / 4));
  const pv_report *report = effort == PV_EFFORT_FREE ? search_freely(efforts, until, seconds_left) : NULL;
  if (effort == PV_EFFORT_ANNEALING)
    anneal(efforts, until, seconds_left);
  if (effort == PV_EFFORT_POLISHING)
    polish(efforts, until, seconds_left);
  double seconds = pv_now() - began;
  efforts->spent[effort] += seconds;
  efforts->charged[effort] += seconds / share;
  bool has_improved = !is_same(&best.goals, &efforts->list.best.merit.goals);
  efforts->gains += has_improved && effort != PV_EFFORT_FREE;
  if (has_improved)
    efforts->improved_at = pv_time_spent(efforts);
  if (has_improved || chosen.moved != pv_choice_of(&efforts->list)->merit.moved || (report && efforts->is_free_done))
    efforts->steadied_at = pv_time_spent(efforts);
  return report;
}

bool pv_are_efforts_over(const pv_efforts *efforts) {
  if (!efforts->is_free_done)
    return false;
  double patience = least_patience + patience_a_task * efforts->model->tasks.count;
  return !pv_has_merit(&efforts->list.best.merit) ||
         share_of(efforts, PV_EFFORT_ANNEALING) + share_of(efforts, PV_EFFORT_POLISHING) == 0 ||
         pv_time_spent(efforts) - efforts->steadied_at >
             patience + efforts->steadied_at - efforts->spent[PV_EFFORT_FREE];
}
