/* The changes that pin a task, or say that it has started or finished. */
#include "engine/support/integers.h"
#include "protocol/plan/draft.h"

#include <inttypes.h>

typedef struct report {
  pv_plan_draft *draft;
  pv_item *task;
  int64_t time, mode;
} report;

static bool read_id(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  report *told = target;
  if (!pv_expect_task(told->draft, value, &told->task))
    return false;
  told->task->is_touched = true;
  told->task->reported_by = told->draft->changes.count;
  return true;
}

static bool read_start(pv_reader *reader, json_t *value, void *target) {
  return pv_read_time(reader, value, 0, &((report *)target)->time);
}

static bool read_at(pv_reader *reader, json_t *value, void *target) {
  report *told = target;
  int64_t now = told->draft->header.now;
  return pv_read_time(reader, value, 0, &told->time) &&
         (told->time <= now ||
          pv_reject(reader,
                    "%" PRId64 " is still to come, since \"now\" is %" PRId64 "; give the batch a later \"now\"",
                    told->time, now));
}

static bool read_mode(pv_reader *reader, json_t *value, void *target) {
  report *told = target;
  size_t count = pv_count_modes(told->task->json);
  return pv_read_integer(reader, value, 0, INT32_MAX, &told->mode) &&
         ((size_t)told->mode < count ||
          pv_reject(reader, "the task \"%.100s\" has no mode %" PRId64 ": it has %zu, numbered from 0",
                    told->task->entry.id, told->mode, count));
}

static const pv_key pin_keys[] = {
    {"id", .read = read_id, .required = true}, {"start", .read = read_start}, {"mode", .read = read_mode}, {0}};
static const pv_key start_keys[] = {
    {"id", .read = read_id, .required = true}, {"at", .read = read_at}, {"mode", .read = read_mode}, {0}};
static const pv_key finish_keys[] = {{"id", .read = read_id, .required = true}, {"at", .read = read_at}, {0}};

/* Points at the key if the change has it. */
static void enter_if_given(pv_reader *reader, const json_t *body, const char *key) {
  if (json_object_get(body, key))
    pv_enter_key(reader, key);
}

/* A pin that does not make it wait again can only agree with it. */
static bool pin_begun(pv_reader *reader, const report *pin) {
  const pv_plan_entry *entry = &pin->task->entry;
  bool moves = pv_is_set(pin->time) && pin->time != entry->start;
  if (!moves && (!pv_is_set(pin->mode) || pin->mode == entry->mode))
    return true;
  pv_enter_key(reader, moves ? "start" : "mode");
  return pv_reject(reader,
                   "the task \"%.100s\" is taken to have begun at %" PRId64 " in mode %" PRId64
                   "; correct that with \"started\", or pin it to start no earlier than now, which is %" PRId64,
                   entry->id, entry->start, entry->mode, pin->draft->header.now);
}

bool pv_pin_task(pv_reader *reader, json_t *value, void *target) {
  report pin = {target, NULL, PV_NOT_GIVEN, PV_NOT_GIVEN};
  if (!pv_read_object(reader, value, pin_keys, &pin))
    return false;
  pv_plan_entry *entry = &pin.task->entry;
  int64_t now = pin.draft->header.now;
  if (pv_is_set(entry->started) || pv_is_set(entry->finished))
    return pv_reject(reader, "the task \"%.100s\" cannot be pinned, since it was reported %s", entry->id,
                     pv_is_set(entry->finished) ? "finished" : "started");
  if (pv_has_begun(pin.task) && pin.time < now)
    return pin_begun(reader, &pin);
  if (!pv_is_set(pin.time) && !pv_is_set(pin.mode)) {
    if (!pv_is_set(entry->planned_start))
      return pv_reject(reader, "no schedule has a place for the task \"%.100s\"; give a \"start\" or a \"mode\"",
                       entry->id);
    pin.time = entry->planned_start;
    pin.mode = entry->hinted_mode;
  }
  if (pv_is_set(pin.time) && pin.time < now) {
    enter_if_given(reader, value, "start");
    return pv_reject(reader,
                     "the task \"%.100s\" cannot be pinned at %" PRId64 ", since \"now\" is %" PRId64
                     "; if it began then, say so with \"started\"",
                     entry->id, pin.time, now);
  }
  pv_make_wait(pin.task);
  entry->pin_start = pin.time;
  entry->pin_mode = pin.mode;
  return true;
}

bool pv_unpin_task(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  pv_item *task = NULL;
  if (!pv_expect_task(target, value, &task))
    return false;
  task->entry.pin_start = task->entry.pin_mode = PV_NOT_GIVEN;
  return true;
}

static bool choose_mode(pv_reader *reader, report *told) {
  const pv_plan_entry *entry = &told->task->entry;
  const int64_t choices[] = {told->mode, entry->mode, entry->pin_mode, entry->hinted_mode,
                             pv_count_modes(told->task->json) <= 1 ? 0 : PV_NOT_GIVEN};
  for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
    told->mode = choices[i];
    if (pv_is_set(told->mode))
      return true;
  }
  return pv_reject(reader,
                   "no schedule has chosen a mode for the task \"%.100s\"; report it \"started\" with a \"mode\"",
                   entry->id);
}

bool pv_report_start(pv_reader *reader, json_t *value, void *target) {
  pv_plan_draft *draft = target;
  report start = {draft, NULL, draft->header.now, PV_NOT_GIVEN};
  if (!pv_read_object(reader, value, start_keys, &start) || !choose_mode(reader, &start))
    return false;
  pv_plan_entry *entry = &start.task->entry;
  if (pv_is_set(entry->finished) && start.time > entry->finished) {
    enter_if_given(reader, value, "at");
    return pv_reject(reader, "the task \"%.100s\" cannot start at %" PRId64 ", since it finished at %" PRId64,
                     entry->id, start.time, entry->finished);
  }
  if (start.time != entry->start || start.mode != entry->mode)
    pv_begin_task(start.task, start.time, start.mode);
  entry->started = start.time;
  return true;
}

bool pv_report_finish(pv_reader *reader, json_t *value, void *target) {
  pv_plan_draft *draft = target;
  report finish = {draft, NULL, draft->header.now, PV_NOT_GIVEN};
  if (!pv_read_object(reader, value, finish_keys, &finish) || !choose_mode(reader, &finish))
    return false;
  pv_plan_entry *entry = &finish.task->entry;
  if (finish.time < entry->started) {
    enter_if_given(reader, value, "at");
    return pv_reject(reader, "the task \"%.100s\" cannot finish at %" PRId64 ", since it started at %" PRId64,
                     entry->id, finish.time, entry->started);
  }
  if (!pv_has_begun(finish.task) || finish.time < entry->start) {
    int64_t duration = pv_whole_or(json_object_get(pv_mode_of(finish.task->json, finish.mode), "duration"), 0);
    pv_begin_task(finish.task, pv_most(0, finish.time - duration), finish.mode);
  }
  entry->end = entry->finished = finish.time;
  return true;
}
