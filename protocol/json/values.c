/* The reader's typed getters: numbers, Booleans, words, text and ids. */
#include "protocol/json/reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

bool pv_reject_type(pv_reader *reader, const json_t *value, const char *expected) {
  static const char *const found[] = {
      [JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array", [JSON_STRING] = "text", [JSON_INTEGER] = "a number",
      [JSON_REAL] = "a number",    [JSON_TRUE] = "true",      [JSON_FALSE] = "false", [JSON_NULL] = "null",
  };
  if (json_is_string(value))
    return pv_reject(reader, "expected %s, but found the text \"%.60s\"", expected, json_string_value(value));
  return pv_reject(reader, "expected %s, but found %s", expected, found[json_typeof(value)]);
}

static const char *key_or(const pv_reader *reader, const char *otherwise) {
  const char *key = reader->path.count ? pv_current_step(reader).key : NULL;
  return key ? key : otherwise;
}

/* How a message names a number: by its key, unless it is in an array. */
typedef struct subject {
  char text[104];
} subject;

static subject subject_of(const pv_reader *reader) {
  const char *key = key_or(reader, NULL);
  subject named = {"the number"};
  if (key)
    (void)snprintf(named.text, sizeof named.text, "\"%.100s\"", key);
  return named;
}

bool pv_read_number(pv_reader *reader, const json_t *value, int64_t low, int64_t high, double *number) {
  if (!json_is_number(value))
    return pv_reject_type(reader, value, "a number");
  *number = json_number_value(value);
  if (*number < 0 && low == 0)
    return pv_reject(reader, "%s cannot be negative, but is %.16g", subject_of(reader).text, *number);
  if (*number < (double)low)
    return pv_reject(reader, "%s must be at least %" PRId64, subject_of(reader).text, low);
  if (*number > (double)high)
    return pv_reject(reader, "%s must be at most %" PRId64, subject_of(reader).text, high);
  return true;
}

/* A double holds every integer within PV_JSON_MAX exactly, and rounds none from outside into that range. */
bool pv_read_integer(pv_reader *reader, const json_t *value, int64_t low, int64_t high, int64_t *integer) {
  if (!json_is_number(value))
    return pv_reject_type(reader, value, "a whole number");
  double number = 0;
  if (!pv_read_number(reader, value, low, high, &number))
    return false;
  if (number != floor(number))
    return pv_reject(reader, "%s must be a whole number, but is %.16g", subject_of(reader).text, number);
  *integer = (int64_t)number;
  return true;
}

bool pv_read_boolean(pv_reader *reader, const json_t *value, bool *boolean) {
  *boolean = json_is_true(value);
  return json_is_boolean(value) || pv_reject_type(reader, value, "true or false");
}

bool pv_read_text(pv_reader *reader, const json_t *value, const char **text) {
  *text = json_string_value(value);
  return *text || pv_reject_type(reader, value, "text");
}

static bool reject_choice(pv_reader *reader, const char *word, const pv_choice *choices) {
  pv_spelling spelling = {.word = word};
  pv_text known = {.memory = reader->scratch};
  for (const pv_choice *choice = choices; choice->name; choice++) {
    pv_spelling_offer(&spelling, choice->name);
    pv_text_format(&known, "%s%s", known.length ? ", " : "; the choices are ", choice->name);
  }
  return pv_reject(reader, "unknown %s \"%.100s\"%s", key_or(reader, "item"), word,
                   spelling.nearest ? pv_spelling_advice(&spelling) : known.at);
}

bool pv_read_choice(pv_reader *reader, const json_t *value, const pv_choice *choices, int *meaning) {
  const char *word = NULL;
  if (!pv_read_text(reader, value, &word))
    return false;
  for (const pv_choice *choice = choices; choice->name; choice++) {
    if (strcmp(choice->name, word) == 0) {
      *meaning = choice->meaning;
      return true;
    }
  }
  return reject_choice(reader, word, choices);
}

bool pv_read_kept_text(pv_reader *reader, const json_t *value, const char **text) {
  if (!pv_read_text(reader, value, text))
    return false;
  *text = pv_keep_text(&reader->model->memory, *text, json_string_length(value));
  return true;
}

bool pv_declare_id(pv_reader *reader, const json_t *value, const char *kind, pv_names *names, const char **id) {
  if (!pv_read_kept_text(reader, value, id))
    return false;
  if (!**id)
    return pv_reject(reader, "a %s's id cannot be empty", kind);
  int32_t earlier = pv_names_add(names, reader->scratch, *id);
  return earlier < 0 ||
         pv_reject(reader, "duplicate %s id \"%.100s\": the %s at index %d has it too", kind, *id, kind, earlier);
}

bool pv_resolve_id(pv_reader *reader, const char *id, const char *kind, const pv_names *names, int32_t *number) {
  *number = pv_names_find(names, id);
  if (*number >= 0)
    return true;
  pv_spelling spelling = {.word = id};
  pv_spelling_offer_all(&spelling, names);
  return pv_reject(reader, "unknown %s \"%.100s\"%s", kind, id, pv_spelling_advice(&spelling));
}

void pv_learn_names(pv_reader *reader, const pv_model *model) {
  for (int32_t t = 0; t < model->tasks.count; t++)
    pv_names_add(&reader->tasks, reader->scratch, model->tasks.at[t].id);
  for (int32_t d = 0; d < model->declarations.count; d++)
    pv_scope_bind(&reader->scope, reader->scratch, model->declarations.at[d].name,
                  model->declarations.at[d].expression);
}
