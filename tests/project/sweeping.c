/* The sweep, and the bounds from surrogate resources, against every activity list in every choice of modes.
 *
 * PROVISO_TEST_SEEDS="FIRST COUNT" tries other samples. */
#include "engine/model/solving/state.h"
#include "engine/model/solving/sweeper.h"
#include "engine/scheduling/project/sweep.h"
#include "engine/support/integers.h"
#include "tests/project/sample.h"

#include <criterion/criterion.h>
#include <inttypes.h>
#include <math.h>

TestSuite(sweeping, .timeout = 120);

enum { MOST_TASKS = 7, NO_SCHEDULE = INT32_MAX };

typedef struct listing {
  const pv_model *model;
  pv_placement placed[MOST_TASKS];
  int64_t best;
} listing;

/* Of the tasks that run at the time, or of all for a budget. */
static int64_t taken(const listing *list, int32_t resource, int64_t time) {
  int64_t total = 0;
  for (int32_t t = 0; t < list->model->tasks.count; t++) {
    pv_placement at = list->placed[t];
    const pv_mode *mode = &list->model->tasks.at[t].modes[at.mode];
    bool counts = at.present && (list->model->resources.at[resource].is_budget || (at.start <= time && time < at.end));
    for (int32_t u = 0; counts && u < mode->use_count; u++)
      total += mode->uses[u].resource == resource ? mode->uses[u].amount : 0;
  }
  return total;
}

static bool is_within_limits(const listing *list, pv_placement newest) {
  for (int32_t t = 0; t < list->model->tasks.count; t++) {
    int64_t time = list->placed[t].start;
    bool matters = list->placed[t].present && newest.start <= time && time <= newest.end;
    for (int32_t r = 0; matters && r < list->model->resources.count; r++)
      if (taken(list, r, time) > list->model->resources.at[r].capacity)
        return false;
  }
  return true;
}

/* As early as it fits. Returns false if it fits nowhere, or a predecessor is missing. */
static bool place(listing *list, int32_t task, int32_t mode) {
  const pv_model *model = list->model;
  int64_t start = model->tasks.at[task].release;
  for (const pv_precedence *link = model->precedences.at;
       link && link < model->precedences.at + model->precedences.count; link++)
    if (link->after == task)
      start = pv_most(start, list->placed[link->before].present ? list->placed[link->before].end + link->min_lag
                                                                : NO_SCHEDULE);
  while (start < NO_SCHEDULE) {
    list->placed[task] = (pv_placement){start, start + model->tasks.at[task].modes[mode].duration, mode, true};
    if (is_within_limits(list, list->placed[task]))
      return list->placed[task].end <= model->tasks.at[task].deadline;
    int64_t next = NO_SCHEDULE;
    for (int32_t t = 0; t < model->tasks.count; t++)
      if (t != task && list->placed[t].present && list->placed[t].end > start)
        next = pv_least(next, list->placed[t].end);
    start = next;
  }
  return false;
}

/* Any schedule that cannot shift left comes from the list of its tasks by their starts. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MOST_TASKS */
static void try_lists(listing *list, int32_t left, int64_t last_start, int64_t makespan) {
  list->best = left == 0 ? makespan : list->best;
  for (int32_t t = 0; t < list->model->tasks.count; t++)
    for (int32_t m = 0; m < list->model->tasks.at[t].mode_count && !list->placed[t].present; m++) {
      if (place(list, t, m) && list->placed[t].start >= last_start &&
          pv_most(makespan, list->placed[t].end) < list->best)
        try_lists(list, left - 1, list->placed[t].start, pv_most(makespan, list->placed[t].end));
      list->placed[t].present = false;
    }
}

static int64_t enumerate(const pv_model *model) {
  listing list = {.model = model, .best = NO_SCHEDULE};
  try_lists(&list, model->tasks.count, 0, 0);
  return list.best;
}

/* Either a sweeper leads, or there is none. */
static int64_t solve(pv_model *model, bool sweeps) {
  model->options.learning = PV_LEARNING_ON;
  pv_solver *solver = pv_solver_new(model, NULL);
  bool arranged = false;
  for (const pv_report *report = NULL; !report || report->type != PV_REPORT_DONE;) {
    report = pv_solver_step(solver, arranged ? INFINITY : 0);
    if (arranged || solver->stage != PV_SOLVE_WORKING || !solver->team.agents)
      continue;
    arranged = true;
    ((pv_prover *)solver->team.agents)->considered_sweeper = true;
    pv_agent *sweeper = sweeps ? pv_new_sweeper(&solver->team) : NULL;
    if (sweeper) {
      pv_enlist(sweeper, 1, false);
      sweeper->charged = -1e12;
    }
  }
  const pv_result *result = pv_solver_result(solver);
  cr_assert_null(result->error, "%s", result->error);
  cr_assert(result->complete);
  int64_t best = result->status == PV_STATUS_OPTIMAL ? result->objective.at[0] : NO_SCHEDULE;
  pv_solver_free(solver);
  return best;
}

