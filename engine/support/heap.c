#include "engine/support/heap.h"

#include <string.h>

static bool precedes(pv_keyed a, pv_keyed b) {
  return a.key < b.key || (a.key == b.key && a.item < b.item);
}

void pv_heap_push(pv_heap *heap, pv_memory *memory, int64_t key, int32_t item) {
  pv_keyed entry = {key, item};
  PV_PUSH(memory, *heap, entry);
  int32_t place = heap->count - 1;
  for (; place > 0 && precedes(entry, heap->at[(place - 1) / 2]); place = (place - 1) / 2)
    heap->at[place] = heap->at[(place - 1) / 2];
  heap->at[place] = entry;
}

pv_keyed pv_heap_pop(pv_heap *heap) {
  pv_keyed least = heap->at[0];
  pv_keyed entry = heap->at[--heap->count];
  int32_t place = 0;
  for (int32_t child = 1; child < heap->count; child = 2 * place + 1) {
    child += child + 1 < heap->count && precedes(heap->at[child + 1], heap->at[child]);
    if (!precedes(heap->at[child], entry))
      break;
    heap->at[place] = heap->at[child];
    place = child;
  }
  heap->at[place] = entry;
  return least;
}

enum { RUN = 16 };

static void insertion_sort(pv_keyed *items, int64_t count) {
  for (int64_t i = 1; i < count; i++) {
    pv_keyed entry = items[i];
    int64_t place = i;
    for (; place > 0 && precedes(entry, items[place - 1]); place--)
      items[place] = items[place - 1];
    items[place] = entry;
  }
}

static void merge(pv_keyed *items, pv_keyed *spare, int64_t middle, int64_t end) {
  if (!precedes(items[middle], items[middle - 1]))
    return;
  memcpy(spare, items, (size_t)middle * sizeof *items);
  for (int64_t left = 0, right = middle; left < middle;)
    if (right < end && precedes(items[right], spare[left])) {
      items[left + right - middle] = items[right];
      right++;
    } else {
      items[left + right - middle] = spare[left];
      left++;
    }
}

void pv_sort_keyed(pv_keyed *items, pv_keyed *spare, int32_t count) {
  for (int64_t first = 0; first < count; first += RUN)
    insertion_sort(items + first, count - first < RUN ? count - first : RUN);
  for (int64_t width = RUN; width < count; width *= 2)
    for (int64_t first = 0; first + width < count; first += 2 * width)
      merge(items + first, spare, width, count - first < 2 * width ? count - first : 2 * width);
}
