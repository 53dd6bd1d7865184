/* The `search` section. */
#include "protocol/json/sections.h"

static const pv_key search_keys[] = {
    {"strategy", .neutral = "\"auto\""},
    {"branch", .neutral = "[]"},
    {0},
};

bool pv_read_search(pv_reader *reader, json_t *value, void *target) {
  return pv_read_object(reader, value, search_keys, target);
}
