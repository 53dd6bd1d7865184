/* The `resources` section. */
#include "protocol/json/sections.h"

static bool read_id(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  return pv_declare_id(reader, value, "resource", &reader->resources, &resource->id);
}

static bool read_capacity(pv_reader *reader, json_t *value, void *target) {
  pv_resource *resource = target;
  if (!pv_read_integer(reader, value, 0, PV_JSON_MAX, &resource->capacity))
    return false;
  return resource->capacity == 1 || pv_reject(reader, "\"capacity\" is not supported yet, other than as 1");
}

static const pv_key resource_keys[] = {
    {"id", .read = read_id, .required = true}, {"capacity", .read = read_capacity}, {"renewable", .neutral = "true"},
    {"unavailable", .neutral = "[]"},          {"setup", .neutral = "{}"},          {0},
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
