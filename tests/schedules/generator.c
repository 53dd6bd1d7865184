/* Seeded samples. Each has only some of the features, so that the solver's special cases are met too. */
#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/support/random.h"
#include "tests/schedules/sample.h"

typedef enum {
  CAPACITIES,
  BUDGETS,
  SEVERAL_USES,
  ALTERNATIVES,
  OPTIONAL,
  MILESTONES,
  SETUPS,
  UNAVAILABLE,
  PAUSABLE,
  LAGS,
  LINK_TYPES,
  RELEASES,
  HINTS
} feature;

typedef struct maker {
  pv_random random;
  uint64_t features;
  sample made;
} maker;

static int between(maker *job, int low, int high) {
  return (int)pv_random_between(&job->random, low, high);
}

static bool one_in(maker *job, int count) {
  return between(job, 1, count) == 1;
}

static bool draws(maker *job, feature which, int odds) {
  return job->features >> which & 1 && one_in(job, odds);
}

static int some_time(maker *job, int low, int high) {
  return job->made.padding + between(job, low, high);
}

static void make_resource(maker *job, sample_resource *resource, bool is_machine) {
  resource->is_budget = !is_machine && draws(job, BUDGETS, 3);
  resource->capacity = resource->is_budget                        ? between(job, 0, 9)
                       : !is_machine && draws(job, CAPACITIES, 1) ? between(job, !one_in(job, 12), 4)
                                                                  : 1;
  if (resource->is_budget)
    return;
  for (; resource->break_count < BREAKS && draws(job, UNAVAILABLE, 1 + resource->break_count);
       resource->break_count++) {
    int *span = resource->breaks[resource->break_count];
    span[0] = some_time(job, 0, 10);
    span[1] = span[0] + between(job, 1, 3);
  }
  resource->has_setups = resource->capacity == 1 && draws(job, SETUPS, 1);
  int longest = one_in(job, 2) ? 2 : 7;
  for (int from = 1; from <= FAMILIES && resource->has_setups; from++)
    for (int to = 1; to <= FAMILIES; to++)
      resource->setups[from][to] = one_in(job, from == to ? 2 : 5) ? 0 : between(job, 1, longest);
}

static void make_mode(maker *job, sample_task *task, int mode) {
  task->durations[mode] = draws(job, MILESTONES, 4) ? 0 : between(job, 1, one_in(job, 2) ? 2 : 4);
  int main = one_in(job, 12) ? NONE : between(job, 0, one_in(job, 3) ? 0 : job->made.resource_count - 1);
  for (int r = 0; r < job->made.resource_count; r++) {
    const sample_resource *resource = &job->made.resources[r];
    int most = resource->is_budget ? 3 : resource->capacity + one_in(job, 30);
    if (most > 0 && (r == main || draws(job, SEVERAL_USES, 2)))
      task->uses[mode][r] = between(job, 1, most);
  }
}

static void make_task(maker *job, sample_task *task, int window) {
  task->mode_count = draws(job, ALTERNATIVES, 2) ? between(job, 2, MODES) : 1;
  for (int mode = 0; mode < task->mode_count; mode++)
    make_mode(job, task, mode);
  task->release = some_time(job, 0, draws(job, RELEASES, 2) ? 7 : 0);
  task->deadline = job->made.is_open ? NONE : task->release + between(job, one_in(job, 4) ? 2 : window - 3, window);
  task->due = one_in(job, 4) ? NONE : some_time(job, 0, 12);
  task->weight = one_in(job, 2) ? 1 : between(job, 0, 3);
  task->family = between(job, !one_in(job, 4), FAMILIES);
  task->hinted_start = draws(job, HINTS, 1) && !one_in(job, 8) ? some_time(job, 0, 10) : NONE;
  task->hinted_mode = between(job, 0, task->mode_count - 1);
  task->impossible_modes = draws(job, ALTERNATIVES, 12) ? between(job, 1, 14) : 0;
  task->optional = draws(job, OPTIONAL, 2);
  task->pausable = draws(job, PAUSABLE, 1) && !one_in(job, 3);
}

static void make_link(maker *job, sample_link *link) {
  int last = job->made.task_count - 1;
  int first = between(job, 0, last - 1);
  int second = draws(job, LINK_TYPES, 25) ? first : between(job, first + 1, last);
  bool backwards = draws(job, LINK_TYPES, 4);
  *link = (sample_link){backwards ? second : first, backwards ? first : second, 0, NONE, false, false};
  link->from_start = draws(job, LINK_TYPES, 2);
  link->to_end = draws(job, LINK_TYPES, 2);
  if (draws(job, LAGS, 2))
    link->min_lag = between(job, draws(job, LINK_TYPES, 1) ? -6 : 0, 3);
  if (draws(job, LAGS, 3) && draws(job, LINK_TYPES, 1))
    link->max_lag = link->min_lag + between(job, 0, 6);
}

