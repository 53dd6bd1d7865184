/* Checks each task on its own, and the precedences between them. */
#include "engine/model/checking/schedule.h"
#include "engine/model/checking/worktime.h"

#include <inttypes.h>

static pv_text *name_task(const pv_inspection *check, int32_t task) {
  pv_text_add(check->detail, "task ");
  pv_text_quoted(check->detail, check->model->tasks.at[task].id);
  return check->detail;
}

/* Points at a task, or at one of its keys, and starts the sentence with its name. */
static pv_text *blame_task(const pv_inspection *check, int32_t task, const char *key) {
  pv_text_format(check->pointer, "/tasks/%d%s", task, key);
  return name_task(check, task);
}

static void blame_duration(const pv_inspection *check, int32_t t) {
  const pv_task *task = &check->model->tasks.at[t];
  const pv_placement *placed = &check->placements[t];
  pv_text_format(blame_task(check, t, ""), " runs from %" PRId64 " to %" PRId64 ", but its duration is %" PRId64,
                 placed->start, placed->end, task->modes[placed->mode].duration);
  if (task->lists_modes || task->mode_count > 1) {
    pv_text_format(check->pointer, "/modes/%d", placed->mode);
    pv_text_format(check->detail, " in mode %d", placed->mode);
  }
  pv_text_add(check->pointer, "/duration");
}

static bool may_last(const pv_task *task, const pv_placement *placed) {
  int64_t length = 0;
  int64_t duration = task->modes[placed->mode].duration;
  return !__builtin_sub_overflow(placed->end, placed->start, &length) &&
         (task->pausable ? length >= duration : length == duration);
}

static bool check_times(const pv_inspection *check, int32_t t) {
  const pv_task *task = &check->model->tasks.at[t];
  const pv_placement *placed = &check->placements[t];
  if (!placed->present)
    pv_text_add(blame_task(check, t, ""), " is absent, but is not optional");
  else if (placed->mode < 0 || placed->mode >= task->mode_count)
    pv_text_format(blame_task(check, t, ""), " has no mode %d", placed->mode);
  else if (!may_last(task, placed))
    blame_duration(check, t);
  else if (placed->start < 0)
    pv_text_format(blame_task(check, t, ""), " starts at %" PRId64 ", before time 0", placed->start);
  else if (placed->start < task->release)
    pv_text_format(blame_task(check, t, "/release"), " starts at %" PRId64 ", before its release at %" PRId64,
                   placed->start, task->release);
  else if (placed->end > task->deadline)
    pv_text_format(blame_task(check, t, "/deadline"), " ends at %" PRId64 ", after its deadline at %" PRId64,
                   placed->end, task->deadline);
  else if (placed->end > check->model->latest)
    pv_text_format(blame_task(check, t, ""),
                   " ends at %" PRId64 ", after %" PRId64 ", the latest time that this problem can hold", placed->end,
                   check->model->latest);
  else
    return true;
  return false;
}

/* A pausable task need only start outside them here; check_pauses sees to its end. */
static bool check_breaks(const pv_inspection *check, int32_t t) {
  const pv_task *task = &check->model->tasks.at[t];
  const pv_placement *placed = &check->placements[t];
  const pv_mode *mode = &task->modes[placed->mode];
  pv_span working = {placed->start, task->pausable ? placed->start + 1 : placed->end};
  for (int32_t u = 0; u < mode->use_count && mode->duration > 0; u++) {
    const pv_resource *resource = &check->model->resources.at[mode->uses[u].resource];
    const pv_span *met = mode->uses[u].amount > 0 ? pv_break_within(resource, working) : NULL;
    if (!met)
      continue;
    pv_text_format(check->pointer, "/resources/%d/unavailable", mode->uses[u].resource);
    pv_text_format(name_task(check, t), " runs from %" PRId64 " to %" PRId64 ", but ", placed->start, placed->end);
    pv_text_quoted(check->detail, resource->id);
    pv_text_format(check->detail, " is unavailable from %" PRId64 " to %" PRId64 "%s", met->from, met->to,
                   task->pausable ? ", and a pausable task starts in working time" : "");
    return false;
  }
  return true;
}

static bool check_pauses(const pv_inspection *check, int32_t t, pv_worktime *worktime) {
  const pv_placement *placed = &check->placements[t];
  int64_t end = pv_end_of_work(worktime, &check->model->tasks.at[t], placed->mode, placed->start);
  if (end == placed->end)
    return true;
  blame_duration(check, t);
  pv_text_format(check->detail, ", so with its pauses it ends at %" PRId64, end);
  return false;
}

bool pv_inspect_tasks(const pv_inspection *check) {
  pv_worktime worktime = {.model = check->model, .memory = check->memory};
  bool valid = true;
  for (int32_t t = 0; valid && t < check->model->tasks.count; t++) {
    const pv_task *task = &check->model->tasks.at[t];
    if (check->placements[t].present || !task->optional)
      valid = check_times(check, t) && check_breaks(check, t) && (!task->pausable || check_pauses(check, t, &worktime));
  }
  pv_forget_worktime(&worktime);
  return valid;
}

static void point_at_precedence(const pv_inspection *check, int32_t p) {
  const pv_precedence *all = check->model->precedences.at;
  if (all[p].listed) {
    pv_text_format(check->pointer, "/precedences/%d", all[p].listed - 1);
    return;
  }
  int32_t position = 0;
  for (int32_t earlier = 0; earlier < p; earlier++)
    position += !all[earlier].listed && all[earlier].after == all[p].after;
  pv_text_format(check->pointer, "/tasks/%d/after/%d", all[p].after, position);
}

static bool check_precedence(const pv_inspection *check, int32_t p) {
  const pv_precedence *link = &check->model->precedences.at[p];
  const pv_placement *before = &check->placements[link->before];
  const pv_placement *after = &check->placements[link->after];
  if (!before->present || !after->present)
    return true;
  bool from_start = link->type == PV_START_TO_START || link->type == PV_START_TO_END;
  bool to_end = link->type == PV_END_TO_END || link->type == PV_START_TO_END;
  int64_t from = from_start ? before->start : before->end;
  int64_t to = to_end ? after->end : after->start;
  bool too_soon = to - from < link->min_lag;
  if (!too_soon && (!link->has_max_lag || to - from <= link->max_lag))
    return true;
  bool is_plain = too_soon && link->min_lag == 0;
  point_at_precedence(check, p);
  pv_text_format(name_task(check, link->after), " %s at %" PRId64 ", %s ", to_end ? "ends" : "starts", to,
                 is_plain ? "before" : "and");
  pv_text_quoted(check->detail, check->model->tasks.at[link->before].id);
  pv_text_format(check->detail, " %s at %" PRId64, from_start ? "starts" : "ends", from);
  if (!is_plain)
    pv_text_format(check->detail, ": the lag is %" PRId64 ", but must be at %s %" PRId64, to - from,
                   too_soon ? "least" : "most", too_soon ? link->min_lag : link->max_lag);
  return false;
}

bool pv_inspect_precedences(const pv_inspection *check) {
  for (int32_t p = 0; p < check->model->precedences.count; p++)
    if (!check_precedence(check, p))
      return false;
  return true;
}
