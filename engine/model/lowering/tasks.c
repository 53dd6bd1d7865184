/* Lowering tasks: their times, modes and breaks. */
#include "engine/model/lowering/planner.h"
#include "engine/propagators/arithmetic.h"
#include "engine/scheduling/calendar/calendar.h"
#include "engine/support/heap.h"
#include "engine/support/integers.h"

/* Up to this many modes exclude each other by a clause for each pair. */
enum { FEW_MODES = 12 };

typedef PV_VECTOR(const pv_calendar *) pv_calendars;

pv_literal pv_both(pv_space *space, pv_literal one, pv_literal other) {
  if (pv_holds(space, one) || pv_is_refuted(space, other))
    return other;
  if (pv_holds(space, other) || pv_is_refuted(space, one))
    return one;
  pv_literal both = pv_new_bool(space);
  pv_post_either(space, pv_not(both), one);
  pv_post_either(space, pv_not(both), other);
  pv_post_clause(space, (pv_literal[]){both, pv_not(one), pv_not(other)}, 3);
  return both;
}

static void post_exactly_one(pv_space *space, const pv_literal *literals, int32_t count) {
  pv_post_clause(space, literals, count);
  if (count <= FEW_MODES) {
    for (int32_t i = 0; i < count; i++)
      for (int32_t k = 0; k < i; k++)
        pv_post_either(space, pv_not(literals[i]), pv_not(literals[k]));
    return;
  }
  pv_term *terms = pv_scratch(space, (size_t)count, sizeof *terms);
  for (int32_t i = 0; i < count; i++)
    terms[i] = (pv_term){1, pv_as_int(space, literals[i])};
  pv_post_linear(space, terms, count, PV_AT_MOST, 1, PV_TRUE, PV_CONSISTENCY_DEFAULT);
}

/* The modes' literals are followed by the one for its absence, so that exactly one of them all holds. */
static void lower_modes(pv_planner *planner, const pv_task *task, pv_task_variables *variables) {
  pv_space *space = planner->space;
  pv_literal *modes = pv_keep(planner->memory, (size_t)task->mode_count + 1, sizeof *modes);
  variables->modes = modes;
  variables->present = task->optional ? pv_new_bool(space) : PV_TRUE;
  modes[task->mode_count] = pv_not(variables->present);
  if (task->mode_count == 1) {
    modes[0] = variables->present;
  } else if (task->mode_count == 2 && !task->optional) {
    modes[0] = pv_new_bool(space);
    modes[1] = pv_not(modes[0]);
  } else {
    for (int32_t m = 0; m < task->mode_count; m++)
      modes[m] = pv_new_bool(space);
    post_exactly_one(space, modes, task->mode_count + 1);
  }
}

/* The modes, and absence if it is possible, by ascending value. Returns how many. */
static int32_t sort_cases(pv_space *space, const pv_task_variables *task, int32_t mode_count, const int64_t *values,
                          int64_t otherwise, pv_keyed **cases) {
  *cases = pv_scratch(space, 2 * ((size_t)mode_count + 1), sizeof **cases);
  int32_t count = 0;
  for (int32_t m = 0; m <= mode_count; m++)
    if (!pv_is_refuted(space, task->modes[m]))
      (*cases)[count++] = (pv_keyed){m < mode_count ? values[m] : otherwise, m};
  pv_sort_keyed(*cases, *cases + count, count);
  return count;
}

pv_var pv_by_mode(pv_space *space, const pv_task_variables *task, int32_t mode_count, const int64_t *values,
                  int64_t otherwise) {
  pv_keyed *cases = NULL;
  int32_t count = sort_cases(space, task, mode_count, values, otherwise, &cases);
  if (count == 0 || cases[0].key == cases[count - 1].key)
    return pv_constant(count ? cases[0].key : otherwise);
  pv_var x = pv_new_int(space, cases[0].key, cases[count - 1].key);
  pv_literal *clause = pv_scratch(space, (size_t)count + 2, sizeof *clause);
  /* A bound moves past a value once every mode that has it is ruled out. */
  for (int32_t first = 0, end = 0; first < count; first = end) {
    int64_t value = cases[first].key;
    for (end = first; end < count && cases[end].key == value; end++) {
      clause[end - first] = task->modes[cases[end].item];
      pv_post_either(space, pv_not(clause[end - first]), pv_at_least(x, value));
      pv_post_either(space, pv_not(clause[end - first]), pv_at_most(x, value));
    }
    clause[end - first] = first > 0 ? pv_at_most(x, cases[first - 1].key) : PV_FALSE;
    clause[end - first + 1] = end < count ? pv_at_least(x, cases[end].key) : PV_FALSE;
    pv_post_clause(space, clause, end - first + 2);
    if (end < count && cases[end].key > value + 1)
      pv_post_either(space, pv_at_most(x, value), pv_at_least(x, cases[end].key));
  }
  return x;
}

pv_machine_task pv_operation_of(const pv_planner *planner, pv_user user) {
  const pv_task_variables *task = &planner->schedule->tasks[user.task];
  if (user.mode < 0)
    return (pv_machine_task){task->start, task->end, pv_min(planner->space, task->duration), task->present};
  return (pv_machine_task){task->start, task->end, planner->model->tasks.at[user.task].modes[user.mode].duration,
                           task->modes[user.mode]};
}

