/* The `objective` section. */
#include "engine/model/check.h"
#include "engine/model/language/typing.h"
#include "protocol/json/sections.h"
#include "protocol/language/expressions.h"

static bool read_minimize(pv_reader *reader, json_t *value, void *target) {
  pv_objective *objective = target;
  if (objective->expression)
    return pv_reject(reader, "an objective has \"minimize\" or \"maximize\", not both; put several in a list");
  objective->expression = pv_read_expression(reader, value);
  if (!objective->expression)
    return false;
  const pv_system *system = pv_system_of_value(objective->expression);
  if (system && !(system->number && system->rank))
    return pv_reject(reader, "an objective must be a number, but this is %s%s", pv_article_of(system), system->name);
  return objective->expression->type != PV_TYPE_ARRAY ||
         pv_reject(reader, "an objective must be a single value, not an array; use sum(...), or a list of objectives");
}

static bool read_maximize(pv_reader *reader, json_t *value, void *target) {
  ((pv_objective *)target)->maximize = true;
  return read_minimize(reader, value, target);
}

static bool read_improve(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = reader->model;
  if (((pv_objective *)target)->expression || model->objective_is_list)
    return pv_reject(reader, "\"improve\" stands alone: not in a list, nor beside \"minimize\" or \"maximize\"");
  reader->in_improve = true;
  model->improve = pv_read_expression(reader, value);
  reader->in_improve = false;
  return model->improve && (model->improve->type == PV_TYPE_BOOL ||
                            pv_reject(reader, "\"improve\" must be Boolean, as in \"x < previous(x)\""));
}

static const pv_key objective_keys[] = {
    {"minimize", .read = read_minimize},
    {"maximize", .read = read_maximize},
    {"improve", .read = read_improve},
    {0},
};

static bool read_one(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_objective objective = {0};
  if (model->objectives.count == PV_MAX_OBJECTIVES)
    return pv_reject(reader, "a problem has at most %d objectives", PV_MAX_OBJECTIVES);
  if (model->objectives.count > 0 && pv_system_of_value(model->objectives.at[model->objectives.count - 1].expression))
    return pv_reject(reader, "no objective can follow a real one, since ties between reals cannot be told from small "
                             "differences; add them up with weights, or solve twice and bound the first");
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "an object, such as {\"minimize\": \"x + y\"}");
  if (!pv_read_object(reader, value, objective_keys, &objective))
    return false;
  if (model->improve)
    return true;
  if (!objective.expression)
    return pv_reject(reader, "the key \"minimize\" or \"maximize\" is missing");
  PV_PUSH(&model->memory, model->objectives, objective);
  return true;
}

bool pv_read_objective(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  model->objective_is_list = json_array_size(value) > 0;
  return json_is_array(value) ? pv_read_items(reader, value, read_one, model) : read_one(reader, value, model);
}
