/* The `tasks` section. It takes two passes, because a task may come after one that is listed later. */
#include "protocol/json/sections.h"

static bool read_id(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_declare_id(reader, value, "task", &reader->tasks, &task->id);
}

static bool read_duration(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_integer(reader, value, 0, PV_JSON_MAX, &task->modes->duration);
}

static bool read_use(pv_reader *reader, json_t *value, void *target) {
  pv_mode *mode = target;
  pv_use *use = &mode->uses[mode->use_count++];
  return pv_resolve_id(reader, pv_current_step(reader).key, "resource", &reader->resources, &use->resource) &&
         pv_read_integer(reader, value, 0, PV_JSON_MAX, &use->amount);
}

static bool read_uses(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "an object of amounts, such as {\"saw\": 1}");
  task->modes->uses = pv_keep(&reader->model->memory, json_object_size(value), sizeof(pv_use));
  return pv_read_members(reader, value, read_use, task->modes);
}

/* Its ids wait for the second pass. */
static bool expect_after(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  return json_is_array(value) || pv_reject_type(reader, value, "an array of task ids");
}

static bool read_release(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_integer(reader, value, 0, PV_JSON_MAX, &task->release);
}

static bool read_deadline(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_integer(reader, value, 0, PV_JSON_MAX, &task->deadline);
}

static bool read_group(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_kept_text(reader, value, &task->group);
}

static const pv_key task_keys[] = {
    {"id", .read = read_id, .required = true},
    {"modes", .read = NULL},
    {"duration", .read = read_duration, .required = true},
    {"uses", .read = read_uses},
    {"after", .read = expect_after},
    {"release", .read = read_release},
    {"deadline", .read = read_deadline},
    {"group", .read = read_group},
    {"due", .read = NULL},
    {"weight", .neutral = "1"},
    {"family", .read = NULL},
    {"optional", .neutral = "false"},
    {"pausable", .neutral = "false"},
    {0},
};

static bool read_task(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_task task = {.modes = pv_keep(&model->memory, 1, sizeof(pv_mode)), .mode_count = 1, .deadline = PV_UNLIMITED};
  if (!pv_read_object(reader, value, task_keys, &task))
    return false;
  PV_PUSH(&model->memory, model->tasks, task);
  return true;
}

static bool read_predecessor(pv_reader *reader, json_t *value, void *target) {
  pv_precedence *precedence = target;
  const char *id = NULL;
  if (!pv_read_text(reader, value, &id) || !pv_resolve_id(reader, id, "task", &reader->tasks, &precedence->before))
    return false;
  PV_PUSH(&reader->model->memory, reader->model->precedences, *precedence);
  return true;
}

static bool link_task(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  json_t *after = json_object_get(value, "after");
  if (!json_is_array(after))
    return true;
  pv_precedence precedence = {.after = (int32_t)pv_current_step(reader).index};
  pv_enter_key(reader, "after");
  if (!pv_read_items(reader, after, read_predecessor, &precedence))
    return false;
  pv_leave(reader);
  return true;
}

bool pv_read_tasks(pv_reader *reader, json_t *value, void *target) {
  if (!pv_read_items(reader, value, read_task, target) || !pv_read_items(reader, value, link_task, target))
    return false;
  return pv_model_horizon(target) <= PV_JSON_MAX ||
         pv_reject(reader, "the horizon is too large: the latest release plus all the durations must be at most "
                           "2^53 - 1; use a coarser unit of time");
}
