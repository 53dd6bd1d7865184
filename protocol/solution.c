#include "protocol/solution.h"

#include "protocol/json/reader.h"

typedef struct reading {
  const pv_model *model;
  pv_slice text;
  pv_memory *memory;
  pv_solution *solution;
  pv_score *claimed;
  pv_reader reader;
  bool accepted;
} reading;

static bool read_start(pv_reader *reader, json_t *value, void *target) {
  pv_placement *placement = target;
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &placement->start);
}

static bool read_end(pv_reader *reader, json_t *value, void *target) {
  pv_placement *placement = target;
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &placement->end);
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
    {"start", .read = read_start, .required = true},
    {"end", .read = read_end},
    {"mode", .read = read_mode},
    {0},
};

static bool read_placement(pv_reader *reader, json_t *value, void *target) {
  reading *job = target;
  int32_t t = 0;
  if (!pv_resolve_id(reader, pv_current_step(reader).key, "task", &reader->tasks, &t))
    return false;
  if (json_is_null(value))
    return true;
  const pv_task *task = &job->model->tasks.at[t];
  pv_placement *placement = &job->solution->tasks[t];
  *placement = (pv_placement){.end = PV_UNLIMITED, .present = true};
  if (!pv_read_object(reader, value, placement_keys, placement))
    return false;
  if (placement->end == PV_UNLIMITED)
    placement->end =
        placement->start + (placement->mode < task->mode_count ? task->modes[placement->mode].duration : 0);
  return true;
}

static bool read_tasks(pv_reader *reader, json_t *value, void *target) {
  const pv_model *model = ((reading *)target)->model;
  for (int32_t t = 0; t < model->tasks.count; t++)
    pv_names_add(&reader->tasks, reader->scratch, model->tasks.at[t].id);
  if (!pv_read_members(reader, value, read_placement, target))
    return false;
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (!json_object_get(value, model->tasks.at[t].id))
      return pv_reject(reader, "the task \"%.100s\" is missing", model->tasks.at[t].id);
  return true;
}

static bool read_value(pv_reader *reader, json_t *value, void *target) {
  (void)value;
  (void)target;
  return pv_reject(reader, "unknown variable \"%.100s\"", pv_current_step(reader).key);
}

static bool read_values(pv_reader *reader, json_t *value, void *target) {
  return pv_read_members(reader, value, read_value, target);
}

static bool read_score_item(pv_reader *reader, json_t *value, void *target) {
  pv_score *score = target;
  if (score->count == PV_MAX_OBJECTIVES)
    return pv_reject(reader, "a problem has at most %d objectives", PV_MAX_OBJECTIVES);
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &score->at[score->count++]);
}

static bool read_claim(pv_reader *reader, json_t *value, pv_score *score) {
  if (!value || json_is_null(value))
    return true;
  pv_enter_key(reader, "objective");
  if (!(json_is_array(value) ? pv_read_items(reader, value, read_score_item, score)
                             : read_score_item(reader, value, score)))
    return false;
  pv_leave(reader);
  return true;
}

/* Goes down from a job or an event to its result, and from a result to its solution. */
static bool read_document(reading *job, json_t *value) {
  pv_reader *reader = &job->reader;
  if (json_object_get(value, "result")) {
    pv_enter_key(reader, "result");
    value = json_object_get(value, "result");
  }
  if (json_object_get(value, "solution")) {
    if (!read_claim(reader, json_object_get(value, "objective"), job->claimed))
      return false;
    pv_enter_key(reader, "solution");
    value = json_object_get(value, "solution");
  }
  if (json_is_null(value))
    return pv_reject(reader, "there is no solution to check");
  const pv_key keys[] = {
      {"values", .read = read_values},
      {"tasks", .read = read_tasks, .required = job->model->tasks.count > 0},
      {0},
  };
  job->solution->tasks = pv_allocate(job->memory, (size_t)job->model->tasks.count, sizeof(pv_placement));
  return pv_read_object(reader, value, keys, job);
}

static void read_source(void *context) {
  reading *job = context;
  if (!pv_decode(&job->text, job->reader.scratch, job->reader.error))
    return;
  json_t *root = pv_parse_json(&job->reader, job->text);
  job->accepted = root && read_document(job, root);
}

bool pv_read_scored_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory,
                             pv_solution *solution, pv_score *claimed, pv_error *error) {
  pv_memory scratch = {.budget = memory->budget};
  reading job = {model, {bytes, length}, memory, solution, claimed, {.scratch = &scratch, .error = error}, false};
  *solution = (pv_solution){0};
  *claimed = (pv_score){0};
  if (!pv_memory_try(read_source, &job))
    pv_refuse(error, 413, "the solution is too large to read within the memory limit");
  pv_memory_clear(&scratch);
  return job.accepted;
}

bool pv_read_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory, pv_solution *solution,
                      pv_error *error) {
  pv_score claimed;
  return pv_read_scored_solution(model, bytes, length, memory, solution, &claimed, error);
}