static const pv_resource *breaking_resource(const pv_model *model, const pv_mode *mode, int32_t use) {
  const pv_resource *resource = &model->resources.at[mode->uses[use].resource];
  return mode->duration > 0 && mode->uses[use].amount > 0 && resource->unavailable_count > 0 ? resource : NULL;
}

static bool may_pause(const pv_model *model, const pv_task *task) {
  for (int32_t m = 0; task->pausable && m < task->mode_count; m++)
    for (int32_t u = 0; u < task->modes[m].use_count; u++)
      if (breaking_resource(model, &task->modes[m], u))
        return true;
  return false;
}

/* Edges from the start to the end, so that the kernel sees paths and cycles through the task. */
static void link_ends(pv_space *space, const pv_task_variables *task, const int64_t *durations, int32_t count,
                      bool pauses) {
  for (int32_t m = 0; m < count; m++) {
    bool repeated = m > 0 && durations[m] == durations[m - 1];
    pv_var earliest_end = pv_shift(task->start, durations[m]);
    if (!repeated)
      pv_post_difference(space, earliest_end, task->end, pv_at_least(task->duration, durations[m]));
    if (!repeated && !pauses)
      pv_post_difference(space, task->end, earliest_end, pv_at_most(task->duration, durations[m]));
  }
}

/* An optional task that cannot fit is absent, and keeps a domain. */
static void lower_times(pv_planner *planner, const pv_task *task, pv_task_variables *variables) {
  pv_space *space = planner->space;
  int64_t *durations = pv_scratch(space, (size_t)task->mode_count, sizeof *durations);
  int64_t shortest = INT64_MAX;
  for (int32_t m = 0; m < task->mode_count; m++)
    shortest = pv_least(shortest, durations[m] = task->modes[m].duration);
  int64_t latest_end = pv_least(task->deadline, planner->model->horizon);
  if (task->release + shortest > latest_end) {
    pv_tell(space, pv_not(variables->present), PV_UNEXPLAINED);
    latest_end = task->release + shortest;
  }
  variables->duration = pv_by_mode(space, variables, task->mode_count, durations, shortest);
  variables->start = pv_new_int(space, task->release, latest_end - shortest);
  bool pauses = may_pause(planner->model, task);
  if (pv_is_fixed(space, variables->duration) && !pauses) {
    variables->end = pv_shift(variables->start, pv_min(space, variables->duration));
    return;
  }
  variables->end = pv_new_int(space, task->release + shortest, latest_end);
  link_ends(space, variables, durations, task->mode_count, pauses);
}

/* The union of the mode's resources' breaks, or NULL. Modes with the same resources share it. */
static const pv_calendar *calendar_of(pv_planner *planner, const pv_mode *mode, pv_table *chains,
                                      pv_calendars *calendars) {
  int32_t known = 0;
  for (int32_t u = 0; u < mode->use_count; u++) {
    const pv_resource *resource = breaking_resource(planner->model, mode, u);
    if (!resource)
      continue;
    const pv_calendar *so_far = known ? calendars->at[known - 1] : &(pv_calendar){0};
    pv_tuple key = {known, mode->uses[u].resource, 0, 0};
    if ((known = pv_table_get(chains, key)))
      continue;
    pv_span *spans =
        pv_scratch(planner->space, (size_t)so_far->count + (size_t)resource->unavailable_count, sizeof *spans);
    for (int32_t i = 0; i < so_far->count + resource->unavailable_count; i++)
      spans[i] = i < so_far->count ? so_far->breaks[i] : resource->unavailable[i - so_far->count];
    const pv_calendar *joined = pv_make_calendar(spans, so_far->count + resource->unavailable_count, planner->memory);
    PV_PUSH(planner->memory, *calendars, joined);
    pv_table_put(chains, planner->memory, key, known = calendars->count);
  }
  return known ? calendars->at[known - 1] : NULL;
}

static void lower_breaks(pv_planner *planner, int32_t t, pv_table *chains, pv_calendars *calendars) {
  const pv_task *task = &planner->model->tasks.at[t];
  bool pauses = may_pause(planner->model, task);
  for (int32_t m = 0; m < task->mode_count; m++) {
    const pv_calendar *calendar = calendar_of(planner, &task->modes[m], chains, calendars);
    pv_machine_task operation = pv_operation_of(planner, (pv_user){t, m});
    if (calendar)
      pv_post_calendar(planner->space, calendar, operation, pauses);
    else if (pauses)
      pv_post_difference(planner->space, operation.end, pv_shift(operation.start, operation.duration),
                         operation.presence);
    planner->schedule->orders_suffice &= !(calendar && pauses);
  }
}

bool pv_lower_tasks(pv_planner *planner) {
  const pv_model *model = planner->model;
  pv_table chains = {0};
  pv_calendars calendars = {0};
  planner->schedule->tasks = pv_keep(planner->memory, (size_t)model->tasks.count, sizeof(pv_task_variables));
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_region_mark mark = planner->space->scheduler.scratch.top;
    lower_modes(planner, &model->tasks.at[t], &planner->schedule->tasks[t]);
    lower_times(planner, &model->tasks.at[t], &planner->schedule->tasks[t]);
    lower_breaks(planner, t, &chains, &calendars);
    planner->space->scheduler.scratch.top = mark;
    if (pv_should_stop(planner->space, 16 * (int64_t)model->tasks.at[t].mode_count))
      return false;
  }
  return true;
}
