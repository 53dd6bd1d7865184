/* The `variables` and `output` sections. */
#include "protocol/json/datum.h"
#include "protocol/json/sections.h"
#include "protocol/language/expressions.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIABLES = 10000000 };

typedef struct draft {
  pv_declaration declared; /* a bound that is not given is PV_NOT_GIVEN */
  int64_t *values;         /* as they are listed, or NULL */
  int32_t value_count;
} draft;

/* The choices are int, bool and the systems, in that order. */
static bool read_type(pv_reader *reader, json_t *value, void *target) {
  pv_declaration *declared = &((draft *)target)->declared;
  int32_t count = 0;
  while (pv_system_at(reader->catalogue, count))
    count++;
  pv_choice *types = pv_allocate(reader->scratch, (size_t)count + 3, sizeof *types);
  types[0] = (pv_choice){"int", 0};
  types[1] = (pv_choice){"bool", 1};
  for (int32_t i = 0; i < count; i++)
    types[2 + i] = (pv_choice){pv_system_at(reader->catalogue, i)->name, 2 + i};
  int type = 0;
  if (!pv_read_choice(reader, value, types, &type))
    return false;
  pv_release(reader->scratch, types);
  declared->is_bool = type == 1;
  declared->system = type > 1 ? pv_system_at(reader->catalogue, type - 2) : NULL;
  return !declared->system || pv_expect_no_plan(reader);
}

static bool expect_integer_type(pv_reader *reader, const draft *variable) {
  return !variable->declared.is_bool || pv_reject(reader, "a Boolean takes no \"%s\"", pv_current_step(reader).key);
}

static bool read_min(pv_reader *reader, json_t *value, void *target) {
  draft *variable = target;
  return expect_integer_type(reader, variable) &&
         pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &variable->declared.min);
}

static bool read_max(pv_reader *reader, json_t *value, void *target) {
  draft *variable = target;
  return expect_integer_type(reader, variable) &&
         pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &variable->declared.max);
}

static bool read_value(pv_reader *reader, json_t *value, void *target) {
  draft *variable = target;
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &variable->values[variable->value_count++]);
}

static bool read_values(pv_reader *reader, json_t *value, void *target) {
  draft *variable = target;
  variable->values = pv_keep(&reader->model->memory, json_array_size(value), sizeof *variable->values);
  if (!expect_integer_type(reader, variable) || !pv_read_items(reader, value, read_value, variable))
    return false;
  return variable->value_count || pv_reject(reader, "\"values\" cannot be empty");
}

static bool read_size(pv_reader *reader, json_t *value, void *target) {
  int64_t size = 0;
  if (!pv_read_integer(reader, value, 0, MOST_VARIABLES, &size))
    return false;
  ((draft *)target)->declared.size = (int32_t)size;
  return true;
}

/* For a key that something else reads. */
static bool pass_over(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  (void)value;
  (void)target;
  return true;
}

static const pv_key variable_keys[] = {
    {"type", .read = pass_over},     {"min", .read = read_min},   {"max", .read = read_max},
    {"values", .read = read_values}, {"size", .read = read_size}, {0},
};

static bool read_open(pv_reader *reader, json_t *value, draft *variable) {
  pv_declaration *declared = &variable->declared;
  const char *const *own = declared->system->keys;
  pv_key keys[PV_MOST_KEYS + 1] = {{"type", .read = pass_over}, {"size", .read = read_size}};
  for (int32_t i = 0; own && own[i] && 2 + i < PV_MOST_KEYS; i++)
    keys[2 + i] = (pv_key){own[i], .read = pass_over};
  declared->min = declared->max = 0;
  pv_sink sink = pv_sink_in(reader->scratch);
  if (!pv_read_object(reader, value, keys, variable) ||
      !pv_read_attribute(reader, value, declared->system->read_declaration, &sink))
    return false;
  pv_attribute words = pv_sink_words(&sink);
  int64_t *kept = pv_keep(&reader->model->memory, (size_t)words.count + 1, sizeof *kept);
  declared->attribute = (pv_attribute){memcpy(kept, words.words, (size_t)words.count * sizeof *kept), words.count};
  pv_close_sink(&sink);
  return true;
}

