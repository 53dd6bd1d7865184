/* The rules of scheduling, one unit of time at a time, and a walk through every timetable. */
#include "engine/support/integers.h"
#include "tests/schedules/sample.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 150000 };

/* A task of no length takes up no room, but does draw on a budget. */
static int amount_used(const sample *problem, const timetable *plan, int t, int r) {
  const sample_task *task = &problem->tasks[t];
  int mode = plan->tasks[t].mode;
  return plan->tasks[t].present && (task->durations[mode] > 0 || problem->resources[r].is_budget) ? task->uses[mode][r]
                                                                                                  : 0;
}

static bool can_work(const sample *problem, const timetable *plan, int t, int64_t time) {
  for (int r = 0; r < problem->resource_count; r++)
    for (int b = 0; b < problem->resources[r].break_count; b++)
      if (problem->resources[r].breaks[b][0] <= time && time < problem->resources[r].breaks[b][1] &&
          amount_used(problem, plan, t, r) > 0)
        return false;
  return true;
}

/* NONE if it cannot start then. */
static int64_t end_of(const sample *problem, const timetable *plan, int t) {
  int64_t time = plan->tasks[t].start;
  for (int left = problem->tasks[t].durations[plan->tasks[t].mode]; left > 0; time++)
    if (can_work(problem, plan, t, time))
      left--;
    else if (!problem->tasks[t].pausable || time == plan->tasks[t].start)
      return NONE;
  return time;
}

static bool has_room(const sample *problem, const timetable *plan, int t, int r) {
  bool is_budget = problem->resources[r].is_budget;
  int64_t start = plan->tasks[t].start;
  for (int64_t time = start; time < (is_budget ? start + 1 : plan->tasks[t].end); time++) {
    int load = 0;
    for (int k = 0; k <= t; k++)
      if (is_budget || (plan->tasks[k].start <= time && time < plan->tasks[k].end))
        load += amount_used(problem, plan, k, r);
    if (load > problem->resources[r].capacity)
      return false;
  }
  return true;
}

static bool keeps_link(const timetable *plan, const sample_link *link) {
  int64_t lag = (link->to_end ? plan->tasks[link->after].end : plan->tasks[link->after].start) -
                (link->from_start ? plan->tasks[link->before].start : plan->tasks[link->before].end);
  return !plan->tasks[link->before].present || !plan->tasks[link->after].present ||
         (lag >= link->min_lag && (link->max_lag == NONE || lag <= link->max_lag));
}

/* Whether a task fits with those numbered before it, setups aside. */
static bool fits(const sample *problem, const timetable *plan, int t) {
  const sample_task *task = &problem->tasks[t];
  if (!plan->tasks[t].present)
    return task->optional;
  if (plan->tasks[t].start < task->release || plan->tasks[t].end == NONE ||
      (task->deadline != NONE && plan->tasks[t].end > task->deadline))
    return false;
  for (int i = 0; i < problem->link_count; i++)
    if (pv_most(problem->links[i].before, problem->links[i].after) == t && !keeps_link(plan, &problem->links[i]))
      return false;
  for (int r = 0; r < problem->resource_count; r++)
    if (amount_used(problem, plan, t, r) > 0 && !has_room(problem, plan, t, r))
      return false;
  return true;
}

static int neighbour_before(const sample *problem, const timetable *plan, int t, int r) {
  int found = NONE;
  for (int k = 0; k < problem->task_count; k++)
    if (amount_used(problem, plan, k, r) > 0 && plan->tasks[k].start < plan->tasks[t].start &&
        (found == NONE || plan->tasks[k].start > plan->tasks[found].start))
      found = k;
  return found;
}

/* The setups before a task, or NONE if there is no time for one. */
static int64_t setups_before(const sample *problem, const timetable *plan, int t) {
  int64_t total = 0;
  for (int r = 0; r < problem->resource_count; r++) {
    bool applies = problem->resources[r].has_setups && amount_used(problem, plan, t, r) > 0;
    int k = applies ? neighbour_before(problem, plan, t, r) : NONE;
    if (k == NONE)
      continue;
    int setup = problem->resources[r].setups[problem->tasks[k].family][problem->tasks[t].family];
    if (plan->tasks[k].end + setup > plan->tasks[t].start)
      return NONE;
    total += setup;
  }
  return total;
}

static int64_t share_of(const sample *problem, const timetable *plan, quantity what, int t) {
  const sample_task *task = &problem->tasks[t];
  int64_t end = plan->tasks[t].end;
  int64_t late = task->due == NONE ? 0 : pv_most(0, end - task->due);
  int64_t early = task->due == NONE ? 0 : pv_most(0, task->due - end);
  int64_t shift = task->hinted_start == NONE ? 0 : llabs(plan->tasks[t].start - task->hinted_start);
  const int64_t shares[] = {[MAKESPAN] = end,
                            [TOTAL_COMPLETION] = task->weight * end,
                            [TOTAL_TARDINESS] = task->weight * late,
                            [MAX_TARDINESS] = late,
                            [TARDY_TASKS] = late > 0,
                            [TOTAL_EARLINESS] = task->weight * early,
                            [MOVED_TASKS] = shift > 0,
                            [TOTAL_SHIFT] = shift,
                            [PRESENT] = 1,
                            [START] = plan->tasks[t].start,
                            [END] = end,
                            [DURATION] = task->durations[plan->tasks[t].mode],
                            [MODE] = plan->tasks[t].mode};
  return what == TOTAL_SETUP ? pv_most(0, setups_before(problem, plan, t)) : shares[what];
}

