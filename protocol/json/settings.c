/* The `options` section, and the settings from outside the document that override it. */
#include "protocol/json/sections.h"
#include "protocol/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool read_boolean_or_auto(pv_reader *reader, const json_t *value, pv_learning_option *choice) {
  if (json_is_boolean(value))
    *choice = json_is_true(value) ? PV_LEARNING_ON : PV_LEARNING_OFF;
  else if (json_is_string(value) && strcmp(json_string_value(value), "auto") == 0)
    *choice = PV_LEARNING_AUTO;
  else
    return pv_reject_type(reader, value, "true, false or \"auto\"");
  return true;
}

static bool read_count(pv_reader *reader, const json_t *value, const pv_option *option, int64_t *count) {
  if (json_is_number(value))
    return pv_read_integer(reader, value, option->low, option->high, count);
  if (!json_is_string(value) || strcmp(json_string_value(value), "all") != 0)
    return pv_reject_type(reader, value, "a whole number or \"all\"");
  *count = PV_UNLIMITED;
  return true;
}

static bool read_value(pv_reader *reader, const json_t *value, const pv_option *option) {
  void *field = (char *)&reader->model->options + option->offset;
  reader->has_solution_limit |= field == &reader->model->options.solutions;
  switch (option->type) {
  case PV_OPTION_NUMBER:
    return pv_read_number(reader, value, option->low, option->high, field);
  case PV_OPTION_INTEGER:
    return pv_read_integer(reader, value, option->low, option->high, field);
  case PV_OPTION_COUNT:
    return read_count(reader, value, option, field);
  case PV_OPTION_BOOLEAN:
    return pv_read_boolean(reader, value, field);
  case PV_OPTION_BOOLEAN_OR_AUTO:
    return read_boolean_or_auto(reader, value, field);
  }
  return false;
}

static bool reject_unknown(pv_reader *reader, const char *name) {
  pv_spelling spelling = {.word = name};
  for (const pv_option *option = pv_option_table; option->name; option++)
    pv_spelling_offer(&spelling, option->name);
  return pv_reject(reader, "unknown option \"%.100s\"%s", name, pv_spelling_advice(&spelling));
}

static bool read_option(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  const char *name = pv_current_step(reader).key;
  const pv_option *option = pv_find_option(name);
  if (!option)
    return reject_unknown(reader, name);
  return json_is_null(value) || read_value(reader, value, option);
}

bool pv_read_options(pv_reader *reader, json_t *value, void *target) {
  return pv_read_members(reader, value, read_option, target);
}

/* The JSON for a switch as people type it, or NULL. A switch with no value is on. */
static const char *spell_switch(const char *text) {
  static const char *const words[] = {"true", "false", "on", "off", "yes", "no", "1", "0", ""};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (strcasecmp(text, words[i]) == 0)
      return words[i % 2];
  return NULL;
}

static bool is_switch(const char *name) {
  const pv_option *option = pv_find_option(name);
  return option && (option->type == PV_OPTION_BOOLEAN || option->type == PV_OPTION_BOOLEAN_OR_AUTO);
}

/* The value as the document would state it. */
static pv_slice spell_setting(const pv_setting *setting, pv_memory *memory) {
  const char *text = setting->value ? setting->value : "";
  pv_text json = {.memory = memory};
  char *end = NULL;
  double number = strtod(text, &end);
  if (is_switch(setting->name) && spell_switch(text)) {
    pv_text_add(&json, spell_switch(text));
  } else if (end != text && !*end && isfinite(number)) {
    pv_text_format(&json, "%.17g", number);
  } else {
    pv_text_quoted(&json, text);
    pv_repair_utf8(json.at);
  }
  return (pv_slice){json.at, json.length};
}

bool pv_read_setting(pv_reader *reader, const pv_setting *setting) {
  json_t *value = pv_parse_json(reader, spell_setting(setting, reader->scratch));
  pv_enter_key(reader, "options");
  pv_enter_key(reader, setting->name);
  if (!value || !read_option(reader, value, NULL))
    return false;
  pv_leave(reader);
  pv_leave(reader);
  return true;
}

bool pv_check_options(pv_reader *reader) {
  pv_model *model = reader->model;
  bool optimises = model->objectives.count || model->improve;
  if (model->options.on_demand && !optimises && !reader->has_solution_limit)
    model->options.solutions = PV_UNLIMITED;
  if (model->options.solutions == 1 || !optimises)
    return true;
  pv_enter_key(reader, "options");
  pv_enter_key(reader, "solutions");
  return pv_reject(reader, "more than one solution can be asked for only in a problem with no objective%s",
                   model->tasks.count && !model->improve ? ", and one with tasks minimises the makespan by default"
                                                         : "");
}
