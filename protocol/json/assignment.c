#include "protocol/json/assignment.h"

#include "engine/model/open_values.h"
#include "protocol/json/datum.h"
#include "protocol/json/sections.h"

/* `start` and `end` are read first, and overrule `start_at` and `end_at`. */
static bool read_start(pv_reader *reader, json_t *value, void *target) {
  pv_placement *placement = target;
  return placement->start != PV_NOT_GIVEN || pv_read_time(reader, value, -PV_JSON_MAX, &placement->start);
}

static bool read_end(pv_reader *reader, json_t *value, void *target) {
  pv_placement *placement = target;
  return placement->end != PV_NOT_GIVEN || pv_read_time(reader, value, -PV_JSON_MAX, &placement->end);
}

static bool read_mode(pv_reader *reader, json_t *value, void *target) {
  pv_placement *placement = target;
  int64_t mode = 0;
  if (!pv_read_integer(reader, value, 0, INT32_MAX, &mode))
    return false;
  placement->mode = (int32_t)mode;
  return true;
}

static const pv_key placement_keys[] = {
    {"start", .read = read_start},    {"end", .read = read_end},    {"mode", .read = read_mode},
    {"start_at", .read = read_start}, {"end_at", .read = read_end}, {0},
};

/* A solution may leave out a task's mode and its end. */
static bool complete_placement(pv_reader *reader, pv_assignment *job, int32_t t) {
  pv_placement *placement = &job->solution->tasks[t];
  if (placement->start == PV_NOT_GIVEN)
    return pv_reject(reader, "the key \"start\" is missing");
  if (!pv_complete_placement(&job->worktime, &job->model->tasks.at[t], placement) && placement->end == PV_NOT_GIVEN)
    placement->end = placement->start; /* it has no such mode, which the checker reports */
  return true;
}

static bool read_placement(pv_reader *reader, json_t *value, void *target) {
  pv_assignment *job = target;
  int32_t t = 0;
  if (!pv_resolve_id(reader, pv_current_step(reader).key, "task", &reader->tasks, &t))
    return false;
  pv_placement *placement = &job->solution->tasks[t];
  if (!json_is_null(value))
    return pv_read_object(reader, value, placement_keys, placement) &&
           (job->is_hint || complete_placement(reader, job, t));
  placement->present = false;
  if (!job->is_hint)
    *placement = (pv_placement){0};
  return true;
}

static bool reject_missing(pv_reader *reader, const char *kind, const char *name, bool is_hidden) {
  return pv_reject(reader, "the %s \"%.100s\" is missing%s", kind, name,
                   is_hidden ? ", because the problem's \"output\" leaves it out; only a whole solution can be "
                               "checked, so solve without \"output\""
                             : "");
}

static bool read_tasks(pv_reader *reader, json_t *value, void *target) {
  pv_assignment *job = target;
  const pv_model *model = job->model;
  job->solution->tasks = pv_keep(job->memory, (size_t)model->tasks.count, sizeof(pv_placement));
  for (int32_t t = 0; t < model->tasks.count; t++)
    job->solution->tasks[t] = (pv_placement){PV_NOT_GIVEN, PV_NOT_GIVEN, .mode = -1, .present = true};
  if (!pv_read_members(reader, value, read_placement, job))
    return false;
  for (int32_t t = 0; t < model->tasks.count && !job->is_hint; t++)
    if (!json_object_get(value, model->tasks.at[t].id))
      return reject_missing(reader, "task", model->tasks.at[t].id, model->hidden_tasks && model->hidden_tasks[t]);
  return true;
}

typedef struct variable {
  pv_assignment *job;
  const pv_declaration *declared;
} variable;

static bool read_open_value(pv_reader *reader, json_t *value, const variable *item) {
  const pv_declaration *declared = item->declared;
  size_t index = declared->size < 0 ? 0 : pv_current_step(reader).index;
  if (!pv_read_attribute(reader, value, declared->system->read_value, &item->job->sink))
    return false;
  if (index < (size_t)pv_values_in(declared))
    pv_set_open_value(item->job->solution, declared->first + (int32_t)index, pv_sink_words(&item->job->sink));
  return true;
}

/* A Boolean counts as 0 or 1, so either may be written for the other. */
static bool read_scalar(pv_reader *reader, json_t *value, void *target) {
  const variable *item = target;
  int64_t number = json_is_true(value);
  if (json_is_null(value) && item->job->is_hint)
    return true;
  if (item->declared->system)
    return read_open_value(reader, value, item);
  if (!json_is_boolean(value) && !json_is_number(value) && item->declared->is_bool)
    return pv_reject_type(reader, value, "true or false");
  if (!json_is_boolean(value) && !pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &number))
    return false;
  int64_t *values = item->job->solution->values + item->declared->first;
  if (item->declared->size < 0)
    *values = number;
  else if (pv_current_step(reader).index < (size_t)item->declared->size)
    values[pv_current_step(reader).index] = number;
  return true;
}

static bool read_declared(pv_reader *reader, json_t *value, variable item) {
  const pv_assignment *job = item.job;
  if (item.declared->size < 0 || (json_is_null(value) && job->is_hint))
    return read_scalar(reader, value, &item);
  if (!pv_read_items(reader, value, read_scalar, &item))
    return false;
  return job->is_hint || json_array_size(value) == (size_t)item.declared->size ||
         pv_reject(reader, "expected %d values, but found %zu", item.declared->size, json_array_size(value));
}

bool pv_read_open_variable(pv_reader *reader, json_t *value, pv_assignment *assignment,
                           const pv_declaration *declared) {
  return value && read_declared(reader, value, (variable){assignment, declared});
}

static bool read_variable(pv_reader *reader, json_t *value, void *target) {
  pv_assignment *job = target;
  int32_t d = 0;
  return pv_resolve_id(reader, pv_current_step(reader).key, "variable", &reader->scope.names, &d) &&
         read_declared(reader, value, (variable){job, &job->model->declarations.at[d]});
}

static bool read_values(pv_reader *reader, json_t *value, void *target) {
  pv_assignment *job = target;
  const pv_model *model = job->model;
  job->solution->values = pv_keep(job->memory, (size_t)model->value_count, sizeof(int64_t));
  for (int32_t i = 0; i < model->value_count; i++)
    job->solution->values[i] = PV_NOT_GIVEN;
  if (!pv_read_members(reader, value, read_variable, job))
    return false;
  for (int32_t d = 0; d < model->declarations.count && !job->is_hint; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    if (!json_object_get(value, declared->name))
      return reject_missing(reader, "variable", declared->name, !declared->reported);
  }
  return true;
}

bool pv_read_assignment(pv_reader *reader, json_t *value, pv_assignment *assignment) {
  const pv_model *model = assignment->model;
  const pv_key keys[] = {
      {"values", .read = read_values, .required = !assignment->is_hint && model->declarations.count > 0},
      {"tasks", .read = read_tasks, .required = !assignment->is_hint && model->tasks.count > 0},
      {0},
  };
  reader->clock = &model->clock;
  assignment->solution->open = pv_new_open_values(model, assignment->memory);
  assignment->sink = pv_sink_in(reader->scratch);
  assignment->worktime = (pv_worktime){.model = model, .memory = reader->scratch};
  return pv_read_object(reader, value, keys, assignment);
}

bool pv_read_hint(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  return pv_read_assignment(reader, value, &(pv_assignment){model, &model->memory, &model->hint, .is_hint = true});
}