/* It pauses often, and every schedule that it finds is checked. */
static int64_t sweep_below(sample *made, const pv_miniature *small, int64_t to_beat, size_t bytes) {
  pv_sweep sweep;
  pv_project_plan plan = pv_new_project_plan(small->project, &made->memory);
  pv_open_sweep(&sweep, small, bytes, &made->memory);
  sweep.to_beat = pv_least(sweep.to_beat, to_beat);
  int64_t best = NO_SCHEDULE;
  for (pv_sweep_outcome outcome = PV_SWEEP_PAUSED; outcome != PV_SWEEP_EXHAUSTED;) {
    outcome = pv_run_sweep(&sweep, sweep.work + 100, &plan);
    if (outcome == PV_SWEEP_FOUND) {
      cr_assert(check_plan(made, &plan) && plan.cost.makespan < best);
      best = plan.cost.makespan;
    }
  }
  return best;
}

/* Returns whether the sweep takes the project on. */
static bool sweeps_alike(sample *made, int64_t best, uint64_t seed) {
  enum { ROOMY = 1 << 24, CRAMPED = 4000 };
  pv_miniature *small = pv_keep(&made->memory, 1, sizeof *small);
  if (!pv_make_miniature(small, &made->view.project))
    return false;
  cr_assert_eq(sweep_below(made, small, NO_SCHEDULE, ROOMY), best, "seed %" PRIu64 ", without scales", seed);
  for (int scale = 0; scale < PV_SCALES; scale++)
    pv_choose_scale(small, scale, &made->memory);
  cr_assert_eq(sweep_below(made, small, NO_SCHEDULE, seed % 4 ? ROOMY : CRAMPED), best, "seed %" PRIu64, seed);
  cr_assert_eq(sweep_below(made, small, best + 1, ROOMY), best, "seed %" PRIu64 ", tightly", seed);
  return true;
}

static void compare(int32_t fewest_tasks, uint64_t count) {
  uint64_t first = 0;
  const char *wanted = getenv("PROVISO_TEST_SEEDS"); /* NOLINT(concurrency-mt-unsafe): no thread has started */
  if (wanted) {
    char *rest = NULL;
    first = strtoull(wanted, &rest, 10);
    count = strtoull(rest, NULL, 10);
  }
  uint64_t swept = 0;
  for (uint64_t seed = first; seed < first + count; seed++) {
    sample made;
    sample_shape shape = {fewest_tasks + (int32_t)(seed % 5), seed % 7 ? 1 : 100003, seed % 3 > 0};
    open_sample(&made, shape, seed);
    int64_t best = solve(made.model, false);
    cr_assert(shape.tasks > MOST_TASKS || enumerate(made.model) == best, "seed %" PRIu64, seed);
    cr_assert_eq(solve(made.model, true), best, "seed %" PRIu64, seed);
    swept += sweeps_alike(&made, best, seed) && best != NO_SCHEDULE;
    close_sample(&made);
  }
  cr_assert_gt(swept, count / 2);
}

Test(sweeping, it_agrees_with_enumeration) {
  compare(MOST_TASKS - 4, 300);
}

Test(sweeping, it_agrees_with_the_prover_on_larger_projects) {
  compare(MOST_TASKS + 3, 150);
}

Test(sweeping, cuts_are_counted) {
  sample made = {.model =
                     read_model("{'tasks':[{'id':'a','duration':1},{'id':'b','duration':1},{'id':'c','duration':1}],"
                                "'precedences':[{'before':'b','after':'a'}]}")};
  pv_miniature *small = pv_keep(&made.memory, 1, sizeof *small);
  cr_assert(pv_model_project(&made.view, made.model, &made.memory) && pv_make_miniature(small, &made.view.project));
  cr_assert(pv_has_few_cuts(small, 6));
  cr_assert_not(pv_has_few_cuts(small, 5));
  close_sample(&made);
}

Test(sweeping, a_task_that_has_ended_counts_until_its_lag_has) {
  sample made = {.model = read_model("{'tasks':[{'id':'a','duration':1},{'id':'b','duration':1}],"
                                     "'precedences':[{'before':'a','after':'b','min_lag':5}]}")};
  pv_miniature *small = pv_keep(&made.memory, 1, sizeof *small);
  cr_assert(pv_model_project(&made.view, made.model, &made.memory) && pv_make_miniature(small, &made.view.project));
  pv_archive archive;
  pv_open_archive(&archive, small, SIZE_MAX, &made.memory);
  pv_file_front(&archive, &(pv_front){.placed = 1, .time = 2, .count = 1, .endings = {{.end = 3}}});
  for (int32_t time = 4; time < 10; time++)
    for (int32_t end = 1; end <= 4; end++)
      cr_assert_eq(pv_is_surpassed(&archive, &(pv_front){.placed = 1, .time = time}, &(pv_ending){.end = end}),
                   end >= 3 || time >= 8, "time %d, end %d", time, end);
  close_sample(&made);
}
