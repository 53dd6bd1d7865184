/* The `precedences` section. */
#include "protocol/json/sections.h"

const pv_choice pv_precedence_types[] = {
    [PV_END_TO_START] = {"end_to_start", PV_END_TO_START},
    [PV_START_TO_START] = {"start_to_start", PV_START_TO_START},
    [PV_END_TO_END] = {"end_to_end", PV_END_TO_END},
    [PV_START_TO_END] = {"start_to_end", PV_START_TO_END},
    {0},
};

bool pv_read_task_id(pv_reader *reader, const json_t *value, int32_t *task) {
  const char *id = NULL;
  return pv_read_text(reader, value, &id) && pv_resolve_id(reader, id, "task", &reader->tasks, task);
}

static bool read_before(pv_reader *reader, json_t *value, void *target) {
  return pv_read_task_id(reader, value, &((pv_precedence *)target)->before);
}

static bool read_after(pv_reader *reader, json_t *value, void *target) {
  return pv_read_task_id(reader, value, &((pv_precedence *)target)->after);
}

static bool read_type(pv_reader *reader, json_t *value, void *target) {
  int type = 0;
  bool known = pv_read_choice(reader, value, pv_precedence_types, &type);
  ((pv_precedence *)target)->type = (pv_precedence_type)type;
  return known;
}

static bool read_min_lag(pv_reader *reader, json_t *value, void *target) {
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &((pv_precedence *)target)->min_lag);
}

static bool read_max_lag(pv_reader *reader, json_t *value, void *target) {
  pv_precedence *precedence = target;
  precedence->has_max_lag = true;
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &precedence->max_lag);
}

static const pv_key precedence_keys[] = {
    {"before", .read = read_before, .required = true},
    {"after", .read = read_after, .required = true},
    {"type", .read = read_type},
    {"min_lag", .read = read_min_lag},
    {"max_lag", .read = read_max_lag},
    {0},
};

static bool read_precedence(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_precedence precedence = {.listed = (int32_t)pv_current_step(reader).index + 1};
  if (!pv_read_object(reader, value, precedence_keys, &precedence))
    return false;
  PV_PUSH(&model->memory, model->precedences, precedence);
  return true;
}

bool pv_read_precedences(pv_reader *reader, json_t *value, void *target) {
  return pv_read_items(reader, value, read_precedence, target) && pv_check_horizon(reader);
}