static void add_term(maker *job, sample_sum *sum, quantity what, int factor) {
  sum->terms[sum->count].what = what;
  sum->terms[sum->count].task = between(job, 0, job->made.task_count - 1);
  sum->terms[sum->count++].factor = factor;
}

static void make_sum(maker *job, sample_sum *sum) {
  static const int factors[] = {-9, -2, -1, 1, 3};
  add_term(job, sum, draws(job, SETUPS, 4) ? TOTAL_SETUP : (quantity)between(job, 0, TOTAL_SHIFT), 1);
  sum->count -= one_in(job, 6);
  while (sum->count == 0 || (sum->count < TERMS && one_in(job, 3)))
    add_term(job, sum, draws(job, OPTIONAL, 2) ? PRESENT : (quantity)between(job, 0, QUANTITIES - 1),
             factors[between(job, 0, 4)]);
  sum->maximize = one_in(job, 3);
}

/* Its limit is its value in some timetable, so that it neither always holds nor never does. */
static void make_constraint(maker *job, sample_sum *sum) {
  make_sum(job, sum);
  timetable plan = {.variable = 1};
  for (int t = 0; t < job->made.task_count; t++) {
    plan.tasks[t].present = true;
    plan.tasks[t].start = job->made.tasks[t].release + between(job, 0, 8);
    plan.tasks[t].end = plan.tasks[t].start + job->made.tasks[t].durations[0];
  }
  evaluate_sum(&job->made, &plan, sum, &sum->limit);
  sum->relation = between(job, AT_MOST, NOT_ABOVE);
}

static void make_goals(maker *job, flavour kind) {
  sample *made = &job->made;
  made->objective_count = 1;
  if (made->is_open || one_in(job, 5)) {
    bool is_plain = kind == SHOP || kind == PROJECT || one_in(job, 3);
    quantity what = is_plain ? MAKESPAN : (quantity)between(job, 0, TOTAL_SHIFT);
    /* Counts do not scale. */
    bool scales = what != TARDY_TASKS && what != MOVED_TASKS;
    add_term(job, made->objectives, kind == SCALED && !scales ? MAKESPAN : what, 1);
    return;
  }
  made->objective_count = one_in(job, 4) ? between(job, 2, SUMS) : 1;
  for (int i = 0; i < made->objective_count; i++)
    make_sum(job, &made->objectives[i]);
  while (made->constraint_count < SUMS && one_in(job, 3))
    make_constraint(job, &made->constraints[made->constraint_count++]);
}

static uint64_t choose_features(maker *job, flavour kind) {
  static const uint64_t shop = 1U << ALTERNATIVES | 1U << MILESTONES | 1U << SETUPS | 1U << LAGS | 1U << RELEASES;
  uint64_t features = pv_random_bits(&job->random);
  features |= one_in(job, 3) ? pv_random_bits(&job->random) : 0;
  if (kind == PROJECT)
    return (features & ~(1U << SETUPS | 1U << UNAVAILABLE | 1U << OPTIONAL)) | 1U << CAPACITIES | 1U << SEVERAL_USES;
  /* With finer time, a task could start a moment before a break, and do better than its scaled best. */
  return kind == SHOP ? features & shop : kind == SCALED ? features & ~(1U << PAUSABLE) : features;
}

sample make_sample(flavour kind, uint64_t seed) {
  static const int windows[TASKS + 1] = {16, 16, 18, 18, 15, 12, 11, 24, 26, 28, 30, 32};
  static const int64_t scales[] = {1000, 10000019, 100000000003};
  maker job = {.random = {pv_mix(seed * 8 + kind)}};
  sample *made = &job.made;
  job.features = choose_features(&job, kind);
  made->is_open = kind >= OPEN || (kind == LARGER && one_in(&job, 2));
  made->padding = kind == PADDED || kind == LARGER || (kind == SCALED && seed % 14 == 0) ? PV_MOST_PAIRED : 0;
  made->scale = kind == SCALED ? scales[seed % 3] : 1;
  made->task_count = one_in(&job, 8) ? between(&job, 1, 6) : between(&job, 3, 5);
  if (kind == LARGER)
    made->task_count = between(&job, 7, TASKS);
  made->resource_count = between(&job, 1, RESOURCES);
  for (int r = 0; r < made->resource_count; r++)
    make_resource(&job, &made->resources[r], r == 0 && (made->padding > 0 || draws(&job, SETUPS, 1)));
  for (int t = 0; t < made->task_count; t++)
    make_task(&job, &made->tasks[t], windows[made->task_count]);
  while (made->link_count < LINKS && made->task_count > 1 && !one_in(&job, made->task_count / 2 + 1))
    make_link(&job, &made->links[made->link_count++]);
  make_goals(&job, kind);
  return *made;
}
