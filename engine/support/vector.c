#include "engine/support/vector.h"

#include <string.h>

void *pv_vector_grow(pv_memory *memory, void *items, int32_t *capacity, int64_t total, size_t size) {
  if (total > INT32_MAX)
    pv_memory_exhausted();
  int64_t wanted = (int64_t)*capacity + *capacity / 2 + 8;
  if (wanted < total || wanted > INT32_MAX)
    wanted = total;
  items = pv_reallocate(memory, items, (size_t)wanted, size);
  *capacity = (int32_t)wanted;
  return items;
}

void *pv_vector_copy(pv_memory *memory, const void *items, int32_t count, size_t size) {
  if (count == 0)
    return NULL;
  return memcpy(pv_reallocate(memory, NULL, (size_t)count, size), items, (size_t)count * size);
}
