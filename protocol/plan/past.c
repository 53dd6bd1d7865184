/* How tasks come to have begun and ended as time passes, and what stays of that when they are edited. */
#include "engine/model/checking/worktime.h"
#include "engine/support/integers.h"
#include "protocol/plan/draft.h"

#include <inttypes.h>

static bool adopt_placement(pv_plan_entry *entry, const json_t *placed) {
  entry->absent = json_is_null(placed) ? 1 : PV_NOT_GIVEN;
  entry->planned_start = pv_whole_or(json_object_get(placed, "start"), PV_NOT_GIVEN);
  entry->planned_end = pv_whole_or(json_object_get(placed, "end"), PV_NOT_GIVEN);
  entry->planned_mode = entry->hinted_mode = pv_whole_or(json_object_get(placed, "mode"), PV_NOT_GIVEN);
  return json_is_null(placed) || (pv_is_set(entry->planned_start) && entry->planned_end >= entry->planned_start &&
                                  pv_is_set(entry->hinted_mode));
}

bool pv_adopt_schedule(pv_plan_draft *draft, pv_slice solution) {
  if (!solution.length)
    return true;
  const json_t *root = pv_parse_quietly(&draft->scratch, solution);
  const json_t *placements = json_object_get(root, "tasks");
  draft->values = json_object_get(root, "values");
  bool fits = json_is_object(draft->values);
  for (int32_t t = 0; fits && t < draft->tasks.all.count; t++) {
    pv_item *task = draft->tasks.all.at[t];
    fits = adopt_placement(&task->entry, json_object_get(placements, task->entry.id)) &&
           task->entry.hinted_mode < (int64_t)pv_count_modes(task->json);
  }
  draft->header.scheduled = draft->is_solved = true;
  return fits || pv_refuse(draft->reader.error, 500, "the last schedule does not belong to this revision of the plan");
}

void pv_begin_task(pv_item *task, int64_t start, int64_t mode) {
  pv_plan_entry *entry = &task->entry;
  entry->start = start;
  entry->mode = mode;
  entry->end = entry->finished;
  entry->work = entry->pin_start = entry->pin_mode = PV_NOT_GIVEN;
  task->is_touched = true;
}

void pv_make_wait(pv_item *task) {
  task->entry.start = task->entry.end = task->entry.mode = task->entry.work = PV_NOT_GIVEN;
  task->is_touched = true;
}

/* 0 if it is invalid, which is refused later. */
static int64_t release_of(pv_plan_draft *draft, const pv_item *task) {
  const json_t *value = json_object_get(task->json, "release");
  if (!json_is_string(value))
    return pv_whole_or(value, 0);
  pv_error ignored;
  pv_reader reader = {.scratch = &draft->scratch, .error = &ignored, .clock = &draft->clock};
  int64_t release = 0;
  return pv_read_time(&reader, value, 0, &release) ? release : 0;
}

static int64_t intended_start(const pv_item *task) {
  return pv_is_set(task->entry.pin_start) ? task->entry.pin_start : task->entry.planned_start;
}

/* The last schedule may be older than a pin or a release, which then overrules it. */
static bool is_passed(pv_plan_draft *draft, const pv_item *task, int64_t now) {
  int64_t start = intended_start(task);
  return !pv_has_begun(task) && start >= draft->header.now && start < now &&
         (pv_is_set(task->entry.pin_start) || start >= release_of(draft, task));
}

/* A pin that the last schedule does not meet stays a pin. */
static void presume_by_schedule(const pv_plan_draft *draft, pv_item *task) {
  pv_plan_entry *entry = &task->entry;
  int64_t mode = pv_intended_mode(task);
  if (!pv_is_set(mode) || mode != entry->hinted_mode || intended_start(task) != entry->planned_start)
    return;
  pv_begin_task(task, entry->planned_start, mode);
  if (draft->is_solved) {
    entry->end = entry->planned_end;
    entry->work = pv_whole_or(json_object_get(pv_mode_of(task->json, mode), "duration"), PV_NOT_GIVEN);
  }
}

/* Only a task with a pinned start can be in another mode than was intended, and not be held. */
static void presume_by_forecast(pv_item *task) {
  if (!task->is_held && task->forecast.present && task->forecast.start == intended_start(task))
    pv_begin_task(task, task->forecast.start, task->forecast.mode);
}

void pv_advance(pv_plan_draft *draft, int64_t now) {
  pv_items passed = {0};
  for (int32_t t = 0; t < draft->tasks.all.count; t++)
    if (is_passed(draft, draft->tasks.all.at[t], now))
      PV_PUSH(&draft->scratch, passed, draft->tasks.all.at[t]);
  bool has_forecast = passed.count > 0 && !draft->is_solved && pv_forecast(draft, now);
  for (int32_t t = 0; t < passed.count; t++) {
    if (has_forecast)
      presume_by_forecast(passed.at[t]);
    else
      presume_by_schedule(draft, passed.at[t]);
  }
  draft->header.now = now;
}

