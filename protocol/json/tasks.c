/* The `tasks` section. It takes two passes, because a task may come after one that is listed later. */
#include "protocol/json/sections.h"

static bool read_id(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_declare_id(reader, value, "task", &reader->tasks, &task->id);
}

static bool expect_no_modes(pv_reader *reader, const pv_task *task) {
  return !task->lists_modes || pv_reject(reader, "a task with \"modes\" has its \"%s\" in each mode, not beside them",
                                         pv_current_step(reader).key);
}

static bool read_duration(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return expect_no_modes(reader, task) && pv_read_integer(reader, value, 0, PV_JSON_MAX, &task->modes->duration);
}

static bool read_use(pv_reader *reader, json_t *value, void *target) {
  pv_mode *mode = target;
  pv_use *use = &mode->uses[mode->use_count++];
  return pv_resolve_id(reader, pv_current_step(reader).key, "resource", &reader->resources, &use->resource) &&
         pv_read_integer(reader, value, 0, PV_JSON_MAX, &use->amount);
}

static bool read_uses(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  if (!expect_no_modes(reader, task))
    return false;
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "an object of amounts, such as {\"saw\": 1}");
  task->modes->uses = pv_keep(&reader->model->memory, json_object_size(value), sizeof(pv_use));
  return pv_read_members(reader, value, read_use, task->modes);
}

static const pv_key mode_keys[] = {
    {"duration", .read = read_duration, .required = true},
    {"uses", .read = read_uses},
    {0},
};

/* It is read as the one mode of a task. */
static bool read_mode(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_object(reader, value, mode_keys, &(pv_task){.modes = &task->modes[pv_current_step(reader).index]});
}

static bool read_modes(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  if (!json_is_array(value))
    return pv_reject_type(reader, value, "an array of modes, such as [{\"duration\": 3}]");
  if (json_array_size(value) == 0)
    return pv_reject(reader, "a task needs at least one mode");
  task->modes = pv_keep(&reader->model->memory, json_array_size(value), sizeof(pv_mode));
  task->mode_count = (int32_t)json_array_size(value);
  task->lists_modes = true;
  return pv_read_items(reader, value, read_mode, task);
}

/* Its ids wait for the second pass. */
static bool expect_after(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  return json_is_array(value) || pv_reject_type(reader, value, "an array of task ids");
}

static bool read_release(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_time(reader, value, 0, &task->release);
}

static bool read_deadline(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_time(reader, value, 0, &task->deadline);
}

static bool read_group(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  return pv_read_kept_text(reader, value, &task->group);
}

static bool read_due(pv_reader *reader, json_t *value, void *target) {
  pv_task *task = target;
  task->has_due = true;
  return pv_read_time(reader, value, 0, &task->due);
}

static bool read_weight(pv_reader *reader, json_t *value, void *target) {
  return pv_read_integer(reader, value, 0, PV_JSON_MAX, &((pv_task *)target)->weight);
}

static bool read_family(pv_reader *reader, json_t *value, void *target) {
  const char *name = NULL;
  if (!pv_read_text(reader, value, &name))
    return false;
  ((pv_task *)target)->family = pv_family_number(reader, name);
  return true;
}

static bool read_optional(pv_reader *reader, json_t *value, void *target) {
  return pv_read_boolean(reader, value, &((pv_task *)target)->optional);
}

static bool read_pausable(pv_reader *reader, json_t *value, void *target) {
  return pv_read_boolean(reader, value, &((pv_task *)target)->pausable);
}

static const pv_key task_keys[] = {
    {"id", .read = read_id, .required = true},
    {"modes", .read = read_modes},
    {"duration", .read = read_duration},
    {"uses", .read = read_uses},
    {"after", .read = expect_after},
    {"release", .read = read_release},
    {"deadline", .read = read_deadline},
    {"group", .read = read_group},
    {"due", .read = read_due},
    {"weight", .read = read_weight},
    {"family", .read = read_family},
    {"optional", .read = read_optional},
    {"pausable", .read = read_pausable},
    {0},
};

static bool read_task(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_task task = {
      .modes = pv_keep(&model->memory, 1, sizeof(pv_mode)), .mode_count = 1, .deadline = PV_UNLIMITED, .weight = 1};
  if (!pv_expect_room(reader, 1) || !pv_read_object(reader, value, task_keys, &task))
    return false;
  json_t *duration = json_object_get(value, "duration");
  if (!task.lists_modes && !json_is_number(duration)) {
    if (!duration)
      return pv_reject(reader, "the key \"duration\" is missing");
    pv_enter_key(reader, "duration");
    return pv_reject_type(reader, duration, "a whole number");
  }
  PV_PUSH(&model->memory, model->tasks, task);
  return true;
}

static bool read_predecessor(pv_reader *reader, json_t *value, void *target) {
  pv_precedence *precedence = target;
  if (!pv_read_task_id(reader, value, &precedence->before))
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

bool pv_check_horizon(pv_reader *reader) {
  return pv_model_horizon(reader->model) <= PV_JSON_MAX ||
         pv_reject(reader, "the horizon is too large: the latest release or break plus all the durations, setups and "
                           "lags must be at most 2^53 - 1; use a coarser unit of time");
}

bool pv_read_tasks(pv_reader *reader, json_t *value, void *target) {
  return pv_read_items(reader, value, read_task, target) && pv_read_items(reader, value, link_task, target) &&
         pv_check_horizon(reader);
}
