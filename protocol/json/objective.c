/* The `objective` section. The makespan, which is also the default, is the one that can be asked for. */
#include "protocol/json/sections.h"

#include <string.h>

static const char makespan[] = "makespan()";

static bool take_word(const char **text, const char *word) {
  *text += strspn(*text, " \t\r\n");
  if (strncmp(*text, word, strlen(word)) != 0)
    return false;
  *text += strlen(word);
  return true;
}

static bool is_makespan(const json_t *expression) {
  const char *text = json_string_value(expression);
  if (text)
    return take_word(&text, "makespan") && take_word(&text, "(") && take_word(&text, ")") && take_word(&text, "") &&
           !*text;
  const json_t *arguments = json_object_get(expression, "makespan");
  return json_object_size(expression) == 1 && json_is_array(arguments) && json_array_size(arguments) == 0;
}

static bool read_minimize(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  if (is_makespan(value))
    return true;
  const char *text = json_is_object(value) ? json_object_iter_key(json_object_iter(value)) : json_string_value(value);
  if (!text)
    return pv_reject(reader, "an objective other than %s is not supported yet", makespan);
  pv_spelling spelling = {.word = text};
  pv_spelling_offer(&spelling, makespan);
  return pv_reject(reader, "the objective \"%.100s\" is not supported yet, only %s%s", text, makespan,
                   pv_spelling_advice(&spelling));
}

static const pv_key objective_keys[] = {
    {"maximize", .read = NULL},
    {"improve", .read = NULL},
    {"minimize", .read = read_minimize, .required = true},
    {0},
};

bool pv_read_objective(pv_reader *reader, json_t *value, void *target) {
  if (json_is_array(value))
    return pv_reject(reader, "a list of objectives is not supported yet");
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "an object, such as {\"minimize\": \"makespan()\"}");
  if (!pv_read_object(reader, value, objective_keys, target))
    return false;
  return reader->model->tasks.count || pv_reject(reader, "the makespan needs at least one task");
}
