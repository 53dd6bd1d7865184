/* The reader's path, and its walks over objects and arrays. */
#include "protocol/json/reader.h"

#include "engine/model/language/limits.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void pv_enter_key(pv_reader *reader, const char *key) {
  PV_PUSH(reader->scratch, reader->path, (pv_path_step){.key = key});
}

void pv_enter_index(pv_reader *reader, size_t index) {
  PV_PUSH(reader->scratch, reader->path, (pv_path_step){.index = index});
}

void pv_leave(pv_reader *reader) {
  reader->path.count--;
}

pv_path_step pv_current_step(const pv_reader *reader) {
  return reader->path.at[reader->path.count - 1];
}

static void write_step(pv_text *pointer, pv_path_step step, size_t enough) {
  pv_text_add(pointer, "/");
  if (!step.key)
    pv_text_integer(pointer, (int64_t)step.index);
  for (const char *c = step.key; c && *c && pointer->length < enough; c++) {
    if (*c == '~' || *c == '/')
      pv_text_add(pointer, *c == '~' ? "~0" : "~1");
    else
      pv_text_append(pointer, c, 1);
  }
}

/* A pointer too long for the error stops at the last whole step, so it still points at something. */
static void point_at_path(const pv_reader *reader) {
  pv_error *error = reader->error;
  pv_text pointer = {.memory = reader->scratch};
  error->has_pointer = true;
  for (int32_t i = 0; i < reader->path.count; i++) {
    write_step(&pointer, reader->path.at[i], sizeof error->pointer);
    if (pointer.length >= sizeof error->pointer)
      break;
    memcpy(error->pointer, pointer.at, pointer.length + 1);
  }
  pv_repair_utf8(error->pointer);
}

bool pv_reject(pv_reader *reader, const char *format, ...) {
  char detail[sizeof reader->error->detail];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  pv_refuse(reader->error, 422, "%s", detail);
  point_at_path(reader);
  return false;
}

bool pv_expect_room(pv_reader *reader, int64_t more) {
  pv_fault fault;
  return pv_check_room(reader->model, more, &fault) || pv_reject(reader, "%s", fault.detail);
}

bool pv_expect_no_plan(pv_reader *reader) {
  return (!reader->model->may_lack_tasks && !reader->model->situation) ||
         pv_reject(reader, "a plan can use only integers and Booleans: no decimals, and no variables or operators of "
                           "other types");
}

const pv_key *pv_find_key(const pv_key *keys, const char *name) {
  for (const pv_key *key = keys; key->name; key++)
    if (key->name[0] == name[0] && strcmp(key->name, name) == 0)
      return key;
  return NULL;
}

static bool reject_unknown_key(pv_reader *reader, const char *name, const pv_key *keys) {
  pv_spelling spelling = {.word = name};
  pv_text known = {.memory = reader->scratch};
  pv_text_add(&known, "; the keys here are");
  const char *separator = " ";
  for (const pv_key *key = keys; key->name; key++) {
    pv_spelling_offer(&spelling, key->name);
    pv_text_format(&known, "%s%s", separator, key->name);
    separator = ", ";
  }
  pv_enter_key(reader, name);
  return pv_reject(reader, "unknown key \"%.100s\"%s", name,
                   spelling.nearest ? pv_spelling_advice(&spelling) : known.at);
}

static bool read_key(pv_reader *reader, json_t *value, const pv_key *key, void *target) {
  if (!value)
    return !key->required || pv_reject(reader, "the key \"%s\" is missing", key->name);
  if (json_is_null(value) && !key->required)
    return true;
  pv_enter_key(reader, key->name);
  if (!key->read(reader, value, target))
    return false;
  pv_leave(reader);
  return true;
}

bool pv_read_object(pv_reader *reader, json_t *object, const pv_key *keys, void *target) {
  if (!json_is_object(object))
    return pv_reject_type(reader, object, "an object");
  json_t *values[PV_MOST_KEYS] = {0};
  for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member)) {
    const pv_key *key = pv_find_key(keys, json_object_iter_key(member));
    if (!key)
      return reject_unknown_key(reader, json_object_iter_key(member), keys);
    assert(key - keys < PV_MOST_KEYS);
    values[key - keys] = json_object_iter_value(member);
  }
  for (size_t k = 0; k < PV_MOST_KEYS && keys[k].name; k++)
    if (!read_key(reader, values[k], &keys[k], target))
      return false;
  return true;
}

bool pv_read_items(pv_reader *reader, json_t *array, pv_value_reader *read, void *target) {
  if (!json_is_array(array))
    return pv_reject_type(reader, array, "an array");
  for (size_t i = 0; i < json_array_size(array); i++) {
    pv_enter_index(reader, i);
    if (!read(reader, json_array_get(array, i), target))
      return false;
    pv_leave(reader);
  }
  return true;
}

bool pv_read_members(pv_reader *reader, json_t *object, pv_value_reader *read, void *target) {
  if (!json_is_object(object))
    return pv_reject_type(reader, object, "an object");
  for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member)) {
    pv_enter_key(reader, json_object_iter_key(member));
    if (!read(reader, json_object_iter_value(member), target))
      return false;
    pv_leave(reader);
  }
  return true;
}