static bool is_reported(const pv_plan_entry *entry) {
  return pv_is_set(entry->started) || pv_is_set(entry->finished);
}

void pv_follow_release(pv_plan_draft *draft, pv_item *task) {
  if (pv_has_begun(task) && !is_reported(&task->entry) && release_of(draft, task) > task->entry.start)
    pv_make_wait(task);
}

static bool use_alike(const json_t *mode, const json_t *other) {
  json_t *uses = json_object_get(mode, "uses");
  const json_t *others = json_object_get(other, "uses");
  if (json_object_size(uses) != json_object_size(others))
    return false;
  for (void *use = json_object_iter(uses); use; use = json_object_iter_next(uses, use))
    if (pv_whole_or(json_object_iter_value(use), -1) !=
        pv_whole_or(json_object_get(others, json_object_iter_key(use)), -1))
      return false;
  return true;
}

/* A mode is known by what it uses, then by its duration, then by its place. A task's only mode is always itself. */
static int64_t find_mode(json_t *task, json_t *former, int64_t mode) {
  int64_t count = (int64_t)pv_count_modes(task);
  if (!pv_is_set(mode) || (count == 1 && pv_count_modes(former) == 1))
    return mode;
  const json_t *wanted = pv_mode_of(former, mode);
  int64_t duration = pv_whole_or(json_object_get(wanted, "duration"), -1);
  int64_t found = PV_NOT_GIVEN;
  int best = -1;
  for (int64_t m = 0; m < count; m++) {
    const json_t *offered = pv_mode_of(task, m);
    int likeness = 2 * (pv_whole_or(json_object_get(offered, "duration"), -1) == duration) + (m == mode);
    if (likeness > best && use_alike(wanted, offered)) {
      best = likeness;
      found = m;
    }
  }
  return found;
}

bool pv_follow_modes(pv_plan_draft *draft, pv_item *task, json_t *former) {
  pv_plan_entry *entry = &task->entry;
  int64_t mode = find_mode(task->json, former, entry->mode);
  int64_t pin_mode = find_mode(task->json, former, entry->pin_mode);
  if (pv_is_set(entry->mode) && !pv_is_set(mode))
    return pv_reject(&draft->reader, "this takes away mode %" PRId64 ", in which the task \"%.100s\" %s", entry->mode,
                     entry->id,
                     is_reported(entry) ? "has begun"
                                        : "is taken to have begun; if it has not, first pin it or give it a later "
                                          "\"release\"");
  if (pv_is_set(entry->pin_mode) && !pv_is_set(pin_mode))
    return pv_reject(&draft->reader,
                     "this takes away mode %" PRId64 ", to which the task \"%.100s\" is pinned; unpin it first",
                     entry->pin_mode, entry->id);
  entry->mode = mode;
  entry->pin_mode = pin_mode;
  entry->hinted_mode = find_mode(task->json, former, entry->hinted_mode);
  return true;
}

/* Points at the change that last pinned or reported the task; or for none, at what has made the work too long. */
static pv_reader *point_at(pv_plan_draft *draft, const pv_item *task) {
  draft->reader.path.count = 0;
  if (task && task->reported_by)
    pv_point_at_change(draft, task->reported_by);
  else if (!draft->is_batch)
    pv_enter_key(&draft->reader, "tasks");
  else
    pv_enter_key(&draft->reader, !task && draft->header.now > draft->basis->head->header.now ? "now" : "changes");
  return &draft->reader;
}

static bool reject_late(pv_plan_draft *draft, const pv_item *task) {
  return pv_reject(point_at(draft, task),
                   "the horizon is too large: the time plus all the durations, setups and lags must be at most "
                   "2^53 - 1; use a coarser unit of time");
}

/* An end that has passed stays, unless the task's duration has changed. */
bool pv_settle_ends(pv_plan_draft *draft) {
  const pv_model *model = draft->model;
  int64_t latest = PV_JSON_MAX - pv_model_horizon(model);
  pv_worktime worktime = {.model = model, .memory = &draft->scratch};
  if (draft->header.now > latest)
    return reject_late(draft, NULL);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_item *item = draft->tasks.present.at[t];
    pv_plan_entry *entry = &item->entry;
    const pv_task *task = &model->tasks.at[t];
    if (entry->pin_start > latest)
      return reject_late(draft, item);
    if (pv_most(entry->mode, entry->pin_mode) >= task->mode_count)
      return pv_reject(point_at(draft, item), "the task \"%.100s\" has no mode %" PRId64, entry->id,
                       pv_most(entry->mode, entry->pin_mode));
    if (!pv_has_begun(item) || pv_is_set(entry->finished))
      continue;
    int64_t work = task->modes[entry->mode].duration;
    if (entry->work == work && entry->end <= draft->header.now)
      continue;
    entry->end = pv_most(entry->start, pv_end_of_work(&worktime, task, (int32_t)entry->mode, entry->start));
    entry->work = work;
    item->is_touched = true;
  }
  return true;
}