static int ascending(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

/* Bounds beside a list narrow it. */
static bool settle_values(pv_reader *reader, draft *variable) {
  pv_declaration *declared = &variable->declared;
  int64_t *values = variable->values;
  qsort(values, (size_t)variable->value_count, sizeof *values, ascending);
  int32_t count = 0;
  for (int32_t i = 0; i < variable->value_count; i++)
    if ((declared->min == PV_NOT_GIVEN || values[i] >= declared->min) &&
        (declared->max == PV_NOT_GIVEN || values[i] <= declared->max) && (!count || values[i] != values[count - 1]))
      values[count++] = values[i];
  if (!count)
    return pv_reject(reader, "none of \"values\" lies between \"min\" and \"max\"");
  declared->min = values[0];
  declared->max = values[count - 1];
  if (declared->max - declared->min >= count) {
    declared->values = values;
    declared->value_count = count;
  }
  return true;
}

static bool settle_domain(pv_reader *reader, draft *variable) {
  pv_declaration *declared = &variable->declared;
  if (variable->values)
    return settle_values(reader, variable);
  if (declared->is_bool) {
    declared->min = 0;
    declared->max = 1;
  }
  if (declared->min == PV_NOT_GIVEN || declared->max == PV_NOT_GIVEN)
    return pv_reject(reader, "the key \"%s\" is missing: an integer needs \"min\" and \"max\", or \"values\"",
                     declared->min == PV_NOT_GIVEN ? "min" : "max");
  return declared->min <= declared->max ||
         pv_reject(reader, "\"min\" (%" PRId64 ") is above \"max\" (%" PRId64 ")", declared->min, declared->max);
}

bool pv_read_declaration(pv_reader *reader, json_t *value, pv_declaration *declared) {
  const char *name = pv_current_step(reader).key;
  if (!*name)
    return pv_reject(reader, "a variable's name cannot be empty");
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "an object, such as {\"min\": 0, \"max\": 9}");
  draft variable = {.declared = {.reported = true, .size = -1, .min = PV_NOT_GIVEN, .max = PV_NOT_GIVEN}};
  json_t *type = json_object_get(value, "type"); /* it says which other keys there are */
  pv_enter_key(reader, "type");
  if (type && !json_is_null(type) && !read_type(reader, type, &variable))
    return false;
  pv_leave(reader);
  if (variable.declared.system
          ? !read_open(reader, value, &variable)
          : !pv_read_object(reader, value, variable_keys, &variable) || !settle_domain(reader, &variable))
    return false;
  *declared = variable.declared;
  declared->name = pv_keep_text(&reader->model->memory, name, strlen(name));
  return true;
}

static bool read_variable(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_declaration variable = {0};
  if (!pv_read_declaration(reader, value, &variable))
    return false;
  if (model->value_count + abs(variable.size) > MOST_VARIABLES)
    return pv_reject(reader, "a problem has at most %d variables, counting the items of arrays", MOST_VARIABLES);
  if (!pv_expect_room(reader, pv_values_in(&variable)))
    return false;
  const pv_declaration *declared = pv_declare(model, variable);
  pv_scope_bind(&reader->scope, reader->scratch, declared->name, declared->expression);
  return true;
}

bool pv_read_variables(pv_reader *reader, json_t *value, void *target) {
  return pv_read_members(reader, value, read_variable, target);
}

/* A variable and a task may share a name, which then stands for both. */
static bool read_reported(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  const char *name = NULL;
  if (!pv_read_text(reader, value, &name))
    return false;
  int32_t variable = pv_names_find(&reader->scope.names, name);
  int32_t task = pv_names_find(&reader->tasks, name);
  if (variable >= 0)
    model->declarations.at[variable].reported = true;
  if (task >= 0)
    model->hidden_tasks[task] = false;
  if (variable >= 0 || task >= 0)
    return true;
  pv_spelling spelling = {.word = name};
  pv_spelling_offer_all(&spelling, &reader->scope.names);
  pv_spelling_offer_all(&spelling, &reader->tasks);
  return pv_reject(reader, "unknown variable or task \"%.100s\"%s", name, pv_spelling_advice(&spelling));
}

bool pv_read_output(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  size_t tasks = (size_t)model->tasks.count;
  for (int32_t d = 0; d < model->declarations.count; d++)
    model->declarations.at[d].reported = false;
  model->hidden_tasks = pv_keep(&model->memory, tasks, sizeof(bool));
  memset(model->hidden_tasks, true, tasks);
  if (!pv_read_items(reader, value, read_reported, model))
    return false;
  if (!memchr(model->hidden_tasks, true, tasks))
    model->hidden_tasks = NULL;
  return true;
}