static int64_t measure(const sample *problem, const timetable *plan, quantity what) {
  int64_t value = what == MAKESPAN ? problem->padding : 0;
  for (int t = 0; t < problem->task_count; t++) {
    int64_t share = plan->tasks[t].present ? share_of(problem, plan, what, t) : 0;
    value = what == MAKESPAN || what == MAX_TARDINESS ? pv_most(value, share) : value + share;
  }
  return value;
}

bool evaluate_sum(const sample *problem, const timetable *plan, const sample_sum *sum, int64_t *value) {
  *value = 0;
  for (int i = 0; i < sum->count; i++) {
    quantity what = sum->terms[i].what;
    int t = sum->terms[i].task;
    if (what == VARIABLE || what < PRESENT)
      *value += sum->terms[i].factor * (what == VARIABLE ? plan->variable : measure(problem, plan, what));
    else if (plan->tasks[t].present)
      *value += sum->terms[i].factor * share_of(problem, plan, what, t);
    else if (what != PRESENT)
      return false;
  }
  return true;
}

static bool holds(const sample *problem, const timetable *plan, const sample_sum *constraint) {
  int64_t value = 0;
  if (!evaluate_sum(problem, plan, constraint, &value))
    return constraint->relation == NOT_ABOVE;
  return value == constraint->limit ||
         (constraint->relation != EQUAL && (constraint->relation == AT_LEAST) == (value > constraint->limit));
}

static bool score_whole(const sample *problem, const timetable *plan, int64_t costs[SUMS]) {
  for (int t = 0; t < problem->task_count; t++)
    if (setups_before(problem, plan, t) == NONE)
      return false;
  for (int i = 0; i < problem->constraint_count; i++)
    if (!holds(problem, plan, &problem->constraints[i]))
      return false;
  for (int i = 0; i < problem->objective_count; i++) {
    if (!evaluate_sum(problem, plan, &problem->objectives[i], &costs[i]))
      return false;
    costs[i] *= problem->objectives[i].maximize ? -1 : 1;
  }
  return true;
}

bool score_timetable(const sample *problem, const timetable *plan, int64_t costs[SUMS]) {
  for (int t = 0; t < problem->task_count; t++)
    if ((plan->tasks[t].present && plan->tasks[t].end != end_of(problem, plan, t)) || !fits(problem, plan, t))
      return false;
  return score_whole(problem, plan, costs);
}

int compare_costs(const sample *problem, const int64_t *one, const int64_t *other) {
  for (int i = 0; i < problem->objective_count; i++)
    if (one[i] != other[i])
      return one[i] < other[i] ? -1 : 1;
  return 0;
}

typedef struct walk {
  const sample *problem;
  timetable plan;
  int64_t best[SUMS], steps;
  bool found;
} walk;

static void weigh(walk *job) {
  for (job->plan.variable = 0; job->plan.variable < (job->problem->is_open ? 1 : CHOICES); job->plan.variable++) {
    int64_t costs[SUMS] = {0};
    if (score_whole(job->problem, &job->plan, costs) &&
        (!job->found || compare_costs(job->problem, costs, job->best) < 0)) {
      memcpy(job->best, costs, sizeof costs);
      job->found = true;
    }
  }
}

/* Adding a task lowers no measure but the setups. */
static bool is_beaten(const walk *job) {
  quantity what = job->problem->objectives[0].terms[0].what;
  return job->problem->is_open && job->found &&
         (what == TOTAL_SETUP ? 0 : measure(job->problem, &job->plan, what)) >= job->best[0];
}

/* NOLINTNEXTLINE(misc-no-recursion): a level for each task */
static void place_from(walk *job, int t) {
  const sample *problem = job->problem;
  if (t == problem->task_count) {
    weigh(job);
    return;
  }
  const sample_task *task = &problem->tasks[t];
  if (task->optional)
    place_from(job, t + 1);
  int64_t last = task->deadline == NONE ? problem->padding + LONG_ENOUGH : task->deadline;
  job->plan.tasks[t].present = true;
  for (int mode = 0; mode < task->mode_count; mode++)
    for (int64_t start = task->release; start <= last && ++job->steps < MOST_STEPS; start++) {
      job->plan.tasks[t].mode = mode;
      job->plan.tasks[t].start = start;
      job->plan.tasks[t].end = end_of(problem, &job->plan, t);
      bool beaten = job->plan.tasks[t].end != NONE && is_beaten(job);
      if (beaten && problem->objectives[0].terms[0].what <= TARDY_TASKS)
        break;
      if (!beaten && fits(problem, &job->plan, t))
        place_from(job, t + 1);
    }
  job->plan.tasks[t].present = false;
}

enumerated enumerate_sample(const sample *problem, int64_t best[SUMS]) {
  walk job = {.problem = problem};
  place_from(&job, 0);
  memcpy(best, job.best, sizeof job.best);
  return job.steps >= MOST_STEPS ? TOO_MANY : job.found ? SOLVED : NO_SOLUTION;
}
