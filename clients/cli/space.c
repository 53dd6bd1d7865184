#include "clients/cli/space.h"

#include "clients/cli/output.h"
#include "engine/model/model.h"

#include <string.h>

void add_space_status(pv_text *out, const json_t *space) {
  const char *status = string_at(space, "status");
  long long count = json_integer_value(json_object_get(space, "propagators"));
  pv_text_add(out, status);
  if (strcmp(status, "distributable") == 0)
    pv_text_format(out, ", with %lld propagator%s", count, count == 1 ? "" : "s");
  if (strcmp(status, "distributable") == 0 && json_is_null(json_object_get(space, "suggestion")))
    pv_text_add(out, "; it waits to be told more");
  pv_text_add(out, "\n");
}

/* `{1..3, 5}`, or `5`. An upper end from `open_from` on is left out. */
static void add_ranges(pv_text *out, const json_t *ranges, int64_t open_from) {
  const json_t *first = json_array_get(ranges, 0);
  bool fixed = json_array_size(ranges) == 1 && json_equal(json_array_get(first, 0), json_array_get(first, 1));
  pv_text_add(out, fixed ? "" : "{");
  for (size_t i = 0; i < json_array_size(ranges); i++) {
    int64_t low = json_integer_value(json_array_get(json_array_get(ranges, i), 0));
    int64_t high = json_integer_value(json_array_get(json_array_get(ranges, i), 1));
    pv_text_add(out, i ? ", " : "");
    pv_text_integer(out, low);
    pv_text_add(out, high > low ? ".." : "");
    if (high > low && (high < open_from || low >= open_from))
      pv_text_integer(out, high);
  }
  pv_text_add(out, fixed ? "" : "}");
}

/* A domain is a list of pairs of numbers, or the text that a system printed. An array's is a list of those. */
static void add_variable(pv_text *out, const char *name, const json_t *domain) {
  bool is_array = !json_is_string(domain) && !json_is_number(json_array_get(json_array_get(domain, 0), 0));
  for (size_t i = 0; i < (is_array ? json_array_size(domain) : 1); i++) {
    add_safely(out, name);
    if (is_array)
      pv_text_format(out, "[%zu]", i);
    pv_text_add(out, ": ");
    const json_t *item = is_array ? json_array_get(domain, i) : domain;
    if (json_is_string(item))
      add_safely(out, json_string_value(item));
    else
      add_ranges(out, item, INT64_MAX);
    pv_text_add(out, "\n");
  }
}

/* Where nothing bounds a task, its times reach nearly to the largest integer. */
static void add_task(pv_text *out, const char *id, const json_t *times) {
  add_safely(out, id);
  pv_text_add(out, ": start ");
  add_ranges(out, json_object_get(times, "start"), PV_JSON_MAX / 2);
  pv_text_add(out, ", end ");
  add_ranges(out, json_object_get(times, "end"), PV_JSON_MAX / 2);
  pv_text_add(out, "\n");
}

static bool add_members(pv_text *out, json_t *object, const json_t *printed, const char *wanted,
                        void (*add)(pv_text *, const char *, const json_t *)) {
  const char *name;
  json_t *value;
  json_object_foreach (object, name, value)
    if (!*wanted || strcmp(name, wanted) == 0)
      add(out, name, json_object_get(printed, name) ? json_object_get(printed, name) : value);
  return !*wanted || json_object_get(object, wanted);
}

bool add_domains(pv_text *out, const json_t *space, const char *name) {
  bool is_variable =
      add_members(out, json_object_get(space, "domains"), json_object_get(space, "printed"), name, add_variable);
  return add_members(out, json_object_get(space, "tasks"), NULL, name, add_task) || is_variable;
}

void add_suggestion(pv_text *out, const json_t *space) {
  const json_t *suggestion = json_object_get(space, "suggestion");
  const json_t *alternatives = json_object_get(suggestion, "alternatives");
  add_safely(out, string_at(suggestion, "source"));
  pv_text_add(out, *string_at(suggestion, "resource") ? " on " : "");
  add_safely(out, string_at(suggestion, "resource"));
  pv_text_add(out, ": ");
  add_safely(out, string_at(suggestion, "reason"));
  for (size_t i = 0; i < json_array_size(alternatives); i++) {
    json_t *alternative = json_array_get(alternatives, i);
    pv_text tree = {.memory = out->memory};
    if (!json_is_string(alternative))
      add_json(&tree, alternative, 0);
    pv_text_format(out, "\n  %zu: ", i);
    add_safely(out, tree.at ? tree.at : json_string_value(alternative));
  }
  pv_text_add(out, "\n");
}
