#include "engine/support/region.h"

#include <assert.h>
#include <string.h>

enum { ALIGNMENT = 16, FIRST_CHUNK = 4096 };

static void open_chunk(pv_region *region, pv_memory *memory, size_t bytes) {
  int32_t next = region->top.chunks;
  if (next == region->chunks.count)
    PV_PUSH(memory, region->chunks, (pv_chunk){0});
  pv_chunk *chunk = &region->chunks.at[next];
  if (chunk->size < bytes) {
    size_t size = next ? chunk[-1].size + chunk[-1].size / 2 : FIRST_CHUNK;
    if (size < bytes)
      size = bytes;
    chunk->bytes = pv_reallocate(memory, chunk->bytes, size, 1);
    chunk->size = size;
  }
  region->top = (pv_region_mark){next + 1, 0};
}

void *pv_region_take(pv_region *region, pv_memory *memory, size_t bytes) {
  if (bytes > SIZE_MAX / 4)
    pv_memory_exhausted();
  bytes = bytes ? (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT : ALIGNMENT;
  if (region->top.chunks == 0 || region->top.used + bytes > region->chunks.at[region->top.chunks - 1].size)
    open_chunk(region, memory, bytes);
  char *taken = region->chunks.at[region->top.chunks - 1].bytes + region->top.used;
  region->top.used += bytes;
  return taken;
}

void pv_region_detach(pv_region *region, pv_memory *memory) {
  region->chunks.count = region->top.chunks;
  PV_DETACH(memory, region->chunks);
  for (int32_t i = 0; i < region->chunks.count; i++) {
    pv_chunk *chunk = &region->chunks.at[i];
    size_t used = i + 1 == region->chunks.count ? region->top.used : chunk->size;
    chunk->bytes = memcpy(pv_reallocate(memory, NULL, chunk->size, 1), chunk->bytes, used);
  }
}

void *pv_region_translate(const pv_region *copy, const pv_region *original, const void *address) {
  for (int32_t i = copy->chunks.count - 1; address && i >= 0; i--) {
    uintptr_t offset = (uintptr_t)address - (uintptr_t)original->chunks.at[i].bytes;
    if (offset < original->chunks.at[i].size)
      return copy->chunks.at[i].bytes + offset;
  }
  assert(!address);
  return NULL;
}
