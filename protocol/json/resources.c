/* The `resources` section. */
#include "engine/support/integers.h"
#include "protocol/json/sections.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool read_id(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  return pv_declare_id(reader, value, "resource", &reader->resources, &resource->id);
}

static bool read_capacity(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  return pv_read_integer(reader, value, 0, PV_JSON_MAX, &resource->capacity);
}

static bool read_renewable(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  resource->is_budget = json_is_false(value);
  return json_is_boolean(value) || pv_reject_type(reader, value, "true or false");
}

static bool read_edge(pv_reader *reader, json_t *value, void *target) {
  pv_span *span = target;
  return pv_read_time(reader, value, 0, pv_current_step(reader).index ? &span->to : &span->from);
}

static bool read_span(pv_reader *reader, json_t *value, void *target) {
  pv_span *span = (pv_span *)target + pv_current_step(reader).index;
  if (!json_is_array(value))
    return pv_reject_type(reader, value, "a span, such as [40, 48]");
  if (json_array_size(value) != 2)
    return pv_reject(reader, "a span is two times, [from, to], but this has %zu", json_array_size(value));
  return pv_read_items(reader, value, read_edge, span) &&
         (span->from < span->to ||
          pv_reject(reader, "a span must end after it starts, but this runs from %" PRId64 " up to %" PRId64,
                    span->from, span->to));
}

static int compare_spans(const void *left, const void *right) {
  const pv_span *a = left;
  const pv_span *b = right;
  return (a->from > b->from) - (a->from < b->from);
}

static bool read_unavailable(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  size_t count = json_array_size(value);
  if (count > 0 && resource->is_budget)
    return pv_reject(reader, "only a renewable resource can be unavailable");
  pv_span *spans = pv_keep(&reader->model->memory, count + 1, sizeof *spans);
  if (!pv_read_items(reader, value, read_span, spans))
    return false;
  qsort(spans, count, sizeof *spans, compare_spans);
  int32_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (kept > 0 && spans[i].from <= spans[kept - 1].to)
      spans[kept - 1].to = pv_most(spans[kept - 1].to, spans[i].to);
    else
      spans[kept++] = spans[i];
  }
  resource->unavailable = spans;
  resource->unavailable_count = kept;
  return true;
}

int32_t pv_family_number(pv_reader *reader, const char *name) {
  pv_model *model = reader->model;
  int32_t known = pv_names_find(&reader->families, name);
  if (known >= 0)
    return known + 1;
  const char *kept = pv_keep_text(&model->memory, name, strlen(name));
  pv_names_add(&reader->families, reader->scratch, kept);
  PV_PUSH(&model->memory, model->families, kept);
  return model->families.count;
}

typedef struct setup_table {
  PV_VECTOR(pv_setup) entries;
  int32_t from; /* of the row in hand */
} setup_table;

static bool read_setup_time(pv_reader *reader, json_t *value, void *target) {
  setup_table *table = target;
  pv_setup setup = {table->from, pv_family_number(reader, pv_current_step(reader).key), 0};
  if (!pv_read_integer(reader, value, 0, PV_JSON_MAX, &setup.time))
    return false;
  if (setup.time > 0)
    PV_PUSH(&reader->model->memory, table->entries, setup);
  return true;
}

static bool read_setup_row(pv_reader *reader, json_t *value, void *target) {
  setup_table *table = target;
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "the time to each next family, such as {\"black\": 2}");
  table->from = pv_family_number(reader, pv_current_step(reader).key);
  return pv_read_members(reader, value, read_setup_time, table);
}

static int compare_setups(const void *left, const void *right) {
  const pv_setup *a = left;
  const pv_setup *b = right;
  return a->from != b->from ? a->from - b->from : a->to - b->to;
}

static bool read_setup(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  if (json_object_size(value) > 0 && (resource->is_budget || resource->capacity != 1))
    return pv_reject(reader, "only a renewable resource of capacity 1 can have a \"setup\"");
  setup_table table = {0};
  if (!pv_read_members(reader, value, read_setup_row, &table))
    return false;
  if (table.entries.count > 0)
    qsort(table.entries.at, (size_t)table.entries.count, sizeof(pv_setup), compare_setups);
  resource->setups = table.entries.at;
  resource->setup_count = table.entries.count;
  return true;
}

static const pv_key resource_keys[] = {
    {"id", .read = read_id, .required = true},
    {"capacity", .read = read_capacity},
    {"renewable", .read = read_renewable},
    {"unavailable", .read = read_unavailable},
    {"setup", .read = read_setup},
    {0},
};

static bool read_resource(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_resource resource = {.capacity = 1};
  if (!pv_read_object(reader, value, resource_keys, &resource))
    return false;
  PV_PUSH(&model->memory, model->resources, resource);
  return true;
}

bool pv_read_resources(pv_reader *reader, json_t *value, void *target) {
  return pv_read_items(reader, value, read_resource, target);
}
